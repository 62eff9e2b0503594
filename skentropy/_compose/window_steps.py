"""The steps behind `Windowed`: a step on each window, and what becomes of its results."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .._input import Signals, Stream
from .._input.amplitude import root_mean_square
from .._plan.batch import PIECE_SAMPLES, Batch
from .._plan.outliers import evaluate_recorded
from .._plan.result import Problem, Result
from .._plan.split import Part
from .._plan.step import Column, Step, Take
from .._plan.traits import Trait
from .._plan.unknown import Run, Unknown
from .._work import Work

_SUMMARIES: dict[str, Callable[..., np.ndarray]] = {
    "mean": np.mean,
    "std": np.std,
    "min": np.min,
    "max": np.max,
    "median": np.median,
    "rms": root_mean_square,  # only to learn an SD
}


@dataclass(frozen=True)
class Windows(Part):
    size: int
    hop: int

    wrapper = "Windowed"

    def length(self, source_length: int) -> int:
        return self.size

    def count(self, source_length: int) -> int:
        return max((source_length - self.size) // self.hop + 1, 0)

    def learner(self, inner: Step) -> Step:
        return Summaries(self, inner, ("rms",))

    def apply(self, inner: Step, batch: Batch, work: Work) -> Result:
        """Results of shape (row, window, column)."""
        count, together = self.count(batch.length), batch.together
        if count == 0:
            return Result.missing(batch.n_results, 0).reshape(batch.n_results, 0, inner.width)
        windows = sliding_window_view(batch.values, self.size, axis=1)[:, :: self.hop]
        total, at_once = batch.n_results * count, max(PIECE_SAMPLES // (self.size * together), 1)

        def some(first: int, work: Work) -> Result:
            rows, places = np.divmod(np.arange(first, min(first + at_once, total)), count)
            series = (rows[:, np.newaxis] * together + np.arange(together)).ravel()
            cut = batch.afresh(windows[series, places.repeat(together)], series)
            return evaluate_recorded(inner, cut, work)

        results = work.map(some, range(0, total, at_once))
        return Result.join(results, 0).reshape(batch.n_results, count, -1)

    def apply_to_stream(self, inner: Step, stream: Stream, work: Work) -> Result:
        results = [Result.missing(1, 0).reshape(1, 0, inner.width)]
        pending, skip = np.empty(0), 0
        for stretch, portion in work.in_turn(stream.stretches(), stream.n_stretches):
            pending = np.concatenate([pending, stretch[skip:]])
            skip = max(skip - stretch.size, 0)
            if used := self.count(pending.size) * self.hop:
                batch = Batch.of(pending[np.newaxis], np.array([stream.number]), stream.naming)
                results.append(self.apply(inner, batch, portion))
                pending, skip = pending[used:], max(used - pending.size, 0)
        return Result.join(results, 1)

    def length_advice(self, inner: Step, length: int) -> str:
        if length < self.size:
            return f"a window takes size={self.size:,}"
        return f"a window has size={self.size:,}, where {inner.length_advice(self.size)}"


@dataclass(frozen=True)
class _OnWindows(Step):
    """Gives the columns of `inner` once for each of its traits."""

    windows: Windows
    inner: Step

    @property
    def traits(self) -> Sequence[Trait]:
        raise NotImplementedError

    def conclude(self, by_window: Result) -> Result:
        raise NotImplementedError

    @property
    def children(self) -> tuple[Step, ...]:
        return (self.inner,)

    @cached_property
    def columns(self) -> tuple[Column, ...]:
        inner = self.inner.columns
        return tuple(column.add(trait) for trait in self.traits for column in inner)

    def evaluate(self, batch: Batch, work: Work) -> Result:
        return self.conclude(self.windows.apply(self.inner, batch, work))

    @property
    def streams(self) -> bool:
        return True

    def evaluate_stream(self, stream: Stream, work: Work) -> Result:
        return self.conclude(self.windows.apply_to_stream(self.inner, stream, work))

    def length_advice(self, length: int) -> str:
        return self.windows.length_advice(self.inner, length)


@dataclass(frozen=True)
class Summaries(_OnWindows):
    names: tuple[str, ...]

    @property
    def traits(self) -> Sequence[Trait]:
        return [Trait.named("summary", name) for name in self.names]

    @property
    def width(self) -> int:
        return len(self.names) * self.inner.width

    def conclude(self, by_window: Result) -> Result:
        rows, count, _ = by_window.values.shape
        if count == 0:
            return Result.missing(rows, self.width, Problem.TOO_SHORT)
        summaries = [_SUMMARIES[name] for name in self.names]
        # Windows go last, so that a series' sums round the same in any batch.
        values, problems = (np.ascontiguousarray(array.swapaxes(1, 2)) for array in by_window)
        found = np.stack([summarise(values, axis=2) for summarise in summaries], axis=1)
        worst = problems.max(axis=2)
        emptied = problems == Problem.GAPS
        for row, column in np.argwhere(emptied.any(axis=2) & ~emptied.all(axis=2)):
            kept = ~emptied[row, column]
            found[row, :, column] = [f(values[row, column, kept], axis=0) for f in summaries]
            worst[row, column] = problems[row, column, kept].max()
        return Result(found.reshape(rows, -1), np.tile(worst, len(summaries)))

    def _keep(self, columns: Sequence[int]) -> Step:
        (names, name_of), (own, own_of) = (
            np.unique(which, return_inverse=True) for which in np.divmod(columns, self.inner.width)
        )
        inner = self.inner.keep(own.tolist())
        fewer = Summaries(self.windows, inner, tuple(self.names[i] for i in names))
        return Take.of(fewer, (name_of * own.size + own_of).tolist())


@dataclass(frozen=True)
class WindowCount(Unknown):
    """That of the longest series in `fit`."""

    windows: Windows

    attribute = "n_windows_"

    @classmethod
    def learn(cls, asked: Sequence["WindowCount"], signals: Signals, run: Run) -> int:
        return max(asked[0].windows.count(max(signals.lengths)), 1)

    @classmethod
    def recall(cls, stored: Any, n_channels: int) -> Sequence[Any]:
        return [stored]


@dataclass(frozen=True)
class EachWindow(_OnWindows):
    count: Any  # a number once it is filled in

    @property
    def traits(self) -> Sequence[Trait]:
        return [Trait.numbered("window", index) for index in range(self.count)]

    @property
    def width(self) -> int:
        return self.count * self.inner.width

    def conclude(self, by_window: Result) -> Result:
        rows, count, width = by_window.values.shape
        if count > self.count:
            raise ValueError(
                f"A series has {count:,} windows, but summary=None was fitted with "
                f"{self.count:,}. Fit on the longest series, or use a summary."
            )
        absent = Result.missing(rows, self.width - count * width, Problem.TOO_SHORT)
        return Result.join([by_window.reshape(rows, count * width), absent], 1)

    def _keep(self, columns: Sequence[int]) -> Step:
        window_of, inner = np.divmod(columns, self.inner.width)
        own, own_of = np.unique(inner, return_inverse=True)
        fewer = EachWindow(self.windows, self.inner.keep(own.tolist()), self.count)
        return Take.of(fewer, (window_of * own.size + own_of).tolist())

    def length_advice(self, length: int) -> str:
        held = self.windows.count(length)
        if 0 < held < self.count:
            return f"it holds {held:,} of the {self.count:,} windows seen in fit"
        return super().length_advice(length)
