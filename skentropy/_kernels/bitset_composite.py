"""Exact match counts among composite templates, with the tables of `bitset_cross`.

Two templates that were lengthened in channels a < b line up before a and after b. Between them,
the first lags by one place: its samples meet the second's next ones, and its last of each channel
meets the second's first of the next channel. So each channel needs a table against itself and
one against the next, and no lengthened template is ever written out.
"""

import numpy as np

from .arrays import Flags3D, Floats4D, Indices4D, Ints3D
from .bitset_cross import (
    block_size,
    fill_tables,
    find_cross_intervals,
    mark_members,
    matches,
    matches_along,
    table_words,
)
from .compiler import helper, kernel
from .lanes import LANES, Lanes, aligned_words, every, load, popcount, store, total


@kernel
def count_composite(
    level: Indices4D,
    values: Floats4D,
    count: Ints3D,
    complete: Flags3D,
    m: int,
    r: float,
    across: bool,
    part: int,
    parts: int,
) -> np.ndarray:
    """For each row, one part's matches among ordered pairs (i, j) of templates, i = j included.

    The columns count the matches at length m; of templates lengthened in the same channel; and,
    with `across`, of i lengthened in an earlier channel than j. `complete` has the shape
    (row, stretch, template), and the other arrays (row, stretch, channel, ...).
    """
    rows, stretches, channels, size = level.shape
    counts = np.zeros((rows, 3), np.int64)
    n_tables = 2 * channels - 1 if across else channels
    tables = aligned_words(n_tables * table_words(size, m)).reshape(n_tables, -1)
    edges, marks = np.empty((n_tables, 2, size), np.int64), np.empty(LANES, np.int64)
    scratch = aligned_words(2 * channels * LANES).reshape(2, -1)
    for tile in range(part, rows * stretches**2, parts):
        row, one, other = tile // stretches**2, tile // stretches % stretches, tile % stretches
        queries, levels = level[row, one], count[row, one]
        for t in range(n_tables):
            u, v = _channels_of(t, channels)
            theirs = values[row, other, v, : count[row, other, v]]
            find_cross_intervals(values[row, one, u, : levels[u]], theirs, r, edges[t])
        for origin in range(0, complete.shape[2], block_size(m)):
            members = mark_members(complete[row, other], origin, m, marks)
            for t in range(n_tables):
                u, v = _channels_of(t, channels)
                fill_tables(tables[t], level[row, other, v], edges[t], levels[u], origin, m)
            _add_block(tables, members, queries, complete[row, one], m, scratch, counts[row])
    return counts


@helper
def _channels_of(table: int, channels: int) -> tuple[int, int]:
    """Those of a table's queries and members: each with itself, then each with the next."""
    return table % channels, table % channels + table // channels


@helper
def _add_block(
    tables: np.ndarray,
    members: Lanes,
    queries: np.ndarray,
    complete: np.ndarray,
    m: int,
    scratch: np.ndarray,
    counts: np.ndarray,
) -> None:
    channels, after, lagging = len(queries), scratch[0], scratch[1]
    short, within, across = every(0), every(0), every(0)
    for i in range(complete.size):
        if not complete[i]:
            continue
        hits = members
        for c in range(channels - 1, -1, -1):
            store(after, c * LANES, hits)
            hits = hits & matches_along(tables[c], queries[c], i, 0, m)
        short = short + popcount(hits)
        for c in range(channels):
            within = within + popcount(hits & matches(tables[c], queries[c], i + m, m))
        if len(tables) > channels:
            across = across + _count_across(tables, queries, i, m, after, lagging)
    counts[0] += total(short)
    counts[1] += total(within)
    counts[2] += total(across)


@helper
def _count_across(
    tables: np.ndarray, queries: np.ndarray, i: int, m: int, after: np.ndarray, lagging: np.ndarray
) -> Lanes:
    """The matches of query i lengthened in a with the members lengthened in b, for all a < b.

    `after` holds, for each channel, the members that match in all later ones. `lagging` gets, for
    each a, the members that match from the first channel to the start of b.
    """
    channels = len(queries)
    found, before = every(0), every(-1)
    for b in range(1, channels):
        link, earlier, own = tables[channels + b - 1], queries[b - 1], queries[b]
        before = before & matches_along(tables[b - 1], earlier, i, 0, m)
        inside = matches_along(tables[b], own, i, 1, m - 1)
        ending = matches(tables[b], own, i + m - 1, m) & load(after, b * LANES)
        into_b = matches(link, earlier, i + m - 1, 0) & inside
        for a in range(b - 1):
            hits = load(lagging, a * LANES) & into_b
            store(lagging, a * LANES, hits)
            found = found + popcount(hits & ending)
        hits = before & matches(link, earlier, i + m, 0) & inside
        store(lagging, (b - 1) * LANES, hits)
        found = found + popcount(hits & ending)
    return found
