"""Fuzzy entropy."""

from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import Rule, number
from .._kernels.columns import count_parts
from .._kernels.distances import add_similarities
from .._plan.batch import Series
from .._public import public
from .._work import Work
from .measure import Measure
from .pairs import complete_columns


@public
class FuzzyEnTransformer(Measure):
    """Fuzzy entropy: sample entropy with graded matches, steadier on short series.

    The series is divided by the SD that `r_mode` names, and each template loses its own mean. The
    value is the log of the ratio of the sums of exp(-distance ** power / r) over all pairs, at
    lengths m and m + 1. The time is quadratic in the length. The column is `fuzzyen`.

    Parameters
    ----------
    $m
    r : float, default=0.2
        How slowly similarity falls with distance.
    power : float, default=2
        The exponent of the distance. 1 and 2 are many times faster than others.
    $delay $r_mode
    $common

    Attributes
    ----------
    $scale_ $fitted

    See Also
    --------
    fuzzy_entropy : The same as a function.
    SampEnTransformer : With a sharp tolerance.

    References
    ----------
    Chen, Wang, Xie and Yu, IEEE Trans. Neural Syst. Rehabil. Eng. 15 (2007).

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import FuzzyEnTransformer
    >>> X = np.random.RandomState(0).standard_normal((2, 600))
    >>> FuzzyEnTransformer().fit_transform(X).round(3)
    array([[1.367],
           [1.392]])
    """

    _column = "fuzzyen"
    _function = "fuzzy_entropy"
    _rules: ClassVar[dict[str, Rule]] = {
        "r": number(0, above=True),
        "power": number(0, 100, above=True),
    }

    def __init__(
        self,
        m: int = 2,
        r: float = 0.2,
        *,
        power: float = 2,
        delay: int = 1,
        r_mode: str = "relative",
        nan_policy: str = "raise",
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.m = m
        self.r = r
        self.power = power
        self.delay = delay
        self.r_mode = r_mode
        self.nan_policy = nan_policy
        self.n_jobs = n_jobs
        self.verbose = verbose

    def _template_length(self) -> int:
        return self.m + 1

    def _tally(self, series: Series, work: Work) -> np.ndarray:
        # Where the SD is 0, the floor leaves only equal templates similar.
        peak = np.maximum(-series.amplitude.low, series.amplitude.high)
        spread = np.fmax(series.spread(self.r_mode), np.fmax(peak, 1e-7) * 1e-300)
        cost = 8 if self.power in (1, 2) else 200
        sums = []
        for length, portion in work.in_turn((self.m, self.m + 1), 2):
            columns, sizes = complete_columns(series, self.m + 1, length)
            _centre(columns, sizes, spread)
            arguments = (columns, sizes, self.power, self.r)
            sums.append(portion.add_up(add_similarities, arguments, count_parts(columns, cost)))
        return np.column_stack(sums)

    def _formula(self, tally: np.ndarray) -> np.ndarray:
        return np.log(tally[:, 0] / tally[:, 1])


def _centre(columns: np.ndarray, sizes: np.ndarray, spread: np.ndarray) -> None:
    """Take each template's mean out, and divide by its series' spread."""
    for own, size, divisor in zip(columns, sizes, spread, strict=True):
        templates = own[:, :size]
        templates -= templates[0].copy()  # first, so that a large offset costs no precision
        templates -= templates.mean(axis=0)
        templates /= divisor


@public
def fuzzy_entropy(
    x: ArrayLike,
    m: int = 2,
    r: float = 0.2,
    *,
    power: float = 2,
    delay: int = 1,
    r_mode: str = "relative",
    nan_policy: str = "raise",
    n_jobs: int | None = None,
    verbose: bool = False,
    axis: int = -1,
) -> float | np.ndarray:
    """Fuzzy entropy of a signal.

    Parameters
    ----------
    $x
    $m
    r : float, default=0.2
        How slowly similarity falls with distance.
    power : float, default=2
        The exponent of the distance. 1 and 2 are many times faster than others.
    $delay $r_mode
    $common
    $axis

    Returns
    -------
    $value

    See Also
    --------
    FuzzyEnTransformer : The same as a transformer, with the definition.

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import fuzzy_entropy
    >>> x = np.random.RandomState(0).standard_normal(600)
    >>> round(fuzzy_entropy(x), 4)
    1.3672
    """
    measure = FuzzyEnTransformer(
        m,
        r,
        power=power,
        delay=delay,
        r_mode=r_mode,
        nan_policy=nan_policy,
        n_jobs=n_jobs,
        verbose=verbose,
    )
    return measure._apply(x, axis)
