"""The R of a QR decomposition of each series' templates: a small matrix with their singular values.

Householder reflections fold one block of templates after another into R. The Gram matrix would be
cheaper, but it loses the singular values below 1e-8 of the largest.
"""

import math

import numpy as np

from .arrays import Floats2D, Floats3D
from .compiler import helper, kernel
from .lanes import LANES, aligned_words, every, load, multiply_add, store
from .sums import DOT_STEP, dot

_HEIGHT = 256  # templates in a block
_NEGLIGIBLE = 1e-290  # a smaller sum of squares has lost digits to underflow


@kernel
def fold_templates(batch: Floats2D, gaps: bool, delay: int, triangles: Floats3D) -> None:
    """Fold each row's templates that touch no gap into its upper triangle."""
    m = triangles.shape[1]
    n = batch.shape[1] - (m - 1) * delay
    block = aligned_words(m * _HEIGHT).view(np.float64)
    for row in range(len(batch)):
        for first in range(0, n, _HEIGHT):
            size = min(n - first, _HEIGHT)
            height = size + -size % DOT_STEP  # templates of zeros change nothing
            for c in range(m):
                column, samples = block[c * height :], batch[row, first + c * delay :]
                for i in range(size):
                    column[i] = samples[i]
                for i in range(size, height):
                    column[i] = 0
            if gaps:
                _zero_incomplete(block, m, height)
            for k in range(m):
                _reflect(block[k * height :], height, triangles[row, k, k:])


@helper
def _zero_incomplete(block: np.ndarray, m: int, height: int) -> None:
    for i in range(height):
        complete = True
        for c in range(m):
            complete &= not np.isnan(block[np.uint64(c * height + i)])
        for c in range(0 if complete else m):
            block[c * height + i] = 0


@helper
def _reflect(block: np.ndarray, height: int, top: np.ndarray) -> None:
    """Fold the block's first column into `top[0]`, where `top` is the row of R above the block."""
    squares = dot(block, block, height)
    if squares < _NEGLIGIBLE:
        return
    norm = math.sqrt(top[0] * top[0] + squares)
    head, top[0] = top[0] + norm, norm
    for c in range(1, top.size):
        share = (head * top[c] + dot(block, block[c * height :], height)) / (norm * head)
        top[c] = share * head - top[c]
        for i in range(0, height, LANES):
            reflected = multiply_add(load(block, i), every(-share), load(block, c * height + i))
            store(block, c * height + i, reflected)
