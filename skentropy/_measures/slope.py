"""Slope entropy."""

from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import ArgumentError, NanPolicy, RMode, Rule, number, whole
from .._base import MeasureTransformer, call
from .._kernels.patterns import word_codes
from .._kernels.slopes import slope_symbols
from .._plan.batch import Batch
from .._plan.measure import WithTolerance
from .._plan.result import Problem
from .._plan.spread import Spread
from .._plan.tally import Tally
from .._work import Work
from .classes import are_crowded
from .histograms import Patterns, count_patterns
from .statistics import STATISTIC_RULES, Statistic

_SYMBOLS = 5
_MAX_M = 27  # 5^26 patterns still fit into 62 bits


@dataclass(frozen=True, kw_only=True)
class _SlopeEntropy(WithTolerance, Patterns):
    m: int
    low: float
    high: float
    delay: int
    spread: Spread

    label = "slopeen"

    def __post_init__(self) -> None:
        if self.low > self.high:
            raise ArgumentError(f"low must be at most high; got low={self.low}, high={self.high}.")

    @property
    def template_length(self) -> int:
        return self.m

    def tally(self, batch: Batch, work: Work) -> Tally:
        low, high = (self.spread.times(size, batch) + batch.slack for size in (self.low, self.high))

        def encode(stretch: Batch) -> np.ndarray:
            symbols = slope_symbols(stretch.values, batch.delay, low, high)
            return word_codes(symbols, self.m - 1, batch.delay, _SYMBOLS)

        return count_patterns(batch, self.m, _SYMBOLS ** (self.m - 1), encode, work)

    def doubts(self, tally: Tally, batch: Batch) -> Iterable[tuple[np.ndarray, Problem]]:
        yield from super().doubts(tally, batch)
        if self.spread.mode == "relative":  # an outlier then makes all other steps level
            yield are_crowded(batch, _SYMBOLS, "normal")[:: batch.shifts], Problem.ONE_CLASS


@dataclass(eq=False, repr=False)
class SlopeEnTransformer(MeasureTransformer):
    """Slope entropy: the entropy of the patterns of slopes, each classed as flat, gentle or steep.

    A template (embedding vector) of length m is m samples, `delay` apart. Each of its m - 1 slopes,
    the differences between consecutive coordinates, becomes its sign times 0, 1 or 2, as its size
    is at most `low`, at most `high`, or more. The value is the Shannon entropy, -sum(p ln p), of
    the probability distribution of these patterns, of which there can be 5^(m - 1).

    The column is `slopeen`.

    Parameters
    ----------
    m : int, default=3
        The embedding dimension, from 2 to 27.
    low : float, default=0.05
        The largest slope that counts as flat, in the unit of `r_mode`.
    high : float, default=0.5
        The largest slope that counts as gentle, in the unit of `r_mode`.
    r_mode : {"relative", "absolute", "fitted"}, default="relative"
        The unit of `low` and `high`: each series' own SD, the signal's unit, or one SD for each
        channel that `fit` learns.
    delay : int, default=1
        The time delay (lag) between the coordinates of a template, in samples.
    statistic : {"shannon", "renyi", "tsallis", "complexity", "reverse"}, default="shannon"
        What to compute from the probabilities p of the K patterns or bins: the Shannon entropy,
        -sum(p ln p); the Renyi entropy, ln(sum(p^q)) / (1 - q); the Tsallis entropy,
        (1 - sum(p^q)) / (q - 1); the Jensen-Shannon statistical complexity, which `normalize`
        leaves as it is; or the reverse entropy, sum(p^2) - 1 / K, which falls as entropy rises.
    q : float, default=2
        The order of the Renyi and Tsallis entropies, at least 0. At 1, both are Shannon's.
    normalize : bool, default=False
        Whether to divide by the largest possible value, which gives 0 to 1 instead of nats.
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
    slope_entropy : The same as a function.
    PermEnTransformer : Ordinal patterns, which ignore the size of a slope.

    References
    ----------
    Cuesta-Frau, "Slope entropy: a new time series complexity estimator based on both symbolic
    patterns and amplitude information", Entropy 21 (2019).

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import SlopeEnTransformer
    >>> X = np.random.RandomState(0).standard_normal((1, 600))
    >>> SlopeEnTransformer().fit_transform(X).round(3)
    array([[2.623]])
    """

    m: int = 3
    low: float = 0.05
    high: float = 0.5
    _: KW_ONLY
    r_mode: RMode = "relative"
    delay: int = 1
    statistic: Statistic = "shannon"
    q: float = 2
    normalize: bool = False
    nan_policy: NanPolicy = "raise"
    n_jobs: int | None = None
    verbose: bool = False

    _measure = _SlopeEntropy
    _function = "slope_entropy"
    _rules: ClassVar[dict[str, Rule]] = STATISTIC_RULES | {
        "m": whole(2, _MAX_M),
        "low": number(0),
        "high": number(0),
    }


def slope_entropy(
    x: ArrayLike,
    m: int = 3,
    low: float = 0.05,
    high: float = 0.5,
    *,
    r_mode: RMode = "relative",
    delay: int = 1,
    statistic: Statistic = "shannon",
    q: float = 2,
    normalize: bool = False,
    nan_policy: NanPolicy = "raise",
    n_jobs: int | None = None,
    verbose: bool = False,
    axis: int = -1,
) -> Any:
    """Slope entropy: the entropy of the patterns of slopes, each classed as flat, gentle or steep.

    A template (embedding vector) of length m is m samples, `delay` apart. Each of its m - 1 slopes,
    the differences between consecutive coordinates, becomes its sign times 0, 1 or 2, as its size
    is at most `low`, at most `high`, or more. The value is the Shannon entropy, -sum(p ln p), of
    the probability distribution of these patterns, of which there can be 5^(m - 1).

    Parameters
    ----------
    x : array-like
        One signal, or several along the other axes. A list may hold signals of different lengths.
    m : int, default=3
        The embedding dimension, from 2 to 27.
    low : float, default=0.05
        The largest slope that counts as flat, in the unit of `r_mode`.
    high : float, default=0.5
        The largest slope that counts as gentle, in the unit of `r_mode`.
    r_mode : {"relative", "absolute", "fitted"}, default="relative"
        The unit of `low` and `high`. "relative" means each signal's own SD, "absolute" the signal's
        unit, and "fitted" an SD pooled over the signals in `x`, for each channel if `x` has a
        channel axis.
    delay : int, default=1
        The time delay (lag) between the coordinates of a template, in samples.
    statistic : {"shannon", "renyi", "tsallis", "complexity", "reverse"}, default="shannon"
        What to compute from the probabilities p of the K patterns or bins: the Shannon entropy,
        -sum(p ln p); the Renyi entropy, ln(sum(p^q)) / (1 - q); the Tsallis entropy,
        (1 - sum(p^q)) / (q - 1); the Jensen-Shannon statistical complexity, which `normalize`
        leaves as it is; or the reverse entropy, sum(p^2) - 1 / K, which falls as entropy rises.
    q : float, default=2
        The order of the Renyi and Tsallis entropies, at least 0. At 1, both are Shannon's.
    normalize : bool, default=False
        Whether to divide by the largest possible value, which gives 0 to 1 instead of nats.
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
    SlopeEnTransformer : The same as a transformer.

    References
    ----------
    Cuesta-Frau, "Slope entropy: a new time series complexity estimator based on both symbolic
    patterns and amplitude information", Entropy 21 (2019).

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import slope_entropy
    >>> x = np.random.RandomState(0).standard_normal(600)
    >>> round(slope_entropy(x), 4)
    2.6231
    """
    return call(SlopeEnTransformer, locals())
