"""The nearest neighbour of each template, by a sweep outwards along the first coordinate."""

import math

import numpy as np

from .arrays import Floats2D, Indices1D
from .columns import difference
from .compiler import helper, kernel
from .lanes import LANES, at_most, every, store, total

_STEP = 8 * LANES  # templates that are compared between two looks at the best so far
_LARGEST = float(np.finfo(np.float64).max)  # the padding of the columns is further away still


@kernel
def count_false_neighbours(
    columns: Floats2D, times: Indices1D, window: int, sd: float, part: int, parts: int
) -> np.ndarray:
    """Of one part of the templates, how many have a false nearest neighbour, and how many have one.

    The templates rise in their first coordinate, and their last is the next sample.
    """
    m = len(columns) - 1
    counts, squares = np.zeros(2, np.int64), np.empty(_STEP)
    for one in range(part, times.size, parts):
        other, square = _find_nearest(columns[:m], times, one, window, squares)
        if other >= 0:
            gap = abs(columns[m, other] - columns[m, one])
            counts[0] += gap > 10 * math.sqrt(square) or math.sqrt(square + gap * gap) > 2 * sd
            counts[1] += 1
    return counts


@helper
def _find_nearest(
    columns: np.ndarray, times: np.ndarray, one: int, window: int, squares: np.ndarray
) -> tuple[int, float]:
    """The nearest template that is unequal, or -1, and its squared distance.

    It must be more than `window` away in `times`. Of several as near, the earliest is taken.
    """
    nearest, best, key = -1, _LARGEST, columns[0, one]
    up = one - one % _STEP
    down = up - _STEP
    while up < times.size or down >= 0:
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
            square, time = squares[j], times[first + j]
            is_nearer = square < best or (square == best and time < times[nearest])
            if is_nearer and square > 0 and abs(time - times[one]) > window:
                nearest, best = first + j, square
    return nearest, best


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
