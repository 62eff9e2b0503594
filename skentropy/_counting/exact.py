"""Exact match counts for a batch of series: the choice of kernel, and its preparation.

Counts come in one of two forms. Pair counts have a row of two per series: the pairs i < j that
match at length m, and at m + 1, among the templates of length m + 1. With `each`, a row has an
entry per template of length m, in no set order and padded with zeros: in its low 32 bits the
templates that match it at length m, itself included, and in its high bits those at m + 1.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .._input.amplitude import count_present
from .._kernels import bitset_draws, bitset_long, bitset_short, columns, scan
from .._kernels.bitset_lengths import AT_ONCE, count_lengths
from .._kernels.ranks import find_levels
from .._kernels.sorting import sort_rows
from .._work import Work

LONGEST_FOR_SHORT_BITSETS = 8192  # `python -m benchmarks thresholds` shows where the times cross
LARGEST_DRAW_FOR_BITSETS = 2**17  # samples; each may need 64 bytes of table
_EPSILON = float(np.finfo(np.float64).eps)
_LARGEST = float(np.finfo(np.float64).max)

Shared = Callable[[Hashable, Callable[[], Any]], Any]  # as `Batch.shared`


def count_batch(
    batch: np.ndarray,
    r: np.ndarray,
    m: int,
    delay: int,
    work: Work,
    *,
    algorithm: str = "auto",
    metric: str = "chebyshev",
    each: bool = False,
    shared: Shared = lambda key, compute: compute(),
) -> np.ndarray:
    """Count each row's matches within its tolerance `r`. Calls may share their ranking."""
    batch = without_delay(batch, delay)
    size = batch.shape[1]
    if algorithm == "auto":
        scan_wins = m > bitset_short.MAX_M and size <= 1024
        algorithm = "sorted" if scan_wins or metric == "euclidean" else "bitset"
    if algorithm != "bitset":
        # With `each`, the last template of length m needs a last coordinate that matches nothing.
        padded = np.pad(batch, ((0, 0), (0, 1)), constant_values=np.nan) if each else batch
        templates = sliding_window_view(padded, m + 1, axis=1)
        return _scan(templates, r, work, algorithm, metric, each)[0]
    if size <= LONGEST_FOR_SHORT_BITSETS and m <= bitset_short.MAX_M:
        level, values, count = shared(("levels", delay), lambda: find_levels(batch))
        return bitset_short.count_short(level, values, count, r, m, each)

    counts = np.zeros((len(batch), size if each else 2), np.int64)
    for row, portion in work.in_turn(range(len(batch)), len(batch)):
        layout = bitset_long.lay_out(batch[row], r[row], m, each)
        parts = bitset_long.count_parts(layout)
        found = portion.add_up(bitset_long.count_long, (*layout, each), parts)
        counts[row, : found.size] = found
    return counts


def count_together(
    batch: np.ndarray, r: np.ndarray, wanted: Iterable[int], shared: Shared
) -> Iterator[tuple[int, np.ndarray]]:
    """Each m, with its pair counts, that can share a pass with another of those `wanted`.

    The rows have no gaps, and the delay is 1.
    """
    size = batch.shape[1]
    if size > LONGEST_FOR_SHORT_BITSETS:
        return
    left = {m for m in wanted if m + AT_ONCE <= min(size, bitset_short.MAX_M)}
    while left:
        lowest = min(left)
        near = left & set(range(lowest, lowest + AT_ONCE))
        left -= near
        if len(near) > 1:
            level, values, count = shared(("levels", 1), lambda: find_levels(batch))
            counts = count_lengths(level, values, count, r, lowest)
            yield from ((m, counts[:, m - lowest]) for m in near)


def count_drawn(templates: np.ndarray, r: float, work: Work) -> np.ndarray:
    """For each draw, its two pair counts and how many of its templates touch no gap.

    `templates` has shape (draw, m + 1, template), and is overwritten.
    """
    draws, length, size = templates.shape
    if length * size <= LARGEST_DRAW_FOR_BITSETS:
        return bitset_draws.count_draws(templates, r)
    return np.column_stack(_scan(templates.swapaxes(1, 2), np.full(draws, r), work))


def _scan(
    templates: np.ndarray,
    r: np.ndarray,
    work: Work,
    algorithm: str = "sorted",
    metric: str = "chebyshev",
    each: bool = False,
) -> tuple[np.ndarray, np.ndarray]:
    """Scan `templates`, of shape (series, template, m + 1): the counts, and how many took part."""
    order, sizes, ends = find_bands(templates, r, algorithm, each)
    stored = columns.to_columns(templates, order, sizes)
    euclidean = metric == "euclidean"
    limit = _largest_square_within(r) if euclidean else r
    arguments = (stored, ends, limit, euclidean, each)
    parts = columns.count_parts(stored, len(stored))
    return work.add_up(scan.count_in_bands, arguments, parts), sizes


def find_bands(
    templates: np.ndarray, r: np.ndarray, algorithm: str, each: bool = False
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """An order for the complete templates, their number, and where each one's candidates end."""
    m = templates.shape[2] - 1
    summed = {"direct": 0, "sorted": 1, "vds": m}[algorithm]
    keys = scan.sort_keys(templates, summed, m if each else m + 1)
    sizes = count_present(keys)
    if algorithm == "vds":
        # Matching templates have sums within m r. The margin covers the rounding of both sums.
        peak = np.fmax.reduce(np.abs(templates[:, :, :m]), axis=(1, 2), initial=0)
        r = m * (r + 4 * _EPSILON * (r + m * peak))
    ordered, order = sort_rows(keys)
    return order, sizes, scan.find_bands(ordered, sizes, r)


def without_delay(batch: np.ndarray, delay: int) -> np.ndarray:
    """Rows that hold the same templates at a delay of 1: x[0::d], a gap, x[1::d], and so on."""
    if delay == 1:
        return batch
    rows, size = batch.shape
    padded = np.full((rows, (-(-size // delay) + 1) * delay), np.nan)
    padded[:, :size] = batch
    return np.ascontiguousarray(padded.reshape(rows, -1, delay).swapaxes(1, 2)).reshape(rows, -1)


def _largest_square_within(r: np.ndarray) -> np.ndarray:
    """The largest float whose square root is at most r, so that no root need be taken."""
    with np.errstate(over="ignore", under="ignore"):
        square = np.minimum(r * r, _LARGEST)
        square = np.where(np.sqrt(square) > r, np.nextafter(square, 0), square)
        for _ in range(3):  # at most three floats share a root
            above = np.nextafter(square, np.inf)
            square = np.where(np.sqrt(above) <= r, above, square)
    return square
