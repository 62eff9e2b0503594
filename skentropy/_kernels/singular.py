"""The singular values of small matrices, for which a call to LAPACK would take most of the time."""

import math

import numpy as np

from .arrays import Floats2D, Floats3D
from .compiler import helper, kernel
from .extremes import span

_WIDEST_FOR_ROTATIONS = 4  # LAPACK is faster from here on
_MOST_SWEEPS = 30  # about four suffice; columns that hold only rounding may never settle


def singular_values(matrices: np.ndarray, batch: np.ndarray) -> np.ndarray:
    """Those of each matrix, falling. Each stands for a row of `batch`, and is overwritten."""
    rows, _, width = matrices.shape
    if width <= _WIDEST_FOR_ROTATIONS:
        values = np.empty((rows, width))
        _by_rotations(matrices, values)
    else:
        values = np.linalg.svd(matrices, compute_uv=False)
    _drop_rounding(values, batch)
    return values


@kernel
def _by_rotations(matrices: Floats3D, values: Floats2D) -> None:
    """Jacobi's method: turn pairs of columns until all are orthogonal, and take their lengths."""
    width = values.shape[1]
    for row in range(len(values)):
        for _ in range(_MOST_SWEEPS):
            turned = False
            for a in range(width):
                for b in range(a + 1, width):
                    turned |= _turn(matrices[row], a, b)
            if not turned:
                break
        for a in range(width):
            length, place = math.sqrt(_dot(matrices[row], a, a)), a
            while place > 0 and values[row, place - 1] < length:
                values[row, place] = values[row, place - 1]
                place -= 1
            values[row, place] = length


@helper
def _turn(matrix: np.ndarray, a: int, b: int) -> bool:
    """Make columns a and b orthogonal. Returns whether they were not."""
    first, second, both = _dot(matrix, a, a), _dot(matrix, b, b), _dot(matrix, a, b)
    if abs(both) <= 1e-15 * math.sqrt(first) * math.sqrt(second):
        return False
    half = (second - first) / 2
    tangent = both / (half + math.copysign(math.hypot(half, both), half))
    cosine = 1 / math.sqrt(1 + tangent * tangent)
    for i in range(len(matrix)):
        x, y = matrix[i, a], matrix[i, b]
        matrix[i, a], matrix[i, b] = cosine * (x - tangent * y), cosine * (y + tangent * x)
    return True


@helper
def _dot(matrix: np.ndarray, a: int, b: int) -> float:
    found = 0.0
    for i in range(len(matrix)):
        found += matrix[i, a] * matrix[i, b]
    return found


@kernel
def _drop_rounding(values: Floats2D, batch: Floats2D) -> None:
    """Keep only the first value of each flat row, to which rounding alone gives more directions."""
    for row in range(len(batch)):
        if values[row, 1] < 1e-9 * values[row, 0]:
            low, high, _ = span(batch[row])
            for k in range(1, values.shape[1] if low == high else 1):
                values[row, k] = 0
