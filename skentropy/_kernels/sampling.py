"""Drawing templates without replacement, in time that does not depend on the length."""

import numpy as np

from .arrays import Ints1D, Ints2D, view_of
from .compiler import View, kernel


@kernel
def choose_distinct(randoms: Ints2D, population: int) -> np.ndarray:
    """Floyd's algorithm: each row of random 63-bit integers becomes as many distinct positions."""
    draws, size = randoms.shape
    slots = 4
    while slots < 4 * size:
        slots *= 2
    taken = np.empty(slots, np.int64)  # a hash set with linear probing
    chosen = np.empty((draws, size), np.int64)
    for draw in range(draws):
        for slot in range(slots):
            taken[slot] = -1
        for i in range(size):
            newest = population - size + i
            # Positions are random already, so their lowest bits serve as the hash.
            position = randoms[draw, i] % (newest + 1)
            slot = position & (slots - 1)
            while taken[np.uint64(slot)] >= 0:
                if taken[np.uint64(slot)] == position:
                    position = newest  # cannot have been taken yet
                    slot = position & (slots - 1)
                else:
                    slot = (slot + 1) & (slots - 1)
            taken[np.uint64(slot)] = chosen[draw, i] = position
    return chosen


def take_templates(line: View, starts: np.ndarray, offsets: np.ndarray) -> np.ndarray:
    """`line[starts[draw, i] + offsets[c]]` as (draw, c, i), three times as fast as indexing.

    `line` holds unsigned integers, which may stand for any samples of their width.
    """
    return _TAKE_BY_WIDTH[line.itemsize](line, starts, offsets)


def _take(line: View, starts: Ints2D, offsets: Ints1D) -> np.ndarray:
    taken = np.empty((len(starts), offsets.size, starts.shape[1]), line.dtype)
    for draw in range(len(starts)):
        for c in range(offsets.size):
            for i in range(starts.shape[1]):
                taken[draw, c, i] = line[np.uint64(starts[draw, i] + offsets[c])]
    return taken


_TAKE_BY_WIDTH = {n: kernel(_take, line=view_of(f"uint{8 * n}", 1)) for n in (1, 2, 4, 8)}
