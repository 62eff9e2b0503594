"""Pair counts of short series for three values of m in one pass, on the tables of `bitset_short`.

The AND of a template's rows passes through its matches at every length on the way.
"""

import numpy as np

from .bitset_short import fill_table
from .compiler import helper, kernel
from .lanes import LANES, Lanes, aligned_words, every, load, popcount, shift_down, total
from .ranks import find_intervals

AT_ONCE = 3  # values of m, which take four lengths


@kernel
def count_lengths(
    of_sample: np.ndarray, values: np.ndarray, count: np.ndarray, r: np.ndarray, m: int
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
        find_intervals(values[row, : count[row]], r[row], low, high)
        for i in range(level.size):  # gaps after the end keep short templates from matching further
            level[i] = of_sample[row, min(i, size)]
        first, found = 0, counts[row]
        while first < n:
            last = first + per_lane * LANES if first else (n - 1) % (per_lane * LANES) + 1
            for lane in range(LANES):
                marks[lane] = (1 << min(max(last - first - lane * per_lane, 0), per_lane)) - 1
            members = load(marks, 0)
            fill_table(table, level, low, high, count[row], first, per_lane)
            before = _add_matches(table, members, level, 0, first, m)
            among = _add_matches(table, members, level, first, last, m)
            for k in range(AT_ONCE):
                # The last template of length m + k has no next sample, and does not count in B.
                final = _add_matches(table, members, level, n - k - 1, n - k, m)[k]
                found[k, 0] += 2 * before[k] + among[k] - 2 * final
                found[k, 1] += 2 * before[k + 1] + among[k + 1]
            first = last
        for k in range(AT_ONCE):  # so far pairs count twice, and templates match themselves
            found[k, 0] = (found[k, 0] + 2 - (n - k)) // 2
            found[k, 1] = (found[k, 1] - (n - k - 1)) // 2
    return counts


@helper
def _add_matches(
    table: np.ndarray, members: Lanes, level: np.ndarray, first: int, last: int, m: int
) -> tuple[int, int, int, int]:
    """How many members match the templates from `first` up to `last`, at lengths m to m + 3."""
    a, b, c, d = every(0), every(0), every(0), every(0)
    for i in range(first, last):
        hits = members & load(table, level[np.uint64(i)] * LANES)
        for offset in range(1, m):
            hits = hits & _shifted(table, level, i, offset)
        second = hits & _shifted(table, level, i, m)
        third = second & _shifted(table, level, i, m + 1)
        fourth = third & _shifted(table, level, i, m + 2)
        a, b = a + popcount(hits), b + popcount(second)
        c, d = c + popcount(third), d + popcount(fourth)
    return total(a), total(b), total(c), total(d)


@helper
def _shifted(table: np.ndarray, level: np.ndarray, start: int, offset: int) -> Lanes:
    return shift_down(load(table, level[np.uint64(start + offset)] * LANES), every(offset))
