"""All the series of one call, and their division into pieces that are read at once."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from .._arguments import MAX_LENGTH
from .._work import Work, cluster
from .samples import check_samples
from .stream import Stream
from .view import View

LOPSIDED = 8  # this many times more series than samples suggests a wrong time axis
_SMALLEST_READ = 2**20  # samples; each read of a stored array has a cost of its own
_LARGEST_SLAB = 2**24  # samples, unless one series is longer


class Naming(NamedTuple):
    """Names a series for the user. Series are numbered row by row, then channel by channel."""

    n_channels: int
    has_rows: bool
    has_channels: bool

    def __call__(self, series: int) -> str:
        row, channel = divmod(int(series), self.n_channels)
        return f"row {row}, " * self.has_rows + f"channel {channel}, " * self.has_channels


class Piece(NamedTuple):
    """Series of one length: their numbers, and the parts of views that hold them."""

    series: np.ndarray
    length: int
    parts: list[tuple[View, slice, slice]]

    @property
    def size(self) -> int:
        return len(self.series) * self.length

    def read(self) -> np.ndarray:
        rows = [view.select(rows, channels).read() for view, rows, channels in self.parts]
        return rows[0] if len(rows) == 1 else np.concatenate(rows)

    def detached(self) -> "Piece":
        """The same series without the rest of their arrays, to send to another process."""
        whole = slice(None)
        parts = [(view.select(rows, channels), whole, whole) for view, rows, channels in self.parts]
        return self._replace(parts=parts)


@dataclass
class Signals:
    """One view for an array, or one per item of a list."""

    views: list[View]
    layout: str  # "table": the columns are time steps; "series": any lengths; "channels"
    has_rows: bool = True
    channel_names: list[str] | None = None  # those of MNE's containers
    is_tall_frame: bool = False  # so that time probably runs down it
    known_clean: bool = False  # whether `check` has seen every sample, and found no gap

    def __post_init__(self) -> None:
        self.n_rows = sum(view.shape[0] for view in self.views)
        self.n_channels = self.views[0].shape[1]
        self.n_series = self.n_rows * self.n_channels
        self.in_memory = all(view.in_memory for view in self.views)
        self.naming = Naming(self.n_channels, self.has_rows, self.layout == "channels")

    @property
    def lengths(self) -> list[int]:
        """One for each view."""
        return [view.shape[2] for view in self.views]

    def length_of(self, series: int) -> int:
        """The length of one series, without any padding."""
        row, channel = divmod(series, self.n_channels)
        view, row = (self.views[row], 0) if len(self.views) > 1 else (self.views[0], row)
        record = Stream(view, row, channel, view.shape[2])
        if np.isnan(record.read(record.length - 1, record.length)[0]):
            record.survey(Work())
        return record.length

    def client(self) -> Any:
        """The client of the cluster that computes these arrays, if there is one."""
        is_dask = all(cluster.is_dask_array(view.array) for view in self.views)
        return cluster.running_client() if is_dask else None

    def check(self, nan_policy: str, streamed: bool) -> None:
        """Refuse too long a series, and bad samples in memory. Stored ones are checked as read."""
        if not streamed and max(self.lengths) > MAX_LENGTH:
            raise ValueError(
                f"A series has {max(self.lengths):,} samples, and at most {MAX_LENGTH:,} can be "
                "measured at once. Use MCSampEn or Windowed, which read a series piece by piece."
            )
        if self.in_memory and any(view.may_have_gaps for view in self.views):
            pieces, records = self.divide(2**18, 2**22, nan_policy)
            for piece in pieces:
                check_series(piece.read(), piece.series, self.naming, nan_policy)
            for _, record in records:
                for _ in record.stretches():
                    pass
            self.known_clean = nan_policy == "raise"

    def divide(
        self, samples: int, stream_above: int | None, nan_policy: str
    ) -> tuple[list[Piece], list[tuple[int, Stream]]]:
        """Slabs of about `samples`, and a numbered record for each series above `stream_above`."""
        pieces: list[Piece] = []
        records = []
        for first_row, view in enumerate(self.views):
            n_rows, n_channels, length = view.shape
            if stream_above is not None and length > stream_above:
                for row, channel in np.ndindex(n_rows, n_channels):
                    series = (first_row + row) * n_channels + channel
                    name = self.naming(series)
                    records.append((series, Stream(view, row, channel, length, nan_policy, name)))
            else:
                pieces.extend(_cut(view, first_row, samples))
        return (pieces if len(self.views) == 1 else list(_bundle(pieces, samples))), records


def check_series(raw: np.ndarray, series: np.ndarray, naming: Naming, nan_policy: str) -> bool:
    """`check_samples` for the rows of a piece."""
    return check_samples(raw, nan_policy, lambda row, i: f"{naming(series[row])}sample {i}")


def _cut(view: View, first_row: int, samples: int) -> Iterator[Piece]:
    n_rows, n_channels, length = view.shape
    chunk_rows, chunk_channels, _ = view.chunks or (1, 1, 1)
    if not isinstance(view.array, np.ndarray):
        samples = max(samples, _SMALLEST_READ)

    def step(size: int, chunk: int) -> int:
        """How many things of `size` samples to take: whole chunks, if those are not too large."""
        wanted = -(-max(samples // size, 1) // chunk) * chunk
        return min(wanted, max(_LARGEST_SLAB // size, 1))

    row_step = step(n_channels * length, chunk_rows)
    channel_step = n_channels if row_step > 1 else step(length, chunk_channels)
    for row in range(0, n_rows, row_step):
        rows = slice(row, min(row + row_step, n_rows))
        for channel in range(0, n_channels, channel_step):
            channels = slice(channel, min(channel + channel_step, n_channels))
            first = (first_row + row) * n_channels + channel
            count = (rows.stop - row) * (channels.stop - channel)
            yield Piece(np.arange(first, first + count), length, [(view, rows, channels)])


def _bundle(pieces: list[Piece], samples: int) -> Iterator[Piece]:
    """Join small pieces of equal length, so that kernels get whole batches."""
    for length, group in groupby(sorted(pieces, key=lambda s: s.length), lambda s: s.length):
        same = list(group)
        count = max(samples // same[0].size, 1)
        for first in range(0, len(same), count):
            joined = same[first : first + count]
            series = np.concatenate([piece.series for piece in joined])
            yield Piece(series, length, [part for piece in joined for part in piece.parts])
