"""Measures that look at neighbouring samples, whatever the delay."""

from dataclasses import dataclass

import numpy as np

from .._plan.batch import Batch
from .._plan.measure import Measure
from .._plan.result import Result
from .._work import Work
from .histograms import Patterns, complete_pairs


class OfNeighbours(Measure):
    """A measure that has no delay, and so none that a wrapper could multiply."""

    @property
    def template_length(self) -> int:
        return 3

    def min_length(self, stretch: int = 1) -> int:
        return super().min_length()

    def evaluate(self, batch: Batch, work: Work) -> Result:
        return super().evaluate(batch if batch.delay == 1 else batch.but(delay=1), work)


@dataclass(frozen=True, kw_only=True)
class PatternsOfPairs(Patterns):
    """A measure that gives a code to each template together with the one that starts next."""

    m: int
    delay: int

    @property
    def template_length(self) -> int:
        return self.m

    def min_length(self, stretch: int = 1) -> int:
        return super().min_length(stretch) + 1

    def emptied(self, batch: Batch) -> np.ndarray:
        pairs = np.count_nonzero(complete_pairs(batch.values, self.m, batch.delay), axis=1)
        return (pairs < 2).reshape(-1, batch.shifts).all(axis=1)
