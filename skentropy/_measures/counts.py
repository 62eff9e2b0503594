"""The pair counts behind sample entropy."""

from dataclasses import replace
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import Rule, choice
from .._plan.batch import Series
from .._plan.result import Result
from .._public import public
from .._work import Work
from .sample import SampEnTransformer

_HALF = 2**32  # results travel as float64, which holds half of a count exactly


class _PairCounts(SampEnTransformer):
    _rules: ClassVar[dict[str, Rule]] = {"nan_policy": choice("raise", "omit")}

    def _columns(self) -> list[str]:
        return ["B", "A", "B", "A"]

    def _evaluate(self, series: Series, work: Work) -> Result:
        counts = np.zeros((len(series), 2), np.int64)
        if series.length >= self._min_length():
            counts = self._tally(replace(series, delay=self.delay), work)[:, :2]
        halves = np.hstack(np.divmod(counts, _HALF)).astype(np.float64)
        return Result(halves, np.zeros(halves.shape, np.uint8))


@public
def count_matches(
    x: ArrayLike,
    m: int = 2,
    r: float = 0.2,
    *,
    delay: int = 1,
    r_mode: str = "relative",
    metric: str = "chebyshev",
    algorithm: str = "auto",
    nan_policy: str = "raise",
    n_jobs: int | None = None,
    verbose: bool = False,
    axis: int = -1,
) -> tuple[Any, Any]:
    """Count the pairs of templates that match at length m, and at length m + 1.

    Both counts are of pairs i < j among the first N - m * delay templates. A series too short to
    hold two has none.

    Parameters
    ----------
    $x $m $r $delay $r_mode $metric $algorithm
    nan_policy : {"raise", "omit"}, default="raise"
        What to do with gaps: raise, or leave out each template that touches one.
    n_jobs : int, default=None
        The number of threads; -1 means all cores.
    verbose : bool, default=False
        Whether to show a progress bar.
    $axis

    Returns
    -------
    B, A : int or ndarray of int64
        The counts at length m and at length m + 1; arrays if `x` holds several signals.

    See Also
    --------
    sample_entropy : ln(B / A).

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import count_matches
    >>> count_matches(np.random.RandomState(0).standard_normal(600))
    (2232, 246)
    """
    measure = _PairCounts(
        m,
        r,
        delay=delay,
        r_mode=r_mode,
        metric=metric,
        algorithm=algorithm,
        nan_policy=nan_policy,
        n_jobs=n_jobs,
        verbose=verbose,
    )
    halves = np.nan_to_num(measure._apply(x, axis, keep_columns=True)).astype(np.int64)
    short, long = np.moveaxis(halves[..., :2] * _HALF + halves[..., 2:], -1, 0)
    return (short, long) if short.ndim else (int(short), int(long))
