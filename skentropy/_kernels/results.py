"""The last touch to a formula's values, which would take NumPy four calls."""

import math
from typing import Annotated

import numpy as np
from numba import uint8

from .arrays import Floats2D
from .compiler import kernel


@kernel
def mark_undefined(
    values: Floats2D, problems: Annotated[np.ndarray, uint8[:, ::1]], code: int
) -> bool:
    """Write `code` for each value that is not finite, and 0 for the others. Was there any?

    A negative zero becomes zero.
    """
    found = False
    for row in range(values.shape[0]):
        for column in range(values.shape[1]):
            values[row, column] += 0.0
            is_undefined = not math.isfinite(values[row, column])
            problems[row, column] = code if is_undefined else 0
            found |= is_undefined
    return found
