"""Sorting rows in linear time: a radix sort on a fine grid, then an insertion sort."""

import numpy as np

from .arrays import Floats2D, Indices2D
from .compiler import helper, kernel
from .extremes import span

_SPARE_BITS = 8  # the grid has 2^8 cells per sample, so that few unequal samples share one
_WIDEST_DIGIT = 11  # bits; its counters stay in the fastest cache
_MOVES_PER_SAMPLE = 8
_GAVE_UP = -1


def sort_rows(batch: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each row's values in rising order, NaN last, and the positions that they came from."""
    bits = min(batch.shape[1].bit_length() + _SPARE_BITS, 31)
    passes = -(-bits // _WIDEST_DIGIT)
    ordered, order = np.empty(batch.shape), np.empty(batch.shape, np.int32)
    # Outliers can stretch the grid until the other samples crowd into a few cells.
    if _sort(batch, passes, bits // passes, ordered, order):
        for row in np.flatnonzero(order[:, 0] == _GAVE_UP):
            order[row] = np.argsort(batch[row])
            ordered[row] = batch[row, order[row]]
    return ordered, order


@kernel
def _sort(batch: Floats2D, passes: int, digit: int, ordered: Floats2D, order: Indices2D) -> bool:
    """Returns whether it gave up on any row, which it marks in `order`."""
    gave_up = False
    keys, spare = np.empty(batch.shape[1], np.int64), np.empty(batch.shape[1], np.int64)
    places = np.empty(1 << digit, np.int32)
    for row in range(len(batch)):
        grid = fit_grid(batch[row], (1 << passes * digit) - 1)
        for i in range(keys.size):
            keys[i] = np.int64(cell_of(batch[row, i], grid)) << 32 | i
        for done in range(passes):
            _sort_by_digit(keys, 32 + done * digit, places, spare)
            keys, spare = spare, keys
        if not _finish(batch[row], keys, ordered[row], order[row]):
            gave_up, order[row, 0] = True, _GAVE_UP
    return gave_up


@helper
def fit_grid(values: np.ndarray, last_cell: int) -> tuple[float, float, int]:
    """Even cells over the range of `values`, and `last_cell` after them for NaN."""
    low, high, _ = span(values)
    half = high / 2 - low / 2  # halves cannot overflow
    return low / 2, (last_cell - 1) / half if half > 1e-290 else 0.0, last_cell


@helper
def cell_of(value: float, grid: tuple[float, float, int]) -> np.int32:
    """It never falls as the value rises."""
    origin, per_unit, last_cell = grid
    cell = (value / 2 - origin) * per_unit
    return np.int32(cell if cell < last_cell else last_cell)


@helper
def _sort_by_digit(keys: np.ndarray, shift: int, places: np.ndarray, moved: np.ndarray) -> None:
    mask = places.size - 1
    for value in range(places.size):
        places[value] = 0
    for i in range(keys.size):
        places[np.uint64(keys[i] >> shift & mask)] += 1
    to_offsets(places)
    for i in range(keys.size):
        own = np.uint64(keys[i] >> shift & mask)
        moved[np.uint32(places[own])] = keys[i]
        places[own] += 1


@helper
def to_offsets(counts: np.ndarray) -> None:
    """Replace each count with the sum of those before it."""
    before = 0
    for i in range(counts.size):
        counts[i], before = before, before + counts[i]


@helper
def _finish(values: np.ndarray, keys: np.ndarray, ordered: np.ndarray, order: np.ndarray) -> bool:
    """Order the samples within each cell. Returns whether few enough moves sufficed."""
    moves_left = _MOVES_PER_SAMPLE * values.size
    for i in range(values.size):
        position = keys[i] & 0xFFFFFFFF
        value = values[np.uint64(position)]
        j = i
        while j > 0 and ordered[np.uint64(j - 1)] > value and moves_left > 0:
            ordered[j], order[j] = ordered[j - 1], order[j - 1]
            j -= 1
            moves_left -= 1
        ordered[np.uint64(j)], order[np.uint64(j)] = value, position
    return moves_left > 0
