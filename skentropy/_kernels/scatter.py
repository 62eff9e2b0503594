"""Sums of squares about means and about lines, each with the number of its terms.

Whatever touches a gap is left out, and a root mean square within a row's slack is 0.
"""

import numpy as np

from .arrays import Floats1D, Floats2D, Ints1D
from .compiler import helper, kernel
from .lanes import LANES, Lanes, at_most, every, highest, larger, load, total


@kernel
def step_scatter(batch: Floats2D, slack: Floats1D) -> np.ndarray:
    """The sums of squares about the mean of x and of its first two differences, and their terms.

    The shape is (series, 2, 3).
    """
    tally = np.empty((len(batch), 2, 3))
    padded = np.empty(batch.shape[1] + LANES + 1)
    for i in range(batch.shape[1], padded.size):
        padded[i] = np.nan  # gaps fill the last group of lanes
    for row in range(len(batch)):
        x = batch[row]
        for i in range(x.size):
            padded[i] = x[i]
        tally[row, 0, 0], tally[row, 1, 0] = _scatter(padded, x.size, 0)
        tally[row, 0, 1], tally[row, 1, 1] = _scatter(padded, x.size, 1)
        tally[row, 0, 2], tally[row, 1, 2] = _scatter(padded, x.size, 2)
        _drop_rounding(tally[row], slack[row])
    return tally


@helper
def _scatter(x: np.ndarray, size: int, order: int) -> tuple[float, int]:
    # Measured from one of the values, equal values scatter by exactly 0, whatever their offset.
    origin = every(0.0)
    for first in range(0, size, LANES):
        top = highest(larger(_differences(x, first, order), every(-np.inf)))
        if top > -np.inf:
            origin = every(top)
            break
    added, present = every(0.0), every(0)
    for first in range(0, size, LANES):
        group = _differences(x, first, order) - origin
        added, present = added + _without_gaps(group), present + at_most(group, group)
    mean, squares = every(total(added) / max(total(present), 1)), every(0.0)
    for first in range(0, size, LANES):
        group = _differences(x, first, order) - origin - mean
        squares = squares + larger(group * group, every(0.0))
    return total(squares), total(present)


@helper
def _differences(x: np.ndarray, first: int, order: int) -> Lanes:
    if order == 0:
        return load(x, first)
    steps = load(x, first + 1) - load(x, first)
    return steps if order == 1 else load(x, first + 2) - load(x, first + 1) - steps


@helper
def _without_gaps(group: Lanes) -> Lanes:
    """0 in place of NaN."""
    return larger(group, every(0.0)) - larger(every(0.0) - group, every(0.0))


@kernel
def detrended_squares(batch: Floats2D, slack: Floats1D, sizes: Ints1D) -> np.ndarray:
    """For each size, the squares that lines leave of the blocks' running sums, and their number.

    The shape is (series, 2, size).
    """
    tally = np.zeros((len(batch), 2, sizes.size))
    for row in range(len(batch)):
        for k, size in enumerate(sizes):
            for first in range(0, batch.shape[1] - size + 1, size):
                squares = _squares_about_line(batch[row, first : first + size])
                if not np.isnan(squares + batch[row, first]):
                    tally[row, 0, k] += squares
                    tally[row, 1, k] += size
        _drop_rounding(tally[row], slack[row])
    return tally


@helper
def _squares_about_line(block: np.ndarray) -> float:
    # Any line may be taken from the running sum before the fit. That through its two ends leaves
    # small numbers, which do not cancel below, and needs no sample from outside the block.
    size, origin, drift = float(block.size), block[1], 0.0
    for i in range(1, block.size):
        drift += block[i] - origin
    drift /= size - 1
    walk = added = moment = squares = 0.0
    for i in range(1, block.size):
        walk += block[i] - origin - drift
        added += walk
        moment += walk * (i - (size - 1) / 2)
        squares += walk * walk
    return squares - added * added / size - moment * moment * (12 / (size * (size * size - 1)))


@helper
def _drop_rounding(tally: np.ndarray, slack: float) -> None:
    for k in range(tally.shape[1]):
        if tally[0, k] <= slack * slack * tally[1, k]:
            tally[0, k] = 0.0
