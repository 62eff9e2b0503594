"""Monte Carlo match counts of one series: the draws, their error, and when to stop."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._arguments import MAX_DRAWS
from .._input import Stream
from .._kernels.sampling import choose_distinct
from .._plan.batch import PIECE_SAMPLES, find_complete
from .._work import Work
from .exact import count_batch, count_drawn

_STORED_BATCH = 2**21  # samples per batch of draws, where each batch costs a read of every chunk
_FEWEST_DRAWS_FOR_TOL = 16  # fewer give too rough an error to stop on
_LONGEST_EXACT = 2**26  # a longer series is never loaded for an exact count


class Estimate(NamedTuple):
    """Counts scaled up to the whole series, so that sampled and exact ones can be added."""

    short: float
    long: float
    templates: float  # that touch no gap
    error: float  # the standard error of ln(short / long)
    imprecise: bool = False


@dataclass(frozen=True)
class Sampler:
    """The plan for a series of n templates."""

    n: int
    m: int
    delay: int
    n_templates: int
    n_draws: int
    tol: float | None
    seed: int

    @classmethod
    def plan(
        cls,
        n: int,
        m: int,
        delay: int,
        n_templates: int | str,
        n_draws: int | str,
        tol: float | None,
        seed: int,
    ) -> "Sampler":
        """Resolve "auto" by the second strategy of Liu et al."""
        size = max(1024, math.isqrt(n)) if n_templates == "auto" else int(n_templates)
        draws = max(int(min(5 + math.log2(n), n / size)), 1) if n_draws == "auto" else int(n_draws)
        draws = draws if tol is None else max(draws, _FEWEST_DRAWS_FOR_TOL)
        return cls(n, m, delay, size, draws, tol, seed)

    @property
    def starts_exact(self) -> bool:
        return self.n_templates >= self.n or self._exact_is_cheaper(self.n_draws)

    def _exact_is_cheaper(self, draws: int) -> bool:
        """By typical costs in nanoseconds. Timing the run would make its result unrepeatable."""
        if self.tol is None or self.n > _LONGEST_EXACT:
            return False
        sampling = draws * self.n_templates * (60 + 0.008 * self.n_templates * (self.m + 1))
        return self.n * (80 + 0.0001 * self.n * (self.m + 1)) <= sampling

    def run(self, stream: Stream, r: float, work: Work) -> Estimate:
        if self.starts_exact:
            return self._exact(stream, r, work)
        with work.portion(1 if self.tol is None else 0.2) as portion:
            counts = self._draw(stream, r, range(self.n_draws), portion)
        error = _standard_error(counts)
        while self.tol is not None and not error <= self.tol and len(counts) < MAX_DRAWS:
            # Aim a fifth higher than the error suggests, as it is itself an estimate.
            growth = 4 if math.isnan(error) else 1.2 * min(error / self.tol, 1e3) ** 2
            wanted = min(math.ceil(len(counts) * growth), MAX_DRAWS)
            if self._exact_is_cheaper(wanted - len(counts)):
                return self._exact(stream, r, work)
            with work.portion(0.7) as portion:
                more = self._draw(stream, r, range(len(counts), wanted), portion)
            counts = np.vstack([counts, more])
            error = _standard_error(counts)
        short, long, complete = counts.mean(axis=0)
        pairs = math.comb(self.n, 2) / math.comb(self.n_templates, 2)
        templates = complete * self.n / self.n_templates
        imprecise = self.tol is not None and not error <= self.tol
        return Estimate(short * pairs, long * pairs, templates, error, imprecise)

    def _exact(self, stream: Stream, r: float, work: Work) -> Estimate:
        samples = stream.read(0, stream.length)[np.newaxis]
        short, long = count_batch(samples, np.array([r]), self.m, self.delay, work)[0]
        return Estimate(short, long, find_complete(samples, self.m + 1, self.delay).sum(), 0.0)

    def _draw(self, stream: Stream, r: float, draws: range, work: Work) -> np.ndarray:
        """For each draw, the pairs that match at both lengths and the complete templates."""
        samples = PIECE_SAMPLES if isinstance(stream.view.array, np.ndarray) else _STORED_BATCH
        step = max(samples // (self.n_templates * (self.m + 1)), 1)

        def count(first: int, work: Work) -> np.ndarray:
            # A draw's random numbers depend on its index alone, not on how draws are grouped.
            source = np.random.PCG64(self.seed).advance(first * self.n_templates)
            randoms = source.random_raw((min(step, draws.stop - first), self.n_templates))
            starts = choose_distinct((randoms >> np.uint64(1)).view(np.int64), self.n)
            return count_drawn(stream.gather(starts, self.m + 1, self.delay), r, work)

        return np.vstack(work.map(count, draws[::step]))


def _standard_error(counts: np.ndarray) -> float:
    """Of ln(B / A), by the delta method."""
    short, long = counts[:, 0], counts[:, 1]
    if len(counts) < 2 or not long.any():
        return math.nan
    return float(np.std(short / short.mean() - long / long.mean(), ddof=1) / math.sqrt(len(counts)))
