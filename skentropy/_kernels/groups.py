"""Gathering the rows of a long table by their ids, in linear time."""

import numpy as np

from .arrays import Ints1D, IntView1D
from .compiler import kernel
from .sorting import to_offsets

_SLOTS = 65_521  # a prime, since marks that are addresses share their last bits


@kernel
def find_examples(marks: IntView1D, codes: Ints1D) -> np.ndarray:
    """A few rows, among which the one at `codes[row]` has the same mark as `row`.

    A slot remembers only its latest mark, so some marks get several examples.
    """
    slots, examples, count = np.full(_SLOTS, -1, np.int64), np.empty(marks.size, np.int64), 0
    for row in range(marks.size):
        slot = np.uint64(marks[row]) % np.uint64(_SLOTS)
        code = slots[slot]
        if code < 0 or marks[np.uint64(examples[np.uint64(code)])] != marks[row]:
            code = slots[slot] = count
            examples[count] = row
            count += 1
        codes[row] = code
    return examples[:count].copy()


@kernel
def sort_by_rank(codes: Ints1D, ranks: Ints1D, order: Ints1D) -> np.ndarray:
    """Fill `order` with the rows, sorted stably by `ranks[codes]`. Returns where each rank ends."""
    places = np.zeros(ranks.max() + 1, np.int64)
    for code in codes:
        places[np.uint64(ranks[np.uint64(code)])] += 1
    to_offsets(places)
    for row in range(codes.size):
        rank = np.uint64(ranks[np.uint64(codes[row])])
        order[np.uint64(places[rank])] = row
        places[rank] += 1
    return places
