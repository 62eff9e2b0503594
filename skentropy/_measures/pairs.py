"""What the measures that compare all pairs of templates have in common."""

import math

import numpy as np

from .._plan.batch import Batch
from .._plan.spread import Spread

NEARLY_ALL = 0.98
FEWEST_PAIRS = 10  # fewer can all match by chance


def too_many_matches(spread: Spread) -> float:
    """The share of matching pairs at which a sharp tolerance has become too wide.

    With the default r, under 90% of the pairs of real recordings match. A fitted or absolute one
    is meant to be wide for a quiet series.
    """
    return 0.95 if spread.mode == "relative" else NEARLY_ALL


def count_pairs(templates: np.ndarray) -> np.ndarray:
    """The pairs that each number of templates makes, in 64 bits on any platform."""
    n = np.asarray(templates, np.int64)
    return n * (n - 1) >> 1


def count_template_pairs(batch: Batch, length: int) -> np.ndarray | int:
    """The pairs of each series' templates that touch no gap; one number if it holds for all."""
    if batch.gaps:
        return count_pairs(batch.count_templates(length))
    return math.comb(batch.length - (length - 1) * batch.delay, 2)


def is_nearly_all(
    some: np.ndarray, pairs: np.ndarray, batch: Batch, share: float = NEARLY_ALL
) -> np.ndarray:
    """For which results `some` are nearly all `pairs`, although the series is not flat."""
    found = some >= share * pairs
    if np.count_nonzero(found):
        found &= (pairs >= FEWEST_PAIRS) & ~batch.flat.reshape(len(found), -1).all(axis=1)
    return found
