"""Approximate entropy."""

from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import Algorithm, NanPolicy, RMode
from .._base import MeasureTransformer, call
from .._counting.exact import count_batch
from .._kernels.patterns import count_codes
from .._plan.batch import Batch
from .._plan.measure import WithTolerance
from .._plan.result import Problem
from .._plan.spread import Spread
from .._work import Work
from .pairs import NEARLY_ALL, count_pairs, is_nearly_all, too_many_matches


@dataclass(frozen=True, kw_only=True)
class _ApproximateEntropy(WithTolerance):
    """Its tally has four numbers at each length.

    They are the sum of the logs, the templates, the pairs that match, and all pairs.
    """

    m: int
    r: float
    delay: int
    spread: Spread
    algorithm: str

    label = "apen"

    @property
    def template_length(self) -> int:
        return self.m + 1

    def tally(self, batch: Batch, work: Work) -> np.ndarray:
        r = self.spread.times(self.r, batch)
        counts = count_batch(
            batch.values, r, self.m, batch.delay, work, algorithm=self.algorithm, each=True
        )
        # Summing over a histogram makes the rounding the same for every order of the templates.
        logs = np.log(np.arange(1, batch.length + 1))
        tally = []
        for matches in (counts & (2**32 - 1), counts >> 32):
            templates_with = count_codes(matches, batch.length + 1)[:, 1:]
            n = templates_with.sum(axis=1)
            own_log = logs[np.maximum(n.astype(np.int64), 1) - 1]
            sum_of_logs = (templates_with * (logs - own_log[:, np.newaxis])).sum(axis=1)
            tally += [sum_of_logs, n, (matches.sum(axis=1) - n) / 2, count_pairs(n)]
        return np.column_stack(tally)

    def formula(self, tally: np.ndarray) -> np.ndarray:
        return tally[:, 0] / tally[:, 1] - tally[:, 4] / tally[:, 5]

    def doubts(self, tally: np.ndarray, batch: Batch) -> Iterable[tuple[np.ndarray, Problem]]:
        _, templates, matching, pairs = tally[:, :4].T
        yield (
            is_nearly_all(matching, pairs, batch, too_many_matches(self.spread)),
            Problem.ALL_MATCH,
        )
        yield 2 * matching <= (1 - NEARLY_ALL) * templates, Problem.ONLY_SELF_MATCH


@dataclass(eq=False, repr=False)
class ApEnTransformer(MeasureTransformer):
    """Approximate entropy (ApEn): the irregularity of a signal, with self-matches counted.

    A template (embedding vector) of length m is m samples, `delay` apart. Two templates match if
    their Chebyshev distance, the largest difference between their coordinates, is at most the
    tolerance.

    The value is Phi(m) - Phi(m + 1), where Phi(k) is the mean, over the templates of length k, of
    the log of the fraction of templates that match it, itself included. It is always defined, can
    be slightly negative, and is biased low on short series.

    The column is `apen`.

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
    algorithm : {"auto", "bitset", "sorted", "vds", "direct"}, default="auto"
        How matches are counted. All give the same counts, and "auto" takes the fastest.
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
    approximate_entropy : The same as a function.
    SampEnTransformer : Without the self-matches, and less biased.

    References
    ----------
    Pincus, "Approximate entropy as a measure of system complexity", Proc. Natl. Acad. Sci. USA 88
    (1991), doi:10.1073/pnas.88.6.2297.

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import ApEnTransformer
    >>> X = np.random.RandomState(0).standard_normal((2, 600))
    >>> ApEnTransformer().fit_transform(X).round(3)
    array([[1.412],
           [1.443]])
    """

    m: int = 2
    r: float = 0.2
    _: KW_ONLY
    delay: int = 1
    r_mode: RMode = "relative"
    algorithm: Algorithm = "auto"
    nan_policy: NanPolicy = "raise"
    n_jobs: int | None = None
    verbose: bool = False

    _measure = _ApproximateEntropy
    _function = "approximate_entropy"


def approximate_entropy(
    x: ArrayLike,
    m: int = 2,
    r: float = 0.2,
    *,
    delay: int = 1,
    r_mode: RMode = "relative",
    algorithm: Algorithm = "auto",
    nan_policy: NanPolicy = "raise",
    n_jobs: int | None = None,
    verbose: bool = False,
    axis: int = -1,
) -> Any:
    """Approximate entropy (ApEn): the irregularity of a signal, with self-matches counted.

    A template (embedding vector) of length m is m samples, `delay` apart. Two templates match if
    their Chebyshev distance, the largest difference between their coordinates, is at most the
    tolerance.

    The value is Phi(m) - Phi(m + 1), where Phi(k) is the mean, over the templates of length k, of
    the log of the fraction of templates that match it, itself included. It is always defined, can
    be slightly negative, and is biased low on short series.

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
    algorithm : {"auto", "bitset", "sorted", "vds", "direct"}, default="auto"
        How matches are counted. All give the same counts, and "auto" takes the fastest.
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
    ApEnTransformer : The same as a transformer.

    References
    ----------
    Pincus, "Approximate entropy as a measure of system complexity", Proc. Natl. Acad. Sci. USA 88
    (1991), doi:10.1073/pnas.88.6.2297.

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import approximate_entropy
    >>> x = np.random.RandomState(0).standard_normal(600)
    >>> round(approximate_entropy(x), 4)
    1.412
    """
    return call(ApEnTransformer, locals())
