"""An array of windows that knows what a frame from `make_windows` would, and is faster to read."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any

import numpy as np


class LabelledWindows(np.ndarray):
    """What `over_time` hands to a model. Slices and copies of it know nothing."""

    name = "X"  # for messages
    channel_names: tuple[str, ...] | None = None
    sfreq: float | None = None
    starts: Any = None  # a pandas Index with the recording and the start of each window
    attrs: Mapping[str, Any] = MappingProxyType({})  # as on a DataFrame
