"""Templates stored coordinate by coordinate, so that eight distances are taken at once."""

import numpy as np

from .compiler import View, helper, kernel
from .lanes import LANES, Lanes, every, larger, load

_STEPS_PER_PART = 2**28


def to_columns(templates: np.ndarray, order: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """Turn (series, template, coordinate) into (series, coordinate, template).

    Series i keeps the templates `order[i, :sizes[i]]`. Infinity, which is far from everything,
    fills the rest and one more vector, so no loop needs a special last step.
    """
    rows, n, length = templates.shape
    columns = np.empty((rows, length, n + LANES))
    _copy(templates, order, sizes, columns)
    return columns


def count_parts(columns: np.ndarray, weight: int) -> int:
    """Enough parts for each to be brief, if a pair costs `weight` times a comparison."""
    _, length, n = columns.shape
    return max(1, min(n, n * n * length * weight // 2 // _STEPS_PER_PART))


@kernel
def _copy(templates: View, order: np.ndarray, sizes: np.ndarray, columns: np.ndarray) -> None:
    for row in range(len(columns)):
        for c in range(columns.shape[1]):
            for i in range(sizes[row]):
                columns[row, c, i] = templates[row, np.uint64(order[row, i]), c]
            for i in range(sizes[row], columns.shape[2]):
                columns[row, c, i] = np.inf


@helper
def difference(columns: np.ndarray, c: int, one: int, first: int) -> Lanes:
    """Coordinate c of the eight templates from `first` on, less that of template `one`."""
    column = columns[np.uint64(c)]
    return load(column, first) - every(column[np.uint64(one)])


@helper
def chebyshev(columns: np.ndarray, length: int, one: int, first: int) -> Lanes:
    """The distances from template `one` to the eight from `first` on."""
    distance = abs(difference(columns, 0, one, first))
    for c in range(1, length):
        distance = larger(distance, abs(difference(columns, c, one, first)))
    return distance
