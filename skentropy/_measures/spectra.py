"""Power spectra, as SciPy defines them. Each is computed once for all measures that need it."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft

from .._kernels.spectra import one_sided_power, taper
from .._plan.batch import Batch
from .bridge import bridged


def spectrum(batch: Batch, size: int, hann: bool) -> np.ndarray:
    """The variance in each bin of the one-sided spectrum.

    It is the mean over half-overlapping segments of `size` samples, with Hann's window or none.
    """

    def compute() -> np.ndarray:
        window = 0.5 - 0.5 * np.cos(2 * np.pi / size * np.arange(size)) if hann else np.ones(size)
        return batch.in_blocks(size // 2 + 1, lambda block: _spectrum(block, window))

    return batch.shared((spectrum, size, hann), compute)


def _spectrum(batch: Batch, window: np.ndarray) -> np.ndarray:
    size, squares = window.size, window * window
    step = size - size // 2
    segments = np.empty((len(batch), (batch.length - size) // step + 1, size))
    taper(bridged(batch), window, step, segments)
    power = np.empty((len(batch), size // 2 + 1))
    one_sided_power(fft.rfft(segments).view(np.float64), size, squares.sum(), power)
    if batch.gaps:  # the bridges add next to nothing, so make up for the share that is missing
        windows = sliding_window_view(np.isnan(batch.values), size, axis=1)[:, ::step]
        seen = np.where(windows, 0, squares).sum(axis=2).mean(axis=1) / squares.sum()
        power /= np.where(seen > 0, seen, 1)[:, np.newaxis]
    return power
