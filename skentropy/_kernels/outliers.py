"""Samples that lie far outside the range of all the others, as a code for missing values does.

A real spike has flanks, or others of nearly its height, so little room lies between it and the
rest. A code has one value, and nothing near it. So only the lowest and the highest value are
judged, by their gap to the other samples, in ranges of those.
"""

import numpy as np

from .arrays import Floats1D, Floats2D
from .compiler import helper, kernel

_FAR = 15  # ranges; the real spikes and artefacts of the benchmark's tasks stay below this
_FEW = 0.05  # of the samples; a value that is more common is a level of the signal
_FEWEST_SAMPLES = 20

# What loggers customarily write, with either sign. Such a value needs less evidence.
CODES = (999.0, 999.25, 999.9, 9999.0, 9999.9, 99999.0, 999999.0, 32767.0, 32768.0, 65535.0)
_FAR_FOR_A_CODE, _FEW_FOR_A_CODE = 2, 0.5


@kernel
def find_outliers(batch: Floats2D, low: Floats1D, high: Floats1D, found: Floats1D) -> int:
    """Fill `found` with each row's outlying value, or NaN. Returns how many rows have one."""
    count = 0
    for row in range(len(batch)):
        found[row] = _outlier(batch[row], low[row], high[row])
        count += not np.isnan(found[row])
    return count


@helper
def _outlier(x: np.ndarray, low: float, high: float) -> float:
    (low_far, low_few), (high_far, high_few) = _limits(low), _limits(high)
    widest = (high - low) / min(low_far, high_far)
    inner_low, inner_high, lows, highs, present = high, low, 0, 0, 0
    for sample in x:
        if low < sample < high:
            inner_low, inner_high = min(inner_low, sample), max(inner_high, sample)
            if inner_high - inner_low > widest:  # which nearly every series shows at once
                return np.nan
        lows, highs = lows + (sample == low), highs + (sample == high)
        present += not np.isnan(sample)
    if present < _FEWEST_SAMPLES or inner_low > inner_high:
        return np.nan
    is_low_rare, is_high_rare = lows <= low_few * present, highs <= high_few * present
    # Either end may be an outlier, so a rare one does not count among the others.
    spread = (inner_high if is_high_rare else high) - (inner_low if is_low_rare else low)
    if is_low_rare and 0 < low_far * spread < inner_low - low:
        return low
    if is_high_rare and 0 < high_far * spread < high - inner_high:
        return high
    return np.nan


@helper
def _limits(value: float) -> tuple[int, float]:
    """How far from the others, and how rare, this value must be."""
    for code in CODES:
        if abs(value) == code:
            return _FAR_FOR_A_CODE, _FEW_FOR_A_CODE
    return _FAR, _FEW
