"""What pairs of series share. A pair's numbers are computed from its two series alone."""

import math

import numpy as np

from .compiler import helper, kernel
from .lanes import LANES, every, load, multiply_add, total


def centre(batch: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each row less its mean, padded with zeros, and its sum of squares: NaN if it has a gap."""
    rows, size = batch.shape
    centred = np.empty((rows, size + -size % (2 * LANES)))
    return centred, _centre_rows(batch, centred)


@kernel
def _centre_rows(batch: np.ndarray, centred: np.ndarray) -> np.ndarray:
    squares = np.empty(len(batch))
    for row in range(len(batch)):
        whole = _centre(batch[row], batch[row], centred[row]) == batch.shape[1]
        squares[row] = _dot(centred[row], centred[row]) if whole else np.nan
    return squares


@kernel
def add_products(
    batch: np.ndarray, centred: np.ndarray, squares: np.ndarray, pairs: np.ndarray
) -> np.ndarray:
    """For each pair (u, v), the sums of u u, v v and u v about the means.

    Only the times at which neither has a gap take part.
    """
    sums = np.empty((len(pairs), 3))
    scratch = np.empty((2, centred.shape[1]))
    for pair in range(len(pairs)):
        u, v, own = pairs[pair, 0], pairs[pair, 1], sums[pair]
        if np.isnan(squares[u] + squares[v]):
            first, second = scratch[0], scratch[1]
            _centre(batch[u], batch[v], first)
            _centre(batch[v], batch[u], second)
            own[0], own[1], own[2] = _dot(first, first), _dot(second, second), _dot(first, second)
        else:
            own[0], own[1], own[2] = squares[u], squares[v], _dot(centred[u], centred[v])
    return sums


@helper
def _centre(own: np.ndarray, other: np.ndarray, centred: np.ndarray) -> int:
    """Write `own` less its mean, and 0 where either has a gap. Returns at how many neither has."""
    # Taking a sample away first leaves exact zeros of a flat series.
    origin = 0.0
    for i in range(own.size):
        if not np.isnan(own[i] - other[i]):
            origin = own[i]
            break
    present = 0
    for i in range(own.size):
        both = not np.isnan(own[i] - other[i])
        centred[i] = own[i] - origin if both else 0.0
        present += both
    for i in range(own.size, centred.size):
        centred[i] = 0.0
    summed = every(0.0)
    for first in range(0, centred.size, LANES):
        summed = summed + load(centred, first)
    mean = total(summed) / max(present, 1)
    for i in range(own.size):
        centred[i] -= 0.0 if np.isnan(own[i] - other[i]) else mean
    return present


@helper
def _dot(u: np.ndarray, v: np.ndarray) -> float:
    even, odd = every(0.0), every(0.0)  # two sums, so that a step need not wait for the last
    for first in range(0, u.size, 2 * LANES):
        even = multiply_add(load(u, first), load(v, first), even)
        odd = multiply_add(load(u, first + LANES), load(v, first + LANES), odd)
    return total(even + odd)


@kernel
def shared_information(
    codes: np.ndarray, cells: int, weighted: bool, pairs: np.ndarray
) -> np.ndarray:
    """For each pair of rows: the mutual information, the pairs of codes, and the distinct ones.

    The code `cells` marks a gap. `weighted` leaves out the terms of equal codes, and of those
    that add up to `cells` - 1: an ordinal pattern and its mirror image.
    """
    found = np.zeros((len(pairs), 3))
    bits = math.frexp(cells)[1]
    joint = np.zeros((cells + 1) << bits, np.int64)
    seen = np.empty(min(joint.size, codes.shape[1]) + 1, np.int64)
    margins = np.empty((2, cells), np.int64)
    for pair in range(len(pairs)):
        u, v = codes[pairs[pair, 0]], codes[pairs[pair, 1]]
        distinct = 0
        for i in range(u.size):
            seen[np.uint64(distinct)] = cell = u[i] << bits | v[i]
            distinct += joint[np.uint64(cell)] == 0
            joint[np.uint64(cell)] += 1
        for a in range(cells):
            margins[0, a] = margins[1, a] = 0
        n = 0
        for cell in seen[:distinct]:
            a, b = cell >> bits, cell & ((1 << bits) - 1)
            if a < cells and b < cells:
                margins[0, a] += joint[cell]
                margins[1, b] += joint[cell]
                n += joint[cell]
                found[pair, 2] += 1
        for cell in seen[:distinct]:
            a, b, count = cell >> bits, cell & ((1 << bits) - 1), joint[cell]
            if a < cells and b < cells and not (weighted and (a == b or a + b == cells - 1)):
                found[pair, 0] += count / n * math.log(count * n / (margins[0, a] * margins[1, b]))
            joint[cell] = 0
        found[pair, 1] = n
    return found
