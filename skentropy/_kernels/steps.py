"""Sums over the steps of series, for fractal dimensions.

Whatever touches a gap is left out, and a mean step within a row's slack is 0.
"""

import numpy as np

from .arrays import Floats1D, Floats2D
from .compiler import helper, kernel
from .lanes import (
    LANES,
    at_most,
    bits_below,
    every,
    fetch_ahead,
    highest,
    larger,
    load,
    popcount,
    store,
    total,
)


@kernel
def curve_lengths(batch: Floats2D, slack: Floats1D, kmax: int) -> np.ndarray:
    """For each k, the sum over offsets o of the mean absolute step of x[o::k], and their number.

    The shape is (series, 2, kmax).
    """
    tally = np.zeros((len(batch), 2, kmax))
    sums, counts = np.empty(kmax * LANES), np.empty(kmax * LANES, np.int64)
    for row in range(len(batch)):
        for k in range(1, kmax + 1):
            _add_steps(batch[row], k, sums, counts)
            for offset in range(k):
                length, steps = 0.0, 0
                for place in range(offset, k * LANES, k):
                    length, steps = length + sums[place], steps + counts[place]
                if steps:
                    tally[row, 0, k - 1] += length / steps
                    tally[row, 1, k - 1] += 1
            if tally[row, 0, k - 1] <= slack[row] * tally[row, 1, k - 1]:
                tally[row, 0, k - 1] = 0.0
    return tally


@kernel
def walk_extents(batch: Floats2D, slack: Floats1D) -> np.ndarray:
    """1 if a row has steps; their number; their mean size a; and D - a.

    D is the largest distance from the row's first sample.
    """
    tally = np.zeros((len(batch), 4))
    sums, counts = np.empty(LANES), np.empty(LANES, np.int64)
    for row in range(len(batch)):
        x = batch[row]
        _add_steps(x, 1, sums, counts)
        steps = total(load(counts, 0))
        if steps:
            step, extent = total(load(sums, 0)) / steps, _extent(x)
            tally[row, 0], tally[row, 1] = 1, steps
            tally[row, 2] = step if step > slack[row] else 0.0
            tally[row, 3] = extent - step if abs(extent - step) > slack[row] else 0.0
    return tally


@helper
def _extent(x: np.ndarray) -> float:
    start = 0
    while np.isnan(x[start]):
        start += 1
    whole, furthest = x.size - x.size % LANES, every(0.0)
    for first in range(0, whole, LANES):
        furthest = larger(abs(load(x, first) - every(x[start])), furthest)
    extent = highest(furthest)
    for i in range(whole, x.size):
        if abs(x[i] - x[start]) > extent:
            extent = abs(x[i] - x[start])
    return extent


@helper
def _add_steps(x: np.ndarray, k: int, sums: np.ndarray, counts: np.ndarray) -> None:
    """Add up abs(x[i + k] - x[i]) by i modulo k * LANES, so that a lane keeps to one offset."""
    period = k * LANES
    whole = (x.size - k) // period * period
    for place in range(0, period, LANES):
        added, present = every(0.0), every(0)
        for first in range(place, whole, period):
            steps = abs(load(x, first + k) - load(x, first))
            added, present = added + larger(steps, every(0.0)), present + at_most(steps, steps)
        store(sums, place, added)
        store(counts, place, present)
    for i in range(whole, x.size - k):
        step = abs(x[i + k] - x[i])
        if not np.isnan(step):
            sums[i - whole] += step
            counts[i - whole] += 1


@kernel
def count_reversals(batch: Floats2D, slack: Floats1D, gaps: bool) -> np.ndarray:
    """1 if a row has pairs of steps; 2 more than their number; and those of which one falls."""
    tally = np.zeros((len(batch), 3))
    whole = 0 if gaps else (batch.shape[1] - 1) // 64 * 64  # the steps that fill words
    for row in range(len(batch)):
        x, limit = batch[row], -slack[row]
        pairs, reversals = max(whole - 1, 0), _count_in_words(x, whole, limit)
        rest = x[pairs:]
        for i in range(rest.size - 2):
            step, following = rest[i + 1] - rest[i], rest[i + 2] - rest[i + 1]
            is_complete = not np.isnan(step + following)
            reversals += is_complete & ((step < limit) != (following < limit))
            pairs += is_complete
        if pairs:
            tally[row, 0], tally[row, 1], tally[row, 2] = 1, pairs + 2, reversals
    return tally


@helper
def _count_in_words(x: np.ndarray, steps: int, limit: float) -> int:
    """The reversals among the first `steps`, a multiple of 64, with a bit for each step."""
    reversals, fell = 0, 1 if x[1] - x[0] < limit else 0  # the first step reverses nothing
    for first in range(0, steps, 64):
        falls = 0
        for bit in range(0, 64, LANES):
            fetch_ahead(x, first + bit)
            group = load(x, first + bit + 1) - load(x, first + bit)
            falls |= bits_below(group, every(limit)) << bit
        reversals += popcount(falls ^ (falls << 1 | fell))
        fell = falls >> 63 & 1
    return reversals
