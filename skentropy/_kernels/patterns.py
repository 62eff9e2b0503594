"""Templates as integer codes, and histograms of codes. A code that touches a gap is arbitrary."""

import numpy as np

from .compiler import helper, kernel
from .lanes import LANES, at_most, every, load, store

_FEW_EDGES = 16  # up to here, a vectorised pass per edge beats a binary search


@kernel
def classify(
    batch: np.ndarray, origin: np.ndarray, unit: np.ndarray, edges: np.ndarray
) -> np.ndarray:
    """How many of a row's rising edges, `origin + unit * edges`, each sample reaches."""
    classes = np.zeros(batch.shape, np.int64)
    for row in range(len(batch)):
        samples, found = batch[row], classes[row]
        if edges.size <= _FEW_EDGES:
            for edge in edges:
                threshold = origin[row] + unit[row] * edge
                for i in range(samples.size):
                    found[i] += samples[i] >= threshold
            continue
        for i in range(samples.size):
            low, high = 0, edges.size
            while low < high:
                middle = (low + high) >> 1
                if samples[i] >= origin[row] + unit[row] * edges[np.uint64(middle)]:
                    low = middle + 1
                else:
                    high = middle
            found[i] = low
    return classes


@kernel
def word_codes(symbols: np.ndarray, length: int, delay: int, base: int) -> np.ndarray:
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
def ordinal_codes(batch: np.ndarray, weights: np.ndarray, delay: int) -> np.ndarray:
    """For each template, the sum of `weights[a]` over its inversions: a < b but x[a] > x[b].

    Factorial weights number the ordinal patterns, with ties ranked by position. Weights of one
    count the swaps of a bubble sort.
    """
    codes = np.empty((len(batch), batch.shape[1] - (weights.size - 1) * delay), np.int64)
    for row in range(len(batch)):
        if weights.size == 3:  # the usual length; as a constant, it unrolls the loops
            _write_inversions(batch[row], 3, weights, delay, codes[row])
        else:
            _write_inversions(batch[row], weights.size, weights, delay, codes[row])
    return codes


@helper
def _write_inversions(
    samples: np.ndarray, length: int, weights: np.ndarray, delay: int, codes: np.ndarray
) -> None:
    whole = codes.size - codes.size % LANES
    for first in range(0, whole, LANES):
        code = every(0)
        for a in range(length - 1):
            earlier, weight = load(samples, first + a * delay), every(weights[a])
            for b in range(a + 1, length):
                inverted = at_most(earlier, load(samples, first + b * delay)) + every(-1)
                code = code + (inverted & weight)
        store(codes, first, code)
    for i in range(whole, codes.size):
        codes[i] = 0
        for a in range(length):
            for b in range(a + 1, length):
                codes[i] += weights[a] * (samples[i + a * delay] > samples[i + b * delay])


@kernel
def count_codes(codes: np.ndarray, cells: int) -> np.ndarray:
    """A histogram of each row's codes, which lie in range(cells)."""
    # Neighbours often share a code. With four counters to a cell, none waits for the one before.
    ways = 4 if 16 * cells <= codes.shape[1] else 1
    counters, counts = np.empty(cells * ways, np.int64), np.empty((len(codes), cells))
    for row in range(len(codes)):
        for i in range(counters.size):
            counters[i] = 0
        for i in range(codes.shape[1]):
            counters[np.uint64(codes[row, i] * ways + (i & (ways - 1)))] += 1
        for cell in range(cells):
            counts[row, cell] = counters[cell * ways : (cell + 1) * ways].sum()
    return counts


@kernel
def add_weights(codes: np.ndarray, cells: int, weights: np.ndarray) -> np.ndarray:
    """The same histogram, where each code counts as much as its weight."""
    sums = np.zeros((len(codes), cells))
    for row in range(len(codes)):
        for i in range(codes.shape[1]):
            sums[row, np.uint64(codes[row, i])] += weights[row, i]
    return sums
