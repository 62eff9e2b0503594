"""The templates of one long series, laid out so that each block of 512 fills a small box."""

import math
from typing import NamedTuple

import numpy as np

from .arrays import Floats1D, Indices1D, Indices2D, Ints1D
from .compiler import helper, kernel
from .lanes import BLOCK
from .ranks import find_intervals, find_levels, find_starts
from .sorting import to_offsets


class Layout(NamedTuple):
    """The templates of one series, in blocks."""

    levels: np.ndarray  # (template, coordinate)
    boxes: np.ndarray  # (block, coordinate, lowest and highest level)
    low: np.ndarray  # for each level, the interval of levels that it matches
    high: np.ndarray


def lay_out(series: np.ndarray, r: float, m: int, each: bool) -> Layout:
    """Prepare a series with a delay of 1 for `count_long`."""
    (level,), (values,), (levels,) = find_levels(series[np.newaxis])
    low, high = np.empty(levels + 1, np.int64), np.empty(levels + 1, np.int64)
    starts = _rank(level, values[:levels], r, m if each else m + 1, low, high)
    del values
    low, high = low.astype(np.int32), high.astype(np.int32)
    # Strips of this many templates make the boxes about square.
    strip = BLOCK * max(1, round(math.sqrt(starts.size / BLOCK)))
    _sort_into_strips(starts, level, levels, m - 1, strip)
    templates = _gather(starts, level, m)
    return Layout(templates, _find_boxes(templates), low, high)


@kernel
def _rank(
    level: Indices1D, values: Floats1D, r: float, length: int, low: Ints1D, high: Ints1D
) -> np.ndarray:
    """Fill in the intervals, and return where the templates that touch no gap start."""
    find_intervals(values, values.size, r, low, high)
    starts = np.empty(level.size, np.int32)
    return starts[: find_starts(level, values.size, length, starts)]


@kernel
def _sort_into_strips(
    starts: Indices1D, level: Indices1D, levels: int, second: int, strip: int
) -> None:
    """Cut `starts` into strips by the first coordinate, and order each by coordinate `second`."""
    next_rank, by_second = np.empty(levels + 1, np.int32), np.empty(starts.size, np.int64)
    strip_of = np.empty(starts.size, np.int32)
    _first_ranks(starts, level, next_rank)
    for i in range(starts.size):
        own = np.uint32(level[np.uint32(starts[i])])
        strip_of[i] = np.uint32(next_rank[own]) // np.uint32(strip)
        next_rank[own] += 1
    _first_ranks(starts, level[second:], next_rank)
    for i in range(starts.size):
        own = np.uint32(level[np.uint32(starts[i] + second)])
        by_second[np.uint32(next_rank[own])] = np.int64(strip_of[i]) << 32 | starts[i]
        next_rank[own] += 1
    next_free = np.arange(0, starts.size, strip)
    for both in by_second:
        starts[np.uint64(next_free[np.uint64(both >> 32)])] = both & 0xFFFFFFFF
        next_free[np.uint64(both >> 32)] += 1


@helper
def _first_ranks(starts: np.ndarray, level: np.ndarray, ranks: np.ndarray) -> None:
    """For each level, how many of the samples at `starts` are below it."""
    for own in range(ranks.size):
        ranks[own] = 0
    for start in starts:
        ranks[np.uint32(level[np.uint32(start)])] += 1
    to_offsets(ranks)


@kernel
def _gather(starts: Indices1D, level: Indices1D, m: int) -> np.ndarray:
    levels = np.empty((starts.size, m + 1), np.int32)
    for i in range(starts.size):
        for c in range(m + 1):
            levels[i, c] = level[np.uint64(starts[i] + c)]
    return levels


@kernel
def _find_boxes(levels: Indices2D) -> np.ndarray:
    boxes = np.empty(((len(levels) + BLOCK - 1) // BLOCK, levels.shape[1], 2), np.int32)
    for block in range(len(boxes)):
        members = levels[block * BLOCK : (block + 1) * BLOCK]
        for c in range(levels.shape[1]):
            lowest = highest = members[0, c]
            for i in range(len(members)):
                lowest, highest = min(lowest, members[i, c]), max(highest, members[i, c])
            boxes[block, c, 0], boxes[block, c, 1] = lowest, highest
    return boxes
