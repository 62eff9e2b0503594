"""How far apart two numbers made from a series may lie, and still differ only by rounding.

A quantised signal is full of ties: between samples, between their means and differences, and with
the edges of bins. In most units rounding breaks these ties at random, so comparisons allow a slack.
A series gets one only if its steps fall clearly into two kinds: rounding, and far larger ones. An
outlier, a large offset or a decay through many orders of magnitude therefore makes no false ties.
"""

import numpy as np

from .compiler import helper

_ROUNDING = 2.0**-42  # of the largest sample: a thousand times that of one operation
_FINEST_STEP = 2.0**-36  # of the largest sample
_OF_A_STEP = 2.0**-16  # means of many samples differ by less than a step


@helper
def find_slack(x: np.ndarray, peak: float, least_step: float) -> float:
    """The slack of a series, given its largest sample in size and its smallest step above 0.

    It is 0 if a step is of neither kind, or if most are as small as rounding, and so the signal.
    """
    rounding, finest = _ROUNDING * peak, least_step
    if least_step <= rounding:
        finest, real, moving = np.inf, 0, 0
        for i in range(x.size - 1):
            step = abs(x[i + 1] - x[i])
            real, moving = real + (step > rounding), moving + (step > 0)
            finest = min(finest, step if step > rounding else np.inf)
        if 2 * real <= moving:
            return 0.0
    return min(rounding, _OF_A_STEP * finest) if _FINEST_STEP * peak <= finest < np.inf else 0.0
