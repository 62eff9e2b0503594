"""Codes for the shapes of templates: their increments, their phase, their turn to the next one.

A code that touches a gap is arbitrary, but within its range.
"""

import math

import numpy as np

from .arrays import Floats1D, Floats2D
from .compiler import kernel

_LAST_BITS = 2.0**-46  # lifts over an edge what the arithmetic here has rounded to just below it


@kernel
def increment_codes(
    batch: Floats2D, slack: Floats1D, length: int, delay: int, resolution: int
) -> np.ndarray:
    """Each template of steps, graded against its own sample SD, in base 2 * resolution + 1."""
    size = batch.shape[1] - 1 - (length - 1) * delay
    codes = np.zeros((len(batch), size), np.int64)
    steps, sums, gains = np.empty(batch.shape[1] - 1), np.empty(size), np.empty(size)
    for row in range(len(batch)):
        x, found, margin = batch[row], codes[row], slack[row]
        for i in range(steps.size):
            steps[i] = x[i + 1] - x[i]
        for i in range(size):
            sums[i] = gains[i] = 0.0
        for c in range(1, length):
            later = steps[c * delay :]
            for i in range(size):
                change = later[i] - steps[i]  # so that equal steps have an SD of exactly 0
                sums[i] += change
                gains[i] += change * change
        for i in range(size):
            sd = math.sqrt(abs(gains[i] - sums[i] * sums[i] / length) / (length - 1))
            gains[i] = resolution * (1 + _LAST_BITS) / sd if sd > margin else 0.0
        for c in range(length):
            later = steps[c * delay :]
            for i in range(size):
                share = (abs(later[i]) + margin) * gains[i]
                grade = int(share if share < resolution else resolution)
                digit = resolution + (grade if later[i] > 0 else -grade)
                found[i] = found[i] * (2 * resolution + 1) + digit
    return codes


@kernel
def cosine_codes(
    batch: Floats2D, slack: Floats1D, length: int, delay: int, bins: int
) -> np.ndarray:
    """The bin of the cosine between each template and the next; `bins` if either is zero."""
    size = batch.shape[1] - 1 - (length - 1) * delay
    codes = np.empty((len(batch), size), np.int64)
    products, inverses = np.empty(size), np.empty(size + 1)
    for row in range(len(batch)):
        found, margin = codes[row], slack[row]
        inverses[size] = 0.0
        for i in range(size):
            products[i] = inverses[i] = 0.0
        for c in range(length):
            x = batch[row, c * delay :]
            for i in range(size):
                products[i] += x[i] * x[i + 1]
            for i in range(size + 1):
                inverses[i] += x[i] * x[i]
        for i in range(size + 1):
            norm = math.sqrt(inverses[i])
            inverses[i] = 1 / norm if norm > margin else np.nan
        for i in range(size):
            this, following = inverses[i], inverses[i + 1]
            cosine = products[i] * this * following + margin * (this + following)
            place = (cosine + 1 + _LAST_BITS) * (bins / 2)
            found[i] = int(bins if np.isnan(place) else min(place, bins - 1.0))
    return codes


@kernel
def real_steps(batch: Floats2D, slack: Floats1D, delay: int) -> np.ndarray:
    """x[i + delay] - x[i], and 0 where that is only rounding."""
    steps = np.empty((len(batch), batch.shape[1] - delay))
    for row in range(len(batch)):
        x, later, found, margin = batch[row], batch[row, delay:], steps[row], slack[row]
        for i in range(found.size):
            step = later[i] - x[i]
            found[i] = 0.0 if abs(step) <= margin else step
    return steps


@kernel
def sector_codes(angles: Floats2D, steps: Floats2D, slack: Floats1D, sectors: int) -> np.ndarray:
    """The sector of each angle, which it turns into a share of the circle from 0 to 1.

    The angles are those of the points whose coordinates are the first and the last of `steps`.
    """
    codes = np.empty(angles.shape, np.int64)
    for row in range(len(angles)):
        found, shares, margin = codes[row], angles[row], slack[row]
        runs, rises = steps[row], steps[row, steps.shape[1] - found.size :]
        for i in range(found.size):
            share = shares[i] / (2 * math.pi) + (shares[i] < 0)
            reach = abs(runs[i]) + abs(rises[i])
            place = sectors * (share + _LAST_BITS + (margin / reach if reach > 0 else 0.0))
            shares[i], found[i] = share, int(place if place < sectors else sectors - 1)
    return codes
