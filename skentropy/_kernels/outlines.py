"""What every batch needs to know of its series, from one pass: their range, slack and faults."""

import numpy as np

from .arrays import Floats2D
from .compiler import helper, kernel
from .lanes import (
    LANES,
    at_most,
    every,
    fetch_ahead,
    highest,
    larger,
    load,
    multiply_add,
    reinterpret,
    smaller,
    total,
)
from .moments import safe_unit
from .slack import find_slack

# What `find_outlines` has met in any row, as bits.
GAPS, INFINITY, EXTREME, ROUNDING_NOISE = 1, 2, 4, 8

NOISE_LEVEL = 2.0**-40  # a range this small beside the samples is what a filter makes of a constant


@kernel
def find_outlines(batch: Floats2D, found: Floats2D) -> int:
    """Fill the rows of `found` with each series' lowest and highest sample, slack and unit."""
    met = 0
    for row in range(len(batch)):
        low, high, least_step, has_gaps = _scan(batch[row])
        peak = max(-low, high)
        slack, unit = 0.0, safe_unit(peak)
        if has_gaps:
            met |= GAPS
        if low > high:  # there are only gaps
            low = high = np.nan
        elif peak == np.inf:
            met |= INFINITY
        elif unit != 1:  # the caller rescales it, and asks again
            met |= EXTREME
        else:
            slack = find_slack(batch[row], peak, least_step)
            if 0 < high - low <= NOISE_LEVEL * peak:
                met |= ROUNDING_NOISE
        found[0, row], found[1, row], found[2, row], found[3, row] = low, high, slack, unit
    return met


@helper
def _scan(x: np.ndarray) -> tuple[float, float, float, bool]:
    """The lowest and the highest sample, the smallest step above 0, and whether there are gaps.

    Infinity may count as a gap.
    """
    lowest, top, least, zeros = every(np.inf), every(-np.inf), every(np.inf), every(0.0)
    whole = (x.size - 1) // LANES * LANES
    for first in range(0, whole, LANES):
        fetch_ahead(x, first)
        group = load(x, first)
        lowest, top = smaller(group, lowest), larger(group, top)
        zeros = multiply_add(group, every(0.0), zeros)  # NaN from the first gap or infinity on
        # One less in its bits, a step of 0 is NaN and is passed over. The others keep their order.
        steps = reinterpret(reinterpret(abs(load(x, first + 1) - group)) + every(-1))
        least = smaller(steps, least)
    low, high = 0.0 - highest(every(0.0) - lowest), highest(top)
    has_gaps = total(at_most(zeros, zeros)) < LANES
    least_step = np.nextafter(-highest(every(0.0) - least), np.inf)
    for i in range(whole, x.size):
        if np.isnan(x[i]):
            has_gaps = True
        else:
            low, high = min(low, x[i]), max(high, x[i])
        if i > whole and 0 < abs(x[i] - x[i - 1]) < least_step:
            least_step = abs(x[i] - x[i - 1])
    return low, high, least_step, has_gaps
