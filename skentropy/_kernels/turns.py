"""The distances between the maxima and minima of series."""

import numpy as np

from .arrays import Floats1D, Floats2D
from .compiler import helper, kernel

_GAP = -1


@kernel
def count_turn_distances(batch: Floats2D, slack: Floats1D) -> np.ndarray:
    """Histograms of shape (series, 4, distance), as wide as the batch needs.

    They run from a minimum to the next maximum, from a maximum to the next minimum, from minimum
    to minimum and from maximum to maximum. No distance spans a gap.
    """
    turns, found = np.empty(batch.shape, np.int64), np.empty(len(batch), np.int64)
    longest = 0
    for row in range(len(batch)):
        found[row] = _list_turns(batch[row], slack[row], turns[row])
        for i in range(1, found[row]):
            if turns[row, i] != _GAP and turns[row, i - 1] != _GAP:
                longest = max(longest, (turns[row, i] >> 1) - (turns[row, i - 1] >> 1))
    counts = np.zeros((len(batch), 4, 2 * longest + 1))
    for row in range(len(batch)):
        last = before_last = _GAP
        for i in range(found[row]):
            turn = turns[row, i]
            if turn != _GAP and last != _GAP:
                counts[row, last & 1, (turn >> 1) - (last >> 1)] += 1
                if before_last != _GAP:
                    counts[row, 2 + (turn & 1), (turn >> 1) - (before_last >> 1)] += 1
            last, before_last = turn, last
    return counts


@helper
def _list_turns(x: np.ndarray, slack: float, turns: np.ndarray) -> int:
    """List twice the place of each turn, plus 1 for a maximum, and a mark for each gap."""
    found = direction = level_from = 0
    for i in range(x.size - 1):
        step = x[i + 1] - x[i]
        if np.isnan(step):
            turns[found] = _GAP
            found, direction = found + 1, 0
        elif abs(step) > slack:
            # Whether the series turns is hard to predict, so the entry is written either way.
            heading = 1 if step > 0 else -1
            turns[found] = (level_from + i) // 2 * 2 + (heading < 0)
            found += heading == -direction
            direction, level_from = heading, i + 1
    return found
