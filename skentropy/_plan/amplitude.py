"""The mean, SD and range of series, right at any magnitude and with gaps ignored."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._kernels.extremes import extremes

# Longer series are summarised in stretches of this many samples, wherever they are stored, so
# that the result does not depend on the container.
STRETCH = 2**20
_SAFE_EXPONENT = 250  # within 2^-250 to 2^250, sums of squares neither overflow nor vanish


class Amplitude(NamedTuple):
    """One value per series in each field; NaN for a series that is all gaps."""

    mean: np.ndarray
    sd: np.ndarray
    low: np.ndarray
    high: np.ndarray

    def take(self, rows: np.ndarray) -> "Amplitude":
        return Amplitude(*(field[rows] for field in self))

    def times(self, factor: np.ndarray) -> "Amplitude":
        return Amplitude(*(field * factor for field in self))

    def narrowed(self, factor: float) -> "Amplitude":
        """Those of the same series with their swings about the mean multiplied by `factor`."""
        low, high = (self.mean + (end - self.mean) * factor for end in (self.low, self.high))
        return Amplitude(self.mean, self.sd * factor, low, high)

    def centred(self, rows: np.ndarray) -> "Amplitude":
        """The same, but with the mean taken out of the series where `rows` is true."""
        shift = np.where(rows, self.mean, 0)
        return Amplitude(self.mean - shift, self.sd, self.low - shift, self.high - shift)


def safe_unit(low: np.ndarray, high: np.ndarray) -> np.ndarray:
    """The power of two, usually 1, that brings each row to a safe magnitude without rounding."""
    exponent = np.frexp(np.maximum(-low, high))[1]
    down = np.minimum(_SAFE_EXPONENT - exponent, 0)
    return np.ldexp(1.0, np.where(exponent < -_SAFE_EXPONENT, np.minimum(-exponent, 1000), down))


def measure_amplitude(
    batch: np.ndarray, known_extremes: tuple[np.ndarray, np.ndarray, bool] | None = None
) -> Amplitude:
    """The amplitude of each row. Up to STRETCH samples, the SD is NumPy's to the last bit."""
    size = batch.shape[1]
    if size > STRETCH:
        stretches = [batch[:, first : first + STRETCH] for first in range(0, size, STRETCH)]
        return merge([(measure_amplitude(part), count_present(part)) for part in stretches])
    low, high, gaps = known_extremes or extremes(batch)
    unit = safe_unit(low, high)
    scaled = batch if (unit == 1).all() else batch * unit[:, np.newaxis]
    count = count_present(batch) if gaps else size
    add = np.nansum if gaps else np.sum
    with np.errstate(invalid="ignore", under="ignore"):
        mean = add(scaled, axis=1) / count
        deviations = scaled - mean[:, np.newaxis]
        sd = np.sqrt(add(np.square(deviations, out=deviations), axis=1) / count)
        flat = low == high  # whose mean may not round back to their one value
        return Amplitude(np.where(flat, low, mean / unit), np.where(flat, 0, sd / unit), low, high)


def count_present(batch: np.ndarray) -> np.ndarray:
    """The number of samples in each row that are not gaps."""
    return batch.shape[1] - np.count_nonzero(np.isnan(batch), axis=1)


def merge(stretches: Sequence[tuple[Amplitude, np.ndarray]]) -> Amplitude:
    """The amplitude of whole series, from that of their stretches and the samples in each."""
    if len(stretches) == 1:
        return stretches[0][0]
    means, sds, lows, highs = np.stack([amplitude for amplitude, _ in stretches], axis=2)
    counts = np.stack([count for _, count in stretches], axis=1)
    low, high = np.fmin.reduce(lows, axis=1), np.fmax.reduce(highs, axis=1)
    unit = safe_unit(low, high)[:, np.newaxis]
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
    unit = safe_unit(peak, peak)
    with np.errstate(invalid="ignore", under="ignore"):
        mean = np.nansum((values * unit) ** 2, axis=axis) / np.sum(~np.isnan(values), axis=axis)
        return np.sqrt(mean) / unit.squeeze(axis)
