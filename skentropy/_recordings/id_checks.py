"""Ids that divide a long table into other recordings than were meant."""

from itertools import chain
from typing import Any

import numpy as np

from .._engine.report import tell
from .._input.durations import Extent, in_samples
from .._warnings import SuspectEntropyWarning
from .ids import Rows
from .label_checks import spelled_twice
from .pace import DRIFT
from .stamps import tick_of, ticks_of

_MANY_IDS = 100
_FEW_ROWS = 64  # with more for each id, its clock takes no longer to read than its rows


def check_spelling(keys: list[tuple]) -> None:
    """Warn of an id that is spelled twice, which would put one machine on both sides of a split."""
    for column in zip(*keys, strict=True):
        if twins := spelled_twice(dict.fromkeys(column)):
            tell(
                f"The ids {twins} differ only in case or spaces, but are different recordings. If "
                "they mean the same, spell them alike.",
                SuspectEntropyWarning,
            )


def check_sizes(
    names: list[Any], groups: list[Rows], size: Extent, sfreq: float | None, stamps: Any
) -> None:
    """Refuse many ids if they surely cannot be cut into windows of `size` rows or seconds.

    Reading a clock for each would take long, only to end in a refusal.
    """
    if len(groups) <= _MANY_IDS:
        return
    longest = max(map(len, groups))
    if sfreq or (stamps is not None and stamps.dtype.kind not in "mM"):  # which tell no rate
        size = in_samples("size", size, sfreq, "the table")
    if isinstance(size, int):
        problem = "fewer than size" if longest < size else ""
    else:
        problem = _misfit(groups, longest, size, stamps)
    if problem:
        raise ValueError(
            f"{names} divides the {sum(map(len, groups)):,} rows into {len(groups):,} recordings, "
            f"of which the longest has {longest:,} row(s), {problem}. Pass the column that tells "
            "recordings apart as `by`, or change size."
        )


def _misfit(groups: list[Rows], longest: int, seconds: float, stamps: Any) -> str:
    """Why the steps between the stamps rule out windows of that duration, if they do."""
    if longest < 2:
        return "fewer than size"
    if longest > _FEW_ROWS or stamps is None or stamps.hasnans:
        return ""
    counts = np.array([len(rows) for rows in groups])
    steps = np.diff(ticks_of(stamps)[np.fromiter(chain(*groups), np.intp)]) * tick_of(stamps)
    steps = np.delete(steps, np.cumsum(counts)[:-1] - 1)  # those from one id to the next
    if steps.min() <= 0:  # the clock will say what is wrong with such stamps
        return ""
    if (longest + 1) * steps.max() * (1 + 2 * DRIFT) < seconds:
        return "fewer than size"
    firsts = (np.cumsum(counts - 1) - (counts - 1))[counts > 1]
    if np.minimum.reduceat(steps, firsts).max() > seconds:
        return "and the rows of some are further apart than size"
    return ""
