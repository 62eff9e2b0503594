"""What stands in for gaps where a filter or a spectrum needs every sample."""

import numpy as np

from .._kernels.spectra import taper
from .._plan.batch import Batch

_HIGHEST_CORRELATION = 1 - 1e-9  # here the bridge is a straight line, and its weights are not 0 / 0


def bridged(batch: Batch) -> np.ndarray:
    """The series, with their gaps filled in."""
    return np.array([_bridge(x) for x in batch.values]) if batch.gaps else batch.values


def centred(values: np.ndarray) -> np.ndarray:
    """Series without gaps less their means, in a new array. A flat one becomes exactly 0."""
    segments = np.empty((len(values), 1, values.shape[1]))
    taper(values, np.ones(values.shape[1]), 0, segments)
    return segments[:, 0]


def with_gaps(values: np.ndarray, batch: Batch) -> np.ndarray:
    """`values`, which were made from the bridged series, with the gaps put back."""
    return np.where(np.isnan(batch.values), np.nan, values) if batch.gaps else values


def _bridge(x: np.ndarray) -> np.ndarray:
    """Fill each gap with what a first-order autoregression expects there, given both its ends.

    A short gap in a smooth series becomes a straight line, and a long one fades to the mean.
    Zeros would add high frequencies to the first, and a line low frequencies to the second.
    """
    is_gap = np.isnan(x)
    present, gaps = np.flatnonzero(~is_gap), np.flatnonzero(is_gap)
    if gaps.size == 0 or present.size == 0:
        return np.nan_to_num(x)
    swings = x - x[present[0]]  # which keeps a flat series flat
    swings -= swings[present].mean()
    earlier, later = swings[:-1], swings[1:]
    squares = np.nansum(earlier**2 + later**2)
    correlation = 2 * np.nansum(earlier * later) / squares if squares else 0.0
    correlation = min(max(correlation, 0.0), _HIGHEST_CORRELATION)

    # Beyond either end of the series, the nearest sample is infinitely far away.
    places, samples = np.r_[-np.inf, present, np.inf], np.r_[0.0, swings[present], 0.0]
    after = np.searchsorted(places, gaps)
    with np.errstate(under="ignore"):
        left, right = (correlation ** abs(gaps - places[end]) for end in (after - 1, after))
        pull = samples[after - 1] * left * (1 - right**2) + samples[after] * right * (1 - left**2)
        swings[gaps] = pull / (1 - (left * right) ** 2)
    return np.where(is_gap, swings - swings[present[0]] + x[present[0]], x)
