"""Pair counts of short series for three values of m in one pass, on the tables of `bitset_short`.

The AND of a template's rows passes through its matches at every length on the way.
"""

import numpy as np

from .arrays import Floats1D, Floats2D, Indices2D, Ints1D
from .bitset_short import fill_table
from .compiler import helper, kernel
from .lanes import LANES, Lanes, aligned_words, every, load, popcount, shift_down, total
from .ranks import count_levels, find_intervals
from .sorting import to_offsets

AT_ONCE = 3  # values of m, which take four lengths


@kernel
def count_lengths(
    of_sample: Indices2D, values: Floats2D, count: Ints1D, r: Floats1D, m: int
) -> np.ndarray:
    """The pair counts for m, m + 1 and m + 2, as (row, m, 2), from the levels of gap-free rows.

    The rows hold at least m + 2 samples.
    """
    size, per_lane = values.shape[1], 64 - m - (AT_ONCE - 1)
    counts = np.zeros((len(values), AT_ONCE, 2), np.int64)
    table, scratch = aligned_words((size + 2) * LANES), np.empty((2, size + 1), np.int64)
    low, high, level = scratch[0], scratch[1], np.empty(size + AT_ONCE, np.int32)
    marks, n = np.empty(LANES, np.int64), size - m + 1
    for row in range(len(values)):
        find_intervals(values[row], count[row], r[row], low, high)
        for i in range(level.size):  # gaps after the end keep short templates from matching further
            level[i] = of_sample[row, min(i, size)]
        first, found = 0, counts[row]
        while first < n:
            last = first + per_lane * LANES if first else (n - 1) % (per_lane * LANES) + 1
            for lane in range(LANES):
                marks[lane] = (1 << min(max(last - first - lane * per_lane, 0), per_lane)) - 1
            members = load(marks, 0)
            fill_table(table, level, low, high, count[row], first, per_lane)
            for weight, begin, end in ((2, 0, first), (1, first, last)):  # members meet twice
                if m > 1:
                    matches = _add_matches(table, members, level, begin, end, m)
                else:  # as a constant, it shortens the loop
                    matches = _add_matches(table, members, level, begin, end, 1)
                for k in range(AT_ONCE):
                    found[k, 0] += weight * matches[k]
                    found[k, 1] += weight * matches[k + 1]
            for k in range(AT_ONCE):
                # The last template of length m + k has no next sample, and does not count in B.
                found[k, 0] -= 2 * _add_matches(table, members, level, n - k - 1, n - k, m)[k]
            first = last
        for k in range(AT_ONCE):  # so far pairs count twice, and templates match themselves
            found[k, 0] = (found[k, 0] + 2 - (n - k)) // 2
            found[k, 1] = (found[k, 1] - (n - k - 1)) // 2
        if m == 1:
            found[0, 0] = _pair_samples(level[: size - 1], low, high, table[: count[row] + 1])
    return counts


@helper
def _add_matches(
    table: np.ndarray, members: Lanes, level: np.ndarray, first: int, last: int, m: int
) -> tuple[int, int, int, int]:
    """How many members match the templates from `first` up to `last`, at lengths m to m + 3.

    Length 1 is left out, since the levels give it more cheaply.
    """
    a, b, c, d = every(0), every(0), every(0), every(0)
    for i in range(first, last):
        hits = members & load(table, level[np.uint64(i)] * LANES)
        for offset in range(1, m):
            hits = hits & _shifted(table, level, i, offset)
        second = hits & _shifted(table, level, i, m)
        third = second & _shifted(table, level, i, m + 1)
        fourth = third & _shifted(table, level, i, m + 2)
        if m > 1:
            a = a + popcount(hits)
        b, c, d = b + popcount(second), c + popcount(third), d + popcount(fourth)
    return total(a), total(b), total(c), total(d)


@helper
def _pair_samples(level: np.ndarray, low: np.ndarray, high: np.ndarray, below: np.ndarray) -> int:
    """The pairs of samples that match."""
    count_levels(level, below)
    to_offsets(below)
    found = 0
    for i in range(below.size - 1):
        found += (below[i + 1] - below[i]) * (below[np.uint64(high[i])] - below[np.uint64(low[i])])
    return (found - level.size) // 2


@helper
def _shifted(table: np.ndarray, level: np.ndarray, start: int, offset: int) -> Lanes:
    return shift_down(load(table, level[np.uint64(start + offset)] * LANES), every(offset))
