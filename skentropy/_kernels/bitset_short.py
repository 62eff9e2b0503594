"""Exact match counts for batches of short series, with bitsets in time order.

A table has a row of bits for each level, marking which samples of one stretch of the series match
that level. The templates that match the one at i are then the row of sample i, AND the row of
sample i + 1 shifted by one, and so on. The time does not depend on the signal or on r.
"""

import numpy as np

from .arrays import Floats1D, Floats2D, Indices2D, Ints1D
from .compiler import helper, kernel
from .lanes import LANES, Lanes, aligned_words, every, load, popcount, shift_down, store, total
from .ranks import find_intervals

MAX_M = 32  # each 64-bit lane gives up m bits to the shifts


@kernel
def count_short(
    of_sample: Indices2D, values: Floats2D, count: Ints1D, r: Floats1D, m: int
) -> np.ndarray:
    """The pair counts of each row, from its levels."""
    size, per_lane = values.shape[1], 64 - m
    counts, scratch = np.empty((len(values), 2), np.int64), np.empty((2, size + 1), np.int64)
    table, low, high = aligned_words((size + 2) * LANES), scratch[0], scratch[1]
    n = max(size - m, 0)
    odd = n % (
        per_lane * LANES
    )  # these templates go first, where the fewest are compared with them
    for row in range(len(values)):
        level, levels = of_sample[row], count[row]
        find_intervals(values[row], levels, r[row], low, high)
        first = odd if 0 < odd <= per_lane else 0
        short, long = _count_first_word(table, level, low, high, first, m)
        while first < n:
            last = odd if first < odd else first + per_lane * LANES
            members = _find_members(level, levels, first, last, per_lane, m + 1, table)
            fill_table(table, level, low, high, levels, first, per_lane)
            if m == 2:  # the usual length; as a constant, it unrolls the loop
                found = _count_stretch(table, members, level, levels, first, last, 2)
            else:
                found = _count_stretch(table, members, level, levels, first, last, m)
            short, long, first = short + found[0], long + found[1], last
        counts[row, 0], counts[row, 1] = short, long
    return counts


@kernel
def count_each_short(
    of_sample: Indices2D, values: Floats2D, count: Ints1D, r: Floats1D, m: int
) -> np.ndarray:
    """The counts of each template of each row, in the form that `_counting.exact` describes."""
    size, per_lane = values.shape[1], 64 - m
    counts, scratch = np.zeros(values.shape, np.int64), np.empty((2, size + 1), np.int64)
    table, low, high = aligned_words((size + 2) * LANES), scratch[0], scratch[1]
    n = size - m + 1
    for row in range(len(values)):
        level, levels, found = of_sample[row], count[row], counts[row]
        find_intervals(values[row], levels, r[row], low, high)
        for first in range(0, n, per_lane * LANES):
            members = _find_members(level, levels, first, n, per_lane, m, table)
            fill_table(table, level, low, high, levels, first, per_lane)
            for i in range(n):
                if m == 2:
                    at_m, above_m = _matches(table, members, level, i, 2)
                else:
                    at_m, above_m = _matches(table, members, level, i, m)
                found[i] += total(at_m + (above_m << every(32)))
    return counts


@helper
def _count_first_word(
    words: np.ndarray, level: np.ndarray, low: np.ndarray, high: np.ndarray, n: int, m: int
) -> tuple[int, int]:
    """The pair counts of n templates within the first 64 samples, which are not worth a table."""
    span = n + m if n else 0
    for i in range(span):
        lowest, highest, word = low[np.uint32(level[i])], high[np.uint32(level[i])], np.int64(0)
        for j in range(span):
            word |= np.int64((lowest <= level[j]) & (level[j] < highest)) << j
        words[i] = word
    short = long = earlier = 0
    for i in range(n):
        hits = -1
        for c in range(m):
            hits &= words[np.uint64(i + c)] >> c
        longer = hits & words[np.uint64(i + m)] >> m
        if longer >> i & 1:  # it matches itself, and so touches no gap
            short, long = short + popcount(hits & earlier), long + popcount(longer & earlier)
            earlier |= 1 << i
    return short, long


@helper
def _find_members(
    level: np.ndarray,
    gap_level: int,
    first: int,
    last: int,
    per_lane: int,
    length: int,
    scratch: np.ndarray,
) -> Lanes:
    """A bit for each template of the stretch from `first` up to `last` that touches no gap."""
    for lane in range(LANES):
        origin, present = first + lane * per_lane, np.int64(0)
        for bit in range(min(64, level.size - origin)):
            present |= np.int64(level[np.uint64(origin + bit)] != gap_level) << bit
        members = ~(np.int64(-1) << min(max(last - origin, 0), per_lane))
        for c in range(length):
            members &= present >> c
        scratch[lane] = members
    return load(scratch, 0)


@helper
def fill_table(
    table: np.ndarray,
    level: np.ndarray,
    low: np.ndarray,
    high: np.ndarray,
    levels: int,
    origin: int,
    per_lane: int,
) -> None:
    """Flip each sample's bit where its interval opens and closes, then run an XOR down the rows."""
    for row in range(levels + 1):
        store(table, row * LANES, every(0))
    for bit in range(64):
        for lane in range(LANES):  # neighbours often share a row, but these never share a word
            i = origin + lane * per_lane + bit
            if i >= level.size:
                break
            own = np.uint32(level[np.uint64(i)])
            opens, closes = low[own], high[own]
            table[np.uint64(opens * LANES + lane)] ^= np.int64(1) << bit
            table[np.uint64(closes * LANES + lane)] ^= np.int64(1) << bit
    running = every(0)
    for row in range(levels + 1):
        running = running ^ load(table, row * LANES)
        store(table, row * LANES, running)


@helper
def _matches(
    table: np.ndarray, members: Lanes, level: np.ndarray, start: int, m: int
) -> tuple[Lanes, Lanes]:
    """How many members, lane by lane, match the template at `start` at lengths m and m + 1."""
    hits = members & load(table, level[np.uint64(start)] * LANES)
    for c in range(1, m):
        hits = hits & shift_down(load(table, level[np.uint64(start + c)] * LANES), every(c))
    longer = hits & shift_down(load(table, level[np.uint64(start + m)] * LANES), every(m))
    return popcount(hits), popcount(longer)


@helper
def _count_stretch(
    table: np.ndarray,
    members: Lanes,
    level: np.ndarray,
    gap_level: int,
    first: int,
    last: int,
    m: int,
) -> tuple[int, int]:
    """The pair counts of the members, with each other and with the templates before `first`."""
    short = long = every(0)
    for begin, end in ((0, first), (first, last)):
        # Members meet each other twice, so the counts from before them are doubled too.
        short, long = short + short, long + long
        for i in range(begin, end):
            if level[np.uint64(i + m)] != gap_level:  # an earlier gap matches nothing by itself
                at_m, above_m = _matches(table, members, level, i, m)
                short, long = short + at_m, long + above_m
    themselves = total(popcount(members))
    return (total(short) - themselves) // 2, (total(long) - themselves) // 2
