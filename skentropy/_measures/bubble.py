"""Bubble entropy."""

import math
from dataclasses import KW_ONLY, dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from .._arguments import MAX_M, NanPolicy, Rule, whole
from .._base import MeasureTransformer, call
from .._kernels.orders import ordinal_codes
from .._plan.batch import Batch
from .._work import Work
from .histograms import InBlocks, count_patterns


@dataclass(frozen=True, kw_only=True)
class _BubbleEntropy(InBlocks):
    m: int
    delay: int

    label = "bubbleen"
    resists_outliers = True

    @property
    def template_length(self) -> int:
        return self.m + 1

    def tally(self, batch: Batch, work: Work) -> np.ndarray:
        cells = math.comb(self.m + 1, 2) + 1
        lengths = work.in_turn((self.m, self.m + 1), 2)
        return np.hstack([_count_inversions(batch, k, cells, portion) for k, portion in lengths])

    def formula(self, tally: np.ndarray) -> np.ndarray:
        counts = tally.reshape(len(tally), 2, -1)
        renyi = -np.log(((counts / counts.sum(axis=2, keepdims=True)) ** 2).sum(axis=2))
        return (renyi[:, 1] - renyi[:, 0]) / math.log((self.m + 1) / (self.m - 1))


def _count_inversions(batch: Batch, length: int, cells: int, work: Work) -> np.ndarray:
    def encode(stretch: Batch) -> np.ndarray:
        return ordinal_codes(
            stretch.values, stretch.slack, np.ones(length, np.int64), stretch.delay
        )

    counts = count_patterns(batch, length, cells, encode, work)
    return counts.toarray() if sparse.issparse(counts) else counts


@dataclass(eq=False, repr=False)
class BubbleEnTransformer(MeasureTransformer):
    """Bubble entropy: the entropy of the number of swaps that bubble sort needs for a template.

    A template (embedding vector) of length m is m samples, `delay` apart. With H(k) the order-2
    Renyi entropy of the number of swaps (inversions) in the templates of length k, the value is
    (H(m + 1) - H(m)) / ln((m + 1) / (m - 1)). It depends little on m.

    The column is `bubbleen`.

    Parameters
    ----------
    m : int, default=10
        The embedding dimension, at least 2.
    delay : int, default=1
        The time delay (lag) between the coordinates of a template, in samples.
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
    bubble_entropy : The same as a function.
    PermEnTransformer : Tells all ordinal patterns apart.

    References
    ----------
    Manis, Aktaruzzaman and Sassi, "Bubble entropy: an entropy almost free of parameters", IEEE
    Trans. Biomed. Eng. 64 (2017).

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import BubbleEnTransformer
    >>> X = np.random.RandomState(0).standard_normal((2, 600))
    >>> BubbleEnTransformer().fit_transform(X).round(3)
    array([[0.464],
           [0.844]])
    """

    m: int = 10
    _: KW_ONLY
    delay: int = 1
    nan_policy: NanPolicy = "raise"
    n_jobs: int | None = None
    verbose: bool = False

    _measure = _BubbleEntropy
    _function = "bubble_entropy"
    _rules: ClassVar[dict[str, Rule]] = {"m": whole(2, MAX_M)}


def bubble_entropy(
    x: ArrayLike,
    m: int = 10,
    *,
    delay: int = 1,
    nan_policy: NanPolicy = "raise",
    n_jobs: int | None = None,
    verbose: bool = False,
    axis: int = -1,
) -> Any:
    """Bubble entropy: the entropy of the number of swaps that bubble sort needs for a template.

    A template (embedding vector) of length m is m samples, `delay` apart. With H(k) the order-2
    Renyi entropy of the number of swaps (inversions) in the templates of length k, the value is
    (H(m + 1) - H(m)) / ln((m + 1) / (m - 1)). It depends little on m.

    Parameters
    ----------
    x : array-like
        One signal, or several along the other axes. A list may hold signals of different lengths.
    m : int, default=10
        The embedding dimension, at least 2.
    delay : int, default=1
        The time delay (lag) between the coordinates of a template, in samples.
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
    BubbleEnTransformer : The same as a transformer.

    References
    ----------
    Manis, Aktaruzzaman and Sassi, "Bubble entropy: an entropy almost free of parameters", IEEE
    Trans. Biomed. Eng. 64 (2017).

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import bubble_entropy
    >>> x = np.random.RandomState(0).standard_normal(600)
    >>> round(bubble_entropy(x), 4)
    0.4641
    """
    return call(BubbleEnTransformer, locals())
