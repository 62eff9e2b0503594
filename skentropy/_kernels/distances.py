"""Sums and histograms over the distances between all pairs of templates."""

import math

import numpy as np

from .columns import chebyshev
from .compiler import helper, kernel
from .lanes import (
    LANES,
    Lanes,
    at_most,
    every,
    highest,
    larger,
    load,
    multiply_add,
    reinterpret,
    smaller,
    store,
    store_whole,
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


@helper
def exp2(exponent: Lanes) -> Lanes:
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


@kernel
def add_similarities(
    columns: np.ndarray,
    sizes: np.ndarray,
    visited: np.ndarray,
    power: float,
    r: float,
    part: int,
    parts: int,
) -> np.ndarray:
    """For each series, one part's sum of exp(-distance ** power / r).

    It is over the pairs that hold one of the first `visited` templates.
    """
    sums = np.zeros(len(columns))
    rate = every(-min(_LOG2_E / r, 1e308))
    distances = np.empty(columns.shape[2])
    for row in range(len(columns)):
        for one in range(part, visited[row], parts):
            # Two short loops overlap their steps better than one long one.
            _store_distances(columns[row], one, sizes[row], distances)
            found = every(0.0)
            for first in range(one + 1, sizes[row], LANES):
                distance = load(distances, first)
                if power == 2:
                    distance = distance * distance
                elif power != 1:
                    distance = distance ** every(power)
                found = found + exp2(distance * rate)
            sums[row] += total(found)
    return sums


@helper
def _store_distances(columns: np.ndarray, one: int, size: int, distances: np.ndarray) -> None:
    """The distances from template `one` to those after it, each at the other's position."""
    for first in range(one + 1, size, LANES):
        store(distances, first, chebyshev(columns, len(columns), one, first))


@kernel
def smallest_distance(columns: np.ndarray, size: int, part: int, parts: int) -> float:
    """The smallest distance in one part of one series' pairs, whose first coordinates rise."""
    smallest = np.inf
    for one in range(part, size, parts):
        negated, first = every(-smallest), one + 1
        while first < size and columns[0, np.uint64(first)] - columns[0, one] < smallest:
            negated = larger(negated, every(0.0) - chebyshev(columns, len(columns), one, first))
            first += LANES
        smallest = 0.0 - highest(negated)
    return smallest


@kernel
def bin_distances(
    columns: np.ndarray, size: int, origin: float, width: float, bins: int, part: int, parts: int
) -> np.ndarray:
    """One part of the histogram of one series' distances, on even bins from `origin` on.

    The last bin takes in its upper edge.
    """
    counts = np.zeros(bins + 1, np.int64)
    cells = np.empty(columns.shape[1], np.int32)
    per_unit = min(1 / width, 1e308)
    slope, offset, beyond = every(per_unit), every(-origin * per_unit), every(float(bins))
    for one in range(part, size, parts):
        for first in range(one + 1, size, LANES):
            if len(columns) == 2:  # the usual length; as a constant, it unrolls the loop
                distance = chebyshev(columns, 2, one, first)
            else:
                distance = chebyshev(columns, len(columns), one, first)
            store_whole(cells, first, smaller(multiply_add(distance, slope, offset), beyond))
        later = cells[one + 1 : size]
        for i in range(later.size):
            counts[np.uint32(later[i])] += 1
    counts[bins - 1] += counts[bins]
    return counts[:bins]
