"""The sample of a given rank, without sorting."""

import numpy as np

from .arrays import Floats2D
from .compiler import helper, kernel


@kernel
def lower_medians(batch: Floats2D) -> np.ndarray:
    """The middle sample of each row, or the lower of the two. NaN counts as the highest."""
    medians, candidates = np.empty(len(batch)), np.empty(batch.shape[1])
    for row in range(len(batch)):
        for i in range(candidates.size):
            candidates[i] = np.inf if np.isnan(batch[row, i]) else batch[row, i]
        medians[row] = _select(candidates, (candidates.size - 1) // 2)
    return medians


@helper
def _select(candidates: np.ndarray, rank: int) -> float:
    """Quickselect. No branch depends on a sample, which makes it faster than `np.partition`."""
    size, draw = candidates.size, 1
    while True:
        draw = draw * 48271 % (2**31 - 1)  # no pattern in a signal follows this sequence
        pivot, below, above = candidates[draw % size], 0, 0
        for i in range(size):
            below, above = below + (candidates[i] < pivot), above + (candidates[i] > pivot)
        if below <= rank < size - above:
            return pivot
        side, kept = -1.0 if rank < below else 1.0, 0
        for i in range(size):
            value = candidates[i]
            candidates[np.uint64(kept)] = value
            kept += side * value > side * pivot
        size, rank = kept, rank if rank < below else rank - (size - above)
