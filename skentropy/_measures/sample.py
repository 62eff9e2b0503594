"""Sample entropy."""

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import ArgumentError
from .._counting.exact import count_batch
from .._plan.batch import Series
from .._public import public
from .._work import Work
from .measure import Measure


class PairRatio(Measure):
    """A measure whose tally starts with B, A and the number of pairs that could have matched."""

    m: int
    undefined: str

    def _template_length(self) -> int:
        return self.m + 1

    def _formula(self, tally: np.ndarray) -> np.ndarray:
        return np.log(tally[:, 0] / tally[:, 1])

    def _stand_in(self, tally: np.ndarray) -> np.ndarray | float:
        return np.log(tally[:, 2]) if self.undefined == "bound" else np.nan


@public
class SampEnTransformer(PairRatio):
    """Sample entropy: how seldom a pattern that repeats goes on repeating.

    Among the first N - m * delay templates, B pairs match at length m and A at length m + 1. The
    value is ln(B / A): 0 for a constant or periodic signal, and high for noise. The counts are
    exact. The column is `sampen`.

    Parameters
    ----------
    $m $r $delay $r_mode $metric $algorithm $undefined
    $common

    Attributes
    ----------
    $scale_ $fitted

    See Also
    --------
    sample_entropy : The same as a function.
    MultiscaleEntropy : Sample entropy at several time scales.
    MCSampEn : An estimate for series too long to count.

    References
    ----------
    Richman and Moorman, Am. J. Physiol. Heart Circ. Physiol. 278 (2000).

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import SampEnTransformer
    >>> X = np.random.RandomState(0).standard_normal((2, 600))
    >>> SampEnTransformer().fit_transform(X).round(3)
    array([[2.205],
           [2.222]])
    """

    _column = "sampen"
    _function = "sample_entropy"

    def __init__(
        self,
        m: int = 2,
        r: float = 0.2,
        *,
        delay: int = 1,
        r_mode: str = "relative",
        metric: str = "chebyshev",
        algorithm: str = "auto",
        undefined: str = "bound",
        nan_policy: str = "raise",
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.m = m
        self.r = r
        self.delay = delay
        self.r_mode = r_mode
        self.metric = metric
        self.algorithm = algorithm
        self.undefined = undefined
        self.nan_policy = nan_policy
        self.n_jobs = n_jobs
        self.verbose = verbose

    def _check_together(self) -> None:
        if self.metric == "euclidean" and self.algorithm == "bitset":
            raise ArgumentError(
                'algorithm="bitset" tests one coordinate at a time, which cannot give '
                'metric="euclidean". Use algorithm="auto", "sorted", "vds" or "direct".'
            )

    def _tally(self, series: Series, work: Work) -> np.ndarray:
        r = series.tolerance(self.r, self.r_mode)
        counts = count_batch(
            series.values,
            r,
            self.m,
            series.delay,
            work,
            algorithm=self.algorithm,
            metric=self.metric,
        )
        n = series.count_templates(self.m + 1)
        return np.column_stack([counts, n * (n - 1) // 2])


@public
def sample_entropy(
    x: ArrayLike,
    m: int = 2,
    r: float = 0.2,
    *,
    delay: int = 1,
    r_mode: str = "relative",
    metric: str = "chebyshev",
    algorithm: str = "auto",
    undefined: str = "bound",
    nan_policy: str = "raise",
    n_jobs: int | None = None,
    verbose: bool = False,
    axis: int = -1,
) -> float | np.ndarray:
    """Sample entropy of a signal.

    Parameters
    ----------
    $x
    $m $r $delay $r_mode $metric $algorithm $undefined
    $common
    $axis

    Returns
    -------
    $value

    See Also
    --------
    SampEnTransformer : The same as a transformer, with the definition.

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import sample_entropy
    >>> x = np.random.RandomState(0).standard_normal(600)
    >>> round(sample_entropy(x), 4)
    2.2053
    """
    measure = SampEnTransformer(
        m,
        r,
        delay=delay,
        r_mode=r_mode,
        metric=metric,
        algorithm=algorithm,
        undefined=undefined,
        nan_policy=nan_policy,
        n_jobs=n_jobs,
        verbose=verbose,
    )
    return measure._apply(x, axis)
