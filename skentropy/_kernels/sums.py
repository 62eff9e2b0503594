"""The sum and the dot product, for the kernels that need them."""

import numpy as np

from .compiler import helper
from .lanes import LANES, every, load, multiply_add, total

DOT_STEP = 2 * LANES


@helper
def add_from(samples: np.ndarray, origin: float) -> float:
    """The sum of the samples less `origin`."""
    whole, lanes = samples.size - samples.size % LANES, every(0.0)
    for first in range(0, whole, LANES):
        lanes = lanes + (load(samples, first) - every(origin))
    added = total(lanes)
    for i in range(whole, samples.size):
        added += samples[i] - origin
    return added


@helper
def dot(u: np.ndarray, v: np.ndarray, size: int) -> float:
    """The sum of the first `size` products, which is a multiple of DOT_STEP."""
    even, odd = every(0.0), every(0.0)  # two sums, so that a step need not wait for the last
    for first in range(0, size, DOT_STEP):
        even = multiply_add(load(u, first), load(v, first), even)
        odd = multiply_add(load(u, first + LANES), load(v, first + LANES), odd)
    return total(even + odd)
