"""Cross-sample entropy."""

from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import NanPolicy, RMode, Rule, Undefined
from .._base import MeasureTransformer
from .._base.channels import call_on_pair
from .._counting.channels import count_cross_matches
from .._plan.batch import Batch
from .._plan.result import Problem
from .._work import Work
from .across import NeedsLiveChannels, Pairs, Pairwise, pair_list, standardise
from .pairs import FEWEST_PAIRS, NEARLY_ALL
from .sample import PairRatio


@dataclass(frozen=True, kw_only=True)
class _CrossSampleEntropy(NeedsLiveChannels, Pairwise, PairRatio):
    label = "xsampen"

    def tally(self, batch: Batch, work: Work) -> np.ndarray:
        groups = len(batch) // batch.together
        values, pairs = standardise(batch, self.spread).values, self.series_of(batch, groups)
        counts = count_cross_matches(values, pairs, self.r, self.m, batch.delay, work)
        return counts.reshape(groups, -1)

    def formula(self, tally: np.ndarray) -> np.ndarray:
        short, long, _ = self.by_pair(tally)
        return np.log(short / long)

    def stand_in(self, tally: np.ndarray) -> np.ndarray | float:
        return np.log(self.by_pair(tally)[2]) if self.undefined == "bound" else np.nan

    def doubts(self, tally: np.ndarray, batch: Batch) -> Iterable[tuple[np.ndarray, Problem]]:
        short, _, pairs = self.by_pair(tally)
        nearly_all = (short >= NEARLY_ALL * pairs) & (pairs >= FEWEST_PAIRS)
        yield nearly_all & self.touches(~batch.flat, batch), Problem.ALL_MATCH

    def count_usable(self, complete: np.ndarray) -> np.ndarray:
        """Templates of any two times are compared, so each channel has its own."""
        own = complete.sum(axis=2)
        return np.minimum(own[:, :, np.newaxis], own[:, np.newaxis])


@dataclass(eq=False, repr=False)
class CrossSampEnTransformer(MeasureTransformer):
    """Cross-sample entropy (cross-SampEn): how dissimilar the dynamics of two signals are.

    A template (embedding vector) of length m is m samples, `delay` apart. Two templates match if
    their Chebyshev distance, the largest difference between their coordinates, is at most the
    tolerance.

    Each of the first N - m * delay templates of one signal is paired with each of those of the
    other. B pairs match at length m and A at length m + 1. The value is ln(B / A), and the counts
    are exact. Templates of any two times are compared, so it says little about whether the signals
    move together.

    The input has the shape (n_series, n_channels, n_times). There is a column for each pair of
    channels, such as `ch0-ch1_xsampen`, or `Fz-Cz_xsampen` if the input names its channels.

    Parameters
    ----------
    m : int, default=2
        The embedding dimension, which is the length of a template.
    r : float, default=0.2
        The tolerance, in the unit that `r_mode` names. Templates this close or closer match.
    pairs : sequence of (channel, channel), default=None
        Each channel is a position, or a name from MNE or from a DataFrame's columns. None means
        all pairs, in the order (0, 1), (0, 2), ..., (1, 2), ...
    delay : int, default=1
        The time delay (lag) between the coordinates of a template, in samples.
    r_mode : {"relative", "absolute", "fitted"}, default="relative"
        How the channels are brought to one unit. Each is centred on 0 and divided by its own
        population SD, or by one learned from the training series; "absolute" leaves them as they
        are.
    undefined : {"bound", "nan", "raise"}, default="bound"
        What to do when nothing matches at length m + 1: use the log of the number of pairs of
        templates, use NaN, or raise. The first two warn.
    nan_policy : {"raise", "omit", "propagate"}, default="raise"
        What to do with gaps: raise, leave out each channel's own templates that touch one, or give
        NaN for all pairs with that channel.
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
        The number of channels.
    n_features_in_ : int
        The same, for input with a channel axis.
    feature_names_in_ : ndarray of str
        The column names, if `X` was a DataFrame whose columns are named by strings.

    See Also
    --------
    cross_sample_entropy : The same as a function.
    MutualInfoTransformer : The dependence of two channels at the same time.

    References
    ----------
    Richman and Moorman, "Physiological time-series analysis using approximate entropy and sample
    entropy", Am. J. Physiol. Heart Circ. Physiol. 278 (2000),
    doi:10.1152/ajpheart.2000.278.6.H2039.

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import CrossSampEnTransformer
    >>> X = np.random.RandomState(0).standard_normal((1, 3, 600))
    >>> CrossSampEnTransformer(pairs=[(0, 1), (0, 2)]).fit_transform(X).round(3)
    array([[2.189, 2.121]])
    """

    m: int = 2
    r: float = 0.2
    _: KW_ONLY
    pairs: Pairs = None
    delay: int = 1
    r_mode: RMode = "relative"
    undefined: Undefined = "bound"
    nan_policy: NanPolicy = "raise"
    n_jobs: int | None = None
    verbose: bool = False

    _measure = _CrossSampleEntropy
    _rules: ClassVar[dict[str, Rule]] = {"pairs": pair_list}


def cross_sample_entropy(
    u: ArrayLike,
    v: ArrayLike,
    m: int = 2,
    r: float = 0.2,
    *,
    delay: int = 1,
    r_mode: RMode = "relative",
    undefined: Undefined = "bound",
    nan_policy: NanPolicy = "raise",
    n_jobs: int | None = None,
    verbose: bool = False,
    axis: int = -1,
) -> Any:
    """Cross-sample entropy (cross-SampEn): how dissimilar the dynamics of two signals are.

    A template (embedding vector) of length m is m samples, `delay` apart. Two templates match if
    their Chebyshev distance, the largest difference between their coordinates, is at most the
    tolerance.

    Each of the first N - m * delay templates of one signal is paired with each of those of the
    other. B pairs match at length m and A at length m + 1. The value is ln(B / A), and the counts
    are exact. Templates of any two times are compared, so it says little about whether the signals
    move together.

    Parameters
    ----------
    u, v : array-like
        Two signals of one length, or equally many such along the other axes.
    m : int, default=2
        The embedding dimension, which is the length of a template.
    r : float, default=0.2
        The tolerance, in the unit that `r_mode` names. Templates this close or closer match.
    delay : int, default=1
        The time delay (lag) between the coordinates of a template, in samples.
    r_mode : {"relative", "absolute", "fitted"}, default="relative"
        With "relative", each signal is standardised by its own mean and population SD. With
        "fitted", the SD is pooled over the signals in `u`, and over those in `v`. "absolute" leaves
        the signals as they are.
    undefined : {"bound", "nan", "raise"}, default="bound"
        What to do when nothing matches at length m + 1: use the log of the number of pairs of
        templates, use NaN, or raise. The first two warn.
    nan_policy : {"raise", "omit", "propagate"}, default="raise"
        What to do with gaps: raise, leave out each channel's own templates that touch one, or give
        NaN for all pairs with that channel.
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
        A float for two signals; otherwise an array with the shape of `u` less its time axis.

    See Also
    --------
    CrossSampEnTransformer : The same as a transformer, for any pairs of channels.

    References
    ----------
    Richman and Moorman, "Physiological time-series analysis using approximate entropy and sample
    entropy", Am. J. Physiol. Heart Circ. Physiol. 278 (2000),
    doi:10.1152/ajpheart.2000.278.6.H2039.

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import cross_sample_entropy
    >>> u, v = np.random.RandomState(0).standard_normal((2, 600))
    >>> round(cross_sample_entropy(u, v), 4)
    2.1892
    """
    return call_on_pair(CrossSampEnTransformer, locals())
