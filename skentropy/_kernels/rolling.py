"""Match counts of a sliding window, updated one template at a time."""

import numpy as np

from .arrays import Floats1D, Ints1D
from .compiler import helper, kernel
from .lanes import LANES, at_most, every, load, total


@kernel
def slide(samples: Floats1D, size: int, m: int, delay: int, r: float, counts: Ints1D) -> np.ndarray:
    """Move a window from `samples[:size]` to the end, and return its counts after each step.

    The counts are the pairs at length m, those at m + 1, and the templates free of gaps; `counts`
    holds those of the first window.
    """
    steps, n = samples.size - size, size - m * delay
    padded = np.zeros(samples.size + LANES)
    complete = np.zeros(samples.size + LANES, np.int64)
    for i in range(samples.size):
        padded[i] = samples[i]
    for i in range(samples.size - m * delay):
        complete[i] = 1
        for c in range(m + 1):
            complete[i] &= 0 if np.isnan(samples[i + c * delay]) else 1
    lane_numbers = np.arange(LANES) * 1.0

    history = np.empty((steps, 3), np.int64)
    short, long, templates = counts[0], counts[1], counts[2]
    for step in range(steps):
        # One template leaves and one enters; those between them stay.
        for one, sign in ((step, -1), (step + n, 1)):
            if complete[one]:
                found = _matches(padded, complete, lane_numbers, one, step + 1, n - 1, m, delay, r)
                short, long = short + sign * found[0], long + sign * found[1]
                templates += sign
        history[step, 0], history[step, 1], history[step, 2] = short, long, templates
    return history


@helper
def _matches(
    samples: np.ndarray,
    complete: np.ndarray,
    lane_numbers: np.ndarray,
    one: int,
    first: int,
    others: int,
    m: int,
    delay: int,
    r: float,
) -> tuple[int, int]:
    """How many of the `others` templates from `first` on match template `one`."""
    short, long = every(0), every(0)
    for done in range(0, others, LANES):
        in_range = at_most(load(lane_numbers, 0), every(float(others - done - 1)))
        hits = load(complete, first + done) & in_range
        for c in range(m + 1):
            if c == m:
                short = short + hits
            step = load(samples, first + done + c * delay) - every(samples[one + c * delay])
            hits = hits & at_most(abs(step), every(r))
        long = long + hits
    return total(short), total(long)
