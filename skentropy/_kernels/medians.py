"""The median of each column over a range of rows that moves down a table."""

import math

import numpy as np

from .arrays import Floats2D, Ints1D
from .compiler import helper, kernel


@kernel
def moving_medians(columns: Floats2D, firsts: Ints1D, lasts: Ints1D, medians: Floats2D) -> None:
    """`medians[c, i]` is that of `columns[c, firsts[i]:lasts[i]]` without its NaN.

    The values of the range are kept sorted, so a range that moves a little costs little.
    """
    held = np.empty(columns.shape[1])
    for c in range(columns.shape[0]):
        values, count, first, last = columns[c], 0, 0, 0
        for i in range(firsts.size):
            if firsts[i] < first or firsts[i] >= last or lasts[i] < last:
                count, first, last = 0, firsts[i], firsts[i]
            for leaving in range(first, firsts[i]):
                count = _remove(held, count, values[leaving])
            for entering in range(last, lasts[i]):
                count = _insert(held, count, values[entering])
            first, last = firsts[i], lasts[i]
            medians[c, i] = held[(count - 1) // 2] / 2 + held[count // 2] / 2 if count else math.nan


@helper
def _insert(held: np.ndarray, count: int, value: float) -> int:
    if math.isnan(value):
        return count
    place = count
    while place > 0 and held[place - 1] > value:
        held[place] = held[place - 1]
        place -= 1
    held[place] = value
    return count + 1


@helper
def _remove(held: np.ndarray, count: int, value: float) -> int:
    if math.isnan(value):
        return count
    # Without a branch on the data, this loop is vectorised.
    for place in range(count - 1):
        held[place] = held[place] if held[place] < value else held[place + 1]
    return count - 1
