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

    On a fine grid most distinct values have a cell of their own, and the cells in use are numbered
    first. The few values that share a cell get spare numbers, and then all are numbered again.
    """
    size, failed = batch.shape[1], 0
    words = min(size * _CELLS_PER_SAMPLE, _MOST_CELLS) // 64 + 1
    most_steps = min(size, _MOST_CELLS // 64) + 64
    numbers = min(size, 64 * words + most_steps) + 2
    marks, links = np.empty((2, words + 1), np.int64), np.empty((2, numbers), np.int64)
    occupied, before, lowest, following = marks[0], marks[1], links[0], links[1]
    held = np.empty(numbers)
    for row in range(len(batch)):
        samples, own = batch[row], level[row]
        grid = fit_grid(samples, 64 * words)  # gaps fall in the last word
        for i in range(size):
            own[i] = cell_of(samples[i], grid)
        own[size] = cells = _mark_cells(own[:size], occupied, before)
        for cell in range(cells + 1):
            held[cell], lowest[cell], following[cell] = np.nan, cell, -1
        spare, steps_left = cells + 1, most_steps
        for i in range(size):
            word, value = np.uint32(own[i] >> 6), samples[i]
            number = before[word] + popcount(occupied[word] & ~(np.int64(-1) << (own[i] & 63)))
            if abs(held[np.uint64(number)] - value) > 0:
                number, steps = _find_or_link(number, value, spare, held, lowest, following)
                spare, steps_left = spare + (number == spare), steps_left - steps
                if steps_left < 0:  # outliers or sheer length have crowded the cells
                    break
            own[i], held[np.uint64(number)] = number, value
        if steps_left < 0:
            failed, count[row] = failed + 1, -1
        elif spare == cells + 1:
            count[row] = cells
            for cell in range(cells):
                values[row, cell] = held[cell]
        else:
            count[row] = _list_in_order(cells, held, lowest, following, values[row])
            for i in range(size + 1):
                own[i] = following[np.uint32(own[i])]
    return failed


@helper
def _find_or_link(
    cell: int, value: float, spare: int, held: np.ndarray, lowest: np.ndarray, following: np.ndarray
) -> tuple[int, int]:
    """A value's number in its cell's rising list, `spare` if it is new, and the steps taken."""
    previous, number, steps = -1, lowest[np.uint64(cell)], 0
    while number >= 0 and held[np.uint64(number)] < value:
        previous, number, steps = number, following[np.uint64(number)], steps + 1
    if number >= 0 and held[np.uint64(number)] == value:
        return number, steps
    following[np.uint64(spare)] = number
    if previous < 0:
        lowest[np.uint64(cell)] = spare
    else:
        following[np.uint64(previous)] = spare
    return spare, steps + 1


@helper
def _list_in_order(
    cells: int, held: np.ndarray, lowest: np.ndarray, following: np.ndarray, values: np.ndarray
) -> int:
    """Write the values of all lists, and count them. Each link gives way to its value's level."""
    found = 0
    for cell in range(cells):
        number = lowest[cell]
        while number >= 0:
            own = np.uint64(number)
            values[np.uint64(found)], number, following[own] = held[own], following[own], found
            found += 1
    following[cells] = found  # for the gaps
    return found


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
def find_intervals(
    values: np.ndarray, levels: int, r: float, low: np.ndarray, high: np.ndarray
) -> None:
    """Level i matches exactly those from `low[i]` up to, but not including, `high[i]`.

    `values` has the value of each level. The level of gaps, after them, matches nothing.
    """
    # Two pointers over rising values. Sixteen move as one, which saves mispredicted branches.
    above = 0
    whole = levels - levels % (2 * LANES)
    for first in range(0, whole, 2 * LANES):
        lower, upper = load(values, first), load(values, first + LANES)
        lower_reach = upper_reach = every(above)
        highest = values[np.uint64(first + 2 * LANES - 1)]
        while above < levels and values[np.uint64(above)] - highest <= r:
            candidate = every(values[np.uint64(above)])
            lower_reach = lower_reach + at_most(candidate - lower, every(r))
            upper_reach = upper_reach + at_most(candidate - upper, every(r))
            above += 1
        store(high, first, lower_reach)
        store(high, first + LANES, upper_reach)
    for i in range(whole, levels):
        while above < levels and values[np.uint64(above)] - values[np.uint64(i)] <= r:
            above += 1
        high[np.uint64(i)] = above

    # Matching is mutual: the levels too low for j are those whose intervals close by j.
    for i in range(levels + 1):
        low[i] = 0
    for i in range(levels):
        low[np.uint64(high[i])] += 1
    closed = 0
    for i in range(levels):
        low[i] = closed = closed + low[i]
    low[levels] = high[levels] = levels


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
