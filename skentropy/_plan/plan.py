"""A step, and which of its columns are wanted for which channels."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .._arguments import MAX_COLUMNS, ArgumentError
from .measure import Measure
from .result import Result
from .step import Column, Step, depend_on
from .traits import Feature
from .union import Union
from .unused import find_notes

# Threads queue for the GIL between kernels, so batches are large, unless templates are long.
_BATCH_COORDINATES = 2**22

_SMEARING = ("band", "envelope", "mode")  # the traits of parts that spread one sample over many

ACROSS = -1  # stands for the channel of a column that takes several


class Task(NamedTuple):
    """One pass over the input: a step on each of some channels, or on all of them together."""

    step: Step
    channels: tuple[int, ...]
    together: int  # how many series give one row of results
    batch_size: int  # samples


class Plan:
    """Output i is column `outputs[i, 1]` of `step`, for channel `outputs[i, 0]`."""

    def __init__(self, step: Step, outputs: np.ndarray) -> None:
        self.step, self.outputs = step, outputs

    @classmethod
    def whole(cls, step: Step, n_channels: int) -> "Plan":
        """All columns: channel by channel, then those across channels, pair by pair."""
        check_width(step.width)
        groups: dict[tuple[int, ...], list[int]] = {}
        if step.across_channels:
            for i, column in enumerate(step.columns):
                groups.setdefault(column.channels, []).append(i)
        own = np.array(groups.pop((), []), np.intp) if groups else np.arange(step.width)
        possible = [group for channels, group in groups.items() if max(channels) < n_channels]
        across = np.array([i for group in possible for i in group], np.intp)
        channels = np.r_[np.repeat(np.arange(n_channels), own.size), np.full(across.size, ACROSS)]
        return cls(step, np.column_stack([channels, np.r_[np.tile(own, n_channels), across]]))

    @classmethod
    def beside(cls, plans: Sequence["Plan"]) -> "Plan":
        """The outputs of each plan in turn."""
        union = Union(tuple(plan.step for plan in plans))
        shifted = [p.outputs + np.array([0, i]) for p, i in zip(plans, union.starts, strict=False)]
        return cls(union, np.concatenate(shifted))

    def keep(self, outputs: Sequence[int] | np.ndarray) -> "Plan":
        """The plan that computes only these outputs, and reads only the channels they need."""
        return Plan(self.step, self.outputs[np.asarray(outputs, np.intp)])

    def __len__(self) -> int:
        return len(self.outputs)

    def locate(self, output: int) -> tuple[int | None, Column]:
        """The channel of an output, unless it takes several, and its column."""
        channel, column = self.outputs[output].tolist()
        return None if channel == ACROSS else channel, self.step.columns[column]

    def depend_on(self, marked: np.ndarray) -> np.ndarray:
        """Which outputs of each row take a series that is marked, in a mask of (row, channel)."""
        channels, columns = self.outputs.T
        found, across = marked[:, channels], channels == ACROSS
        if across.any():
            own = [self.step.columns[i] for i in columns[across]]
            found[:, across] = depend_on(own, marked, range(marked.shape[1]))
        return found

    def features(self, channels: Sequence[str] | None) -> list[Feature]:
        """What each output holds, given the names of the channels if there is a channel axis."""
        columns, features = self.step.columns, []
        for channel, i in self.outputs.tolist():
            own = columns[i].named if channel == ACROSS else (channel,)
            names = tuple([channels[c] for c in own]) if channels else ()
            features.append(Feature(columns[i].meaning, names))
        return features

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """What to tell the user about the arguments."""
        return tuple(dict.fromkeys(find_notes(self.step)))

    @cached_property
    def resists_outliers(self) -> np.ndarray:
        """A mask of the outputs that a few outliers hardly change."""
        resist = [
            isinstance(column.source, Measure)
            and column.source.resists_outliers
            and not any(trait.kind in _SMEARING for trait in column.meaning.traits)
            for column in self.step.columns
        ]
        return np.array(resist)[self.outputs[:, 1]]

    @cached_property
    def channels(self) -> frozenset[int]:
        """Those that any output reads."""
        return frozenset(channel for task in self.tasks for channel in task.channels)

    @cached_property
    def auxiliary(self) -> tuple[int, ...]:
        """The channels that are read but not measured. Their gaps are the measure's concern."""
        if not self.step.across_channels:
            return ()
        columns = [column for task in self.tasks for column in task.step.columns]
        measured = {c for column in columns for c in column.channels}
        return tuple(self.channels - measured - set(self.outputs[:, 0].tolist()))

    @cached_property
    def _schedule(self) -> tuple[list[Task], np.ndarray | None]:
        """The tasks, and each output's place among their columns unless that is its own."""
        by_channel = np.lexsort(self.outputs.T[::-1])
        channels, starts = np.unique(self.outputs[by_channel, 0], return_index=True)
        groups: dict[tuple[bool, tuple[int, ...]], dict[int, np.ndarray]] = {}
        for channel, outputs in zip(
            channels.tolist(), np.split(by_channel, starts[1:]), strict=True
        ):
            wanted = tuple(self.outputs[outputs, 1].tolist())
            groups.setdefault((channel == ACROSS, wanted), {})[channel] = outputs
        tasks = []
        for (across, wanted), members in groups.items():
            step = self.step.keep(wanted)
            needed = _read_by(step) if across else members
            tasks.append(
                Task(
                    step,
                    tuple(sorted(needed)),
                    len(needed) if across else 1,
                    _BATCH_COORDINATES // max(step.template_length, 8),
                )
            )
        computed = np.concatenate([own for group in groups.values() for own in group.values()])
        return tasks, None if (np.diff(computed) > 0).all() else np.argsort(computed)

    @cached_property
    def tasks(self) -> list[Task]:
        return self._schedule[0]

    def arrange(self, results: Sequence[Result]) -> Result:
        """The outputs, from the result of each task with a row per row of the input."""
        joined, places = Result.join(results, 1), self._schedule[1]
        return joined if places is None else joined.columns(places)


def _read_by(step: Step) -> set[int]:
    return {c for column in step.columns for c in column.channels + column.auxiliary}


def check_width(width: int) -> None:
    if width > MAX_COLUMNS:
        raise ArgumentError(
            f"This would give {width:,} columns per channel, and the limit is {MAX_COLUMNS:,}. Ask "
            "for fewer scales, levels or windows."
        )
