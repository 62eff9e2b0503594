"""Columns of numbers that are no signals: a saved index, a clock, an id or a label."""

import re
from typing import Any

import numpy as np
import pandas as pd

from .._engine.report import tell
from .._input.speed import is_named_like_speed
from .._warnings import SuspectEntropyWarning
from .ids import Rows, as_index

_NO_SIGNAL = re.compile(r"unnamed: \d+|level_\d+|index|id|.*_id|label|class|target", re.IGNORECASE)
_GLANCE = 4096  # rows that show nearly any signal to be one


def check_signals(channels: dict[Any, np.ndarray], groups: list[Rows]) -> None:
    """Warn of the columns of numbers that are probably no signals."""
    glance = as_index(max(groups, key=len)[:_GLANCE])
    found = []
    for name, values in channels.items():
        if _NO_SIGNAL.fullmatch(str(name)):
            found.append(f"{name!r} is named like an index, an id or a label")
        elif not is_named_like_speed(name) and _likeness(values[glance]):
            whole = np.concatenate([values[as_index(rows)] for rows in groups])
            if likeness := _likeness(whole):
                found.append(f"{name!r} {likeness}")
    if found:
        tell(
            f"{len(found)} of {len(channels)} columns do not look like signals, but are measured: "
            f"{'; '.join(found[:5])}. Drop such a column, or name it as `by` or as the labels.",
            SuspectEntropyWarning,
        )


def _likeness(values: np.ndarray) -> str:
    """What other than a signal these values look like, if anything."""
    if values.size < 16:
        return ""
    if max(np.mean(values[1:] > values[:-1]), np.mean(values[1:] < values[:-1])) > 0.98:
        return "runs one way, like a clock or a counter"
    if values.dtype.kind == "f" and not np.array_equal(values, np.round(values), equal_nan=True):
        return ""
    count = len(pd.unique(values))
    takes_turns = 2 * count <= values.size and np.array_equal(values[count:], values[:-count])
    if count <= 2 or takes_turns or np.mean(values[1:] != values[:-1]) < 0.02:
        return "holds a few whole numbers, like an id or a label"
    return ""
