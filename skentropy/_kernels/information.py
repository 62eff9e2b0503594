"""What pairs of series share. A pair's numbers are computed from its two series alone."""

import math

import numpy as np

from .arrays import Floats3D, Ints2D
from .compiler import helper, kernel
from .lanes import LANES, aligned_words, every, load, total
from .sums import DOT_STEP, dot

_SPAN = 512  # samples of every channel at a time, which then stay in the CPU's cache


@kernel
def add_products(cube: Floats3D, pairs: Ints2D) -> np.ndarray:
    """For each row and pair (u, v) of its channels, the sums of u u, v v and u v about the means.

    Only the times at which neither has a gap take part.
    """
    rows, channels, size = cube.shape
    sums = np.zeros((rows, len(pairs), 3))
    spans = aligned_words(max(channels, 2) * _SPAN).view(np.float64).reshape(-1, _SPAN)
    centres, squares = np.empty((channels, 2)), np.empty(channels)
    for row in range(rows):
        own, found = cube[row], sums[row]
        for c in range(channels):
            centres[c, 0], centres[c, 1] = _find_centre(own[c], own[c], spans[c])
            squares[c] = 0.0
        for first in range(0, size, _SPAN):
            for c in range(channels):
                used = _write(own[c, first:], centres[c, 0], centres[c, 1], spans[c])
                squares[c] += dot(spans[c], spans[c], used)
            for pair in range(len(pairs)):
                found[pair, 2] += dot(spans[pairs[pair, 0]], spans[pairs[pair, 1]], used)
        for pair in range(len(pairs)):
            u, v = pairs[pair, 0], pairs[pair, 1]
            found[pair, 0], found[pair, 1] = squares[u], squares[v]
            if np.isnan(found[pair, 2]):
                _add_around_gaps(own[u], own[v], spans[0], spans[1], found[pair])
    return sums


@helper
def _add_around_gaps(
    u: np.ndarray, v: np.ndarray, one: np.ndarray, other: np.ndarray, sums: np.ndarray
) -> None:
    """The sums of one pair, with the spans `one` and `other` to work in."""
    (u0, u_mean), (v0, v_mean) = _find_centre(u, v, one), _find_centre(v, u, one)
    sums[0] = sums[1] = sums[2] = 0.0
    for first in range(0, u.size, _SPAN):
        used = _write(u[first:], u0, u_mean, one)
        _write(v[first:], v0, v_mean, other)
        for i in range(used):
            is_gap = np.isnan(one[i] + other[i])
            one[i], other[i] = (0.0, 0.0) if is_gap else (one[i], other[i])
        sums[0] += dot(one, one, used)
        sums[1] += dot(other, other, used)
        sums[2] += dot(one, other, used)


@helper
def _find_centre(own: np.ndarray, other: np.ndarray, span: np.ndarray) -> tuple[float, float]:
    """Where neither has a gap: the first sample of `own`, and the mean of what is left without it.

    Taking them away in turn leaves exact zeros of a flat series, and loses nothing to an offset.
    """
    start = 0
    while start < own.size - 1 and np.isnan(own[start] - other[start]):
        start += 1
    summed, present = every(0.0), 0
    for first in range(0, own.size, _SPAN):
        used, beside = _write(own[first:], own[start], 0.0, span), other[first : first + _SPAN]
        for i in range(beside.size):
            is_gap = np.isnan(span[i] + beside[i])
            span[i] = 0.0 if is_gap else span[i]
            present += not is_gap
        for i in range(0, used, LANES):
            summed = summed + load(span, i)
    return own[start], total(summed) / max(present, 1)


@helper
def _write(samples: np.ndarray, origin: float, mean: float, span: np.ndarray) -> int:
    """Fill `span` with centred samples, then zeros up to a whole step; return how far that is."""
    size = min(samples.size, span.size)
    used = size + -size % DOT_STEP
    for i in range(size):
        span[i] = samples[i] - origin - mean
    for i in range(size, used):
        span[i] = 0.0
    return used


@kernel
def shared_information(codes: Ints2D, cells: int, weighted: bool, pairs: Ints2D) -> np.ndarray:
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
