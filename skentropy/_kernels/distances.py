"""The histogram of the distances between all pairs of templates."""

import numpy as np

from .arrays import Floats2D
from .columns import chebyshev
from .compiler import helper, kernel
from .lanes import LANES, Lanes, every, highest, larger, multiply_add, smaller, store_whole


@kernel
def smallest_distance(columns: Floats2D, size: int, part: int, parts: int) -> float:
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
    columns: Floats2D, size: int, origin: float, width: float, bins: int, part: int, parts: int
) -> np.ndarray:
    """One part of the histogram of one series' distances, on even bins from `origin` on.

    The last bin takes in its upper edge.
    """
    counts, cells = np.zeros(bins + 2, np.int64), np.empty(columns.shape[1], np.int32)
    for i in range(cells.size):
        cells[i] = bins + 1  # which holds no distance
    per_unit = min(1 / width, 1e308)
    scale = every(per_unit), every(-origin * per_unit), every(float(bins))
    for one in range(part, size, parts):
        if len(columns) == 2:  # the usual length; as a constant, it unrolls the loop
            _replace_cells(columns, 2, one, size, scale, cells, counts)
        else:
            _replace_cells(columns, len(columns), one, size, scale, cells, counts)
    for cell in cells[:size]:
        counts[cell] += 1
    counts[bins - 1] += counts[bins]
    return counts[:bins]


@helper
def _replace_cells(
    columns: np.ndarray,
    length: int,
    one: int,
    size: int,
    scale: tuple[Lanes, Lanes, Lanes],
    cells: np.ndarray,
    counts: np.ndarray,
) -> None:
    """Count the cells after `one`, and put those of its own distances in their place.

    Counting and measuring use different parts of the CPU, so in one loop they overlap.
    """
    slope, offset, beyond = scale
    for first in range(one + 1, size, LANES):
        for k in range(LANES):
            counts[np.uint32(cells[np.uint64(first + k)])] += 1
        distance = chebyshev(columns, length, one, first)
        store_whole(cells, first, smaller(multiply_add(distance, slope, offset), beyond))
    for i in range(size, size + LANES):  # the last step has run into the padding
        cells[i] = counts.size - 1
