"""The nearest neighbour of each template, by a sweep outwards along the first coordinate."""

import math

import numpy as np

from .columns import difference
from .compiler import helper, kernel
from .lanes import LANES, at_most, every, store, total

_STEP = 8 * LANES  # templates that are compared between two looks at the best so far
_LARGEST = float(np.finfo(np.float64).max)  # the padding of the columns is further away still


@kernel
def nearest_neighbours(
    columns: np.ndarray, times: np.ndarray, window: int, part: int, parts: int
) -> np.ndarray:
    """For one part of the templates, the place of the nearest that is unequal; -1 if there is none.

    The templates rise in their first coordinate. A neighbour must be more than `window` away in
    `times`, and of several at the same distance, the earliest is taken.
    """
    ones = range(part, times.size, parts)
    nearest, squares = np.full(len(ones), -1), np.empty(_STEP)
    for k, one in enumerate(ones):
        best, key, home = _LARGEST, columns[0, one], one - one % _STEP
        up, down = home, home - _STEP
        while True:
            above = max(columns[0, up] - key, 0.0) if up < times.size else math.inf
            below = key - columns[0, down + _STEP - 1] if down >= 0 else math.inf
            if min(above, below) ** 2 > best:
                break
            first = up if above <= below else down
            up, down = (up + _STEP, down) if above <= below else (up, down - _STEP)
            size = min(_STEP, times.size - first)
            if not _any_within(columns, one, first, size, best, squares):
                continue
            for j in range(size):
                other = first + j
                if 0 < squares[j] <= best and abs(times[other] - times[one]) > window:
                    if squares[j] < best or times[other] < times[nearest[k]]:
                        best, nearest[k] = squares[j], other
    return nearest


@helper
def _any_within(
    columns: np.ndarray, one: int, first: int, size: int, best: float, squares: np.ndarray
) -> bool:
    """Store the squared distances to the templates from `first` on. Is one in (0, `best`]?"""
    found = every(0)
    for j in range(0, size, LANES):
        square = every(0.0)
        for c in range(len(columns)):
            step = difference(columns, c, one, first + j)
            square = square + step * step
        store(squares, j, square)
        found = found + (at_most(square, every(best)) ^ at_most(square, every(0.0)))
    return total(found) > 0
