"""Templates as integer codes, and histograms of codes. A code that touches a gap is arbitrary."""

import numpy as np

from .arrays import Floats1D, Floats2D, Ints2D
from .compiler import helper, kernel
from .lanes import LANES, at_most, every, load, store

_FEW_EDGES = 64  # up to here, trying every edge on a vector of samples beats a binary search
_OUTLIER_SDS = 6
_PACKED_CELLS, _PACKED_BITS = 7, 9  # counters that fit side by side in one integer


@kernel
def classify(batch: Floats2D, origin: Floats1D, unit: Floats1D, edges: Floats1D) -> np.ndarray:
    """How many of a row's rising edges, `origin + unit * edges`, each sample reaches."""
    classes = np.empty(batch.shape, np.int64)
    whole = batch.shape[1] // LANES * LANES if edges.size <= _FEW_EDGES else 0
    own = np.empty(edges.size)
    for row in range(len(batch)):
        samples, found = batch[row], classes[row]
        for k in range(edges.size):
            own[k] = origin[row] + unit[row] * edges[k]
        for first in range(0, whole, LANES):
            group, reached = load(samples, first), every(0)
            for k in range(edges.size):
                reached = reached + at_most(every(own[k]), group)
            store(found, first, reached)
        for i in range(whole, samples.size):
            low, high = 0, edges.size
            while low < high:
                middle = (low + high) >> 1
                if samples[i] >= own[np.uint64(middle)]:
                    low = middle + 1
                else:
                    high = middle
            found[i] = low
    return classes


@kernel
def shares_beside_outliers(
    batch: Floats2D,
    mean: Floats1D,
    sd: Floats1D,
    low: Floats1D,
    high: Floats1D,
    sds: float,
    ranges: float,
) -> np.ndarray:
    """The share of samples within so many SDs plus ranges of the mean; 0 without an outlier."""
    shares = np.zeros(len(batch))
    for row in range(len(batch)):
        x, centre = batch[row], mean[row]
        if max(high[row] - centre, centre - low[row]) > _OUTLIER_SDS * sd[row]:
            reach, near, far = sds * sd[row] + ranges * (high[row] - low[row]), 0, 0
            for i in range(x.size):
                distance = abs(x[i] - centre)
                near, far = near + (distance <= reach), far + (distance > reach)
            shares[row] = near / (near + far)
    return shares


@kernel
def word_codes(symbols: Ints2D, length: int, delay: int, base: int) -> np.ndarray:
    """Each template of symbols, read as a number in `base`."""
    codes = np.zeros((len(symbols), symbols.shape[1] - (length - 1) * delay), np.int64)
    for row in range(len(symbols)):
        found = codes[row]
        for c in range(length):
            digits = symbols[row, c * delay :]
            for i in range(found.size):
                found[i] = found[i] * base + digits[i]
    return codes


@kernel
def count_codes(codes: Ints2D, cells: int) -> np.ndarray:
    """A histogram of each row's codes, which lie in range(cells)."""
    if cells <= _PACKED_CELLS:
        counts = np.zeros((len(codes), cells))
        for row in range(len(codes)):
            _count_packed(codes[row], counts[row])
        return counts
    # Neighbours often share a code. With four counters to a cell, none waits for the one before.
    ways = 4 if 16 * cells <= codes.shape[1] else 1
    counters, counts = np.empty(cells * ways, np.int64), np.empty((len(codes), cells))
    for row in range(len(codes)):
        for i in range(counters.size):
            counters[i] = 0
        for i in range(codes.shape[1]):
            counters[np.uint64(codes[row, i] * ways + (i & (ways - 1)))] += 1
        for cell in range(cells):
            added = 0
            for way in range(ways):
                added += counters[np.uint64(cell * ways + way)]
            counts[row, cell] = added
    return counts


@helper
def _count_packed(codes: np.ndarray, counts: np.ndarray) -> None:
    """A sum of shifted ones is vectorised, as adding to counters in memory is not."""
    most = (1 << _PACKED_BITS) - 1
    for first in range(0, codes.size, most):
        some, packed = codes[first : first + most], 0
        for i in range(some.size):
            packed += 1 << _PACKED_BITS * some[i]
        for cell in range(counts.size):
            counts[cell] += packed >> _PACKED_BITS * cell & most


@kernel
def add_weights(codes: Ints2D, cells: int, weights: Floats2D) -> np.ndarray:
    """The same histogram, where each code counts as much as its weight."""
    sums = np.zeros((len(codes), cells))
    for row in range(len(codes)):
        for i in range(codes.shape[1]):
            sums[row, np.uint64(codes[row, i])] += weights[row, i]
    return sums
