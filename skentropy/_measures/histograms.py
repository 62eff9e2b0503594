"""Tallies that are histograms: dense where there are few cells, and sparse otherwise."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse, special

from .._kernels.patterns import add_weights, count_codes
from .._plan.batch import PIECE_SAMPLES, Batch
from .._plan.measure import Measure
from .._plan.tally import Tally, sparse_tally
from .._work import Work


@dataclass(frozen=True, kw_only=True)
class Histogram(Measure):
    """A measure whose value is the Shannon entropy of its tally."""

    normalize: bool = False

    def formula(self, tally: Tally) -> np.ndarray:
        return shannon(tally, self.normalize)


def count_patterns(
    batch: Batch,
    length: int,
    cells: int,
    encode: Callable[[Batch], np.ndarray],
    work: Work,
    weigh: Callable[[Batch], np.ndarray] | None = None,
) -> Tally:
    """A histogram per series of the codes, in range(cells), of its complete templates.

    `encode` and `weigh` give an array of shape (series, template) for a stretch of the series.
    """
    is_dense = cells <= max(64, 4 * min(batch.length, PIECE_SAMPLES))

    def count(stretch: Batch) -> Tally:
        codes, complete = encode(stretch), stretch.complete(length)
        weights = None if weigh is None else weigh(stretch)
        if complete is not None:
            weights = np.where(complete, 1.0 if weights is None else weights, 0.0)
        if is_dense:
            return (
                count_codes(codes, cells) if weights is None else add_weights(codes, cells, weights)
            )
        entries = np.ones(codes.size) if weights is None else weights.ravel()
        return sparse_tally(
            entries, codes.ravel(), np.arange(len(codes) + 1) * codes.shape[1], cells
        )

    return map_stretches(batch, length, count, work, _add_in_pairs)


def map_stretches(
    batch: Batch,
    length: int,
    function: Callable[[Batch], Any],
    work: Work,
    combine: Callable[[Iterable[Any]], Any],
) -> Any:
    """Apply `function` to stretches of the series that between them hold each template once."""
    overlap = (length - 1) * batch.delay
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


def shannon(tally: Tally, normalize: bool, cells: int | None = None) -> np.ndarray:
    """The Shannon entropy of each row; 0 for an empty one. `cells` defaults to the row's width."""
    if sparse.issparse(tally):
        n_rows = tally.shape[0]
        row_of = np.repeat(np.arange(n_rows), np.diff(tally.indptr))
        totals = np.bincount(row_of, tally.data, n_rows)
        shares = tally.data / np.where(totals > 0, totals, 1)[row_of]
        entropy = np.bincount(row_of, special.entr(shares), n_rows)
    else:
        totals = tally.sum(axis=1, keepdims=True)
        entropy = special.entr(tally / np.where(totals > 0, totals, 1)).sum(axis=1)
    return np.minimum(entropy / math.log(cells or tally.shape[1]), 1) if normalize else entropy
