"""All the series of one call, and what their container says about them."""

import copy
from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from .._work import Work, cluster
from .naming import Naming
from .samples import WHOLE_SERIES
from .setups import Setup, compare
from .stream import Stream
from .view import ALL, View


@lru_cache(maxsize=64)
def _naming(n_channels: int, has_rows: bool, has_channels: bool) -> Naming:
    return Naming(tuple(range(n_channels)), has_rows, has_channels)


class Signals:
    """One view for an array, or one per item of a list."""

    source: Any = None  # the container
    name = "X"  # for messages
    channel_names: tuple[str, ...] | None = None  # where the container names its channels
    index: Any = None  # of its rows, where it has a pandas Index
    absent: np.ndarray | None = None  # a mask of the (row, channel) that are to give no values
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

    @property
    def setup(self) -> Setup:
        typical = sorted(self.lengths)[len(self.lengths) // 2]
        return Setup(self.name, self.n_channels, self.channel_names, self.sfreq, typical)

    def like(self, expected: Setup, needed: Collection[int] | None = None) -> "Signals":
        """These signals with the expected channels in their order, and with doubts on the rest."""
        order, notes = compare(self.setup, expected, needed)
        if not (order or notes):
            return self
        alike = copy.copy(self)
        for note in notes:
            alike.doubt(note)
        if order:
            alike._hold([view.select(ALL, order) for view in self.views])
            alike.channel_names = expected.channels
            alike.naming = self.naming._replace(channels=tuple(range(len(order))), origins=order)
        return alike

    def policy(self, nan_policy: str) -> str:
        """The policy to check samples by. Where channels may be absent, one may be all NaN."""
        return WHOLE_SERIES if nan_policy == "raise" and self.absent is not None else nan_policy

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
            marked.views[i] = replace(self.views[i], array=np.array(self.views[i].array, float))
        for i, first, last in self.bad_spans:
            marked.views[i].array[..., first:last] = np.nan
        return marked

    def with_auxiliary(self, channels: tuple[int, ...]) -> "Signals":
        """These signals, with gaps allowed in some channels that are not measured."""
        if not channels:
            return self
        marked = copy.copy(self)
        marked.naming = self.naming._replace(auxiliary=channels)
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
        if self.naming.channels[channel] in self.naming.auxiliary:
            nan_policy = "omit"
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
