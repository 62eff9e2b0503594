"""Exact match counts between the templates of two series, with bitsets in time order.

As in `bitset_short`, but one series gives the *queries*, whose levels are a table's rows, and
another gives the *members*, which are its bits. Series come cut into stretches that are ranked
apart, so a table is small at any length. Arrays have the shape (series, stretch, ...).
"""

import numpy as np

from .arrays import Flags3D, Floats3D, Indices3D, Ints2D
from .bitset_short import fill_table
from .compiler import helper, kernel
from .lanes import LANES, Lanes, aligned_words, every, load, popcount, shift_down, total

_REACH = 32  # the shifts that one table serves; a longer template has a table for each 32 samples


@kernel
def count_cross(
    level: Indices3D,
    values: Floats3D,
    count: Ints2D,
    complete: Flags3D,
    pairs: Ints2D,
    m: int,
    r: float,
    part: int,
    parts: int,
) -> np.ndarray:
    """For each pair of series, one part's pairs of templates that match at length m and m + 1."""
    stretches, size = level.shape[1:]
    counts = np.zeros((len(pairs), 2), np.int64)
    tables = aligned_words(table_words(size, m))
    edges, marks = np.empty((2, size), np.int64), np.empty(LANES, np.int64)
    for tile in range(part, len(pairs) * stretches**2, parts):
        pair, one, other = tile // stretches**2, tile // stretches % stretches, tile % stretches
        u, v = pairs[pair, 0], pairs[pair, 1]
        queries, is_query, levels = level[u, one], complete[u, one], count[u, one]
        find_cross_intervals(values[u, one, :levels], values[v, other, : count[v, other]], r, edges)
        short, long = every(0), every(0)
        for origin in range(0, complete.shape[2], block_size(m)):
            members = mark_members(complete[v, other], origin, m, marks)
            fill_tables(tables, level[v, other], edges, levels, origin, m)
            for i in range(is_query.size):
                if is_query[i]:
                    hits = members & matches_along(tables, queries, i, 0, m)
                    short = short + popcount(hits)
                    long = long + popcount(hits & matches(tables, queries, i + m, m))
        counts[pair, 0] += total(short)
        counts[pair, 1] += total(long)
    return counts


@helper
def block_size(m: int) -> int:
    """The members that one step tests."""
    return (64 - min(m, _REACH - 1)) * LANES


@helper
def table_words(size: int, m: int) -> int:
    """The room for the tables of one pair of stretches, each with `size` entries of `level`."""
    return (m // _REACH + 1) * size * LANES


@helper
def find_cross_intervals(
    queries: np.ndarray, members: np.ndarray, r: float, edges: np.ndarray
) -> None:
    """Member level i matches the query levels from `edges[0, i]` to just below `edges[1, i]`."""
    low = high = 0
    for i in range(members.size):
        while low < queries.size and members[i] - queries[np.uint64(low)] > r:
            low += 1
        while high < queries.size and queries[np.uint64(high)] - members[i] <= r:
            high += 1
        edges[0, i], edges[1, i] = low, high
    edges[0, members.size] = edges[1, members.size] = 0  # gaps match nothing


@helper
def mark_members(complete: np.ndarray, origin: int, m: int, marks: np.ndarray) -> Lanes:
    """A bit for each template of the block at `origin` that touches no gap."""
    per_lane = block_size(m) // LANES
    for lane in range(LANES):
        first, word = origin + lane * per_lane, np.int64(0)
        for bit in range(min(per_lane, complete.size - first)):
            word |= np.int64(complete[np.uint64(first + bit)]) << bit
        marks[lane] = word
    return load(marks, 0)


@helper
def fill_tables(
    tables: np.ndarray, members: np.ndarray, edges: np.ndarray, levels: int, origin: int, m: int
) -> None:
    """For each of the queries' `levels`, the samples of the block at `origin` that match it."""
    for k in range(m // _REACH + 1):
        table, first = tables[k * members.size * LANES :], origin + k * _REACH
        fill_table(table, members, edges[0], edges[1], levels, first, block_size(m) // LANES)


@helper
def matches(tables: np.ndarray, queries: np.ndarray, i: int, c: int) -> Lanes:
    """The members whose coordinate c matches sample i of the queries."""
    row = c // _REACH * queries.size + queries[np.uint64(i)]
    return shift_down(load(tables, row * LANES), every(c % _REACH))


@helper
def matches_along(tables: np.ndarray, queries: np.ndarray, i: int, c: int, length: int) -> Lanes:
    """The members whose `length` coordinates from c on match the samples from i on."""
    hits = every(-1)
    for k in range(length):
        hits = hits & matches(tables, queries, i + k, c + k)
    return hits
