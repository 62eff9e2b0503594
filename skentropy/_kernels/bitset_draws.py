"""Exact match counts among templates that were drawn apart, with bitsets.

As in `bitset_short`, but these templates share no samples, so each coordinate has its own table.
"""

import numpy as np

from .arrays import Floats2D, Indices2D, Ints1D, Ints2D
from .bitset_short import fill_table
from .compiler import helper, kernel
from .lanes import BLOCK, LANES, aligned_words, every, load, popcount, total
from .ranks import find_intervals, find_levels


def count_draws(templates: np.ndarray, r: float) -> np.ndarray:
    """For each draw, the pairs that match at both lengths, and the templates that touch no gap.

    `templates` has shape (draw, coordinate, template), and is overwritten.
    """
    draws, length, size = templates.shape
    gaps = np.isnan(templates).any(axis=1)
    np.copyto(templates[:, 0], np.nan, where=gaps)  # so that it matches nothing at length m either
    counts = np.zeros((draws, 3), np.int64)
    counts[:, 2] = size - np.count_nonzero(gaps, axis=1)
    levels = find_levels(templates.reshape(-1, size))
    _count(*levels, r, aligned_words(length * (size + 1) * LANES), counts)
    return counts


@kernel
def _count(
    of_sample: Indices2D,
    values: Floats2D,
    count: Ints1D,
    r: float,
    table: Ints1D,
    counts: Ints2D,
) -> None:
    size, length = values.shape[1], len(values) // len(counts)
    low, high = np.empty((length, size + 1), np.int64), np.empty((length, size + 1), np.int64)
    origin = np.zeros(length + 1, np.int64)  # where each coordinate's table starts
    places = np.empty((length, size), np.int32)  # where each sample's row starts
    for draw in range(len(counts)):
        level, levels = of_sample[draw * length :], count[draw * length :]
        for c in range(length):
            find_intervals(values[draw * length + c], levels[c], r, low[c], high[c])
            start = origin[c]
            origin[c + 1] = start + (levels[c] + 1) * LANES
            for i in range(size):
                places[c, i] = start + level[c, i] * LANES
        short = long = -counts[draw, 2]  # each template will match itself, and meet others twice
        for first in range(0, size, BLOCK):
            for c in range(length):
                fill_table(table[origin[c] :], level[c], low[c], high[c], levels[c], first, 64)
            before = _add_pairs(table, places, 0, first)
            among = _add_pairs(table, places, first, min(first + BLOCK, size))
            short, long = short + 2 * before[0] + among[0], long + 2 * before[1] + among[1]
        counts[draw, 0], counts[draw, 1] = short // 2, long // 2


@helper
def _add_pairs(table: np.ndarray, places: np.ndarray, first: int, last: int) -> tuple[int, int]:
    short, long = every(0), every(0)
    m = len(places) - 1
    for i in range(first, last):
        hits = load(table, np.int64(places[0, np.uint64(i)]))
        for c in range(1, m):
            hits = hits & load(table, np.int64(places[np.uint64(c), np.uint64(i)]))
        longer = hits & load(table, np.int64(places[np.uint64(m), np.uint64(i)]))
        short, long = short + popcount(hits), long + popcount(longer)
    return total(short), total(long)
