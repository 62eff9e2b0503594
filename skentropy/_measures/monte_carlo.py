"""Monte Carlo sample entropy."""

import sys
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import (
    MAX_DRAWS,
    MAX_TEMPLATES,
    Rule,
    flag,
    make_generator,
    number,
    whole,
)
from .._counting.exact import count_batch
from .._counting.sampled import Estimate, Sampler
from .._input import Stream
from .._plan.batch import Series
from .._plan.result import Problem, Result
from .._public import public
from .._work import Work
from .sample import PairRatio


@public
class MCSampEn(PairRatio):
    """Sample entropy estimated from random draws of templates, in time that ignores the length.

    Each draw counts the matching pairs among `n_templates` templates. The counts are added, and the
    value is ln(B / A). Of a stored series only those templates are read, after one pass for the SD
    if r is relative. The column is `mcsampen`.

    Parameters
    ----------
    $m $r $sampling $delay $r_mode $undefined $random_state
    $common

    Attributes
    ----------
    seed_ : int
        The seed of the draws, taken from `random_state` in `fit`, so that `transform` repeats.
    $scale_ $fitted

    See Also
    --------
    mc_sample_entropy : The same as a function.
    SampEnTransformer : The exact value, which is faster below about 200,000 samples.

    References
    ----------
    Liu, Jiang and Xu, Entropy 24, 524 (2022).

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import MCSampEn
    >>> X = np.random.RandomState(0).standard_normal((2, 600))
    >>> MCSampEn(n_templates=300, random_state=0).fit_transform(X).round(3)
    array([[2.213],
           [2.232]])
    """

    _column = "mcsampen"
    _function = "mc_sample_entropy"
    _rules: ClassVar[dict[str, Rule]] = {
        "n_templates": whole(2, MAX_TEMPLATES, "auto"),
        "n_draws": whole(1, MAX_DRAWS, "auto"),
        "tol": number(0, np.inf, None, above=True),
    }
    _streams = True
    _with_error = False  # whether a recipe gives the standard error as a second column

    def __init__(
        self,
        m: int = 2,
        r: float = 0.2,
        *,
        n_templates: int | str = 2000,
        n_draws: int | str = 150,
        tol: float | None = None,
        delay: int = 1,
        r_mode: str = "relative",
        undefined: str = "bound",
        random_state: Any = None,
        nan_policy: str = "raise",
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.m = m
        self.r = r
        self.n_templates = n_templates
        self.n_draws = n_draws
        self.tol = tol
        self.delay = delay
        self.r_mode = r_mode
        self.undefined = undefined
        self.random_state = random_state
        self.nan_policy = nan_policy
        self.n_jobs = n_jobs
        self.verbose = verbose

    def estimate(self, X: Any) -> tuple[np.ndarray, np.ndarray]:
        """Compute the features of each signal, and their standard errors.

        Parameters
        ----------
        X : array-like or list
            The signals, as for `transform`.

        Returns
        -------
        values : ndarray of shape (n_series, n_channels)
            What `transform` gives.
        errors : ndarray of shape (n_series, n_channels)
            Their standard errors: 0 where the count is exact, and NaN after a single draw or
            where no sampled pair matched. 1.96 errors either way make a 95% interval.
        """
        recipe = self._fitted_recipe()
        recipe._with_error = True
        both = self._transform(recipe, X)
        return both[:, 0::2].copy(), both[:, 1::2].copy()

    def _draw_state(self) -> dict[str, Any]:
        return {"seed_": int(make_generator(self.random_state).integers(2**63))}

    def _adopt_state(self, fitted: dict[str, Any]) -> None:
        if "seed_" not in fitted:
            raise self._stale()
        self.seed_ = fitted["seed_"]

    def _n_columns(self) -> int:
        return 2 if self._with_error else 1

    def _sampler(self, length: int, delay: int) -> Sampler:
        n = length - self.m * delay
        return Sampler.plan(n, self.m, delay, self.n_templates, self.n_draws, self.tol, self.seed_)

    def _tally(self, series: Series, work: Work) -> np.ndarray:
        sampler = self._sampler(series.length, series.delay)
        r = series.tolerance(self.r, self.r_mode)
        n = series.count_templates(self.m + 1)
        if sampler.starts_exact:
            counts = count_batch(series.values, r, self.m, series.delay, work)
            return np.column_stack([counts, n * (n - 1) / 2, np.zeros((len(series), 2))])
        rows = work.in_turn(range(len(series)), len(series))
        found = [sampler.run(Stream.in_memory(series.values[i]), r[i], own) for i, own in rows]
        return np.array(list(map(_as_tally, found, n)))

    def _stream(self, record: Stream, learned: np.ndarray, work: Work) -> Result:
        if record.length < self._min_length():
            return Result.missing(1, self._n_columns(), Problem.TOO_SHORT)
        spread = learned[0, 0] if self.r_mode == "fitted" else 1.0
        if self.r_mode == "relative":
            with work.portion(0.5) as portion:
                spread = record.survey(portion).sd[0]
        if np.isnan(spread):
            return Result.missing(1, self._n_columns(), Problem.NOT_LEARNED)
        r = min(self.r * float(spread), sys.float_info.max)
        found = self._sampler(record.length, self.delay).run(record, r, work)
        if found.templates < 2:
            return Result.missing(1, self._n_columns(), Problem.GAPS)
        return self._conclude(np.array([_as_tally(found, found.templates)]))

    def _conclude(self, tally: np.ndarray) -> Result:
        result = super()._conclude(tally)
        np.maximum(result.problems, tally[:, 4:] > 0, out=result.problems)  # Problem.IMPRECISE
        errors = Result(tally[:, 3:4], np.zeros_like(result.problems))
        return Result.join([result, errors], 1) if self._with_error else result


def _as_tally(found: Estimate, n: float) -> list[float]:
    return [found.short, found.long, n * (n - 1) / 2, found.error, found.imprecise]


@public
def mc_sample_entropy(
    x: ArrayLike,
    m: int = 2,
    r: float = 0.2,
    *,
    n_templates: int | str = 2000,
    n_draws: int | str = 150,
    tol: float | None = None,
    delay: int = 1,
    r_mode: str = "relative",
    undefined: str = "bound",
    random_state: Any = None,
    nan_policy: str = "raise",
    n_jobs: int | None = None,
    verbose: bool = False,
    return_std: bool = False,
    axis: int = -1,
) -> Any:
    """Monte Carlo sample entropy of a signal.

    Parameters
    ----------
    $x
    $m $r $sampling $delay $r_mode $undefined $random_state
    $common
    return_std : bool, default=False
        Whether to return the standard error too.
    $axis

    Returns
    -------
    value : float or ndarray
        A float for one signal; otherwise an array with the shape of `x` less its time axis.
    error : float or ndarray
        With `return_std`, the standard error; see `MCSampEn.estimate`.

    See Also
    --------
    MCSampEn : The same as a transformer, with the definition.

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import mc_sample_entropy
    >>> x = np.random.RandomState(0).standard_normal(600)
    >>> value, error = mc_sample_entropy(x, n_templates=300, random_state=0, return_std=True)
    >>> round(value, 2), round(error, 2)
    (2.21, 0.01)
    """
    measure = MCSampEn(
        m,
        r,
        n_templates=n_templates,
        n_draws=n_draws,
        tol=tol,
        delay=delay,
        r_mode=r_mode,
        undefined=undefined,
        random_state=random_state,
        nan_policy=nan_policy,
        n_jobs=n_jobs,
        verbose=verbose,
    )
    if not flag("return_std", return_std):
        return measure._apply(x, axis)
    measure._with_error = True
    both = measure._apply(x, axis, keep_columns=True)
    return tuple(both.tolist() if both.ndim == 1 else np.moveaxis(both, -1, 0).copy())
