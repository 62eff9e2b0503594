"""Exact match counts across channels: cutting and ranking the series for their kernels."""

import numpy as np

from .._kernels.bitset_composite import count_composite
from .._kernels.bitset_cross import block_size, count_cross
from .._kernels.lanes import BLOCK
from .._kernels.ranks import find_levels
from .._plan.batch import find_complete, template_view
from .._work import Work
from .exact import without_delay

TABLE_ROWS = 2**13  # of all the tables in use at once, so that they stay in the CPU's cache
_STEPS_PER_PART = 2**25


def count_cross_matches(
    batch: np.ndarray, pairs: np.ndarray, r: float, m: int, delay: int, work: Work
) -> np.ndarray:
    """For each pair of rows: B, A, and how many pairs of templates could have matched."""
    stretches = _cut(batch, m, delay, tables=1)
    complete = find_complete(stretches, m + 1, 1)
    parts = _count_parts(len(pairs), complete, m + 1)
    counts = work.add_up(count_cross, (*_rank(stretches), complete, pairs, m, r), parts)
    n = complete.sum(axis=(1, 2), dtype=np.int64)
    return np.column_stack([counts, n[pairs].prod(axis=1)])


def count_composite_matches(
    cube: np.ndarray, r: float, m: int, delay: int, across: bool, work: Work
) -> np.ndarray:
    """B and A for each row of `cube`, of shape (row, channel, time), whose channels share gaps.

    With `across`, A includes the pairs that were lengthened in different channels.
    """
    rows, channels, size = cube.shape
    stretches = _cut(cube.reshape(-1, size), m, delay, tables=channels * (1 + across))
    stretches = stretches.reshape(rows, channels, *stretches.shape[1:]).swapaxes(1, 2)
    complete = find_complete(stretches[:, :, 0], m + 1, 1)
    parts = _count_parts(rows, complete, channels * (3 * m + across * channels // 2))
    ordered = work.add_up(count_composite, (*_rank(stretches), complete, m, r, across), parts)
    # Templates of one kind meet twice, and also match themselves.
    n = complete.sum(axis=(1, 2), dtype=np.int64)
    short, within = (ordered[:, 0] - n) // 2, (ordered[:, 1] - channels * n) // 2
    return np.column_stack([short, within + ordered[:, 2]])


def _cut(batch: np.ndarray, m: int, delay: int, tables: int) -> np.ndarray:
    """Shape (series, stretch, time): each template of length m + 1 lies in just one stretch."""
    batch = without_delay(batch, delay)
    n, block = batch.shape[1] - m, block_size(m)
    count = -(-n // max(TABLE_ROWS // tables, 2 * block))
    if count == 1:
        return batch[:, np.newaxis]
    step = -(-n // (count * block)) * block
    padded = np.pad(batch, ((0, 0), (0, -n % step)), constant_values=np.nan)
    return template_view(padded, step + m, 1)[:, ::step]


def _rank(stretches: np.ndarray) -> tuple[np.ndarray, ...]:
    found = find_levels(np.array(stretches, order="C").reshape(-1, stretches.shape[-1]))
    return tuple(array.reshape(stretches.shape[:-1] + array.shape[1:]) for array in found)


def _count_parts(rows: int, complete: np.ndarray, weight: int) -> int:
    """Enough parts for each to be brief, if a query and a block take `weight` steps."""
    _, stretches, size = complete.shape
    tiles = rows * stretches**2
    return max(1, min(tiles, tiles * size * (size // BLOCK + 8) * weight // _STEPS_PER_PART))
