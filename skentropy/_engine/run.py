"""Taking a signals through a transformer: pieces, batches, gaps and the store."""

import hashlib
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from .._input import Piece, Signals, Stream, to_samples
from .._input.samples import unpadded_lengths
from .._input.signals import Naming, check_series
from .._plan.batch import PIECE_SAMPLES, Series
from .._plan.result import Problem, Result
from .._work import Work, start_work
from .store import STORE

_SMALLEST_BATCH = 2**12
_BATCH_COORDINATES = 2**22
_CLUSTER_SLAB = 2**20
_LONGEST_FOR_A_WORKER = 2**24


class Recipe(Protocol):
    """What this module needs of a transformer whose arguments have been checked."""

    nan_policy: Any
    n_jobs: Any
    verbose: Any

    @property
    def _streams(self) -> bool: ...
    @property
    def _uses_sd(self) -> bool: ...
    def _chain(self) -> list[Any]: ...
    def _n_columns(self) -> int: ...
    def _evaluate(self, series: Series, work: Work) -> Result: ...
    def _stream(self, record: Stream, learned: np.ndarray, work: Work) -> Result: ...


def run(
    recipe: Recipe, signals: Signals, learned: np.ndarray, key: Hashable | None = None
) -> Result:
    """A row of results per series. `learned` has a row per channel; with `key`, use the store."""
    job = _Job(recipe, learned, signals.naming, recipe._n_columns(), key, signals.known_clean)
    result = Result.missing(signals.n_series, job.n_columns)
    data_client = signals.client()
    with start_work(recipe.n_jobs, recipe.verbose, type(recipe).__name__, data_client) as work:
        stream_above = _LONGEST_FOR_A_WORKER if data_client else PIECE_SAMPLES
        pieces, records = signals.divide(
            _slab_size(signals, _batch_size(recipe), work),
            stream_above if recipe._streams else None,
            recipe.nan_policy,
        )
        sizes = [piece.size for piece in pieces]
        lengths = [record.length for _, record in records]
        whole = sum(sizes) + sum(lengths)

        def collect(numbers: Iterable[Any]) -> Callable[[Iterable[Result]], None]:
            def put_each(results: Iterable[Result]) -> None:
                for rows, found in zip(numbers, results, strict=True):
                    result.put(rows, found)

            return put_each

        with work.portion(sum(sizes) / whole) as portion:
            into_result = collect([piece.series for piece in pieces])
            # A file may not be open to the workers, and one piece is better split from within.
            if data_client or (work.client and signals.in_memory and len(pieces) > 1):
                portion.spread(job.piece, [piece.detached() for piece in pieces], into_result)
            else:
                portion.map(job.piece, pieces, into_result, sizes)
        with work.portion(sum(lengths) / whole) as portion:
            portion.map(job.record, records, collect([[n] for n, _ in records]), lengths)
    return result


def _slab_size(signals: Signals, batch: int, work: Work) -> int:
    """A batch, or less if that gives all workers equal shares."""
    total = sum(signals.lengths) * signals.n_series // len(signals.views)
    if work.client:
        return max(_SMALLEST_BATCH, min(_CLUSTER_SLAB, total // 16))
    if work.threads > 1:
        each = max(-(-total // (batch * work.threads)), 2)
        return max(_SMALLEST_BATCH, total // (each * work.threads))
    return batch


def _batch_size(recipe: Recipe) -> int:
    """Threads queue for the GIL between kernels, so batches are large; less so for a large m."""
    return _BATCH_COORDINATES // max(recipe._chain()[-1]._template_length(), 8)


@dataclass
class _Job:
    recipe: Recipe
    learned: np.ndarray
    naming: Naming
    n_columns: int
    key: Hashable | None
    known_clean: bool

    def piece(self, piece: Piece, work: Work) -> Result:
        raw, policy = piece.read(), self.recipe.nan_policy
        step = max(_batch_size(self.recipe) // piece.length, 1)

        def batch(first: int, work: Work) -> Result:
            rows, series = raw[first : first + step], piece.series[first : first + step]
            gaps = not self.known_clean and check_series(rows, series, self.naming, policy)
            learned = self.learned[series % self.naming.n_channels]
            if self.key is None:
                return self._samples(to_samples(rows), learned, gaps, work)
            keys = [self._key_of([row], own) for row, own in zip(rows, learned, strict=True)]
            return self._remembered(
                keys, lambda new: self._samples(to_samples(rows[new]), learned[new], gaps, work)
            )

        return work.map(batch, range(0, len(raw), step), lambda found: Result.join(found, 0))

    def record(self, numbered: tuple[int, Stream], work: Work) -> Result:
        series, record = numbered
        learned = self.learned[[series % self.naming.n_channels]]
        if self.key is None:
            return self._record(record, learned, work)
        key = self._key_of(record.stretches(), learned[0])
        return self._remembered([key], lambda _: self._record(record, learned, work))

    def _samples(self, samples: np.ndarray, learned: np.ndarray, gaps: bool, work: Work) -> Result:
        def evaluate(samples: np.ndarray, learned: np.ndarray, work: Work) -> Result:
            return self.recipe._evaluate(Series.of(samples, learned, self.recipe._uses_sd), work)

        if not gaps:
            return evaluate(samples, learned, work)
        # A row padded with NaN is the shorter series, whatever else is in its batch.
        result = Result.missing(len(samples), self.n_columns)
        lengths = unpadded_lengths(samples)
        if self.recipe.nan_policy == "propagate":
            lengths[np.isnan(samples).any(axis=1)] = 0
        else:
            result.problems[lengths == 0] = Problem.GAPS
        distinct = np.unique(lengths[lengths > 0])
        for length, portion in work.in_turn(distinct, len(distinct)):
            rows = np.flatnonzero(lengths == length)
            result.put(rows, evaluate(to_samples(samples[rows, :length]), learned[rows], portion))
        return result

    def _record(self, record: Stream, learned: np.ndarray, work: Work) -> Result:
        if record.view.may_have_gaps and self.recipe.nan_policy != "raise":
            with work.portion(0.1) as portion:
                record.survey(portion)
            if record.gaps and self.recipe.nan_policy == "propagate":
                return Result.missing(1, self.n_columns)
            if record.length == 0:
                return Result.missing(1, self.n_columns, Problem.GAPS)
        return self.recipe._stream(record, learned, work)

    def _key_of(self, stretches: Iterable[np.ndarray], learned: np.ndarray) -> Hashable:
        digest = hashlib.sha256()
        for stretch in stretches:
            # Hashing is most of the cost of a hit, and int16 has a quarter of float64's bytes.
            digest.update(stretch.dtype.str.encode())
            digest.update(stretch.tobytes())
        return self.key, learned.tobytes(), digest.digest()

    def _remembered(self, keys: list[Hashable], compute: Callable[[list[int]], Result]) -> Result:
        result = Result.missing(len(keys), self.n_columns)
        new = []
        for row, key in enumerate(keys):
            stored = STORE.get(key)
            if stored is None:
                new.append(row)
            else:
                result.put(row, stored)
        if new:
            result.put(np.array(new), compute(new))
            for row in new:
                STORE.put(keys[row], Result(result.values[row].copy(), result.problems[row].copy()))
        return result
