"""What the measures that compare all pairs of templates have in common."""

import numpy as np

from .._plan.batch import Batch

NEARLY_ALL = 0.98  # with the default r, under 90% of the pairs of real recordings match
FEWEST_PAIRS = 10  # fewer can all match by chance


def count_pairs(templates: np.ndarray) -> np.ndarray:
    """The pairs that each number of templates makes, in 64 bits on any platform."""
    n = np.asarray(templates, np.int64)
    return n * (n - 1) >> 1


def is_nearly_all(some: np.ndarray, pairs: np.ndarray, batch: Batch) -> np.ndarray:
    """For which results `some` are nearly all `pairs`, although the series is not flat."""
    found = some >= NEARLY_ALL * pairs
    if np.count_nonzero(found):
        found &= (pairs >= FEWEST_PAIRS) & ~batch.flat.reshape(len(found), -1).all(axis=1)
    return found
