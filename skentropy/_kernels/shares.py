"""Statistics of the shares in histograms.

Histogram k is `weights[starts[k] : starts[k + 1]]`, and may leave its empty cells out. One with no
weight at all counts as a single full cell.
"""

import math

import numpy as np

from .arrays import Floats1D, Ints1D
from .compiler import helper, kernel


@kernel
def renyi_entropies(weights: Floats1D, starts: Ints1D, q: float, found: Floats1D) -> None:
    """Write the Renyi entropy of order q of each histogram, which is Shannon's at q = 1."""
    for k in range(found.size):
        cells = weights[starts[k] : starts[k + 1]]
        whole, largest = _sum_and_largest(cells)
        added = 0.0
        for weight in cells:
            if weight > 0 and q == 1:
                added += _surprise(weight / whole)
            elif weight > 0:
                # In this form a large q does not underflow, and a q near 1 loses no digits.
                added += weight / whole * math.expm1((q - 1) * math.log(weight / largest))
        if whole > 0 and q != 1:
            added = math.log(whole / largest) + math.log1p(added) / (1 - q)
        found[k] = added


@kernel
def divergences(weights: Floats1D, starts: Ints1D, n_cells: float) -> np.ndarray:
    """The Jensen-Shannon divergence of each histogram from the uniform one, over its largest."""
    found = np.ones(starts.size - 1)
    for k in range(found.size):
        cells = weights[starts[k] : starts[k + 1]]
        whole, _ = _sum_and_largest(cells)
        if whole > 0:
            added = 0.0
            for weight in cells:
                if weight > 0:
                    added += _overlap(weight / whole, 1 / n_cells)
            found[k] = (math.log(4) - added) / (math.log(4) - _overlap(1.0, 1 / n_cells))
    return found


@helper
def _sum_and_largest(cells: np.ndarray) -> tuple[float, float]:
    whole = largest = 0.0
    for weight in cells:
        whole, largest = whole + weight, max(largest, weight)
    return whole, largest


@helper
def _surprise(share: float) -> float:
    return -share * math.log(share) if share > 0 else 0.0


@helper
def _overlap(share: float, other: float) -> float:
    """What a cell takes from twice the divergence, which is ln 4 if no cell has both shares."""
    return _surprise(share) + _surprise(other) - _surprise(share + other)
