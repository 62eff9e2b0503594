"""Power spectra, as SciPy defines them. Each is computed once for all measures that need it."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft

from .._plan.batch import Batch
from .bridge import centred


def fourier(batch: Batch) -> np.ndarray:
    """The one-sided Fourier transform of the series less their means."""
    return batch.shared(fourier, lambda: fft.rfft(centred(batch)))


def periodogram(batch: Batch, hann: bool = False) -> np.ndarray:
    """The variance in each bin of the one-sided spectrum, without a window or with Hann's."""

    def compute() -> np.ndarray:
        window = _hann(batch.length) if hann else np.ones(batch.length)
        power = _power(fft.rfft(centred(batch) * window) if hann else fourier(batch), batch.length)
        if not batch.gaps:
            power /= np.square(window).sum()
            return power
        weight = np.where(np.isnan(batch.values), 0, np.square(window)).sum(axis=1, keepdims=True)
        return power / np.where(weight > 0, weight, np.inf)

    return batch.shared((periodogram, hann), compute)


def welch(batch: Batch, size: int) -> np.ndarray:
    """The same, as the mean over half-overlapping Hann windows of `size` samples."""

    def compute() -> np.ndarray:
        window = _hann(size)
        segments = sliding_window_view(centred(batch), size, axis=1)[:, :: size - size // 2]
        segments = segments - segments[..., :1]
        segments -= segments.mean(axis=2, keepdims=True)
        segments *= window
        return _power(fft.rfft(segments), size).mean(axis=1) / np.square(window).sum()

    return batch.shared((welch, size), compute)


def _power(transform: np.ndarray, size: int) -> np.ndarray:
    """The one-sided spectrum of `size` samples, which adds up to the sum of their squares."""
    with np.errstate(under="ignore"):
        power = np.square(transform.real)
        power += np.square(transform.imag)
        power *= 2 / size
        power[..., 0] /= 2  # 0 and the Nyquist frequency have no mirror image
        if size % 2 == 0:
            power[..., -1] /= 2
    return power


def _hann(size: int) -> np.ndarray:
    return 0.5 - 0.5 * np.cos(2 * np.pi / size * np.arange(size))
