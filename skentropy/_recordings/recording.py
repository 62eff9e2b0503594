"""One continuous recording, whatever it came in, which is read a span at a time."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from .._input import to_samples
from .._input.mne_objects import annotated_spans, is_bad, is_joint_mark, joints, stimulus_channels
from .._input.numbers import as_numbers
from .._input.samples import unpadded_lengths
from .._input.view import View
from .clock import Clock, agreed_rate

Span = tuple[int, int, str]  # the first sample, the one after the last, and a description


@dataclass(frozen=True, eq=False)
class Recording:
    """Samples of shape (channel, time), and what is known about them."""

    name: str  # for messages, as in "record 3" or "machine 'a'"
    length: int
    n_channels: int
    read: Callable[[int, int], np.ndarray]  # float64 in a new array, from one position to another
    has_channels: bool = True  # False for a lone signal, whose windows get no channel axis
    channel_names: list[Any] | None = None
    clock: Clock = field(default_factory=Clock)
    plain_clock: Clock | None = None  # the one without stamps, if those were read from text
    annotations: Sequence[Span] | None = None  # those of an MNE Raw, by their start
    bad_spans: Sequence[tuple[int, int]] = ()  # those of them that mark it as bad; some are empty
    triggers: Sequence[str] = ()  # the names of its channels that hold event codes
    key: tuple = ()  # its ids in a long table
    rows: Any = None  # where its samples, as they were given, are in that table
    original_positions: Callable[[np.ndarray], np.ndarray] = np.asarray  # before any resampling

    def run_bounds(self) -> np.ndarray:
        """Where each unbroken run starts, and then where the last one ends."""
        holes = np.asarray(self.clock.holes, np.int64)
        return np.r_[0, holes[(holes > 0) & (holes < self.length)], self.length]

    @cached_property
    def bad_edges(self) -> np.ndarray:
        """The starts of the bad spans, and their ends. Each row is sorted, to be searched."""
        return np.sort(np.array(self.bad_spans, np.int64).reshape(-1, 2).T)

    def bad_between(self, first: int, last: int) -> np.ndarray:
        """Spans that together cover the bad samples from `first` up to `last`."""
        starts, ends = self.bad_edges
        return self.bad_edges.T[
            np.searchsorted(ends, first, "right") : np.searchsorted(starts, last)
        ]

    def reordered(self, order: list[int]) -> "Recording":
        """The same with only these channels."""
        names = self.channel_names and [self.channel_names[channel] for channel in order]
        return replace(
            self,
            read=lambda first, last: self.read(first, last)[order],
            n_channels=len(order),
            channel_names=names,
        )

    def unpadded(self) -> "Recording":
        """The same without the NaN at its end."""
        if not np.isnan(self.read(self.length - 1, self.length)).all():
            return self
        return replace(self, length=int(unpadded_lengths(self.read(0, self.length)).max()))


class Records(NamedTuple):
    """The recordings of one container; those of a long table by rising id."""

    recordings: list[Recording]
    id_names: list[Any]  # those of a long table
    labels: list[np.ndarray]  # each recording's own part of the column of labels, if there is one


def from_view(
    view: View, row: int, has_channels: bool, sfreq: float | None, name: str
) -> Recording:
    """One row of an array, which stays where it is stored."""

    def read(first: int, last: int) -> np.ndarray:
        return to_samples(view.select(slice(row, row + 1), slice(None), slice(first, last)).read())

    _, n_channels, length = view.shape
    return Recording(name, length, n_channels, read, has_channels, clock=Clock(sfreq))


def is_raw(value: Any) -> bool:
    return any(kind.__name__ == "BaseRaw" for kind in type(value).__mro__)


def from_raw(raw: Any, sfreq: float | None, name: str) -> Recording:
    """An MNE Raw, which stays on disk unless it was loaded."""

    def read(first: int, last: int) -> np.ndarray:
        return to_samples(as_numbers(raw.get_data(start=first, stop=last), name))

    agreed_rate(raw.info["sfreq"], sfreq, name)
    spans = sorted(annotated_spans(raw), key=lambda span: (span[0], -span[1]))
    return Recording(
        name,
        int(raw.n_times),
        len(raw.ch_names),
        read,
        channel_names=list(map(str, raw.ch_names)),
        clock=Clock(float(raw.info["sfreq"]), joints(raw)),
        annotations=[span for span in spans if not is_joint_mark(span[2])],
        bad_spans=[(first, last) for first, last, text in spans if is_bad(text)],
        triggers=stimulus_channels(raw),
    )
