"""Sample entropy."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import Algorithm, ArgumentError, Metric, NanPolicy, RMode, Undefined
from .._base import MeasureTransformer, call
from .._counting.exact import count_batch, count_together
from .._plan.batch import Batch
from .._plan.measure import WithTolerance
from .._plan.result import Problem, Result
from .._plan.spread import Spread
from .._work import Work
from .pairs import count_template_pairs, is_nearly_all, too_many_matches


@dataclass(frozen=True, kw_only=True)
class PairRatio(WithTolerance):
    """A measure whose tally starts with B, A and the number of pairs that could have matched."""

    m: int
    r: float
    delay: int
    spread: Spread
    undefined: str = "nan"

    why_undefined = "no two templates match at length m + 1. Raise r, lower m, or use more samples."

    @property
    def template_length(self) -> int:
        return self.m + 1

    def formula(self, tally: np.ndarray) -> np.ndarray:
        return np.log(tally[:, 0] / tally[:, 1])

    def stand_in(self, tally: np.ndarray) -> np.ndarray | float:
        return np.log(tally[:, 2]) if self.undefined == "bound" else np.nan

    def doubts(self, tally: np.ndarray, batch: Batch) -> Iterable[tuple[np.ndarray, Problem]]:
        share = too_many_matches(self.spread)
        return [(is_nearly_all(tally[:, 0], tally[:, 2], batch, share), Problem.ALL_MATCH)]


@dataclass(frozen=True, kw_only=True)
class SampleEntropy(PairRatio):
    algorithm: str
    metric: str = "chebyshev"

    label = "sampen"

    def __post_init__(self) -> None:
        if self.metric == "euclidean" and self.algorithm == "bitset":
            raise ArgumentError(
                'algorithm="bitset" tests one coordinate at a time, which cannot give '
                'metric="euclidean". Use algorithm="auto", "sorted", "vds" or "direct".'
            )

    def tally(self, batch: Batch, work: Work) -> np.ndarray:
        r, how = self.spread.times(self.r, batch), self.algorithm
        counts = count_batch(
            batch.values, r, self.m, batch.delay, work, algorithm=how, metric=self.metric
        )
        return self._with_all_pairs(counts, batch)

    def _with_all_pairs(self, counts: np.ndarray, batch: Batch) -> np.ndarray:
        tally = np.empty((len(counts), 3), np.int64)
        tally[:, :2], tally[:, 2] = counts, count_template_pairs(batch, self.m + 1)
        return tally

    @property
    def kin(self) -> Hashable:
        """One ranking serves every r, and one pass several m."""
        by_bitsets = self.metric == "chebyshev" and self.algorithm in ("auto", "bitset")
        return self.delay if by_bitsets else None

    @classmethod
    def evaluate_together(cls, steps: Sequence[Any], batch: Batch, work: Work) -> Iterator[Result]:
        alike: dict[tuple[Spread, float], list[SampleEntropy]] = {}
        for step in steps:
            if batch.length >= step.min_length(batch.delay):
                alike.setdefault((step.spread, step.r), []).append(step)
        asked = [(unit.times(r, batch), {s.m for s in own}) for (unit, r), own in alike.items()]
        delayed = batch.delayed(steps[0].delay)
        found = count_together(batch.values, batch.gaps, delayed.delay, asked)
        counts = {
            step: by_m[step.m]
            for own, by_m in zip(alike.values(), found, strict=True)
            for step in own
            if step.m in by_m
        }
        for step, portion in work.in_turn(steps, len(steps)):
            if step in counts:
                yield step.conclude(step._with_all_pairs(counts[step], delayed), delayed)
            else:
                yield step.evaluate(batch, portion)


@dataclass(eq=False, repr=False)
class SampEnTransformer(MeasureTransformer):
    """Sample entropy (SampEn): the irregularity of a signal, from the matches among its templates.

    A template (embedding vector) of length m is m samples, `delay` apart. Two templates match if
    their distance is at most the tolerance. Among the first N - m * delay templates of a series of
    N samples, B pairs match at length m and A at length m + 1; self-matches are not counted.

    The value is ln(B / A), the negative log of the conditional probability that templates which
    match for m samples also match for m + 1. It is 0 for a constant or periodic signal, and high
    for noise. The counts are exact.

    The column is `sampen`.

    Parameters
    ----------
    m : int, default=2
        The embedding dimension, which is the length of a template.
    r : float, default=0.2
        The tolerance, in the unit that `r_mode` names. Templates this close or closer match.
    delay : int, default=1
        The time delay (lag) between the coordinates of a template, in samples.
    r_mode : {"relative", "absolute", "fitted"}, default="relative"
        The unit of `r`: each series' own population SD, the signal's unit, or an SD learned per
        channel from the training series, which keeps amplitude as information.
    metric : {"chebyshev", "euclidean"}, default="chebyshev"
        The distance between templates. The Euclidean one gives an estimate of the K2 (correlation)
        entropy.
    algorithm : {"auto", "bitset", "sorted", "vds", "direct"}, default="auto"
        How matches are counted. All give the same counts, and "auto" takes the fastest.
    undefined : {"bound", "nan", "raise"}, default="bound"
        What to do when nothing matches at length m + 1: use ln(n (n - 1) / 2) for n templates,
        use NaN, or raise. The first two warn.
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
    sample_entropy : The same as a function.
    MultiscaleEntropy : Sample entropy at several time scales.
    MCSampEn : An estimate for series too long to count.

    References
    ----------
    Richman and Moorman, "Physiological time-series analysis using approximate entropy and sample
    entropy", Am. J. Physiol. Heart Circ. Physiol. 278 (2000),
    doi:10.1152/ajpheart.2000.278.6.H2039.

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import SampEnTransformer
    >>> X = np.random.RandomState(0).standard_normal((2, 600))
    >>> SampEnTransformer().fit_transform(X).round(3)
    array([[2.205],
           [2.222]])
    """

    m: int = 2
    r: float = 0.2
    _: KW_ONLY
    delay: int = 1
    r_mode: RMode = "relative"
    metric: Metric = "chebyshev"
    algorithm: Algorithm = "auto"
    undefined: Undefined = "bound"
    nan_policy: NanPolicy = "raise"
    n_jobs: int | None = None
    verbose: bool = False

    _measure = SampleEntropy
    _function = "sample_entropy"


def sample_entropy(
    x: ArrayLike,
    m: int = 2,
    r: float = 0.2,
    *,
    delay: int = 1,
    r_mode: RMode = "relative",
    metric: Metric = "chebyshev",
    algorithm: Algorithm = "auto",
    undefined: Undefined = "bound",
    nan_policy: NanPolicy = "raise",
    n_jobs: int | None = None,
    verbose: bool = False,
    axis: int = -1,
) -> Any:
    """Sample entropy (SampEn): the irregularity of a signal, from the matches among its templates.

    A template (embedding vector) of length m is m samples, `delay` apart. Two templates match if
    their distance is at most the tolerance. Among the first N - m * delay templates of a series of
    N samples, B pairs match at length m and A at length m + 1; self-matches are not counted.

    The value is ln(B / A), the negative log of the conditional probability that templates which
    match for m samples also match for m + 1. It is 0 for a constant or periodic signal, and high
    for noise. The counts are exact.

    Parameters
    ----------
    x : array-like
        One signal, or several along the other axes. A list may hold signals of different lengths.
    m : int, default=2
        The embedding dimension, which is the length of a template.
    r : float, default=0.2
        The tolerance, in the unit that `r_mode` names. Templates this close or closer match.
    delay : int, default=1
        The time delay (lag) between the coordinates of a template, in samples.
    r_mode : {"relative", "absolute", "fitted"}, default="relative"
        The unit of `r`. "relative" means each signal's own population SD, and "absolute" the
        signal's unit. "fitted" means an SD pooled over the signals in `x`, for each channel if `x`
        has a channel axis, which keeps amplitude as information.
    metric : {"chebyshev", "euclidean"}, default="chebyshev"
        The distance between templates. The Euclidean one gives an estimate of the K2 (correlation)
        entropy.
    algorithm : {"auto", "bitset", "sorted", "vds", "direct"}, default="auto"
        How matches are counted. All give the same counts, and "auto" takes the fastest.
    undefined : {"bound", "nan", "raise"}, default="bound"
        What to do when nothing matches at length m + 1: use ln(n (n - 1) / 2) for n templates,
        use NaN, or raise. The first two warn.
    nan_policy : {"raise", "omit", "propagate"}, default="raise"
        What to do with gaps: raise, leave out each template that touches one, or give NaN for
        that series.
    n_jobs : int, default=None
        The number of threads; -1 means all cores. None means 1, unless `joblib.parallel_config`
        says otherwise. The result does not depend on it.
    verbose : bool, default=False
        Whether to show a progress bar.
    axis : int, default=-1
        The time axis.

    Returns
    -------
    float or ndarray
        A float for one signal; otherwise an array with the shape of `x` less its time axis.

    See Also
    --------
    SampEnTransformer : The same as a transformer.

    References
    ----------
    Richman and Moorman, "Physiological time-series analysis using approximate entropy and sample
    entropy", Am. J. Physiol. Heart Circ. Physiol. 278 (2000),
    doi:10.1152/ajpheart.2000.278.6.H2039.

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import sample_entropy
    >>> x = np.random.RandomState(0).standard_normal(600)
    >>> round(sample_entropy(x), 4)
    2.2053
    """
    return call(SampEnTransformer, locals())
