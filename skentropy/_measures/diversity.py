"""Diversity entropy."""

from dataclasses import KW_ONLY, dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import MAX_M, NanPolicy, Rule, whole
from .._base import MeasureTransformer, call
from .._kernels.shapes import cosine_codes
from .._plan.batch import Batch
from .._plan.tally import Tally
from .._work import Work
from .histograms import count_patterns
from .neighbours import PatternsOfPairs
from .statistics import STATISTIC_RULES, Statistic


@dataclass(frozen=True, kw_only=True)
class _DiversityEntropy(PatternsOfPairs):
    bins: int

    label = "diven"
    resists_outliers = True
    sets_cells = "bins"

    def tally(self, batch: Batch, work: Work) -> Tally:
        slack = batch.slack

        def encode(stretch: Batch) -> np.ndarray:
            return cosine_codes(stretch.values, slack, self.m, batch.delay, self.bins)

        # The last cell takes the pairs that have no cosine.
        return count_patterns(batch, self.m, self.bins + 1, encode, work, of_pairs=True)[:, :-1]


@dataclass(eq=False, repr=False)
class DivEnTransformer(MeasureTransformer):
    """Diversity entropy: the entropy of the cosine similarity of consecutive templates.

    A template (embedding vector) of length m is m samples, `delay` apart. The value is the Shannon
    entropy, -sum(p ln p), of the histogram of the cosine similarities, in equal bins from -1 to 1.
    A pair with a template of zeros is left out. An offset pushes all similarities towards 1, so
    remove the mean of a signal that has one.

    The column is `diven`.

    Parameters
    ----------
    m : int, default=4
        The embedding dimension, at least 2.
    bins : int, default=30
        The number of bins.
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
    diversity_entropy : The same as a function.
    DistEnTransformer : The distances among all templates.

    References
    ----------
    Wang, Si and Li, "Multiscale diversity entropy: a novel dynamical measure for fault diagnosis of
    rotating machinery", IEEE Trans. Ind. Inform. 17 (2021).

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import DivEnTransformer
    >>> X = np.random.RandomState(0).standard_normal((2, 600))
    >>> DivEnTransformer().fit_transform(X).round(3)
    array([[3.197],
           [3.181]])
    """

    m: int = 4
    bins: int = 30
    _: KW_ONLY
    delay: int = 1
    statistic: Statistic = "shannon"
    q: float = 2
    normalize: bool = False
    nan_policy: NanPolicy = "raise"
    n_jobs: int | None = None
    verbose: bool = False

    _measure = _DiversityEntropy
    _function = "diversity_entropy"
    _rules: ClassVar[dict[str, Rule]] = STATISTIC_RULES | {"m": whole(2, MAX_M)}


def diversity_entropy(
    x: ArrayLike,
    m: int = 4,
    bins: int = 30,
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
    """Diversity entropy: the entropy of the cosine similarity of consecutive templates.

    A template (embedding vector) of length m is m samples, `delay` apart. The value is the Shannon
    entropy, -sum(p ln p), of the histogram of the cosine similarities, in equal bins from -1 to 1.
    A pair with a template of zeros is left out. An offset pushes all similarities towards 1, so
    remove the mean of a signal that has one.

    Parameters
    ----------
    x : array-like
        One signal, or several along the other axes. A list may hold signals of different lengths.
    m : int, default=4
        The embedding dimension, at least 2.
    bins : int, default=30
        The number of bins.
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
    DivEnTransformer : The same as a transformer.

    References
    ----------
    Wang, Si and Li, "Multiscale diversity entropy: a novel dynamical measure for fault diagnosis of
    rotating machinery", IEEE Trans. Ind. Inform. 17 (2021).

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import diversity_entropy
    >>> x = np.random.RandomState(0).standard_normal(600)
    >>> round(diversity_entropy(x), 4)
    3.1966
    """
    return call(DivEnTransformer, locals())
