"""The mutual information of pairs of series of codes."""

import math

import numpy as np

from .arrays import Ints2D
from .compiler import kernel


@kernel
def shared_information(codes: Ints2D, cells: int, weighted: bool, pairs: Ints2D) -> np.ndarray:
    """For each pair of rows: the mutual information, the pairs of codes, and the distinct ones.

    The code `cells` marks a gap. `weighted` leaves out the terms of equal codes, and of those
    that add up to `cells` - 1: an ordinal pattern and its mirror image.
    """
    found = np.zeros((len(pairs), 3))
    bits = math.frexp(cells)[1]
    joint = np.zeros((cells + 1) << bits, np.int64)
    seen = np.empty(min(joint.size, codes.shape[1]) + 1, np.int64)
    margins = np.empty((2, cells), np.int64)
    for pair in range(len(pairs)):
        u, v = codes[pairs[pair, 0]], codes[pairs[pair, 1]]
        distinct = 0
        for i in range(u.size):
            seen[np.uint64(distinct)] = cell = u[i] << bits | v[i]
            distinct += joint[np.uint64(cell)] == 0
            joint[np.uint64(cell)] += 1
        for a in range(cells):
            margins[0, a] = margins[1, a] = 0
        n = 0
        for cell in seen[:distinct]:
            a, b = cell >> bits, cell & ((1 << bits) - 1)
            if a < cells and b < cells:
                margins[0, a] += joint[cell]
                margins[1, b] += joint[cell]
                n += joint[cell]
                found[pair, 2] += 1
        for cell in seen[:distinct]:
            a, b, count = cell >> bits, cell & ((1 << bits) - 1), joint[cell]
            if a < cells and b < cells and not (weighted and (a == b or a + b == cells - 1)):
                found[pair, 0] += count / n * math.log(count * n / (margins[0, a] * margins[1, b]))
            joint[cell] = 0
        found[pair, 1] = n
    return found
