"""Exact match counts for batches of short series, with bitsets in time order.

A table has a row of bits for each level, marking which samples of one stretch of the series match
that level. The templates that match the one at i are then the row of sample i, AND the row of
sample i + 1 shifted by one, and so on. The time does not depend on the signal or on r.
"""

import numpy as np

from .arrays import Floats1D, Floats2D, Indices2D, Ints1D
from .compiler import helper, kernel
from .lanes import LANES, Lanes, aligned_words, every, load, popcount, shift_down, store, total
from .ranks import find_intervals, find_starts

MAX_M = 32  # each 64-bit lane gives up m bits to the shifts


@kernel
def count_short(
    of_sample: Indices2D, values: Floats2D, count: Ints1D, r: Floats1D, m: int, each: bool
) -> np.ndarray:
    """The counts of each row, from its levels. `_counting.exact` describes their form."""
    counts = np.zeros((len(values), values.shape[1] if each else 2), np.int64)
    table = aligned_words((values.shape[1] + 2) * LANES)
    scratch = np.empty((3, of_sample.shape[1]), np.int64)
    low, high, starts = scratch[0], scratch[1], scratch[2]
    members = np.empty(LANES, np.int64)
    per_lane = 64 - m
    for row in range(len(of_sample)):
        level, levels = of_sample[row], count[row]
        find_intervals(values[row, :levels], r[row], low, high)
        n = find_starts(level, levels, m if each else m + 1, starts)
        # The odd templates go first, where the fewest others are compared with them.
        first, odd = 0, n % (per_lane * LANES)
        if not each and odd > 0 and starts[odd - 1] + m < 64:
            counts[row, 0], counts[row, 1] = _add_first_word(
                table, level, low, high, starts[:odd], m
            )
            first = odd
        while first < n:
            limit = odd if first < odd else n
            last = _mark_members(starts, first, limit, per_lane, members)
            fill_table(table, level, low, high, levels, starts[first], per_lane)
            if each:
                _add_each(table, load(members, 0), level, starts[:n], m, counts[row])
            else:
                before = _add_pairs(table, load(members, 0), level, starts[:first], m)
                among = _add_pairs(table, load(members, 0), level, starts[first:last], m)
                # Among themselves, members meet twice and also match themselves.
                counts[row, 0] += before[0] + (among[0] - (last - first)) // 2
                counts[row, 1] += before[1] + (among[1] - (last - first)) // 2
            first = last
    return counts


@helper
def _add_first_word(
    words: np.ndarray,
    level: np.ndarray,
    low: np.ndarray,
    high: np.ndarray,
    starts: np.ndarray,
    m: int,
) -> tuple[int, int]:
    """The pair counts of templates within the first 64 samples, which are not worth a table."""
    span = starts[-1] + m + 1
    for i in range(span):
        lowest, highest, word = low[level[i]], high[level[i]], np.int64(0)
        for j in range(span):
            word |= np.int64((lowest <= level[j]) & (level[j] < highest)) << j
        words[i] = word
    short = long = 0
    earlier = np.int64(0)
    for start in starts:
        hits = earlier
        for c in range(m):
            hits &= words[start + c] >> c
        short, long = short + popcount(hits), long + popcount(hits & words[start + m] >> m)
        earlier |= np.int64(1) << start
    return short, long


@helper
def _mark_members(
    starts: np.ndarray, first: int, n: int, per_lane: int, members: np.ndarray
) -> int:
    """Set a bit for each template of the stretch that begins at `first`; return the next one."""
    following = first
    for lane in range(LANES):
        origin = starts[first] + lane * per_lane
        word = np.int64(0)
        final = following + per_lane - 1
        if final < n and starts[final] == origin + per_lane - 1:  # no gap in this lane
            word, following = ~(np.int64(-1) << per_lane), final + 1
        while following < n and starts[np.uint64(following)] < origin + per_lane:
            word |= np.int64(1) << (starts[np.uint64(following)] - origin)
            following += 1
        members[lane] = word
    return following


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
    for lane in range(LANES):
        first = origin + lane * per_lane
        for bit in range(min(64, level.size - first)):
            own = np.uint64(level[np.uint64(first + bit)])
            table[np.uint64(low[own] * LANES + lane)] ^= np.int64(1) << bit
            table[np.uint64(high[own] * LANES + lane)] ^= np.int64(1) << bit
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
def _add_pairs(
    table: np.ndarray, members: Lanes, level: np.ndarray, starts: np.ndarray, m: int
) -> tuple[int, int]:
    short, long = every(0), every(0)
    for i in range(starts.size):
        if m == 2:  # the usual length; as a constant, it unrolls the loop
            at_m, above_m = _matches(table, members, level, starts[i], 2)
        else:
            at_m, above_m = _matches(table, members, level, starts[i], m)
        short, long = short + at_m, long + above_m
    return total(short), total(long)


@helper
def _add_each(
    table: np.ndarray,
    members: Lanes,
    level: np.ndarray,
    starts: np.ndarray,
    m: int,
    counts: np.ndarray,
) -> None:
    for i in range(starts.size):
        at_m, above_m = _matches(table, members, level, starts[i], m)
        counts[np.uint64(starts[i])] += total(at_m + (above_m << every(32)))
