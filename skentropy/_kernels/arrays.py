"""The types of the arrays that kernels take, so that they can be compiled before any call.

An array is C-contiguous and writable, except that a view may have any strides and be read-only.
"""

from typing import Annotated

import numpy as np
from numba import types

Floats1D = Annotated[np.ndarray, types.float64[::1]]
Floats2D = Annotated[np.ndarray, types.float64[:, ::1]]
Floats3D = Annotated[np.ndarray, types.float64[:, :, ::1]]
Floats4D = Annotated[np.ndarray, types.float64[:, :, :, ::1]]

Ints1D = Annotated[np.ndarray, types.int64[::1]]
Ints2D = Annotated[np.ndarray, types.int64[:, ::1]]
Ints3D = Annotated[np.ndarray, types.int64[:, :, ::1]]

# Levels, and positions within a series.
Indices1D = Annotated[np.ndarray, types.int32[::1]]
Indices2D = Annotated[np.ndarray, types.int32[:, ::1]]
Indices3D = Annotated[np.ndarray, types.int32[:, :, ::1]]
Indices4D = Annotated[np.ndarray, types.int32[:, :, :, ::1]]

Flags2D = Annotated[np.ndarray, types.boolean[:, ::1]]
Flags3D = Annotated[np.ndarray, types.boolean[:, :, ::1]]


def view_of(dtype: str, dimensions: int) -> types.Array:
    """Numba's type for any array of this dtype and this many dimensions."""
    return types.Array(getattr(types, dtype), dimensions, "A", readonly=True)


IntView1D = Annotated[np.ndarray, view_of("int64", 1)]
FloatView3D = Annotated[np.ndarray, view_of("float64", 3)]
