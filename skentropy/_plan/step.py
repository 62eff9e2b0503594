"""A step gives columns for series. Steps are frozen dataclasses, equal when their arguments are."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from .._input import Stream
from .._work import Work
from .batch import Batch
from .result import Problem, Result, Verdict
from .traits import Meaning, Trait


class Column(NamedTuple):
    """What one column of a step holds."""

    source: "Step"  # the measure that computes it
    meaning: Meaning
    channels: tuple[int, ...] = ()  # those that it takes together; none if it is per channel
    named: tuple[int, ...] = ()  # those of them that its name starts with
    auxiliary: tuple[int, ...] = ()  # others that it reads but does not measure, such as a speed

    def add(self, trait: Trait) -> "Column":
        return Column(
            self.source, self.meaning.add(trait), self.channels, self.named, self.auxiliary
        )


def depend_on(columns: Sequence[Column], marked: np.ndarray, channels: Sequence[int]) -> np.ndarray:
    """Which values of each row take a marked series.

    `marked` has a column for each of `channels`, or only one if the columns are per channel.
    """
    if marked.shape[1] == 1:
        return np.repeat(marked, len(columns), axis=1)
    position = {channel: i for i, channel in enumerate(channels)}
    takes = np.zeros((len(channels), len(columns)), bool)
    for i, column in enumerate(columns):
        takes[[position[channel] for channel in column.channels], i] = True
    return marked @ takes


class Step:
    """A measure, a split, a union, or any other node of a plan."""

    @property
    def columns(self) -> tuple[Column, ...]:
        raise NotImplementedError

    @property
    def width(self) -> int:
        """The number of columns, which may be too many to list."""
        raise NotImplementedError

    @property
    def children(self) -> tuple["Step", ...]:
        return ()

    @property
    def template_length(self) -> int:
        """The samples in the longest template."""
        return max((child.template_length for child in self.children), default=1)

    @property
    def across_channels(self) -> bool:
        """Whether any of its columns has `channels`."""
        return any(child.across_channels for child in self.children)

    @property
    def follows_amplitude(self) -> bool:
        """Whether any of its measures takes a tolerance or classes from the amplitude."""
        return any(child.follows_amplitude for child in self.children)

    @property
    def adds_up(self) -> bool:
        """Whether, for each of its measures, the sum of tallies is that of the pooled series."""
        return all(child.adds_up for child in self.children)

    @property
    def cost(self) -> float:
        """Its share of the progress bar, beside that of a measure."""
        return sum(child.cost for child in self.children) or 1.0

    def evaluate(self, batch: Batch, work: Work) -> Result:
        """`batch.n_results` rows of results, in new arrays."""
        raise NotImplementedError

    @property
    def kin(self) -> Hashable:
        """The members of a union that have the same kin, other than None, run as one."""
        return None

    @classmethod
    def evaluate_together(cls, steps: Sequence[Any], batch: Batch, work: Work) -> Iterator[Result]:
        """The result of each of several steps of one kin."""
        raise NotImplementedError

    @property
    def streams(self) -> bool:
        """Whether a long series should come to `evaluate_stream`, rather than be read whole."""
        return False

    def evaluate_stream(self, stream: Stream, work: Work) -> Result:
        raise NotImplementedError

    def keep(self, columns: Sequence[int]) -> "Step":
        """The step that gives only these columns, which must rise. It may have lost their names."""
        return self if len(columns) == self.width else self._keep(columns)

    def _keep(self, columns: Sequence[int]) -> "Step":
        return Take.of(self, columns)

    def min_length(self, stretch: int = 1) -> int:
        """The samples needed for every column, with the delay multiplied by `stretch`."""
        return max(child.min_length(stretch) for child in self.children)

    def length_advice(self, length: int) -> str:
        """What to tell a user whose series of `length` samples was too short."""
        return f"at least {self.min_length():,} are needed"

    def verdict(self, problem: Problem) -> Verdict:
        """What the source of a column tells the user of its values that have a problem."""
        raise NotImplementedError


@dataclass(frozen=True)
class Adjusted(Step):
    """A step that only changes the result of another."""

    inner: Step

    @property
    def children(self) -> tuple[Step, ...]:
        return (self.inner,)

    @property
    def streams(self) -> bool:
        return self.inner.streams

    def adjust(self, result: Result) -> Result:
        raise NotImplementedError

    def evaluate(self, batch: Batch, work: Work) -> Result:
        return self.adjust(self.inner.evaluate(batch, work))

    def evaluate_stream(self, stream: Stream, work: Work) -> Result:
        return self.adjust(self.inner.evaluate_stream(stream, work))

    def length_advice(self, length: int) -> str:
        return self.inner.length_advice(length)


@dataclass(frozen=True)
class Take(Adjusted):
    """Some columns of a step that cannot compute fewer."""

    taken: tuple[int, ...]

    @classmethod
    def of(cls, inner: Step, columns: Sequence[int]) -> Step:
        return inner if len(columns) == inner.width else cls(inner, tuple(columns))

    @cached_property
    def columns(self) -> tuple[Column, ...]:
        return tuple(self.inner.columns[i] for i in self.taken)

    @property
    def width(self) -> int:
        return len(self.taken)

    def adjust(self, result: Result) -> Result:
        return result.columns(list(self.taken))

    def _keep(self, columns: Sequence[int]) -> Step:
        return Take(self.inner, tuple(self.taken[i] for i in columns))
