"""Windows as a frame, and the index that says where each of them starts."""

from itertools import chain, groupby
from typing import Any

import numpy as np

from .cuts import Cut


def as_nested(windows: np.ndarray, names: Any, sfreq: float | None, index: Any = None) -> Any:
    """A DataFrame with a column per channel and, in each cell, a view of one window."""
    import pandas as pd

    count, n_channels = len(windows), len(windows[0])
    cells = np.fromiter(chain.from_iterable(windows), object, count * n_channels)
    names = [f"ch{i}" for i in range(n_channels)] if names is None else list(names)
    frame = pd.DataFrame(cells.reshape(count, n_channels), index, names, object, copy=False)
    if sfreq:
        frame.attrs["sfreq"] = sfreq
    return frame


def index_of(cuts: list[Cut], id_names: list[Any]) -> Any:
    """The start of each window, after the ids of its recording if there are any."""
    import pandas as pd

    times, keys = [], []
    for recording, own in groupby(cuts, lambda cut: cut.recording):
        times.append(_joined([pd.Index(cut.times, copy=False) for cut in own]))
        keys.append(recording.key)
    index = _joined(times).rename(cuts[0].recording.clock.axis_name)
    if not id_names:
        return index
    counts = [len(own) for own in times]
    ids = [
        pd.Index(values, tupleize_cols=False).repeat(counts) for values in zip(*keys, strict=True)
    ]
    return pd.MultiIndex.from_arrays([*ids, index], names=[*id_names, index.name])


def _joined(indexes: list[Any]) -> Any:
    return indexes[0].append(indexes[1:]) if len(indexes) > 1 else indexes[0]
