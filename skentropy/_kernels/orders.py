"""The order of the samples in templates, and weights for templates.

Samples within a row's slack of each other are equal. A code that touches a gap is arbitrary, but
within its range.
"""

import numpy as np

from .arrays import Floats1D, Floats2D, Ints1D
from .compiler import helper, kernel
from .lanes import LANES, at_most, every, load, store

_COUNTER_BITS = 10


@kernel
def ordinal_codes(batch: Floats2D, slack: Floats1D, weights: Ints1D, delay: int) -> np.ndarray:
    """For each template, the sum of `weights[a]` over its inversions: a < b but x[a] > x[b].

    Factorial weights number the ordinal patterns, with ties ranked by position. Weights of one
    count the swaps of a bubble sort.
    """
    codes = np.empty((len(batch), batch.shape[1] - (weights.size - 1) * delay), np.int64)
    for row in range(len(batch)):
        if weights.size == 3:  # the usual length; as a constant, it unrolls the loops
            _write_inversions(batch[row], slack[row], 3, weights, delay, codes[row])
        else:
            _write_inversions(batch[row], slack[row], weights.size, weights, delay, codes[row])
    return codes


@helper
def _write_inversions(
    x: np.ndarray, slack: float, length: int, weights: np.ndarray, delay: int, codes: np.ndarray
) -> None:
    whole = codes.size - codes.size % LANES
    for first in range(0, whole, LANES):
        code = every(0)
        for a in range(length - 1):
            earlier, weight = load(x, first + a * delay) - every(slack), every(weights[a])
            for b in range(a + 1, length):
                inverted = at_most(earlier, load(x, first + b * delay)) + every(-1)
                code = code + (inverted & weight)
        store(codes, first, code)
    for i in range(whole, codes.size):
        codes[i] = 0
        for a in range(length):
            for b in range(a + 1, length):
                codes[i] += weights[a] * (x[i + a * delay] - slack > x[i + b * delay])


@kernel
def count_orders_of_three(batch: Floats2D, slack: Floats1D, delay: int, counts: Floats2D) -> None:
    """Add the histogram of each gap-free row's `ordinal_codes` for the usual length to `counts`.

    It takes half the time, since no code is stored: six counters fit side by side in one integer.
    """
    size, most = batch.shape[1] - 2 * delay, (1 << _COUNTER_BITS) - 1
    for row in range(len(batch)):
        for first in range(0, size, most):
            a = batch[row, first : min(first + most, size)]
            b, c = batch[row, first + delay :], batch[row, first + 2 * delay :]
            packed, margin = 0, slack[row]
            for i in range(a.size):
                code = 2 * (a[i] - margin > b[i]) + 2 * (a[i] - margin > c[i])
                packed += 1 << _COUNTER_BITS * (code + (b[i] - margin > c[i]))
            for cell in range(6):
                counts[row, cell] += packed >> _COUNTER_BITS * cell & most


@kernel
def tied_codes(batch: Floats2D, slack: Floats1D, length: int, delay: int) -> np.ndarray:
    """Each template's positions from its lowest sample up, read as a number in base `length`.

    Equal samples all have the first of their positions.
    """
    codes = np.empty((len(batch), batch.shape[1] - (length - 1) * delay), np.int64)
    order = np.zeros(length, np.int64)
    for row in range(len(batch)):
        for i in range(codes.shape[1]):
            x = batch[row, i::delay]
            for a in range(length):
                rank = 0
                for b in range(length):
                    rank += (x[b] < x[a]) | ((x[b] == x[a]) & (b < a))
                order[rank] = a
            code, start, first = 0, 0, length
            for k in range(length):
                first = min(first, order[k])
                if k == length - 1 or x[order[k + 1]] - slack[row] > x[order[k]]:
                    for _ in range(start, k + 1):
                        code = code * length + first
                    start, first = k + 1, length
            codes[row, i] = code
    return codes


@kernel
def template_variances(batch: Floats2D, slack: Floats1D, length: int, delay: int) -> np.ndarray:
    """The variance of each template."""
    variances = np.zeros((len(batch), batch.shape[1] - (length - 1) * delay))
    sums = np.empty(variances.shape[1])
    for row in range(len(batch)):
        x, found, least = batch[row], variances[row], slack[row] * slack[row]
        for i in range(found.size):
            sums[i] = 0.0
        for c in range(1, length):
            later = x[c * delay :]
            for i in range(found.size):
                change = later[i] - x[i]  # small whatever the offset, so little cancels below
                sums[i] += change
                found[i] += change * change
        for i in range(found.size):
            variance = (found[i] - sums[i] * sums[i] / length) / length
            found[i] = variance if variance > least else 0.0
    return variances


@kernel
def template_amplitudes(batch: Floats2D, slack: Floats1D, length: int, delay: int) -> np.ndarray:
    """Half of each template's mean absolute sample, plus half of its mean absolute step."""
    amplitudes = np.zeros((len(batch), batch.shape[1] - (length - 1) * delay))
    per_sample, per_step = 0.5 / length, 0.5 / (length - 1)
    for row in range(len(batch)):
        found = amplitudes[row]
        for c in range(length):
            x, before = batch[row, c * delay :], batch[row, max(c - 1, 0) * delay :]
            for i in range(found.size):
                found[i] += abs(x[i]) * per_sample + abs(x[i] - before[i]) * per_step
        for i in range(found.size):
            found[i] = found[i] if found[i] > slack[row] else 0.0
    return amplitudes
