"""Recursive filters, for eight series at a time, since each sample must wait for the one before."""

import numpy as np

from .arrays import Floats2D
from .compiler import helper, kernel
from .lanes import LANES, aligned_words, every, load, store

_SPAN = 128  # samples of each series at a time, which then stay in the CPU's cache


@kernel
def filter_both_ways(batch: Floats2D, sections: Floats2D, steady: Floats2D) -> None:
    """Filter each row in place, forwards and then backwards, with the arithmetic of `sosfilt`.

    `steady` is the state of each second-order section after a constant input of 1.
    """
    size = batch.shape[1]
    span = aligned_words(_SPAN * LANES).view(np.float64)
    state = aligned_words(2 * len(sections) * LANES).view(np.float64)
    for top in range(0, len(batch), LANES):
        rows = batch[top : top + LANES]
        for i in range(span.size):  # for the lanes that have no row
            span[i] = 0.0
        for start, step in ((0, 1), (size - 1, -1)):
            for done in range(0, size, _SPAN):
                first, count = start + step * done, min(_SPAN, size - done)
                for lane in range(len(rows)):
                    for i in range(count):
                        span[np.uint64(i * LANES + lane)] = rows[lane, np.uint64(first + step * i)]
                for k in range(steady.size if done == 0 else 0):
                    store(state, k * LANES, every(steady[k // 2, k % 2]) * load(span, 0))
                _run_sections(span, count, sections, state)
                for lane in range(len(rows)):
                    for i in range(count):
                        rows[lane, np.uint64(first + step * i)] = span[np.uint64(i * LANES + lane)]


@helper
def _run_sections(span: np.ndarray, count: int, sections: np.ndarray, state: np.ndarray) -> None:
    """Transposed direct form II. A section is (b0, b1, b2, 1, a1, a2)."""
    for i in range(count):
        x = load(span, i * LANES)
        for k in range(len(sections)):
            near, far = 2 * k * LANES, (2 * k + 1) * LANES
            y = every(sections[k, 0]) * x + load(state, near)
            passed = every(sections[k, 1]) * x - every(sections[k, 4]) * y
            store(state, near, passed + load(state, far))
            store(state, far, every(sections[k, 2]) * x - every(sections[k, 5]) * y)
            x = y
        store(span, i * LANES, x)
