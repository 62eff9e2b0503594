"""All the series of one call, and what their container says about them."""

import copy
from collections.abc import Sequence
from typing import Any

import numpy as np

from .._work import Work, cluster
from .naming import Naming
from .stream import Stream
from .view import ALL, View


class Signals:
    """One view for an array, or one per item of a list."""

    channel_names: list[str] | None = None  # where the container names its channels
    sfreq: float | None = None  # where the container knows its rate
    bad_spans: Sequence[tuple[int, int, int]] = ()  # each one's view, first and last sample
    doubts: tuple[str, ...] = ()  # what to tell the user about this input
    looks_transposed = False
    is_tall_frame = False  # one that a function got, with no word on the axis

    def __init__(self, views: list[View], layout: str, has_rows: bool = True) -> None:
        self.views = views
        self.layout = layout  # "table": the columns are time steps; "series"; or "channels"
        self.n_channels = views[0].shape[1]
        self.n_rows = len(views) if len(views) > 1 else views[0].shape[0]
        self.lengths = [view.shape[2] for view in views]
        self.naming = Naming(tuple(range(self.n_channels)), has_rows, layout == "channels")

    @property
    def n_series(self) -> int:
        return self.n_rows * self.n_channels

    @property
    def size(self) -> int:
        """The number of samples."""
        return sum(self.lengths) * self.n_series // len(self.views)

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
        some.views = [view.select(ALL, channels) for view in self.views]
        some.n_channels, some.naming = len(channels), self.naming._replace(channels=channels)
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
