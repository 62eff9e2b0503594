"""From samples at equal times to cells at equal angles of a shaft."""

import numpy as np

from .arrays import Floats1D
from .compiler import kernel
from .lanes import every, load, multiply_add, store

_MARGIN = 2  # cells at either end, which the spline reaches beyond the series

# The weights of a cubic B-spline for four cells in a row, in powers of how far a sample lies past
# the second, the highest first. Each cell has two sums, so the four fill the eight lanes.
_SPLINE = np.array([[-1, 3, -3, 1], [3, -6, 3, 0], [-3, 0, 3, 0], [1, 4, 1, 0]]) / 6
_TABLE = np.r_[_SPLINE.repeat(2), [1.0, 0.0] * 4, [0.0, 1.0] * 4]


def spread_by_angle(values: np.ndarray, shares: np.ndarray, count: int) -> np.ndarray:
    """Add each sample to the four cells around its angle, with the weights of a cubic B-spline.

    `shares` holds the share of the whole angle that each sample covers, and is also its weight.
    Returns the weighted sums of the values in `count` cells, and the sums of the weights. A gap
    adds nothing.
    """
    cells = np.zeros((_MARGIN + count + 1 + _MARGIN, 2))
    _spread(values, shares, count, _TABLE, cells.reshape(-1))
    return cells[_MARGIN : _MARGIN + count].T


@kernel
def _spread(
    values: Floats1D, shares: Floats1D, count: int, table: Floats1D, cells: Floats1D
) -> None:
    cubic, square = load(table, 0), load(table, 8)
    linear, constant = load(table, 16), load(table, 24)
    for_values, for_weights = load(table, 32), load(table, 40)
    covered, current, sums = 0.0, 0, every(0.0)
    for i in range(values.size):
        angle = (covered + shares[i] / 2) * count
        covered += shares[i]
        if np.isnan(values[i]):
            continue
        if int(angle) != current:  # until then the sums stay in registers
            first = 2 * (_MARGIN + current - 1)
            store(cells, first, load(cells, first) + sums)
            current, sums = int(angle), every(0.0)
        past = every(angle - current)
        spline = multiply_add(multiply_add(cubic, past, square), past, linear)
        spline = multiply_add(spline, past, constant) * every(shares[i])
        sums = multiply_add(spline, multiply_add(every(values[i]), for_values, for_weights), sums)
    first = 2 * (_MARGIN + current - 1)
    store(cells, first, load(cells, first) + sums)
