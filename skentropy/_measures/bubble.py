"""Bubble entropy."""

import math
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from .._arguments import MAX_M, Rule, whole
from .._kernels.patterns import ordinal_codes
from .._plan.batch import Series
from .._public import public
from .._work import Work
from .histograms import count_patterns
from .measure import Measure


@public
class BubbleEnTransformer(Measure):
    """Bubble entropy: the variety of the effort that it takes to sort each template.

    With H(k) the order-2 Renyi entropy of the number of inversions in the templates of length k,
    the value is (H(m + 1) - H(m)) / ln((m + 1) / (m - 1)). It depends little on m. The column is
    `bubbleen`.

    Parameters
    ----------
    m : int, default=10
        The template length, at least 2.
    $delay
    $common

    Attributes
    ----------
    $fitted

    See Also
    --------
    bubble_entropy : The same as a function.
    PermEnTransformer : Tells all orders apart.

    References
    ----------
    Manis, Aktaruzzaman and Sassi, IEEE Trans. Biomed. Eng. 64 (2017).

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import BubbleEnTransformer
    >>> X = np.random.RandomState(0).standard_normal((2, 600))
    >>> BubbleEnTransformer().fit_transform(X).round(3)
    array([[0.464],
           [0.844]])
    """

    _column = "bubbleen"
    _function = "bubble_entropy"
    _rules: ClassVar[dict[str, Rule]] = {"m": whole(2, MAX_M)}

    def __init__(
        self,
        m: int = 10,
        *,
        delay: int = 1,
        nan_policy: str = "raise",
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.m = m
        self.delay = delay
        self.nan_policy = nan_policy
        self.n_jobs = n_jobs
        self.verbose = verbose

    def _template_length(self) -> int:
        return self.m + 1

    def _tally(self, series: Series, work: Work) -> np.ndarray:
        cells = math.comb(self.m + 1, 2) + 1
        lengths = work.in_turn((self.m, self.m + 1), 2)
        return np.hstack([_count_inversions(series, k, cells, portion) for k, portion in lengths])

    def _formula(self, tally: np.ndarray) -> np.ndarray:
        counts = tally.reshape(len(tally), 2, -1)
        renyi = -np.log(((counts / counts.sum(axis=2, keepdims=True)) ** 2).sum(axis=2))
        return (renyi[:, 1] - renyi[:, 0]) / math.log((self.m + 1) / (self.m - 1))


def _count_inversions(series: Series, length: int, cells: int, work: Work) -> np.ndarray:
    def encode(stretch: Series) -> np.ndarray:
        return ordinal_codes(stretch.values, np.ones(length, np.int64), stretch.delay)

    counts = count_patterns(series, length, cells, encode, work)
    return counts.toarray() if sparse.issparse(counts) else counts


@public
def bubble_entropy(
    x: ArrayLike,
    m: int = 10,
    *,
    delay: int = 1,
    nan_policy: str = "raise",
    n_jobs: int | None = None,
    verbose: bool = False,
    axis: int = -1,
) -> float | np.ndarray:
    """Bubble entropy of a signal.

    Parameters
    ----------
    $x
    m : int, default=10
        The template length, at least 2.
    $delay
    $common
    $axis

    Returns
    -------
    $value

    See Also
    --------
    BubbleEnTransformer : The same as a transformer, with the definition.

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import bubble_entropy
    >>> x = np.random.RandomState(0).standard_normal(600)
    >>> round(bubble_entropy(x), 4)
    0.4641
    """
    measure = BubbleEnTransformer(
        m, delay=delay, nan_policy=nan_policy, n_jobs=n_jobs, verbose=verbose
    )
    return measure._apply(x, axis)
