"""The mean, SD and range of series, right at any magnitude and with gaps ignored."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._kernels import moments, outlines

# Longer series are summarised in stretches of this many samples, wherever they are stored, so
# that the result does not depend on the container.
STRETCH = 2**20


class Outline(NamedTuple):
    """What is known of every series at once. Its `Amplitude` waits until a measure needs it."""

    low: np.ndarray
    high: np.ndarray
    slack: np.ndarray  # the largest difference that may be mere rounding

    def take(self, rows: np.ndarray | slice) -> "Outline":
        return Outline(self.low[rows], self.high[rows], self.slack[rows])


class Amplitude(NamedTuple):
    """One value per series in each field; NaN for a series that is all gaps."""

    mean: np.ndarray
    sd: np.ndarray
    low: np.ndarray
    high: np.ndarray

    def take(self, rows: np.ndarray | slice) -> "Amplitude":
        return Amplitude(self.mean[rows], self.sd[rows], self.low[rows], self.high[rows])

    def narrowed(self, factor: float) -> "Amplitude":
        """Those of the same series with their swings about the mean multiplied by `factor`."""
        low, high = (self.mean + (end - self.mean) * factor for end in (self.low, self.high))
        return Amplitude(self.mean, self.sd * factor, low, high)

    def centred(self) -> "Amplitude":
        """Those of the same series less their mean."""
        return Amplitude(self.mean * 0, self.sd, self.low - self.mean, self.high - self.mean)


def is_rounding_noise(low: np.ndarray, high: np.ndarray) -> np.ndarray:
    """Which series vary, but only in the last few digits of their samples."""
    half_range, peak = high / 2 - low / 2, np.maximum(-low, high)
    return (half_range > 0) & (half_range <= outlines.NOISE_LEVEL / 2 * peak)


def _safe_unit(low: np.ndarray, high: np.ndarray) -> np.ndarray:
    """The power of two, usually 1, that brings each row to a safe magnitude without rounding."""
    return moments.safe_units(np.maximum(-low, high).ravel()).reshape(low.shape)


def find_outline(values: np.ndarray) -> tuple[Outline, np.ndarray, int]:
    """Each row's outline and safe unit, and the bits of `outlines` for what any row holds."""
    found = np.empty((4, len(values)))
    met = outlines.find_outlines(values, found)
    return Outline(found[0], found[1], found[2]), found[3], met


def survey(values: np.ndarray) -> Amplitude:
    """Each row's amplitude. Up to STRETCH samples, the mean and SD are NumPy's to the last bit."""
    if values.shape[1] <= STRETCH:
        found = np.empty((4, len(values)))
        moments.survey(values, found)
        return Amplitude(found[0], found[1], found[2], found[3])
    firsts = range(0, values.shape[1], STRETCH)
    stretches = (np.ascontiguousarray(values[:, first : first + STRETCH]) for first in firsts)
    return merge([(survey(stretch), count_present(stretch)) for stretch in stretches])


def count_present(batch: np.ndarray) -> np.ndarray:
    """The number of samples in each row that are not gaps."""
    gaps = np.isnan(batch)
    missing = np.count_nonzero(gaps, axis=1) if gaps.any() else np.zeros(len(batch), np.intp)
    return batch.shape[1] - missing


def merge(stretches: Sequence[tuple[Amplitude, np.ndarray]]) -> Amplitude:
    """The amplitude of whole series, from that of their stretches and the samples in each."""
    if len(stretches) == 1:
        return stretches[0][0]
    means, sds, lows, highs = np.stack([amplitude for amplitude, _ in stretches], axis=2)
    counts = np.stack([count for _, count in stretches], axis=1)
    low, high = np.fmin.reduce(lows, axis=1), np.fmax.reduce(highs, axis=1)
    unit = _safe_unit(low, high)[:, np.newaxis]
    with np.errstate(invalid="ignore", under="ignore"):

        def average(values: np.ndarray) -> np.ndarray:
            return np.nansum(counts * values, axis=1) / counts.sum(axis=1)

        mean = average(means * unit)
        sd = np.sqrt(average((sds * unit) ** 2 + (means * unit - mean[:, np.newaxis]) ** 2))
    flat = low == high
    mean, sd = np.where(flat, low, mean / unit[:, 0]), np.where(flat, 0, sd / unit[:, 0])
    return Amplitude(mean, sd, low, high)


def root_mean_square(values: np.ndarray, axis: int) -> np.ndarray:
    """Of the values along `axis` that are not NaN, which must not be negative."""
    peak = np.fmax.reduce(values, axis=axis, keepdims=True)
    unit = _safe_unit(peak, peak)
    with np.errstate(invalid="ignore", under="ignore"):
        mean = np.nansum((values * unit) ** 2, axis=axis) / np.sum(~np.isnan(values), axis=axis)
        return np.sqrt(mean) / unit.squeeze(axis)
