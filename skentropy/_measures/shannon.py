"""Shannon entropy."""

from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import NanPolicy, Rule
from .._base import MeasureTransformer, call
from .._plan.batch import Batch
from .._plan.result import Problem
from .._plan.tally import Tally
from .._work import Work
from .classes import are_crowded, classifier
from .histograms import Patterns, count_patterns
from .statistics import STATISTIC_RULES, Statistic


@dataclass(frozen=True, kw_only=True)
class _ShannonEntropy(Patterns):
    bins: int

    label = "shannonen"
    sets_cells = "bins"
    follows_amplitude = True

    def tally(self, batch: Batch, work: Work) -> Tally:
        classify = classifier(batch, self.bins, "linear")
        return count_patterns(batch, 1, self.bins, lambda stretch: classify(stretch.values), work)

    def doubts(self, tally: Tally, batch: Batch) -> Iterable[tuple[np.ndarray, Problem]]:
        yield from super().doubts(tally, batch)
        yield are_crowded(batch, self.bins, "linear")[:: batch.shifts], Problem.ONE_CLASS


@dataclass(eq=False, repr=False)
class ShannonEnTransformer(MeasureTransformer):
    """Shannon entropy of the amplitude histogram, which ignores the order of the samples.

    The value is -sum(p ln p), where p is the fraction of the samples in each bin. The bins are
    equal and run from the lowest sample to the highest. A sample on an edge, up to rounding, goes
    to the upper bin.

    The column is `shannonen`.

    Parameters
    ----------
    bins : int, default=16
        The number of bins.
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
    shannon_entropy : The same as a function.
    SpectralEnTransformer : The same for the power spectrum.

    References
    ----------
    Shannon, "A mathematical theory of communication", Bell Syst. Tech. J. 27 (1948),
    doi:10.1002/j.1538-7305.1948.tb01338.x.

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import ShannonEnTransformer
    >>> X = np.random.RandomState(0).standard_normal((2, 600))
    >>> ShannonEnTransformer().fit_transform(X).round(3)
    array([[2.437],
           [2.339]])
    """

    bins: int = 16
    _: KW_ONLY
    statistic: Statistic = "shannon"
    q: float = 2
    normalize: bool = False
    nan_policy: NanPolicy = "raise"
    n_jobs: int | None = None
    verbose: bool = False

    _measure = _ShannonEntropy
    _function = "shannon_entropy"
    _rules: ClassVar[dict[str, Rule]] = STATISTIC_RULES


def shannon_entropy(
    x: ArrayLike,
    bins: int = 16,
    *,
    statistic: Statistic = "shannon",
    q: float = 2,
    normalize: bool = False,
    nan_policy: NanPolicy = "raise",
    n_jobs: int | None = None,
    verbose: bool = False,
    axis: int = -1,
) -> Any:
    """Shannon entropy of the amplitude histogram, which ignores the order of the samples.

    The value is -sum(p ln p), where p is the fraction of the samples in each bin. The bins are
    equal and run from the lowest sample to the highest. A sample on an edge, up to rounding, goes
    to the upper bin.

    Parameters
    ----------
    x : array-like
        One signal, or several along the other axes. A list may hold signals of different lengths.
    bins : int, default=16
        The number of bins.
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
    ShannonEnTransformer : The same as a transformer.

    References
    ----------
    Shannon, "A mathematical theory of communication", Bell Syst. Tech. J. 27 (1948),
    doi:10.1002/j.1538-7305.1948.tb01338.x.

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import shannon_entropy
    >>> x = np.random.RandomState(0).standard_normal(600)
    >>> round(shannon_entropy(x), 4)
    2.4372
    """
    return call(ShannonEnTransformer, locals())
