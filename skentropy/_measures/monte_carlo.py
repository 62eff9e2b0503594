"""Monte Carlo sample entropy."""

import math
import sys
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Any, ClassVar, Literal

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import (
    MAX_DRAWS,
    MAX_TEMPLATES,
    NanPolicy,
    RMode,
    Rule,
    Undefined,
    flag,
    make_generator,
    number,
    whole,
)
from .._base import Given, MeasureTransformer, call
from .._base.function import call_for_columns
from .._counting.exact import count_batch
from .._counting.sampled import Estimate, Sampler
from .._input import Signals, Stream
from .._input.amplitude import is_rounding_noise
from .._plan.batch import Batch
from .._plan.context import Context
from .._plan.result import Problem, Result, Verdict
from .._plan.step import Column, Step
from .._plan.traits import Meaning
from .._plan.unknown import Run, Unknown
from .._work import Work
from .pairs import FEWEST_PAIRS, count_pairs, too_many_matches
from .sample import PairRatio


@dataclass(frozen=True)
class _Seed(Unknown):
    """Drawn in `fit`, so that `transform` repeats."""

    random_state: Any

    attribute = "seed_"

    @classmethod
    def learn(cls, asked: Sequence["_Seed"], signals: Signals, run: Run) -> Any:
        seeds = [int(make_generator(seed.random_state).integers(2**63)) for seed in asked]
        return seeds[0] if len(seeds) == 1 else seeds

    @classmethod
    def recall(cls, stored: Any, n_channels: int) -> Sequence[Any]:
        return stored if isinstance(stored, list) else [stored]


@dataclass(frozen=True, kw_only=True)
class _MonteCarlo(PairRatio):
    """Its tally goes on with the standard error, and whether that is above `tol`."""

    n_templates: int | str
    n_draws: int | str
    tol: float | None
    seed: Any
    with_error: bool = False  # as a second column

    label = "mcsampen"
    why_undefined = (
        "no two templates match at length m + 1. Raise r, lower m, or sample more templates."
    )

    @classmethod
    def build(cls, arguments: Mapping[str, Any], context: Context) -> Step:
        return super().build({**arguments, "seed": _Seed(arguments["random_state"])}, context)

    @cached_property
    def columns(self) -> tuple[Column, ...]:
        return (Column(self, Meaning(self.label)),) * (1 + self.with_error)

    def verdict(self, problem: Problem) -> Verdict:
        if problem == Problem.IMPRECISE:
            cause = "the limit on draws was reached. Raise tol or n_templates."
            return Verdict("are less precise than tol", cause)
        return super().verdict(problem)

    def tally(self, batch: Batch, work: Work) -> np.ndarray:
        sampler = self._sampler(batch.length, batch.delay)
        r = self.spread.times(self.r, batch)
        n = batch.count_templates(self.m + 1)
        if sampler.starts_exact:
            counts = count_batch(batch.values, r, self.m, batch.delay, work)
            return np.column_stack([counts, count_pairs(n), np.zeros((len(batch), 2))])
        rows = work.in_turn(range(len(batch)), len(batch))
        found = [sampler.run(Stream.in_memory(batch.values[i]), r[i], own) for i, own in rows]
        return np.array(list(map(_as_tally, found, n)))

    def apply_formula(self, tally: np.ndarray) -> Result:
        result = super().apply_formula(tally)
        result.doubt(tally[:, 4] > 0, Problem.IMPRECISE)
        return Result.join([result, Result.of(tally[:, 3:4])], 1) if self.with_error else result

    @property
    def streams(self) -> bool:
        return True

    def evaluate_stream(self, stream: Stream, work: Work) -> Result:
        if stream.length < self.min_length():
            return Result.missing(1, self.width, Problem.TOO_SHORT)
        with work.portion(0.5 * (self.spread.mode == "relative")) as portion:
            spread = self.spread.of_stream(stream, portion)
        if math.isnan(spread):
            return Result.missing(1, self.width, Problem.NOT_LEARNED)
        r = min(self.r * spread, sys.float_info.max)
        found = self._sampler(stream.length, self.delay).run(stream, r, work)
        if found.templates < 2:
            return Result.missing(1, self.width, Problem.GAPS)
        tally = _as_tally(found, found.templates)
        result = self.apply_formula(np.array([tally]))
        # Without a relative r the series has not been surveyed, so that waits for a reason.
        share = too_many_matches(self.spread)
        all_match = tally[0] >= share * tally[2] and tally[2] >= FEWEST_PAIRS
        if all_match or self.spread.mode == "relative":
            _, _, low, high = stream.survey(work)
            result.doubt(all_match & (low < high), Problem.ALL_MATCH)
            result.doubt(is_rounding_noise(low, high), Problem.ROUNDING_NOISE)
            result.doubt(np.array([stream.has_outliers]), Problem.OUTLIERS)
        return result

    def _sampler(self, length: int, delay: int) -> Sampler:
        n = length - self.m * delay
        return Sampler.plan(n, self.m, delay, self.n_templates, self.n_draws, self.tol, self.seed)


def _as_tally(found: Estimate, n: float) -> list[float]:
    return [found.short, found.long, n * (n - 1.0) / 2, found.error, found.imprecise]


@dataclass(eq=False, repr=False)
class MCSampEn(MeasureTransformer):
    """Monte Carlo sample entropy: an estimate from random templates, which is fast at any length.

    A template (embedding vector) of length m is m samples, `delay` apart. Two templates match if
    their Chebyshev distance, the largest difference between their coordinates, is at most the
    tolerance.

    Each draw counts the pairs that match among `n_templates` random templates. Over all draws, B
    pairs match at length m and A at length m + 1, and the value is ln(B / A). Of a stored series
    only those templates are read, after one pass for the SD if r is relative.

    The column is `mcsampen`.

    Parameters
    ----------
    m : int, default=2
        The embedding dimension, which is the length of a template.
    r : float, default=0.2
        The tolerance, in the unit that `r_mode` names. Templates this close or closer match.
    n_templates : int or "auto", default=2000
        How many templates a draw takes, without replacement. If the series has no more than that,
        the count is exact. "auto" means max(1024, sqrt(n)) for n templates.
    n_draws : int or "auto", default=150
        The number of draws. "auto" means min(5 + log2(n), n / n_templates), at least 1.
    tol : float, default=None
        If given, go on drawing until the standard error is at most this, or count exactly where
        that is cheaper. `n_draws` is then the size of the first round.
    delay : int, default=1
        The time delay (lag) between the coordinates of a template, in samples.
    r_mode : {"relative", "absolute", "fitted"}, default="relative"
        The unit of `r`: each series' own population SD, the signal's unit, or an SD learned per
        channel from the training series, which keeps amplitude as information.
    undefined : {"bound", "nan", "raise"}, default="bound"
        What to do when nothing matches at length m + 1: use ln(n (n - 1) / 2) for n templates,
        use NaN, or raise. The first two warn.
    random_state : int, Generator or RandomState, default=None
        Seeds the draws. With an integer, a series' value depends on nothing but that series.
    nan_policy : {"raise", "omit", "propagate"}, default="raise"
        What to do with gaps: raise, leave out each template that touches one, or give NaN for
        that series.
    n_jobs : int, default=None
        The number of threads; -1 means all cores. None means 1, unless `joblib.parallel_config`
        says otherwise. The result does not depend on it.
    verbose : bool, default=False
        Whether to show a progress bar.

    Attributes
    ----------
    seed_ : int
        The seed of the draws, taken from `random_state` in `fit`, so that `transform` repeats.
    scale_ : ndarray of shape (n_channels,)
        With `r_mode="fitted"`, the root of the mean variance of the training series.
    n_channels_ : int
        The number of channels; 1 for input without a channel axis.
    n_features_in_ : int
        The length of the rows of a 2-D `X`, or the number of channels if there is a channel axis.
    feature_names_in_ : ndarray of str
        The column names, if `X` was a DataFrame whose columns are named by strings.

    See Also
    --------
    mc_sample_entropy : The same as a function.
    SampEnTransformer : The exact value, which is faster below about 200,000 samples.

    References
    ----------
    Liu, Jiang and Xu, "A super fast algorithm for estimating sample entropy", Entropy 24, 524
    (2022), doi:10.3390/e24040524.

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import MCSampEn
    >>> X = np.random.RandomState(0).standard_normal((2, 600))
    >>> MCSampEn(n_templates=300, random_state=0).fit_transform(X).round(3)
    array([[2.213],
           [2.232]])
    """

    m: int = 2
    r: float = 0.2
    _: KW_ONLY
    n_templates: int | Literal["auto"] = 2000
    n_draws: int | Literal["auto"] = 150
    tol: float | None = None
    delay: int = 1
    r_mode: RMode = "relative"
    undefined: Undefined = "bound"
    random_state: Any = None
    nan_policy: NanPolicy = "raise"
    n_jobs: int | None = None
    verbose: bool = False

    _measure = _MonteCarlo
    _function = "mc_sample_entropy"
    _rules: ClassVar[dict[str, Rule]] = {
        "n_templates": whole(2, MAX_TEMPLATES, "auto"),
        "n_draws": whole(1, MAX_DRAWS, "auto"),
        "tol": number(0, np.inf, None, above=True),
    }

    def estimate(self, X: Any) -> tuple[np.ndarray, np.ndarray]:
        """Compute the features of each signal, and their standard errors.

        Parameters
        ----------
        X : array-like or list
            The signals, as for `transform`.

        Returns
        -------
        values : ndarray of shape (n_series, n_channels)
            What `transform` gives.
        errors : ndarray of shape (n_series, n_channels)
            Their standard errors: 0 where the count is exact, and NaN after a single draw or
            where no sampled pair matched. 1.96 errors either way make a 95% interval.
        """
        both = self._features(X, with_error=True)
        return both[:, 0::2].copy(), both[:, 1::2].copy()


def mc_sample_entropy(
    x: ArrayLike,
    m: int = 2,
    r: float = 0.2,
    *,
    n_templates: int | Literal["auto"] = 2000,
    n_draws: int | Literal["auto"] = 150,
    tol: float | None = None,
    delay: int = 1,
    r_mode: RMode = "relative",
    undefined: Undefined = "bound",
    random_state: Any = None,
    nan_policy: NanPolicy = "raise",
    n_jobs: int | None = None,
    verbose: bool = False,
    return_std: bool = False,
    axis: int = -1,
) -> Any:
    """Monte Carlo sample entropy: an estimate from random templates, which is fast at any length.

    A template (embedding vector) of length m is m samples, `delay` apart. Two templates match if
    their Chebyshev distance, the largest difference between their coordinates, is at most the
    tolerance.

    Each draw counts the pairs that match among `n_templates` random templates. Over all draws, B
    pairs match at length m and A at length m + 1, and the value is ln(B / A). Of a stored series
    only those templates are read, after one pass for the SD if r is relative.

    Parameters
    ----------
    x : array-like
        One signal, or several along the other axes. A list may hold signals of different lengths.
    m : int, default=2
        The embedding dimension, which is the length of a template.
    r : float, default=0.2
        The tolerance, in the unit that `r_mode` names. Templates this close or closer match.
    n_templates : int or "auto", default=2000
        How many templates a draw takes, without replacement. If the series has no more than that,
        the count is exact. "auto" means max(1024, sqrt(n)) for n templates.
    n_draws : int or "auto", default=150
        The number of draws. "auto" means min(5 + log2(n), n / n_templates), at least 1.
    tol : float, default=None
        If given, go on drawing until the standard error is at most this, or count exactly where
        that is cheaper. `n_draws` is then the size of the first round.
    delay : int, default=1
        The time delay (lag) between the coordinates of a template, in samples.
    r_mode : {"relative", "absolute", "fitted"}, default="relative"
        The unit of `r`. "relative" means each signal's own population SD, and "absolute" the
        signal's unit. "fitted" means an SD pooled over the signals in `x`, for each channel if `x`
        has a channel axis, which keeps amplitude as information.
    undefined : {"bound", "nan", "raise"}, default="bound"
        What to do when nothing matches at length m + 1: use ln(n (n - 1) / 2) for n templates,
        use NaN, or raise. The first two warn.
    random_state : int, Generator or RandomState, default=None
        Seeds the draws. With an integer, a series' value depends on nothing but that series.
    nan_policy : {"raise", "omit", "propagate"}, default="raise"
        What to do with gaps: raise, leave out each template that touches one, or give NaN for
        that series.
    n_jobs : int, default=None
        The number of threads; -1 means all cores. None means 1, unless `joblib.parallel_config`
        says otherwise. The result does not depend on it.
    verbose : bool, default=False
        Whether to show a progress bar.
    return_std : bool, default=False
        Whether to return the standard error too.
    axis : int, default=-1
        The time axis.

    Returns
    -------
    value : float or ndarray
        A float for one signal; otherwise an array with the shape of `x` less its time axis.
    error : float or ndarray
        With `return_std`, the standard error: 0 where the count is exact, and NaN after a single
        draw or where no sampled pair matched.

    See Also
    --------
    MCSampEn : The same as a transformer.

    References
    ----------
    Liu, Jiang and Xu, "A super fast algorithm for estimating sample entropy", Entropy 24, 524
    (2022), doi:10.3390/e24040524.

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import mc_sample_entropy
    >>> x = np.random.RandomState(0).standard_normal(600)
    >>> value, error = mc_sample_entropy(x, n_templates=300, random_state=0, return_std=True)
    >>> round(value, 2), round(error, 2)
    (2.21, 0.01)
    """
    if not flag("return_std", return_std):
        return call(MCSampEn, locals())
    both = call_for_columns(Given.check(MCSampEn, locals()).but(with_error=True), x, axis)
    return tuple(both.tolist() if both.ndim == 1 else np.moveaxis(both, -1, 0).copy())
