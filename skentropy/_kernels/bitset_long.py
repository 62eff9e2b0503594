"""Exact match counts for one long series, with bitsets over blocks of similar templates.

Two blocks whose boxes lie too far apart are skipped, and so is a coordinate on which they match
throughout. For the others, a table per coordinate gives the block's templates that match a level,
as 512 bits.
"""

import numpy as np

from .arrays import Indices1D, Indices2D, Indices3D
from .blocks import Layout
from .compiler import helper, kernel
from .lanes import BLOCK, LANES, Lanes, aligned_words, every, load, popcount, store, total

_TABLE_ROWS = 2 * BLOCK + 1  # each template opens and closes one interval
_STEPS_PER_PART = 2**29


def count_parts(layout: Layout) -> int:
    """Enough parts for each to be brief at worst, and for threads to share."""
    blocks = len(layout.boxes)
    return max(1, min(blocks, max(blocks * layout.levels.size // _STEPS_PER_PART, 32), blocks // 8))


@kernel
def count_long(
    levels: Indices2D,
    boxes: Indices3D,
    low: Indices1D,
    high: Indices1D,
    each: bool,
    part: int,
    parts: int,
) -> np.ndarray:
    """One part's counts for one row, with templates in the order of the layout."""
    m = levels.shape[1] - 1
    counts = np.zeros(len(levels) if each else 2, np.int64)
    table = aligned_words((m + 1) * _TABLE_ROWS * LANES)
    set_bits = np.empty((m + 1) * _TABLE_ROWS, np.int64)  # in each row of the table
    directory = np.empty((m + 1, low.size // 64 + 1, 2), np.int64)
    members = np.empty(LANES, np.int64)
    undecided = np.empty(m + 1, np.int64)
    near = np.empty(len(boxes), np.int64)
    for block in range(part, len(boxes), parts):
        own = levels[block * BLOCK : (block + 1) * BLOCK]
        n_near = _find_near(boxes, block, 0 if each else block, low, high, near)
        for c in range(m + 1):
            lowest, highest = low[boxes[block, c, 0]], high[boxes[block, c, 1]]
            for other in near[:n_near]:
                lowest, highest = min(lowest, boxes[other, c, 0]), max(highest, boxes[other, c, 1])
            _fill_table(table, set_bits, directory[c], own, c, low, high, lowest, highest)
        for lane in range(LANES):
            bits = min(max(len(own) - 64 * lane, 0), 64)
            members[lane] = -1 if bits == 64 else ~(np.int64(-1) << bits)
        for other in near[:n_near]:
            n_undecided = 0
            for c in range(m):
                if not _all_match(boxes[block, c], boxes[other, c], low, high):
                    undecided[n_undecided] = c
                    n_undecided += 1
            first = other * BLOCK
            queries, tests = levels[first : first + BLOCK], undecided[:n_undecided]
            if each:
                _add_each(table, directory, load(members, 0), queries, tests, counts[first:])
                continue
            if n_undecided == 0 and _all_match(boxes[block, m], boxes[other, m], low, high):
                short = long = len(own) * len(queries)
            elif n_undecided == 0:
                short, long = len(own) * len(queries), _add_rows(set_bits, directory, queries, m)
            elif n_undecided == 1:
                short, long = _add_one_test(table, set_bits, directory, queries, tests[0])
            else:
                short, long = _add_pairs(table, directory, queries, tests)
            if other == block:  # members meet twice and also match themselves
                short, long = (short - len(own)) // 2, (long - len(own)) // 2
            counts[0] += short
            counts[1] += long
    return counts


@helper
def _all_match(box: np.ndarray, other: np.ndarray, low: np.ndarray, high: np.ndarray) -> bool:
    return low[box[1]] <= other[0] and other[1] < high[box[0]]


@helper
def _find_near(
    boxes: np.ndarray, block: int, first: int, low: np.ndarray, high: np.ndarray, near: np.ndarray
) -> int:
    """List the blocks from `first` on that may hold a match at length m, and count them."""
    found = 0
    for other in range(first, len(boxes)):
        near[found] = other
        found += 1
        for c in range(boxes.shape[1] - 1):
            lowest, highest = low[boxes[block, c, 0]], high[boxes[block, c, 1]]
            if boxes[other, c, 1] < lowest or boxes[other, c, 0] >= highest:
                found -= 1
                break
    return found


@helper
def _row(directory: np.ndarray, level: int) -> int:
    """The number of a level's row: the table has one only for levels at which the bits change."""
    word = np.uint64(np.uint32(level)) >> np.uint64(6)
    return directory[word, 1] + popcount(directory[word, 0] << (~level & 63))


@helper
def _fill_table(
    table: np.ndarray,
    set_bits: np.ndarray,
    directory: np.ndarray,
    own: np.ndarray,
    c: int,
    low: np.ndarray,
    high: np.ndarray,
    lowest: int,
    highest: int,
) -> None:
    """Flip each template's bit where its interval opens and closes, then run an XOR down the rows.

    The directory is valid from level `lowest` to level `highest` only.
    """
    in_use = directory[lowest >> 6 : (highest >> 6) + 1]
    for word in range(len(in_use)):
        in_use[word, 0] = 0
    for i in range(len(own)):
        level = np.uint32(own[i, np.uint64(c)])
        for edge in (low[level], high[level]):
            directory[np.uint32(edge >> 6), 0] |= np.int64(1) << (edge & 63)
    first = last = c * _TABLE_ROWS
    for word in range(len(in_use)):
        in_use[word, 1] = last
        last += popcount(in_use[word, 0])
    for row in range(first, last + 1):
        store(table, row * LANES, every(0))
    for i in range(len(own)):
        level = np.uint32(own[i, np.uint64(c)])
        for edge in (low[level], high[level]):
            table[np.uint64(_row(directory, edge) * LANES + (i >> 6))] ^= np.int64(1) << (i & 63)
    running = every(0)
    for row in range(first, last + 1):
        running = running ^ load(table, row * LANES)
        store(table, row * LANES, running)
        set_bits[np.uint64(row)] = total(popcount(running))


@helper
def _bits(table: np.ndarray, directory: np.ndarray, query: np.ndarray, c: int) -> Lanes:
    """The members that match one template on coordinate c."""
    return load(table, _row(directory[np.uint64(c)], query[np.uint64(c)]) * LANES)


@helper
def _matches(
    table: np.ndarray, directory: np.ndarray, hits: Lanes, query: np.ndarray, tests: np.ndarray
) -> tuple[Lanes, Lanes]:
    """Those of `hits` that match one template at lengths m and m + 1."""
    for i in range(tests.size):
        hits = hits & _bits(table, directory, query, tests[i])
    return hits, hits & _bits(table, directory, query, query.size - 1)


@helper
def _add_rows(set_bits: np.ndarray, directory: np.ndarray, queries: np.ndarray, c: int) -> int:
    """The pairs that match on coordinate c, which takes no AND."""
    found, own = 0, directory[c]
    for i in range(len(queries)):
        found += set_bits[np.uint64(_row(own, queries[i, np.uint64(c)]))]
    return found


@helper
def _add_one_test(
    table: np.ndarray, set_bits: np.ndarray, directory: np.ndarray, queries: np.ndarray, c: int
) -> tuple[int, int]:
    """The pair counts where only coordinate c is in doubt at length m."""
    short, long, m = 0, every(0), queries.shape[1] - 1
    for i in range(len(queries)):
        row = _row(directory[np.uint64(c)], queries[i, np.uint64(c)])
        short += set_bits[np.uint64(row)]
        long = long + popcount(load(table, row * LANES) & _bits(table, directory, queries[i], m))
    return short, total(long)


@helper
def _add_pairs(
    table: np.ndarray, directory: np.ndarray, queries: np.ndarray, tests: np.ndarray
) -> tuple[int, int]:
    """The pair counts where two or more coordinates are in doubt."""
    short, long = every(0), every(0)
    a, b, rest = tests[0], tests[1], tests[2:]
    for i in range(len(queries)):
        hits = _bits(table, directory, queries[i], a) & _bits(table, directory, queries[i], b)
        at_m, above_m = _matches(table, directory, hits, queries[i], rest)
        short, long = short + popcount(at_m), long + popcount(above_m)
    return total(short), total(long)


@helper
def _add_each(
    table: np.ndarray,
    directory: np.ndarray,
    members: Lanes,
    queries: np.ndarray,
    tests: np.ndarray,
    counts: np.ndarray,
) -> None:
    for i in range(len(queries)):
        at_m, above_m = _matches(table, directory, members, queries[i], tests)
        counts[i] += total(popcount(at_m) + (popcount(above_m) << every(32)))
