"""Power spectra, as SciPy defines them. Each is computed once for all measures that need it."""

from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft

from .._kernels.spectra import one_sided_power, taper
from .._plan.batch import BLOCK_SAMPLES, Batch
from .bridge import bridged


def spectrum(batch: Batch, size: int, hann: bool) -> np.ndarray:
    """The variance in each bin of the one-sided spectrum.

    It is the mean over half-overlapping segments of `size` samples, with Hann's window or none.
    """

    def compute() -> np.ndarray:
        window = _window(size, hann) if size <= BLOCK_SAMPLES else _window.__wrapped__(size, hann)
        return batch.in_blocks(size // 2 + 1, lambda block: _spectrum(block, *window))

    return batch.shared((spectrum, size, hann), compute)


@lru_cache(maxsize=32)  # but not long ones, which would hold much memory
def _window(size: int, hann: bool) -> tuple[np.ndarray, float]:
    """The weights, and the sum of their squares."""
    window = 0.5 - 0.5 * np.cos(2 * np.pi / size * np.arange(size)) if hann else np.ones(size)
    return window, (window * window).sum()


def _spectrum(batch: Batch, window: np.ndarray, weight: float) -> np.ndarray:
    size = window.size
    step = size - size // 2
    segments = np.empty((len(batch), (batch.length - size) // step + 1, size))
    taper(bridged(batch), window, step, segments)
    power = np.empty((len(batch), size // 2 + 1))
    one_sided_power(fft.rfft(segments).view(np.float64), size, weight, power)
    if batch.gaps:  # the bridges add next to nothing, so make up for the share that is missing
        windows = sliding_window_view(np.isnan(batch.values), size, axis=1)[:, ::step]
        seen = np.where(windows, 0, window * window).sum(axis=2).mean(axis=1) / weight
        power /= np.where(seen > 0, seen, 1)[:, np.newaxis]
    return power
