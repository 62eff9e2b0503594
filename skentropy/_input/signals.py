"""All the series of one call, and what their container says about them."""

import copy
from typing import Any

import numpy as np

from .._work import Work, cluster
from .naming import Naming
from .stream import Stream
from .view import ALL, View

LOPSIDED = 8  # this many times more series than samples suggests a wrong time axis


class Signals:
    """One view for an array, or one per item of a list."""

    channel_names: list[str] | None = None  # where the container names its channels
    sfreq: float | None = None  # where the container knows its rate
    is_tall_frame = False  # so that time probably runs down it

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
