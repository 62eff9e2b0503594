"""How far apart two numbers made from a series may lie, and still differ only by rounding.

A quantised signal is full of ties: between samples, between their means and differences, and with
the edges of bins. In most units rounding breaks these ties at random, so comparisons allow a slack.
A series gets one only if its steps fall clearly into two kinds: rounding, and far larger ones. An
outlier, a large offset or a decay through many orders of magnitude therefore makes no false ties.
"""

import numpy as np

from .compiler import kernel

_ROUNDING = 2.0**-42  # of the largest sample: a thousand times that of one operation
_FINEST_STEP = 2.0**-36  # of the largest sample
_OF_A_STEP = 2.0**-16  # means of many samples differ by less than a step
_INFINITY = 0x7FF << 52  # its bits


@kernel
def find_slack(batch: np.ndarray, low: np.ndarray, high: np.ndarray, slack: np.ndarray) -> None:
    """Write the slack of each row, given its extremes.

    It is 0 if a step is of neither kind, or if most are as small as rounding, and so the signal.
    """
    for row in range(len(batch)):
        x, peak = batch[row], max(-low[row], high[row])
        rounding, least_bits, real, moving = _ROUNDING * peak, _INFINITY, 0, 0
        for i in range(x.size - 1):
            step = abs(x[i + 1] - x[i])
            real, moving = real + (step > rounding), moving + (step > 0)
            # Positive numbers are in the order of their bits, whose minimum is vectorised.
            bits = int(np.float64(step).view(np.int64))
            least_bits = min(least_bits, bits if step > rounding else _INFINITY)
        finest = np.int64(least_bits).view(np.float64)
        is_clear = 2 * real > moving and finest >= _FINEST_STEP * peak
        slack[row] = min(rounding, _OF_A_STEP * finest) if is_clear else 0.0
