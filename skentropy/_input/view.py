"""Any array, in memory or stored, seen as (series, channel, time)."""

import mmap
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._work import cluster

ALL = slice(None)
Axes = tuple[int | None, int | None, int]


@dataclass(frozen=True)
class View:
    """`axes` says which axes of `array` hold the series, the channels and time, if any does."""

    array: Any
    axes: Axes

    def _per_axis(self, sizes: tuple[int, ...]) -> tuple[int, ...]:
        return tuple(1 if axis is None else int(sizes[axis]) for axis in self.axes)

    @property
    def shape(self) -> tuple[int, ...]:
        return self._per_axis(self.array.shape)

    @property
    def chunks(self) -> tuple[int, ...] | None:
        """The shape of the pieces in which the array is stored."""
        chunks = getattr(self.array, "chunksize", None) or getattr(self.array, "chunks", None)
        return self._per_axis(chunks) if chunks else None

    @property
    def in_memory(self) -> bool:
        owner = self.array
        while isinstance(owner, np.ndarray) and owner.base is not None:
            owner = owner.base
        return isinstance(self.array, np.ndarray) and not isinstance(owner, mmap.mmap)

    @property
    def may_have_gaps(self) -> bool:
        """A Dask array only declares its type, so its chunks may be floats whatever it says."""
        return self.array.dtype.kind == "f" or cluster.is_dask_array(self.array)

    def index(self, rows: Any, channels: Any, times: Any) -> tuple:
        """An index into `array`."""
        by_axis = dict(zip(self.axes, (rows, channels, times), strict=True))
        return tuple(by_axis[axis] for axis in range(len(self.array.shape)))

    def select(self, rows: slice, channels: slice, times: slice = ALL) -> "View":
        """A part. That of a Dask array is still to be computed; any other is read."""
        return View(self.array[self.index(rows, channels, times)], self.axes)

    def read(self) -> np.ndarray:
        """All values in their own type, with a row for each channel of each series."""
        array = load(self.array).transpose([axis for axis in self.axes if axis is not None])
        return array.reshape(-1, array.shape[-1])


def load(array: Any) -> np.ndarray:
    """The values of an array of any kind, with NaN for masked ones."""
    array = cluster.compute(array) if cluster.is_dask_array(array) else array
    if np.ma.is_masked(array):
        return array.astype(np.float64).filled(np.nan)
    return np.asarray(array)
