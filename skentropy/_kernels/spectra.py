"""What comes before and after a Fourier transform, in few passes."""

import math

import numpy as np

from .arrays import Floats1D, Floats2D, Floats3D, Ints2D
from .compiler import helper, kernel
from .sums import add_from

_LN_2 = math.log(2)
_ROOT_HALF = int(np.sqrt(0.5).view(np.int64))  # its bits
# 2 atanh(s) / s in powers of s^2, the highest first. For |s| < 0.172 the rest is under 1e-16.
_ATANH = tuple(2 / k for k in range(19, 0, -2))


@kernel
def taper(batch: Floats2D, window: Floats1D, step: int, segments: Floats3D) -> None:
    """Fill `segments`, of shape (series, segment, time), with each less its mean, times `window`.

    The mean is measured from the first sample, so that a flat segment becomes exactly 0.
    """
    for row in range(len(batch)):
        for k in range(segments.shape[1]):
            samples, found = batch[row, k * step : k * step + window.size], segments[row, k]
            origin = samples[0]
            mean = add_from(samples, origin) / window.size
            for i in range(window.size):
                found[i] = (samples[i] - origin - mean) * window[i]


@kernel
def one_sided_power(parts: Floats3D, size: int, weight: float, power: Floats2D) -> None:
    """Fill `power` with the mean over segments of each bin's sum of squares, divided by `weight`.

    `parts` holds the real and imaginary parts, in turn, of the transforms of `size` samples.
    """
    factor = 2 / (size * weight * parts.shape[1])
    for row in range(len(parts)):
        found = power[row]
        for i in range(found.size):
            found[i] = 0.0
        for own in parts[row]:
            for i in range(found.size):
                found[i] += factor * (own[2 * i] * own[2 * i] + own[2 * i + 1] * own[2 * i + 1])
        found[0] /= 2  # 0 and the Nyquist frequency have no mirror image
        if size % 2 == 0:
            found[size // 2] /= 2


@kernel
def add_bins(power: Floats2D, bins: Ints2D, found: Floats2D) -> None:
    """Fill `found` with each row's power in each band, whose `bins` are its first and its stop."""
    for row in range(len(power)):
        for band in range(len(bins)):
            found[row, band] = add_from(power[row, bins[band, 0] : bins[band, 1]], 0.0)


@kernel
def spectral_entropies(power: Floats2D, found: Floats1D) -> None:
    """Fill `found` with the Shannon entropy of each row, which has thousands of cells in use."""
    terms = np.empty(power.shape[1])
    for row in range(len(power)):
        bins = power[row]
        whole = add_from(bins, 0.0)
        for i in range(terms.size):
            share = bins[i] / whole if whole > 0 else 0.0
            terms[i] = share * _log(share)
        found[row] = -add_from(terms, 0.0)


@helper
def _log(value: float) -> float:
    """The logarithm, but -709 for 0. Unlike a call of the C library's, it is vectorised."""
    bits = np.float64(value).view(np.int64)
    exponent = (bits - _ROOT_HALF) >> 52
    fraction = np.int64(bits - (exponent << 52)).view(np.float64)  # from 0.707 to 1.414
    ratio = (fraction - 1) / (fraction + 1)
    series = 0.0
    for coefficient in _ATANH:
        series = series * (ratio * ratio) + coefficient
    return np.int32(exponent) * _LN_2 + ratio * series
