"""Approximate entropy."""

import numpy as np
from numpy.typing import ArrayLike

from .._counting.exact import count_batch
from .._kernels.patterns import count_codes
from .._plan.batch import Series
from .._public import public
from .._work import Work
from .measure import Measure


@public
class ApEnTransformer(Measure):
    """Approximate entropy: like sample entropy, but each template also matches itself.

    The value is Phi(m) - Phi(m + 1), where Phi(k) is the mean over the templates of length k of
    the log of the share that match. It is always defined, can be slightly negative, and is biased
    low on short series. The column is `apen`.

    Parameters
    ----------
    $m $r $delay $r_mode $algorithm
    $common

    Attributes
    ----------
    $scale_ $fitted

    See Also
    --------
    approximate_entropy : The same as a function.
    SampEnTransformer : Without the self-matches, and less biased.

    References
    ----------
    Pincus, Proc. Natl. Acad. Sci. USA 88 (1991).

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import ApEnTransformer
    >>> X = np.random.RandomState(0).standard_normal((2, 600))
    >>> ApEnTransformer().fit_transform(X).round(3)
    array([[1.412],
           [1.443]])
    """

    _column = "apen"
    _function = "approximate_entropy"

    def __init__(
        self,
        m: int = 2,
        r: float = 0.2,
        *,
        delay: int = 1,
        r_mode: str = "relative",
        algorithm: str = "auto",
        nan_policy: str = "raise",
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.m = m
        self.r = r
        self.delay = delay
        self.r_mode = r_mode
        self.algorithm = algorithm
        self.nan_policy = nan_policy
        self.n_jobs = n_jobs
        self.verbose = verbose

    def _template_length(self) -> int:
        return self.m + 1

    def _tally(self, series: Series, work: Work) -> np.ndarray:
        r = series.tolerance(self.r, self.r_mode)
        counts = count_batch(
            series.values, r, self.m, series.delay, work, algorithm=self.algorithm, each=True
        )
        # Summing over a histogram makes the rounding the same for every order of the templates.
        logs = np.log(np.arange(1, series.length + 1))
        tally = []
        for matches in (counts & (2**32 - 1), counts >> 32):
            templates_with = count_codes(matches, series.length + 1)[:, 1:]
            n = templates_with.sum(axis=1)
            own_log = logs[np.maximum(n.astype(np.int64), 1) - 1]
            tally += [(templates_with * (logs - own_log[:, np.newaxis])).sum(axis=1), n]
        return np.column_stack(tally)

    def _formula(self, tally: np.ndarray) -> np.ndarray:
        return tally[:, 0] / tally[:, 1] - tally[:, 2] / tally[:, 3]


@public
def approximate_entropy(
    x: ArrayLike,
    m: int = 2,
    r: float = 0.2,
    *,
    delay: int = 1,
    r_mode: str = "relative",
    algorithm: str = "auto",
    nan_policy: str = "raise",
    n_jobs: int | None = None,
    verbose: bool = False,
    axis: int = -1,
) -> float | np.ndarray:
    """Approximate entropy of a signal.

    Parameters
    ----------
    $x
    $m $r $delay $r_mode $algorithm
    $common
    $axis

    Returns
    -------
    $value

    See Also
    --------
    ApEnTransformer : The same as a transformer, with the definition.

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import approximate_entropy
    >>> x = np.random.RandomState(0).standard_normal(600)
    >>> round(approximate_entropy(x), 4)
    1.412
    """
    measure = ApEnTransformer(
        m,
        r,
        delay=delay,
        r_mode=r_mode,
        algorithm=algorithm,
        nan_policy=nan_policy,
        n_jobs=n_jobs,
        verbose=verbose,
    )
    return measure._apply(x, axis)
