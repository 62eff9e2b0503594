"""Exact match counts by comparing each template with those in a band after it."""

import numpy as np

from .arrays import Floats1D, Floats2D, Floats3D, FloatView3D, Indices2D, Ints1D
from .columns import chebyshev, difference
from .compiler import helper, kernel
from .lanes import LANES, Lanes, at_most, every, load, store, total


@kernel
def sort_keys(templates: FloatView3D, summed: int, length: int) -> np.ndarray:
    """The sum of each template's first `summed` coordinates.

    A template with a gap among its first `length` coordinates gets NaN.
    """
    keys = np.empty(templates.shape[:2])
    for row in range(len(templates)):
        for i in range(templates.shape[1]):
            key, complete = 0.0, True
            for c in range(length):
                key += templates[row, i, c] if c < summed else 0.0
                complete &= not np.isnan(templates[row, i, c])
            keys[row, i] = key if complete else np.nan
    return keys


@kernel
def find_bands(keys: Floats2D, sizes: Ints1D, width: Floats1D) -> np.ndarray:
    """For each of a row's rising keys, the first position more than `width` above it."""
    ends = np.zeros(keys.shape, np.int32)
    for row in range(len(keys)):
        end = 0
        for i in range(sizes[row]):
            while end < sizes[row] and keys[row, np.uint64(end)] - keys[row, i] <= width[row]:
                end += 1
            ends[row, i] = end
    return ends


@kernel
def count_in_bands(
    columns: Floats3D,
    ends: Indices2D,
    limit: Floats1D,
    euclidean: bool,
    each: bool,
    part: int,
    parts: int,
) -> np.ndarray:
    """One part's counts. `limit` bounds the distance, or its square if that is Euclidean."""
    m = columns.shape[1] - 1
    counts = np.zeros((len(columns), columns.shape[2] if each else 2), np.int64)
    for row in range(len(columns)):
        own, bound = columns[row], every(limit[row])
        if each:
            _add_each(own, ends[row], m, bound, part, parts, counts[row])
        else:
            counts[row, 0], counts[row, 1] = _add_pairs(
                own, ends[row], m, bound, euclidean, part, parts
            )
    return counts


@helper
def _chebyshev_matches(
    columns: np.ndarray, m: int, one: int, first: int, bound: Lanes
) -> tuple[Lanes, Lanes]:
    hits = at_most(chebyshev(columns, m, one, first), bound)
    return hits, hits & at_most(abs(difference(columns, m, one, first)), bound)


@helper
def _euclidean_matches(
    columns: np.ndarray, m: int, one: int, first: int, bound: Lanes
) -> tuple[Lanes, Lanes]:
    squares = every(0.0)
    for c in range(m):
        step = difference(columns, c, one, first)
        squares = squares + step * step
    step = difference(columns, m, one, first)
    return at_most(squares, bound), at_most(squares + step * step, bound)


@helper
def _add_pairs(
    columns: np.ndarray,
    ends: np.ndarray,
    m: int,
    bound: Lanes,
    euclidean: bool,
    part: int,
    parts: int,
) -> tuple[int, int]:
    short, long = every(0), every(0)
    for one in range(part, ends.size, parts):
        # The last step may pass the band's end. Nothing there can match, so that does no harm.
        for first in range(one + 1, ends[one], LANES):
            if euclidean:
                at_m, above_m = _euclidean_matches(columns, m, one, first, bound)
            else:
                at_m, above_m = _chebyshev_matches(columns, m, one, first, bound)
            short, long = short + at_m, long + above_m
    return total(short), total(long)


@helper
def _add_each(
    columns: np.ndarray,
    ends: np.ndarray,
    m: int,
    bound: Lanes,
    part: int,
    parts: int,
    counts: np.ndarray,
) -> None:
    for one in range(part, ends.size, parts):
        if ends[one] == 0:  # past the last complete template
            break
        found = every(0)
        for first in range(one + 1, ends[one], LANES):
            at_m, above_m = _chebyshev_matches(columns, m, one, first, bound)
            both = at_m + (above_m << every(32))
            store(counts, first, load(counts, first) + both)
            found = found + both
        itself = 1 if np.isnan(columns[m, one]) else 1 + (1 << 32)
        counts[one] += total(found) + itself
