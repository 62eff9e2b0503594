"""Sums of fuzzy similarities, exp(-distance ** power / r), that visit each pair of templates."""

import math

import numpy as np

from .arrays import Floats3D, Ints1D
from .columns import chebyshev
from .compiler import helper, kernel
from .lanes import (
    LANES,
    Lanes,
    at_most,
    every,
    larger,
    load,
    multiply_add,
    reinterpret,
    store,
    total,
)

# 2^f for |f| <= 1/2, highest power first. The relative error is under 2e-14.
_EXP2 = tuple(
    np.polynomial.Chebyshev.interpolate(np.exp2, 9, domain=(-0.5, 0.5))
    .convert(kind=np.polynomial.Polynomial)
    .coef[::-1]
    .tolist()
)
_ROUNDER = 1.5 * 2.0**52  # adding it rounds to an integer, which the lowest bits then hold
_LOWEST_EXPONENT = -1000.0
_LOG2_E = math.log2(math.e)


@kernel
def add_similarities(
    columns: Floats3D,
    sizes: Ints1D,
    visited: Ints1D,
    power: float,
    r: float,
    part: int,
    parts: int,
) -> np.ndarray:
    """For each series, one part's sum over the pairs with one of the first `visited` templates."""
    sums, distances = np.zeros(len(columns)), np.empty(columns.shape[2])
    for row in range(len(columns)):
        own, size = columns[row], sizes[row]
        for one in range(part, visited[row], parts):
            # Two short loops overlap their steps better than one long one.
            for first in range(one + 1, size, LANES):
                store(distances, first, chebyshev(own, len(own), one, first))
            sums[row] += add_for_distances(distances, one + 1, size, power, r)
    return sums


@helper
def add_for_distances(
    distances: np.ndarray, first: int, last: int, power: float, r: float
) -> float:
    """The sum for the distances from `first` up to `last`, which it may overwrite.

    Infinity must fill the last vector.
    """
    if power != 1 and power != 2:  # in the loop below, older numba would do this for any power
        for i in range(first, last, LANES):
            store(distances, i, load(distances, i) ** every(power))
    found, rate = every(0.0), every(-min(_LOG2_E / r, 1e308))
    for i in range(first, last, LANES):
        distance = load(distances, i)
        if power == 2:
            distance = distance * distance
        found = found + _exp2(distance * rate)
    return total(found)


@helper
def _exp2(exponent: Lanes) -> Lanes:
    """2 to a power of at most 0; exactly 0 below 2^-1000."""
    clipped = larger(exponent, every(_LOWEST_EXPONENT))
    rounded = clipped + every(_ROUNDER)
    fraction = clipped - (rounded - every(_ROUNDER))
    value = every(_EXP2[0])
    for i in range(1, len(_EXP2)):
        value = multiply_add(value, fraction, every(_EXP2[i]))
    scaled = reinterpret(value) + (reinterpret(rounded) << every(52))
    keep = at_most(exponent, every(_LOWEST_EXPONENT)) + every(-1)
    return reinterpret(scaled & keep)
