"""The step that turns float comparisons into integer intervals.

The distinct values of a row, numbered in rising order, are its *levels*. Gaps get one more.
"""

import numpy as np

from .arrays import Floats2D, Indices2D, Ints1D
from .compiler import helper, kernel
from .lanes import LANES, at_most, every, load, popcount, store
from .sorting import cell_of, fit_grid, sort_rows

_CELLS_PER_SAMPLE = 32
_MOST_CELLS = 2**20


def find_levels(batch: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For each row: the level of each sample, the value of each level, and how many there are.

    The first has one more entry, which stands for a gap after the end.
    """
    rows, size = batch.shape
    found = np.empty((rows, size + 1), np.int32), np.empty((rows, size)), np.empty(rows, np.int64)
    failed = _number_on_grid(batch, *found)
    if failed:
        _number_sorted(*sort_rows(batch if failed == rows else batch[found[2] < 0]), *found)
    return found


@kernel
def _number_on_grid(batch: Floats2D, level: Indices2D, values: Floats2D, count: Ints1D) -> int:
    """Number without sorting, and return for how many rows that failed. They get a count of -1.

    A converter's output has few distinct values, and a grid can give each a cell of its own.
    """
    size = batch.shape[1]
    failed = 0
    words = min(size * _CELLS_PER_SAMPLE, _MOST_CELLS) // 64 + 1
    occupied, before = np.empty(words + 1, np.int64), np.empty(words + 1, np.int64)
    for row in range(len(batch)):
        samples, own, held = batch[row], level[row], values[row]
        grid = fit_grid(samples, 64 * words)  # gaps fall in the last word
        for i in range(size):
            own[i] = cell_of(samples[i], grid)
        own[size] = count[row] = _mark_cells(own[:size], occupied, before)
        for i in range(count[row]):
            held[i] = np.nan
        for i in range(size):
            word = np.uint32(own[i] >> 6)
            own[i] = before[word] + popcount(occupied[word] & ~(np.int64(-1) << (own[i] & 63)))
            if abs(held[np.uint32(own[i])] - samples[i]) > 0:
                failed, count[row] = failed + 1, -1
                break
            held[np.uint32(own[i])] = samples[i]
    return failed


@helper
def _mark_cells(cells: np.ndarray, occupied: np.ndarray, before: np.ndarray) -> int:
    """Set a bit for each cell in use, and count those before each word. Returns the last count."""
    for word in range(occupied.size):
        occupied[word] = 0
    for i in range(cells.size):
        occupied[np.uint32(cells[i] >> 6)] |= np.int64(1) << (cells[i] & 63)
    found = 0
    for word in range(occupied.size):
        before[word] = found
        found += popcount(occupied[word])
    return before[-1]


@kernel
def _number_sorted(
    ordered: Floats2D,
    order: Indices2D,
    level: Indices2D,
    values: Floats2D,
    count: Ints1D,
) -> None:
    """Number the rows whose count is -1, from what `sort_rows` gave for them."""
    source = -1
    for row in range(count.size):
        if count[row] >= 0:
            continue
        source, size = source + 1, ordered.shape[1]
        while size > 0 and np.isnan(ordered[source, size - 1]):
            size -= 1
        found = 0
        previous = np.nan
        for i in range(size):
            value = ordered[source, i]
            found += 1 if value != previous else 0
            values[row, np.uint64(found - 1)] = previous = value
            level[row, np.uint32(order[source, i])] = found - 1
        for i in range(size, order.shape[1]):
            level[row, order[source, i]] = found
        level[row, order.shape[1]] = count[row] = found


@helper
def find_intervals(values: np.ndarray, r: float, low: np.ndarray, high: np.ndarray) -> None:
    """Level i matches exactly those from `low[i]` up to, but not including, `high[i]`.

    `values` has the value of each level. The level of gaps, after them, matches nothing.
    """
    # Two pointers over rising values. Eight move as one, which saves mispredicted branches.
    above = 0
    whole = values.size - values.size % LANES
    for first in range(0, whole, LANES):
        group, reach = load(values, first), every(above)
        highest = values[first + LANES - 1]
        while above < values.size and values[np.uint64(above)] - highest <= r:
            reach = reach + at_most(every(values[np.uint64(above)]) - group, every(r))
            above += 1
        store(high, first, reach)
    for i in range(whole, values.size):
        while above < values.size and values[above] - values[i] <= r:
            above += 1
        high[i] = above

    # Matching is mutual: the levels too low for j are those whose intervals close by j.
    for i in range(values.size + 1):
        low[i] = 0
    for i in range(values.size):
        low[np.uint64(high[i])] += 1
    closed = 0
    for i in range(values.size):
        low[i] = closed = closed + low[i]
    low[values.size] = high[values.size] = values.size


@helper
def count_levels(level: np.ndarray, counts: np.ndarray) -> None:
    """Write how many samples each level has."""
    for i in range(counts.size):
        counts[i] = 0
    for i in range(level.size):
        counts[np.uint32(level[i])] += 1


@helper
def find_starts(level: np.ndarray, gap_level: int, length: int, starts: np.ndarray) -> int:
    """List where `length` samples in a row are free of gaps, and return how many places that is."""
    found = run = 0
    for i in range(level.size):
        run = 0 if level[i] == gap_level else run + 1
        if run >= length:
            starts[np.uint64(found)] = i - length + 1
            found += 1
    return found
