"""One task on one piece or stream: batches, gaps and the store. It can travel to a worker."""

import hashlib
import time
from collections.abc import Callable, Hashable, Iterable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from .._input import Naming, Stream
from .._input.pieces import Piece, check_series
from .._input.samples import as_samples, unpadded_lengths
from .._plan.batch import Batch
from .._plan.outliers import evaluate_recorded
from .._plan.result import Problem, Result
from .._plan.step import Step, depend_on
from .._work import Work
from .store import STORE

_PATIENCE = 0.05  # seconds


def checking_if_slow(
    results: Iterable[Result], count: int, check: Callable[[], Any] | None
) -> Iterator[Result]:
    """Each batch checks its own samples. `check` looks at all, once the results prove to be slow.

    So bad data near the end does not waste a long wait, and a quick call reads its input once.
    """
    deadline = time.perf_counter() + _PATIENCE
    for done, result in enumerate(results, 1):
        yield result
        if check and done < count and time.perf_counter() > deadline:
            check()
            check = None


class Job(NamedTuple):
    step: Step
    together: int  # how many series give one row of results
    batch_size: int  # samples
    naming: Naming
    nan_policy: str
    uses_store: bool

    def on_piece(self, piece: Piece, work: Work) -> Result:
        raw = piece.read()
        measure = self._look_up if self.uses_store else self._compute
        if raw.size <= self.batch_size:
            return measure(self.step, raw, piece.numbers, work)
        count = max(self.batch_size // (piece.length * self.together), 1) * self.together
        firsts = range(0, len(raw), count)
        check = partial(check_series, raw, piece.numbers, self.naming, self.nan_policy)

        def on_batch(first: int, work: Work) -> Result:
            rows = slice(first, first + count)
            return measure(self.step, raw[rows], piece.numbers[rows], work)

        def join(results: Iterator[Result]) -> Result:
            return Result.join(checking_if_slow(results, len(firsts), check), 0)

        return work.map(on_batch, firsts, join)

    def on_stream(self, stream: Stream, work: Work) -> Result:
        if not self.uses_store:
            return self._compute_stream(self.step, stream, work)
        key = self._key(stream.stretches(), stream.number)
        return STORE.fetch(
            [key], self.step, lambda step, _: self._compute_stream(step, stream, work)
        )

    def _look_up(self, step: Step, raw: np.ndarray, numbers: np.ndarray, work: Work) -> Result:
        positions = np.arange(len(raw)).reshape(-1, self.together)

        def compute(missing: Step, rows: list[int]) -> Result:
            series = positions[rows].ravel()
            with work.portion(len(rows) / len(positions)) as portion:
                return self._compute(missing, raw[series], numbers[series], portion)

        groups = raw.reshape(len(positions), self.together, -1)
        firsts = numbers[:: self.together].tolist()
        keys = [self._key([group], first) for group, first in zip(groups, firsts, strict=True)]
        return STORE.fetch(keys, step, compute)

    def _key(self, stretches: Iterable[np.ndarray], number: int) -> Hashable:
        """All that decides the values, apart from the step."""
        digest = hashlib.sha256()
        for stretch in stretches:
            # Hashing is most of the cost of a hit, and int16 has a quarter of float64's bytes.
            digest.update(stretch.dtype.str.encode())
            digest.update(stretch.tobytes())
        first = number % len(self.naming.channels)
        channels = self.naming.channels[first : first + self.together]
        return self.nan_policy, channels, digest.digest()

    def _compute(self, step: Step, raw: np.ndarray, numbers: np.ndarray, work: Work) -> Result:
        batch = Batch.of(as_samples(raw), numbers, self.naming, self.together)
        if not batch.gaps:
            return evaluate_recorded(step, batch, work)
        check_series(raw, numbers, self.naming, self.nan_policy)
        return self._compute_with_gaps(step, as_samples(raw), numbers, work)

    def _compute_with_gaps(
        self, step: Step, samples: np.ndarray, numbers: np.ndarray, work: Work
    ) -> Result:
        """A row padded with NaN is the shorter series, whatever else is in its batch."""
        positions = np.arange(len(samples)).reshape(-1, self.together)
        lengths = unpadded_lengths(samples)[positions].max(axis=1)
        has_gaps = np.isnan(samples).any(axis=1)[positions]
        result = Result.missing(len(positions), step.width, Problem.GAPS)
        if self.nan_policy == "propagate":
            lengths[has_gaps.all(axis=1)] = 0
        distinct = np.unique(lengths[lengths > 0])
        for length, portion in work.in_turn(distinct, len(distinct)):
            rows = np.flatnonzero(lengths == length)
            series = positions[rows].ravel()
            values = np.ascontiguousarray(samples[series, :length])
            batch = Batch.of(values, numbers[series], self.naming, self.together)
            result.put(rows, evaluate_recorded(step, batch, portion))
        if self.nan_policy == "propagate" and self.together == 1:
            result.blank(has_gaps[:, 0], Problem.NONE)
        elif self.nan_policy == "propagate":
            result.blank(depend_on(step.columns, has_gaps, self.naming.channels), Problem.NONE)
        return result

    def _compute_stream(self, step: Step, stream: Stream, work: Work) -> Result:
        if stream.view.may_have_gaps and self.nan_policy != "raise":
            with work.portion(0.1) as portion:
                stream.survey(portion)
            if stream.gaps and self.nan_policy == "propagate":
                return Result.missing(1, step.width)
            if stream.length == 0:
                return Result.missing(1, step.width, Problem.GAPS)
        return step.evaluate_stream(stream, work)
