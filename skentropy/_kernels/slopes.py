"""The steps of series as symbols, for slope entropy."""

import numpy as np

from .arrays import Floats1D, Floats2D
from .compiler import kernel


@kernel
def slope_symbols(batch: Floats2D, delay: int, low: Floats1D, high: Floats1D) -> np.ndarray:
    """0 to 4 for each step: a steep fall, a fall, level, a rise or a steep rise.

    A step is level up to the size `low` of its row, and steep beyond `high`.
    """
    symbols = np.empty((len(batch), batch.shape[1] - delay), np.int64)
    for row in range(len(batch)):
        earlier, later, found = batch[row], batch[row, delay:], symbols[row]
        level, steep = low[row], high[row]
        for i in range(found.size):
            step = later[i] - earlier[i]
            rise = np.int64(step > level) + np.int64(step > steep)
            found[i] = 2 + rise - np.int64(step < -level) - np.int64(step < -steep)
    return symbols
