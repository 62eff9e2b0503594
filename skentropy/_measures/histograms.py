"""Tallies that are histograms: dense where there are few cells, and sparse otherwise."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from .._kernels.patterns import add_weights, count_codes
from .._plan.batch import BLOCK_SAMPLES, PIECE_SAMPLES, Batch, find_complete
from .._plan.measure import Measure
from .._plan.result import Problem
from .._plan.tally import Tally, sparse_tally
from .._work import Work
from .statistics import take_statistic

_FEWEST_TO_JUDGE = 10  # among fewer templates, it is no surprise if none repeats
_CELLS_PER_TEMPLATE = 10  # with fewer, even noise would repeat many patterns


@dataclass(frozen=True, kw_only=True)
class Histogram(Measure):
    """A measure whose value is the Shannon entropy of its tally, or another statistic of it."""

    normalize: bool = False
    statistic: str = "shannon"
    q: float = 2.0

    def n_cells(self, tally: Tally) -> int:
        """The number of cells that can be filled."""
        return tally.shape[1]

    def formula(self, tally: Tally) -> np.ndarray:
        return take_statistic(tally, self.statistic, self.q, self.normalize, self.n_cells(tally))


class InBlocks(Measure):
    """A measure that tallies a few rows at a time, so that their codes stay in the CPU's cache.

    Coding is so quick that fetching fresh memory for a whole batch would take most of the time.
    """

    def tally_all(self, batch: Batch, work: Work) -> Tally:
        if batch.values.size <= BLOCK_SAMPLES:
            return self.tally(batch, work)
        blocks = batch.blocks()
        tallies = [self.tally(*turn) for turn in work.in_turn(blocks, len(blocks))]
        if sparse.issparse(tallies[0]):
            return sparse.vstack(tallies, format="csr")
        return np.concatenate(tallies)


class Patterns(InBlocks, Histogram):
    """A histogram of templates by their patterns, which says nothing unless patterns repeat."""

    def doubts(self, tally: Tally, batch: Batch) -> Iterable[tuple[np.ndarray, Problem]]:
        if (cells := self.n_cells(tally)) >= _FEWEST_TO_JUDGE * _CELLS_PER_TEMPLATE:
            n = batch.count_templates(self.template_length).reshape(batch.n_results, -1).sum(axis=1)
            seen = np.ravel((tally > 0).sum(axis=1))
            yield seldom_repeat(n, seen, cells), Problem.ALL_DISTINCT


def seldom_repeat(templates: np.ndarray, distinct: np.ndarray, cells: int) -> np.ndarray:
    """Where nearly every template has a pattern of its own, for lack of samples."""
    can_tell = (templates >= _FEWEST_TO_JUDGE) & (templates <= cells // _CELLS_PER_TEMPLATE)
    return can_tell & (distinct >= 0.9 * templates)


def count_patterns(
    batch: Batch,
    length: int,
    cells: int,
    encode: Callable[[Batch], np.ndarray | tuple[np.ndarray, np.ndarray]],
    work: Work,
    of_pairs: bool = False,
) -> Tally:
    """A histogram per series of the codes, in range(cells), of its complete templates.

    For a stretch of the series, `encode` gives codes of shape (series, template), or codes and
    their weights. With `of_pairs`, a code is that of a template and the one that starts next.
    """
    is_dense = cells <= max(64, 4 * min(batch.length, PIECE_SAMPLES))
    find = complete_pairs if of_pairs else find_complete

    def count(stretch: Batch) -> Tally:
        encoded = encode(stretch)
        codes, weights = encoded if isinstance(encoded, tuple) else (encoded, None)
        if batch.gaps:
            complete = find(stretch.values, length, batch.delay)
            weights = np.where(complete, 1.0 if weights is None else weights, 0.0)
        if not is_dense:
            entries = np.ones(codes.size) if weights is None else weights.ravel()
            starts = np.arange(len(codes) + 1) * codes.shape[1]
            return sparse_tally(entries, codes.ravel(), starts, cells)
        return count_codes(codes, cells) if weights is None else add_weights(codes, cells, weights)

    if batch.length <= PIECE_SAMPLES:
        return count(batch)
    return map_stretches(batch, length, count, work, _add_in_pairs, of_pairs)


def complete_pairs(values: np.ndarray, length: int, delay: int) -> np.ndarray:
    """Which templates touch no gap, and are followed by one that touches none."""
    complete = find_complete(values, length, delay)
    return complete[:, :-1] & complete[:, 1:]


def map_stretches(
    batch: Batch,
    length: int,
    function: Callable[[Batch], Any],
    work: Work,
    combine: Callable[[Iterable[Any]], Any],
    of_pairs: bool = False,
) -> Any:
    """Apply `function` to stretches of the series that between them hold each template once."""
    overlap = (length - 1) * batch.delay + of_pairs
    if batch.length - overlap <= PIECE_SAMPLES:
        return combine([function(batch)])

    def apply(first: int, work: Work) -> Any:
        values = batch.values[:, first : first + PIECE_SAMPLES + overlap]
        return function(batch.derive(values))

    return work.map(apply, range(0, batch.length - overlap, PIECE_SAMPLES), combine)


def _add_in_pairs(tallies: Iterable[Tally]) -> Tally:
    """Sparse sums grow, so adding one at a time to the total would take quadratic time."""
    pending: list[Tally] = []
    for count, tally in enumerate(tallies, 1):
        while count % 2 == 0:
            tally, count = pending.pop() + tally, count // 2
        pending.append(tally)
    return sum(pending[1:], pending[0])
