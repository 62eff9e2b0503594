"""Exact match counts for a batch of series: the choice of kernel, and its preparation.

Counts come in one of two forms. Pair counts have a row of two per series: the pairs i < j that
match at length m, and at m + 1, among the templates of length m + 1. With `each`, a row has an
entry per template of length m, in no set order and padded with zeros: in its low 32 bits the
templates that match it at length m, itself included, and in its high bits those at m + 1.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .._input.amplitude import count_present
from .._kernels import bitset_draws, bitset_long, bitset_short, blocks, columns, scan
from .._kernels.bitset_lengths import AT_ONCE, count_lengths
from .._kernels.ranks import find_levels
from .._kernels.sorting import sort_rows
from .._work import Work

LONGEST_FOR_SHORT_BITSETS = 8192  # `python -m benchmarks thresholds` shows where the times cross
LARGEST_DRAW_FOR_BITSETS = 2**17  # samples; each may need 64 bytes of table
_RANKED_AT_ONCE = 2**16  # samples; their levels stay in the cache, and need no fresh memory
_EPSILON = float(np.finfo(np.float64).eps)
_LARGEST = float(np.finfo(np.float64).max)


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
) -> np.ndarray:
    """Count each row's matches within its tolerance `r`."""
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
    if _is_short(size, m):
        count = bitset_short.count_each_short if each else bitset_short.count_short
        found = [count(*levels, r[rows], m) for rows, levels in _ranked(batch)]
        return found[0] if len(found) == 1 else np.concatenate(found)

    counts = np.zeros((len(batch), size if each else 2), np.int64)
    for row, portion in work.in_turn(range(len(batch)), len(batch)):
        layout = blocks.lay_out(batch[row], r[row], m, each)
        parts = bitset_long.count_parts(layout)
        own = portion.add_up(bitset_long.count_long, (*layout, each), parts)
        counts[row, : own.size] = own
    return counts


def count_together(
    batch: np.ndarray, gaps: bool, delay: int, asked: Sequence[tuple[np.ndarray, set[int]]]
) -> list[dict[int, np.ndarray]]:
    """For each of several tolerances, the pair counts at each of its m, from one ranking.

    It leaves out what is too long for bitsets in time order, and so would gain little.
    """
    if not asked:  # the rows may be far shorter than the delay
        return []
    batch, gaps = without_delay(batch, delay), gaps or delay > 1
    n_rows, size = batch.shape
    found = [
        {m: np.empty((n_rows, 2), np.int64) for m in wanted if _is_short(size, m)}
        for _, wanted in asked
    ]
    for rows, levels in _ranked(batch) if any(found) else ():
        for (r, _), counts in zip(asked, found, strict=True):
            left = sorted(counts)
            while left:
                m = left[0]
                near = [other for other in left if other < m + AT_ONCE]
                if len(near) > 1 and not gaps and m + AT_ONCE <= min(size, bitset_short.MAX_M):
                    together = count_lengths(*levels, r[rows], m)
                    for other in near:
                        counts[other][rows] = together[:, other - m]
                    del left[: len(near)]
                else:
                    counts[left.pop(0)][rows] = bitset_short.count_short(*levels, r[rows], m)
    return found


def _is_short(size: int, m: int) -> bool:
    return size <= LONGEST_FOR_SHORT_BITSETS and m <= bitset_short.MAX_M


def _ranked(batch: np.ndarray) -> Iterator[tuple[slice, tuple[np.ndarray, np.ndarray, np.ndarray]]]:
    """A few rows at a time, with their levels."""
    step = max(_RANKED_AT_ONCE // batch.shape[1], 1)
    for first in range(0, len(batch), step):
        rows = slice(first, first + step)
        yield rows, find_levels(batch[rows])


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
