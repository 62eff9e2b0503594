"""Any array, in memory or stored, seen as (row, channel, time)."""

import mmap
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._work import cluster

ALL = slice(None)
Axes = tuple[int | None, int | None, int]


@dataclass(eq=False)  # Dask finds the arrays inside a dataclass, and computes them where they are
class View:
    """`axes` says which axes of `array` hold the rows, the channels and time, if any does.

    Nothing is read, or computed, before `read` or `line` is called.
    """

    array: Any
    axes: Axes
    taken: tuple[range, Sequence[int], range] | None = None  # rows, channels, times; None for all

    def __post_init__(self) -> None:
        taken = self.taken
        self.shape = self._per_axis(self.array.shape) if taken is None else tuple(map(len, taken))

    def _per_axis(self, sizes: tuple[int, ...]) -> tuple[int, ...]:
        rows, channels, time = self.axes
        return (
            1 if rows is None else int(sizes[rows]),
            1 if channels is None else int(sizes[channels]),
            int(sizes[time]),
        )

    @property
    def chunks(self) -> tuple[int, ...] | None:
        """The shape of the chunks in which the array is stored."""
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

    def select(self, rows: slice, channels: slice | Sequence[int], times: slice = ALL) -> "View":
        """A view of some rows, some channels, and a span of time."""
        if type(self.array) is np.ndarray and self.taken is None and isinstance(channels, slice):
            return View(self.array[self._index(rows, channels, times)], self.axes)  # reads nothing
        own_rows, own, own_times = self._ranges()
        kept = own[channels] if isinstance(channels, slice) else [own[c] for c in channels]
        return View(self.array, self.axes, (own_rows[rows], kept, own_times[times]))

    def detached(self) -> "View":
        """The same series without the rest of the array. A Dask array is still to be computed."""
        if self.taken is None:
            return self
        return View(self.array[self._index(*map(_as_index, self.taken))], self.axes)

    def read(self) -> np.ndarray:
        """All values in their own type, with a row for each series."""
        array = load(self.array if self.taken is None else self.detached().array)
        if array.ndim == 1:
            return array[np.newaxis]
        if self.axes[2] != array.ndim - 1:
            array = array.transpose([axis for axis in self.axes if axis is not None])
        return array.reshape(-1, array.shape[-1])

    def line(self, times: slice) -> Any:
        """A span of the first series. That of a Dask array is still to be computed."""
        rows, channels, own_times = self._ranges()
        return self.array[self._index(rows[0], channels[0], _as_index(own_times[times]))]

    def _ranges(self) -> tuple[range, Sequence[int], range]:
        return self.taken or (range(self.shape[0]), range(self.shape[1]), range(self.shape[2]))

    def _index(self, rows: Any, channels: Any, times: Any) -> tuple:
        of_rows, of_channels, _ = self.axes
        index = [times] * len(self.array.shape)
        if of_rows is not None:
            index[of_rows] = rows
        if of_channels is not None:
            index[of_channels] = channels
        return tuple(index)


def _as_index(positions: Sequence[int]) -> slice | list[int]:
    if not positions:
        return slice(0, 0)
    unbroken = range(positions[0], positions[0] + len(positions))
    is_unbroken = positions == unbroken or list(positions) == list(unbroken)
    return slice(positions[0], positions[-1] + 1) if is_unbroken else list(positions)


def load(array: Any) -> np.ndarray:
    """The values of an array of any kind, with NaN for masked ones."""
    if type(array) is np.ndarray:
        return array
    array = cluster.compute(array) if cluster.is_dask_array(array) else array
    if np.ma.is_masked(array):
        return array.astype(np.float64).filled(np.nan)
    return np.asarray(array)
