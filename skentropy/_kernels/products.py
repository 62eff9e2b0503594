"""The sums of products of pairs of channels. A pair's come from its two series alone."""

from functools import lru_cache

import numpy as np

from .arrays import Floats3D, Ints1D, Ints2D
from .compiler import helper, kernel
from .lanes import LANES, aligned_words, every, load, multiply_add, store, total
from .sums import DOT_STEP, add_from, dot

_SPAN = 512  # samples of every channel at a time, which then stay in the CPU's cache
# A tile has the products of two channels with three, so that a load serves several of them.
_TALL, _WIDE = 2, 3


def add_products(cube: np.ndarray, pairs: np.ndarray) -> np.ndarray:
    """For each row and pair (u, v) of its channels, the sums of u u, v v and u v about the means.

    Only the times at which neither has a gap take part.
    """
    sums = np.empty((len(cube), len(pairs), 3))
    if _add_in_tiles(cube, *_find_tiles(pairs.tobytes()), sums):
        _add_around_gaps(cube, pairs, sums)
    return sums


@lru_cache(maxsize=8)
def _find_tiles(pairs: bytes) -> tuple[np.ndarray, np.ndarray]:
    """The first channels of each tile that is needed, and where in the tiles each sum lies."""
    u, v = np.frombuffer(pairs, np.int64).reshape(-1, 2).T
    down = np.column_stack([u, v, np.minimum(u, v)]).ravel()
    across = np.column_stack([u, v, np.maximum(u, v)]).ravel()
    corners = (across - across % _WIDE) << 32 | (down - down % _TALL)
    corners, tile = np.unique(corners, return_inverse=True)
    places = (tile * _TALL + down % _TALL) * _WIDE + across % _WIDE
    return np.column_stack([corners & 0xFFFFFFFF, corners >> 32]), places.astype(np.int64)


@kernel
def _add_in_tiles(cube: Floats3D, tiles: Ints2D, places: Ints1D, sums: Floats3D) -> bool:
    """Fill in `sums`, with NaN for a pair that has a gap. Returns whether any has."""
    rows, channels, size = cube.shape
    spans = aligned_words((channels + _WIDE) * _SPAN).view(np.float64)  # tiles may overhang
    products = aligned_words(len(tiles) * _TALL * _WIDE * LANES).view(np.float64)
    means, has_gaps = np.empty(channels), False
    for i in range(channels * _SPAN, spans.size):
        spans[np.uint64(i)] = 0.0
    for row in range(rows):
        for i in range(products.size):
            products[i] = 0.0
        # Taking away the first sample and then the mean leaves exact zeros of a flat series.
        for c in range(channels):
            means[c] = add_from(cube[row, c], cube[row, c, 0]) / size
        for first in range(0, size, _SPAN):
            count = min(size - first, _SPAN)
            for c in range(channels):
                _centre(cube[row, c], first, count, means[c], spans, c * _SPAN)
            for t in range(len(tiles)):
                down, across = tiles[t, 0] * _SPAN, tiles[t, 1] * _SPAN
                _add_tile(spans, down, across, count, products, t * _TALL * _WIDE * LANES)
        for pair in range(sums.shape[1]):
            for k in range(3):
                sums[row, pair, k] = total(load(products, places[3 * pair + k] * LANES))
            has_gaps |= np.isnan(sums[row, pair, 2])
    return has_gaps


@helper
def _centre(x: np.ndarray, first: int, count: int, mean: float, spans: np.ndarray, to: int) -> None:
    """Write `count` centred samples, and then zeros up to a whole vector."""
    whole = count - count % LANES
    for i in range(0, whole, LANES):
        store(spans, to + i, load(x, first + i) - every(x[0]) - every(mean))
    if whole < count:
        store(spans, to + whole, every(0.0))
    for i in range(whole, count):
        spans[np.uint64(to + i)] = x[np.uint64(first + i)] - x[0] - mean


@helper
def _add_tile(
    spans: np.ndarray, down: int, across: int, count: int, products: np.ndarray, to: int
) -> None:
    ax = ay = az = bx = by = bz = every(0.0)
    for i in range(0, count, LANES):
        a, b = load(spans, down + i), load(spans, down + _SPAN + i)
        x, y = load(spans, across + i), load(spans, across + _SPAN + i)
        z = load(spans, across + 2 * _SPAN + i)
        ax, ay, az = multiply_add(a, x, ax), multiply_add(a, y, ay), multiply_add(a, z, az)
        bx, by, bz = multiply_add(b, x, bx), multiply_add(b, y, by), multiply_add(b, z, bz)
    for found in (ax, ay, az, bx, by, bz):
        store(products, to, load(products, to) + found)
        to += LANES


@kernel
def _add_around_gaps(cube: Floats3D, pairs: Ints2D, sums: Floats3D) -> None:
    """Replace the sums that are NaN, by giving both series of the pair the gaps of either."""
    size = cube.shape[2]
    padded = size + -size % DOT_STEP
    one, other = np.zeros(padded), np.zeros(padded)
    for row in range(len(cube)):
        for pair in range(len(pairs)):
            if np.isnan(sums[row, pair, 2]):
                u, v, found = cube[row, pairs[pair, 0]], cube[row, pairs[pair, 1]], sums[row, pair]
                _centre_around_gaps(u, v, one)
                _centre_around_gaps(v, u, other)
                found[0], found[1] = dot(one, one, padded), dot(other, other, padded)
                found[2] = dot(one, other, padded)


@helper
def _centre_around_gaps(own: np.ndarray, other: np.ndarray, centred: np.ndarray) -> None:
    """Write `own` less its mean, and 0 where either series has a gap."""
    start, present = 0, 0
    while start < own.size - 1 and np.isnan(own[start] - other[start]):
        start += 1
    origin = own[start]
    for i in range(own.size):
        is_gap = np.isnan(own[i] - other[i])
        centred[i], present = 0.0 if is_gap else own[i] - origin, present + (not is_gap)
    mean = add_from(centred, 0.0) / max(present, 1)
    for i in range(own.size):
        centred[i] = 0.0 if np.isnan(own[i] - other[i]) else centred[i] - mean
