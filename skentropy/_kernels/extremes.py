"""The range of series in one pass."""

import numpy as np

from .compiler import helper
from .lanes import LANES, at_most, every, highest, larger, load, total


@helper
def span(values: np.ndarray) -> tuple[float, float, int]:
    """The lowest and the highest of the values that are not NaN, and how many those are."""
    negated, top, present = every(-np.inf), every(-np.inf), every(0)
    whole = values.size - values.size % LANES
    for first in range(0, whole, LANES):
        group = load(values, first)
        negated, top = larger(every(0.0) - group, negated), larger(group, top)
        present = present + at_most(group, group)
    low, high, count = 0.0 - highest(negated), highest(top), total(present)
    for i in range(whole, values.size):
        if not np.isnan(values[i]):
            low, high, count = min(low, values[i]), max(high, values[i]), count + 1
    return low, high, count
