"""Sums of fuzzy similarities: by a sweep where that is accurate and faster, or else by pairs."""

import itertools

import numpy as np

from .._kernels import cones
from .._kernels.columns import centre, complete_columns, count_parts
from .._kernels.exponentials import ERROR, UNIT, exponentials
from .._kernels.ranks import find_levels
from .._kernels.similarities import add_similarities
from .._work import Work

FEWEST_FOR_SWEEPS = 200  # templates; `python -m benchmarks thresholds` shows where the times cross
_FEWEST_FOR_PARTS = 2**16
_SAMPLES_AT_ONCE = 2**13  # their points and levels stay in the cache, and need no fresh memory
_TOLERANCE = 2.5e-11  # of a sum, relative to it


def sum_similarities(
    batch: np.ndarray, spread: np.ndarray, m: int, delay: int, r: float, power: float, work: Work
) -> np.ndarray:
    """For each row, the sums of exp(-distance ** power / r) at lengths m and m + 1.

    They are over the pairs of templates of length m + 1 that touch no gap. Each template loses its
    mean, and is divided by the row's `spread`.
    """
    sums, step = np.empty((len(batch), 2)), max(_SAMPLES_AT_ONCE // batch.shape[1], 1)
    jobs = list(itertools.product(range(0, len(batch), step), (m, m + 1)))
    for (first, length), portion in work.in_turn(jobs, len(jobs)):
        rows = slice(first, first + step)
        columns, sizes = complete_columns(batch[rows], m + 1, length, delay)
        centre(columns, sizes, spread[rows])
        sums[rows, length - m] = _sum(columns, sizes, r, power, portion)
    return sums


def _sum(columns: np.ndarray, sizes: np.ndarray, r: float, power: float, work: Work) -> np.ndarray:
    _, length, n = columns.shape
    if length == 1:  # every distance is 0
        return sizes * (sizes - 1) / 2
    sums, visited = np.zeros(len(sizes)), sizes
    if length <= 3 and power in UNIT and n >= FEWEST_FOR_SWEEPS:
        with work.portion(0.5) as portion:
            sums, visited = _sweep(columns, sizes, r, power, portion)
        if not visited.any():
            return sums
    parts = count_parts(columns, 8 if power in UNIT else 200)
    with work.portion(1 if visited is sizes else 0.5) as portion:
        return sums + portion.add_up(add_similarities, (columns, sizes, visited, power, r), parts)


def _sweep(
    columns: np.ndarray, sizes: np.ndarray, r: float, power: float, work: Work
) -> tuple[np.ndarray, np.ndarray]:
    """Each row's sum so far, and the number of its first templates whose pairs it lacks."""
    rows, length, n = columns.shape
    points = np.empty((rows, 3 if length == 3 else 1, n))
    far = cones.take_points(columns, sizes, 1 / UNIT[power] / r ** (1 / power), points)
    arguments = *find_levels(points.reshape(-1, n)), *exponentials(power)
    del points
    if length == 2:
        sums = cones.sweep_lines(*arguments)
    else:
        sums = work.add_up(cones.sweep_planes, arguments, 3 if n >= _FEWEST_FOR_PARTS else 1)
    # Rounding is relative to the sum, but the error of the exponentials is the same for any pair.
    near = sizes - far
    accurate = near * (near - 1) * (ERROR / 2 / _TOLERANCE) <= sums
    return np.where(accurate, sums, 0), np.where(accurate, far, sizes)
