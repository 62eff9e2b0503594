"""Increment entropy."""

from dataclasses import KW_ONLY, dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import MAX_M, ArgumentError, NanPolicy, Rule, whole
from .._base import MeasureTransformer, call
from .._kernels.shapes import increment_codes
from .._plan.batch import Batch
from .._plan.tally import Tally
from .._work import Work
from .histograms import count_patterns
from .neighbours import PatternsOfPairs
from .statistics import STATISTIC_RULES, Statistic


@dataclass(frozen=True, kw_only=True)
class _IncrementEntropy(PatternsOfPairs):
    resolution: int

    label = "incren"
    resists_outliers = True

    def __post_init__(self) -> None:
        if self._n_words > 2**62:
            raise ArgumentError(
                f"m={self.m} and resolution={self.resolution} allow "
                f"{2 * self.resolution + 1}^{self.m} patterns, and the limit is 2^62. Lower m or "
                "resolution."
            )

    @property
    def _n_words(self) -> int:
        return (2 * self.resolution + 1) ** self.m

    def tally(self, batch: Batch, work: Work) -> Tally:
        slack = batch.slack

        def encode(stretch: Batch) -> np.ndarray:
            return increment_codes(stretch.values, slack, self.m, batch.delay, self.resolution)

        return count_patterns(batch, self.m, self._n_words, encode, work, of_pairs=True)


@dataclass(eq=False, repr=False)
class IncrEnTransformer(MeasureTransformer):
    """Increment entropy: the entropy of the patterns of first differences, by sign and size.

    In each template (embedding vector) of m increments, or first differences, an increment v
    becomes sign(v) min(R, floor(abs(v) R / s)), where R is the resolution and s is the sample SD of
    that template. If the increments are equal, all become 0. The value is the Shannon entropy,
    -sum(p ln p), of the probability distribution of these patterns.

    The column is `incren`.

    Parameters
    ----------
    m : int, default=2
        The embedding dimension, which is the number of increments in a pattern, at least 2.
    resolution : int, default=4
        The number of quantisation levels above 0 for an increment's size. The (2 resolution + 1)^m
        patterns must number at most 2^62.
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
    n_channels_ : int
        The number of channels; 1 for input without a channel axis.
    n_features_in_ : int
        The length of the rows of a 2-D `X`, or the number of channels if there is a channel axis.
    feature_names_in_ : ndarray of str
        The column names, if `X` was a DataFrame whose columns are named by strings.

    See Also
    --------
    increment_entropy : The same as a function.
    PermEnTransformer : Ordinal patterns, which ignore the sizes.

    References
    ----------
    Liu, Jiang, Xu and Xue, "Increment entropy as a measure of complexity for time series", Entropy
    18 (2016).

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import IncrEnTransformer
    >>> X = np.random.RandomState(0).standard_normal((2, 600))
    >>> IncrEnTransformer().fit_transform(X).round(3)
    array([[3.235],
           [3.208]])
    """

    m: int = 2
    resolution: int = 4
    _: KW_ONLY
    delay: int = 1
    statistic: Statistic = "shannon"
    q: float = 2
    normalize: bool = False
    nan_policy: NanPolicy = "raise"
    n_jobs: int | None = None
    verbose: bool = False

    _measure = _IncrementEntropy
    _function = "increment_entropy"
    _rules: ClassVar[dict[str, Rule]] = STATISTIC_RULES | {
        "m": whole(2, MAX_M),
        "resolution": whole(1, 1000),
    }


def increment_entropy(
    x: ArrayLike,
    m: int = 2,
    resolution: int = 4,
    *,
    delay: int = 1,
    statistic: Statistic = "shannon",
    q: float = 2,
    normalize: bool = False,
    nan_policy: NanPolicy = "raise",
    n_jobs: int | None = None,
    verbose: bool = False,
    axis: int = -1,
) -> Any:
    """Increment entropy: the entropy of the patterns of first differences, by sign and size.

    In each template (embedding vector) of m increments, or first differences, an increment v
    becomes sign(v) min(R, floor(abs(v) R / s)), where R is the resolution and s is the sample SD of
    that template. If the increments are equal, all become 0. The value is the Shannon entropy,
    -sum(p ln p), of the probability distribution of these patterns.

    Parameters
    ----------
    x : array-like
        One signal, or several along the other axes. A list may hold signals of different lengths.
    m : int, default=2
        The embedding dimension, which is the number of increments in a pattern, at least 2.
    resolution : int, default=4
        The number of quantisation levels above 0 for an increment's size. The (2 resolution + 1)^m
        patterns must number at most 2^62.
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
    IncrEnTransformer : The same as a transformer.

    References
    ----------
    Liu, Jiang, Xu and Xue, "Increment entropy as a measure of complexity for time series", Entropy
    18 (2016).

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import increment_entropy
    >>> x = np.random.RandomState(0).standard_normal(600)
    >>> round(increment_entropy(x), 4)
    3.235
    """
    return call(IncrEnTransformer, locals())
