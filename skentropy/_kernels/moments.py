"""The range, mean and SD of series, with the sums in NumPy's order and so to its last bit."""

import math

import numpy as np

from .arrays import Floats1D, Floats2D
from .compiler import helper, kernel
from .extremes import span
from .lanes import LANES, at_most, every, load, reinterpret, store

_SAFE_EXPONENT = 250  # within 2^-250 to 2^250, sums of squares neither overflow nor vanish
_LEAF = 128  # NumPy halves a sum until it has at most this many terms


@kernel
def survey(batch: Floats2D, found: Floats2D) -> None:
    """Fill the rows of `found` with each series' mean, SD, lowest and highest sample."""
    leaves = np.empty((batch.shape[1] // (_LEAF // 2 - LANES) + 1, 2), np.int64)
    leaves = leaves[: _halve(batch.shape[1], leaves, np.empty((64, 2), np.int64))]
    scratch = np.empty(64 + LANES)
    for row in range(len(batch)):
        found[0, row], found[1, row], found[2, row], found[3, row] = _amplitude(
            batch[row], leaves, scratch
        )


@kernel
def safe_units(peaks: Floats1D) -> np.ndarray:
    """The `safe_unit` of each."""
    units = np.empty(peaks.size)
    for i in range(peaks.size):
        units[i] = safe_unit(peaks[i])
    return units


@helper
def safe_unit(peak: float) -> float:
    """The power of two, usually 1, that brings `peak` to a safe magnitude without rounding."""
    exponent = math.frexp(peak)[1] if math.isfinite(peak) else 0
    if abs(exponent) <= _SAFE_EXPONENT:
        return 1.0
    return math.ldexp(1.0, _SAFE_EXPONENT - exponent if peak > 1 else min(-exponent, 1000))


@helper
def _halve(size: int, leaves: np.ndarray, pending: np.ndarray) -> int:
    """List each leaf's size, and how many pairs of sums are complete after it. Count the leaves."""
    count, depth = 0, 1
    pending[0, 0], pending[0, 1] = size, 0
    while depth:
        depth -= 1
        size, pairs = pending[depth, 0], pending[depth, 1]
        while size > _LEAF:
            left = size // 2 - size // 2 % LANES
            pending[depth, 0], pending[depth, 1] = size - left, pairs + 1
            size, pairs, depth = left, 0, depth + 1
        leaves[count, 0], leaves[count, 1] = size, pairs
        count += 1
    return count


@helper
def _amplitude(
    values: np.ndarray, leaves: np.ndarray, sums: np.ndarray
) -> tuple[float, float, float, float]:
    low, high, present = span(values)
    if present == 0:
        return np.nan, np.nan, np.nan, np.nan
    if low == high:  # its mean may not round back to its one value
        return low, 0.0, low, high
    unit, gaps = safe_unit(max(-low, high)), present < values.size
    mean = _add(values, unit, 0.0, False, gaps, leaves, sums) / present
    variance = _add(values, unit, mean, True, gaps, leaves, sums) / present
    return mean / unit, math.sqrt(variance) / unit, low, high


@helper
def _add(
    values: np.ndarray,
    unit: float,
    origin: float,
    squared: bool,
    gaps: bool,
    leaves: np.ndarray,
    sums: np.ndarray,
) -> float:
    """The sum of `values * unit - origin`, or of their squares, without the gaps."""
    first, depth = 0, LANES  # the first places of `sums` hold one leaf's lanes
    for leaf in range(len(leaves)):
        last = first + leaves[leaf, 0]
        whole = last - leaves[leaf, 0] % LANES
        lanes = every(0.0)
        for i in range(first, whole, LANES):
            terms = load(values, i) * every(unit) - every(origin)
            terms = terms * terms if squared else terms
            if gaps:
                is_present = (at_most(terms, terms) + every(-1)) ^ every(-1)
                terms = reinterpret(reinterpret(terms) & is_present)
            lanes = lanes + terms
        store(sums, 0, lanes)
        added = ((sums[0] + sums[1]) + (sums[2] + sums[3])) + (
            (sums[4] + sums[5]) + (sums[6] + sums[7])
        )
        for i in range(whole, last):
            term = values[np.uint64(i)] * unit - origin
            if not np.isnan(term):
                added += term * term if squared else term
        for _ in range(leaves[leaf, 1]):
            depth -= 1
            added += sums[np.uint64(depth)]
        sums[np.uint64(depth)] = added
        first, depth = last, depth + 1
    return sums[LANES]
