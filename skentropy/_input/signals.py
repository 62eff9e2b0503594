"""All the series of one call, and what their container says about them."""

import copy
import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from .._work import Work, cluster
from .naming import Naming
from .stream import Stream
from .view import ALL, View

_SAME_RATE = 1e-3  # clocks that differ by less than this share have one rate


def is_same_rate(one: float | None, other: float) -> bool:
    return one is not None and math.isclose(one, other, rel_tol=_SAME_RATE)


@lru_cache(maxsize=64)
def _naming(n_channels: int, has_rows: bool, has_channels: bool) -> Naming:
    return Naming(tuple(range(n_channels)), has_rows, has_channels)


class Signals:
    """One view for an array, or one per item of a list."""

    channel_names: list[str] | None = None  # where the container names its channels
    sfreq: float | None = None  # where the container knows its rate
    bad_spans: Sequence[tuple[int, int, int]] = ()  # each one's view, first and last sample
    doubts: tuple[str, ...] = ()  # what to tell the user about this input
    looks_transposed = False
    is_tall_frame = False  # one that a function got, with no word on the axis

    def __init__(self, views: list[View], layout: str, has_rows: bool = True) -> None:
        self.layout = layout  # "table": the columns are time steps; "series"; or "channels"
        self.naming = _naming(views[0].shape[1], has_rows, layout == "channels")
        self._hold(views)

    def _hold(self, views: list[View]) -> None:
        rows_each, self.n_channels, _ = views[0].shape
        self.views, self.lengths = views, [view.shape[2] for view in views]
        self.n_rows = rows_each * len(views)
        self.n_series = self.n_rows * self.n_channels
        self.size = sum(self.lengths) * rows_each * self.n_channels  # samples

    @property
    def in_memory(self) -> bool:
        return all(view.in_memory for view in self.views)

    def doubt(self, message: str | None) -> None:
        if message and message not in self.doubts:
            self.doubts += (message,)

    def under(self, nan_policy: str) -> "Signals":
        """These signals, with their bad spans as gaps if the policy allows for gaps."""
        if not self.bad_spans:
            return self
        marked = copy.copy(self)
        if nan_policy == "raise":
            view, first, _ = self.bad_spans[0]
            row = f"row {view}, " * (len(self.views) > 1)
            marked.doubt(
                f"{len(self.bad_spans):,} span(s) annotated as BAD were measured like the rest, "
                f'first at {row}sample {first:,}. Pass nan_policy="omit" to leave them out.'
            )
            return marked
        marked.views = list(self.views)
        for i in {view for view, _, _ in self.bad_spans}:
            marked.views[i] = View(np.array(self.views[i].array, np.float64), self.views[i].axes)
        for i, first, last in self.bad_spans:
            marked.views[i].array[..., first:last] = np.nan
        return marked

    def only(self, channels: tuple[int, ...]) -> "Signals":
        """The same rows with some of their channels, which keep their names in messages."""
        if len(channels) == self.n_channels:
            return self
        some = copy.copy(self)
        some._hold([view.select(ALL, channels) for view in self.views])
        some.naming = self.naming._replace(channels=channels)
        return some

    def stream(self, number: int, nan_policy: str) -> Stream:
        """One series, to be read a little at a time."""
        row, channel = divmod(number, self.n_channels)
        view, row = (self.views[row], 0) if len(self.views) > 1 else (self.views[0], row)
        line = view.select(slice(row, row + 1), slice(channel, channel + 1))
        return Stream(line, view.shape[2], nan_policy, number, self.naming)

    def length_of(self, number: int) -> int:
        """The length of one series, without any padding."""
        stream = self.stream(number, "omit")
        if np.isnan(stream.read(stream.length - 1, stream.length)[0]):
            stream.survey(Work())
        return stream.length

    def client(self) -> Any:
        """The client of the cluster that computes these arrays, if there is one."""
        for view in self.views:
            if not cluster.is_dask_array(view.array):
                return None
        return cluster.running_client()
