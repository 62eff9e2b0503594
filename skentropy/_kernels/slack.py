"""How far apart two numbers made from a series may lie, and still differ only by rounding.

A quantised signal is full of ties: between samples, between their means and differences, and with
the edges of bins. In most units rounding breaks these ties at random, so comparisons allow a slack.
It is far below the series' finest real step. An outlier, a large offset or a decay through many
orders of magnitude therefore makes no ties of samples that do differ.
"""

import numpy as np

from .compiler import kernel

_ROUNDING = 2.0**-42  # of a number's size: a thousand times the rounding of one operation
_LAST_BIT = 2.0**-52
_OF_A_STEP = 2.0**-16
_INFINITY = 0x7FF << 52  # its bits


@kernel
def find_slack(batch: np.ndarray, low: np.ndarray, high: np.ndarray) -> np.ndarray:
    """The slack of each row, given its extremes.

    It is 0 where rounding cannot be told from the signal: if most steps are as small as rounding,
    or the finest is too near the rounding of the largest sample.
    """
    slack = np.zeros(len(batch))
    for row in range(len(batch)):
        x, finest, real, moving = batch[row], _INFINITY, 0, 0
        for i in range(x.size - 1):
            step = abs(x[i + 1] - x[i])
            is_real = step > _ROUNDING * abs(x[i])
            real, moving = real + is_real, moving + (step > 0)
            # Positive numbers are in the order of their bits, whose minimum is vectorised.
            finest = min(finest, int(np.float64(step).view(np.int64)) if is_real else _INFINITY)
        peak, most = max(-low[row], high[row]), _OF_A_STEP * np.int64(finest).view(np.float64)
        if 2 * real > moving and most >= _LAST_BIT * peak:
            slack[row] = min(_ROUNDING * peak, most)
    return slack
