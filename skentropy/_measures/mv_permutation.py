"""Multivariate permutation entropy."""

import math
from dataclasses import KW_ONLY, dataclass
from functools import partial
from typing import Any, ClassVar

from numpy.typing import ArrayLike

from .._arguments import NanPolicy, Rule, whole
from .._base import MeasureTransformer
from .._base.channels import call_on_channels
from .._plan.batch import Batch
from .._plan.tally import Tally, add_rows
from .._work import Work
from .across import Multivariate, share_gaps
from .histograms import Patterns, count_patterns
from .permutation import ordinal_patterns
from .statistics import STATISTIC_RULES, Statistic


@dataclass(frozen=True, kw_only=True)
class _MultivariatePermutationEntropy(Multivariate, Patterns):
    m: int
    delay: int

    label = "mvpermen"
    resists_outliers = True
    for_one_channel = "PermEnTransformer"

    @property
    def template_length(self) -> int:
        return self.m

    def tally(self, batch: Batch, work: Work) -> Tally:
        encode = partial(ordinal_patterns, m=self.m)
        own = count_patterns(share_gaps(batch), self.m, math.factorial(self.m), encode, work)
        return add_rows(own, self.n_channels)


@dataclass(eq=False, repr=False)
class MvPermEnTransformer(MeasureTransformer):
    """Multivariate permutation entropy: the entropy of the ordinal patterns of all channels.

    An ordinal pattern is the rank order of m samples, `delay` apart; equal samples rank by
    position. The value is the Shannon entropy, -sum(p ln p), of the probability distribution of the
    patterns, pooled over the channels. It is more stable than one channel's value on short series,
    and does not see coupling between channels.

    The input has the shape (n_series, n_channels, n_times). The one column is `mvpermen`.

    Parameters
    ----------
    m : int, default=3
        The embedding dimension (order), from 2 to 20.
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
        What to do with gaps: raise, leave out each template that touches one in any channel, or
        give NaN for that row.
    n_jobs : int, default=None
        The number of threads; -1 means all cores. None means 1, unless `joblib.parallel_config`
        says otherwise. The result does not depend on it.
    verbose : bool, default=False
        Whether to show a progress bar.

    Attributes
    ----------
    n_channels_ : int
        The number of channels.
    n_features_in_ : int
        The same, for input with a channel axis.
    feature_names_in_ : ndarray of str
        The column names, if `X` was a DataFrame whose columns are named by strings.

    See Also
    --------
    multivariate_permutation_entropy : The same as a function.
    PermEnTransformer : For each channel alone.

    References
    ----------
    Morabito et al., "Multivariate multi-scale permutation entropy for complexity analysis of
    Alzheimer's disease EEG", Entropy 14 (2012).

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import Multiscale, MvPermEnTransformer
    >>> X = np.random.RandomState(0).standard_normal((1, 3, 600))
    >>> Multiscale(MvPermEnTransformer(), 3).fit_transform(X).round(3)
    array([[1.791, 1.787, 1.791]])
    """

    m: int = 3
    _: KW_ONLY
    delay: int = 1
    statistic: Statistic = "shannon"
    q: float = 2
    normalize: bool = False
    nan_policy: NanPolicy = "raise"
    n_jobs: int | None = None
    verbose: bool = False

    _measure = _MultivariatePermutationEntropy
    _rules: ClassVar[dict[str, Rule]] = STATISTIC_RULES | {"m": whole(2, 20)}  # 21! > 2^63


def multivariate_permutation_entropy(
    x: ArrayLike,
    m: int = 3,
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
    """Multivariate permutation entropy: the entropy of the ordinal patterns of all channels.

    An ordinal pattern is the rank order of m samples, `delay` apart; equal samples rank by
    position. The value is the Shannon entropy, -sum(p ln p), of the probability distribution of the
    patterns, pooled over the channels. It is more stable than one channel's value on short series,
    and does not see coupling between channels.

    Parameters
    ----------
    x : array-like of shape (..., n_channels, n_times)
        The channels. A list may hold such arrays of different lengths.
    m : int, default=3
        The embedding dimension (order), from 2 to 20.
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
        What to do with gaps: raise, leave out each template that touches one in any channel, or
        give NaN for that row.
    n_jobs : int, default=None
        The number of threads; -1 means all cores. None means 1, unless `joblib.parallel_config`
        says otherwise. The result does not depend on it.
    verbose : bool, default=False
        Whether to show a progress bar.
    axis : int, default=-1
        The time axis. The last of the other axes holds the channels.

    Returns
    -------
    float or ndarray
        A float for one set of channels; otherwise an array with the shape of the leading axes.

    See Also
    --------
    MvPermEnTransformer : The same as a transformer.

    References
    ----------
    Morabito et al., "Multivariate multi-scale permutation entropy for complexity analysis of
    Alzheimer's disease EEG", Entropy 14 (2012).

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import multivariate_permutation_entropy
    >>> x = np.random.RandomState(0).standard_normal((3, 600))
    >>> round(multivariate_permutation_entropy(x), 4)
    1.7909
    """
    return call_on_channels(MvPermEnTransformer, locals())
