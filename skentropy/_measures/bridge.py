"""What stands in for gaps where a filter or a spectrum needs every sample."""

import numpy as np

from .._plan.batch import Batch

_HIGHEST_CORRELATION = 1 - 1e-9  # here the bridge is a straight line, and its weights are not 0 / 0


def centred(batch: Batch) -> np.ndarray:
    """The series less their means, with their gaps bridged. A flat one is exactly 0."""

    def compute() -> np.ndarray:
        # Measuring from one of the samples keeps an offset out of the rounding of the mean.
        if not batch.gaps:
            values = batch.values - batch.values[:, :1]
            values -= values.mean(axis=1, keepdims=True)
            return values
        return np.array([_centre_and_bridge(x) for x in batch.values])

    return batch.shared(centred, compute)


def with_gaps(values: np.ndarray, batch: Batch) -> np.ndarray:
    """`values`, which were made from `centred(batch)`, with the gaps put back."""
    return np.where(np.isnan(batch.values), np.nan, values) if batch.gaps else values


def _centre_and_bridge(x: np.ndarray) -> np.ndarray:
    """Fill each gap with what a first-order autoregression expects there, given both its ends.

    A short gap in a smooth series becomes a straight line, and a long one fades to the mean.
    Zeros would add high frequencies to the first, and a line low frequencies to the second.
    """
    is_gap = np.isnan(x)
    present, gaps = np.flatnonzero(~is_gap), np.flatnonzero(is_gap)
    if present.size == 0:
        return np.zeros(x.size)
    x = x - x[present[0]]
    x -= x[present].mean()
    earlier, later = x[:-1], x[1:]
    squares = np.nansum(earlier**2 + later**2)
    correlation = 2 * np.nansum(earlier * later) / squares if squares else 0.0
    correlation = min(max(correlation, 0.0), _HIGHEST_CORRELATION)

    # Beyond either end of the series, the nearest sample is infinitely far away.
    places, samples = np.r_[-np.inf, present, np.inf], np.r_[0.0, x[present], 0.0]
    after = np.searchsorted(places, gaps)
    with np.errstate(under="ignore"):
        left, right = (correlation ** abs(gaps - places[end]) for end in (after - 1, after))
        pull = samples[after - 1] * left * (1 - right**2) + samples[after] * right * (1 - left**2)
        x[gaps] = pull / (1 - (left * right) ** 2)
    return x
