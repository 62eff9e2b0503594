"""Means of stretches of samples, for coarse-graining."""

import numpy as np

from .arrays import Floats2D
from .compiler import kernel


@kernel
def stretch_means(batch: Floats2D, size: int, step: int, first: int, last: int) -> np.ndarray:
    """The means of `size` samples from `i * step`, for i from `first` up to `last`.

    Each is summed afresh. A running sum would carry rounding from one mean to the next, so that
    equal stretches had unequal means, and would carry a gap to the end.
    """
    means = np.empty((len(batch), last - first))
    for row in range(len(batch)):
        for i in range(last - first):
            start = (first + i) * step
            added = 0.0
            for offset in range(size):
                added += batch[row, np.uint64(start + offset)]
            means[row, i] = added / size
    return means
