"""Templates stored coordinate by coordinate, so that eight distances are taken at once."""

import numpy as np

from .arrays import Floats1D, Floats2D, Floats3D, FloatView3D, Indices2D, Ints1D
from .compiler import helper, kernel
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


def complete_columns(
    batch: np.ndarray, length: int, used: int, delay: int
) -> tuple[np.ndarray, np.ndarray]:
    """The first `used` coordinates of the templates of `length` that touch no gap, as columns.

    Also returns how many such templates each row has.
    """
    columns = np.empty((len(batch), used, batch.shape[1] - (length - 1) * delay + LANES))
    return columns, _copy_complete(batch, length, delay, columns)


def count_parts(columns: np.ndarray, weight: int) -> int:
    """Enough parts for each to be brief, if a pair costs `weight` times a comparison."""
    _, length, n = columns.shape
    return max(1, min(n, n * n * length * weight // 2 // _STEPS_PER_PART))


@kernel
def _copy(templates: FloatView3D, order: Indices2D, sizes: Ints1D, columns: Floats3D) -> None:
    for row in range(len(columns)):
        for c in range(columns.shape[1]):
            for i in range(sizes[row]):
                columns[row, c, i] = templates[row, np.uint64(order[row, i]), c]
            for i in range(sizes[row], columns.shape[2]):
                columns[row, c, i] = np.inf


@kernel
def _copy_complete(batch: Floats2D, length: int, delay: int, columns: Floats3D) -> np.ndarray:
    sizes = np.empty(len(batch), np.int64)
    for row in range(len(batch)):
        size = 0
        for i in range(columns.shape[2] - LANES):
            complete = True
            for c in range(length):
                sample = batch[row, np.uint64(i + c * delay)]
                complete &= not np.isnan(sample)
                if c < columns.shape[1]:
                    columns[row, c, np.uint64(size)] = sample
            size += complete
        for c in range(columns.shape[1]):
            for i in range(size, columns.shape[2]):
                columns[row, c, i] = np.inf
        sizes[row] = size
    return sizes


@kernel
def centre(columns: Floats3D, sizes: Ints1D, spread: Floats1D) -> None:
    """Take each template's mean out, and divide by its series' spread."""
    length = columns.shape[1]
    means = np.empty(columns.shape[2])
    for row in range(len(columns)):
        own, size, divisor = columns[row], sizes[row], spread[row]
        for i in range(size):
            means[i] = 0
        # The first coordinate goes first, so that a large offset costs no precision.
        for c in range(length - 1, -1, -1):
            column, first = own[c], own[0]
            for i in range(size):
                column[i] -= first[i]
                means[i] += column[i]
        for i in range(size):
            means[i] /= length
        for c in range(length):
            column = own[c]
            for i in range(size):
                column[i] = (column[i] - means[i]) / divisor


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
