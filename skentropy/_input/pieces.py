"""Dividing the series of a call into pieces that are read at once."""

from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

import numpy as np

from .._arguments import MAX_LENGTH
from .naming import Naming
from .samples import check_samples, unpadded_lengths
from .signals import Signals
from .stream import Stream
from .view import View

_SMALLEST_READ = 2**20  # samples; each read of a stored array has a cost of its own
_LARGEST_PIECE = 2**24  # samples, unless one series is longer


class Piece(NamedTuple):
    """Series of one length: their numbers, and the views that hold them."""

    numbers: np.ndarray
    length: int
    views: list[View]

    @property
    def size(self) -> int:
        return len(self.numbers) * self.length

    def read(self) -> np.ndarray:
        if len(self.views) == 1:
            return self.views[0].read()
        return np.concatenate([view.read() for view in self.views])

    def detached(self) -> "Piece":
        """The same series without the rest of their arrays, to send to another process."""
        return self._replace(views=[view.detached() for view in self.views])


def divide(
    signals: Signals, samples: int, stream_above: int, nan_policy: str, whole_rows: bool = False
) -> tuple[list[Piece], list[Stream]]:
    """Pieces of about `samples`, and a stream for each series longer than `stream_above`."""
    pieces: list[Piece] = []
    streams: list[Stream] = []
    for row, view in enumerate(signals.views):
        n_rows, n_channels, length = view.shape
        first, last = row * n_channels, (row + n_rows) * n_channels
        if length > stream_above:
            streams += [signals.stream(number, nan_policy) for number in range(first, last)]
        elif (last - first) * length <= samples:
            pieces.append(Piece(np.arange(first, last), length, [view]))
        else:
            pieces += _cut(view, row, samples, whole_rows)
    return (pieces if len(signals.views) == 1 else list(_bundle(pieces, samples))), streams


def check_length(signals: Signals, streamed: bool) -> None:
    """Refuse a series that is too long to hold in memory."""
    if not streamed and max(signals.lengths) > MAX_LENGTH:
        raise ValueError(
            f"A series has {max(signals.lengths):,} samples, and at most {MAX_LENGTH:,} can be "
            "measured at once. Use MCSampEn or Windowed, which read a series piece by piece."
        )


def check_ahead(signals: Signals, nan_policy: str) -> int:
    """Refuse bad samples in memory before any work starts. Stored ones are checked as read.

    Returns the length of the shortest series, less any padding that it has seen.
    """
    shortest = min(signals.lengths)
    if signals.in_memory and any(view.may_have_gaps for view in signals.views):
        pieces, streams = divide(signals, 2**18, 2**22, nan_policy)
        for piece in pieces:
            raw = piece.read()
            has_gaps = check_series(raw, piece.numbers, signals.naming, nan_policy)
            if has_gaps and nan_policy == "omit":  # otherwise a padded series has no values
                lengths = unpadded_lengths(raw)
                shortest = int(lengths[lengths > 0].min(initial=shortest))
        for stream in streams:
            for _ in stream.stretches():
                pass
    return shortest


def check_series(raw: np.ndarray, numbers: np.ndarray, naming: Naming, nan_policy: str) -> bool:
    """`check_samples` for the series with these numbers."""
    if naming.auxiliary:
        plain = naming._replace(auxiliary=())
        if not check_series(raw, numbers, plain, "omit"):
            return False
        measured = ~np.isin(naming.channels_of(numbers), naming.auxiliary)
        check_series(raw[measured], numbers[measured], plain, nan_policy)
        return True
    return check_samples(raw, nan_policy, lambda row, i: f"{naming(numbers[row])}sample {i}")


def _cut(view: View, first_row: int, samples: int, whole_rows: bool) -> Iterator[Piece]:
    n_rows, n_channels, length = view.shape
    chunk_rows, chunk_channels, _ = view.chunks or (1, 1, 1)
    if not isinstance(view.array, np.ndarray):
        samples = max(samples, _SMALLEST_READ)

    def step(size: int, chunk: int) -> int:
        """How many things of `size` samples to take: whole chunks, if those are not too large."""
        wanted = -(-max(samples // size, 1) // chunk) * chunk
        return min(wanted, max(_LARGEST_PIECE // size, 1))

    row_step = step(n_channels * length, chunk_rows)
    channel_step = n_channels if whole_rows or row_step > 1 else step(length, chunk_channels)
    for row in range(0, n_rows, row_step):
        for channel in range(0, n_channels, channel_step):
            part = view.select(slice(row, row + row_step), slice(channel, channel + channel_step))
            first = (first_row + row) * n_channels + channel
            yield Piece(np.arange(first, first + part.shape[0] * part.shape[1]), length, [part])


def _bundle(pieces: list[Piece], samples: int) -> Iterator[Piece]:
    """Join small pieces of equal length, so that kernels get whole batches."""
    for length, group in groupby(sorted(pieces, key=lambda p: p.length), lambda p: p.length):
        same = list(group)
        count = max(samples // same[0].size, 1)
        for first in range(0, len(same), count):
            joined = same[first : first + count]
            numbers = np.concatenate([piece.numbers for piece in joined])
            yield Piece(numbers, length, [view for piece in joined for view in piece.views])
