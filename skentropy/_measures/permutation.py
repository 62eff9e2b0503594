"""Permutation entropy."""

import math
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import Rule, flag, whole
from .._kernels.patterns import ordinal_codes
from .._plan.batch import Series
from .._public import public
from .._work import Work
from .histograms import Tally, count_patterns, shannon
from .measure import Measure


@public
class PermEnTransformer(Measure):
    """Permutation entropy: the variety of the orders in which neighbouring samples come.

    The Shannon entropy of the ordinal patterns of length m; equal samples rank by position. It
    ignores amplitude, so it withstands artefacts. The column is `permen`.

    Parameters
    ----------
    m : int, default=3
        The pattern length, from 2 to 20. The series should be several times m! long.
    $delay
    weighted : bool, default=False
        Whether each template counts in proportion to its variance.
    $normalize
    $common

    Attributes
    ----------
    $fitted

    See Also
    --------
    permutation_entropy : The same as a function.
    DispEnTransformer : Patterns of amplitude classes.

    References
    ----------
    Bandt and Pompe, Phys. Rev. Lett. 88 (2002). Fadlallah et al., Phys. Rev. E 87 (2013).

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import PermEnTransformer
    >>> X = np.random.RandomState(0).standard_normal((2, 600))
    >>> PermEnTransformer().fit_transform(X).round(3)
    array([[1.79 ],
           [1.791]])
    """

    _column = "permen"
    _function = "permutation_entropy"
    _rules: ClassVar[dict[str, Rule]] = {"m": whole(2, 20), "weighted": flag}  # 21! > 2^63

    def __init__(
        self,
        m: int = 3,
        *,
        delay: int = 1,
        weighted: bool = False,
        normalize: bool = False,
        nan_policy: str = "raise",
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.m = m
        self.delay = delay
        self.weighted = weighted
        self.normalize = normalize
        self.nan_policy = nan_policy
        self.n_jobs = n_jobs
        self.verbose = verbose

    def _tally(self, series: Series, work: Work) -> Tally:
        places = np.array([math.factorial(k) for k in reversed(range(self.m))], np.int64)

        def encode(stretch: Series) -> np.ndarray:
            return ordinal_codes(stretch.values, places, stretch.delay)

        weigh = self._variances if self.weighted else None
        return count_patterns(series, self.m, math.factorial(self.m), encode, work, weigh)

    def _variances(self, series: Series) -> np.ndarray:
        templates = series.templates(self.m)
        steps = [templates[:, :, c] - templates[:, :, 0] for c in range(self.m)]
        mean = sum(steps) / self.m
        with np.errstate(under="ignore"):
            return np.asarray(sum((step - mean) ** 2 for step in steps)) / self.m

    def _formula(self, tally: Tally) -> np.ndarray:
        return shannon(tally, self.normalize)


@public
def permutation_entropy(
    x: ArrayLike,
    m: int = 3,
    *,
    delay: int = 1,
    weighted: bool = False,
    normalize: bool = False,
    nan_policy: str = "raise",
    n_jobs: int | None = None,
    verbose: bool = False,
    axis: int = -1,
) -> float | np.ndarray:
    """Permutation entropy of a signal.

    Parameters
    ----------
    $x
    m : int, default=3
        The pattern length, from 2 to 20. The series should be several times m! long.
    $delay
    weighted : bool, default=False
        Whether each template counts in proportion to its variance.
    $normalize
    $common
    $axis

    Returns
    -------
    $value

    See Also
    --------
    PermEnTransformer : The same as a transformer, with the definition.

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import permutation_entropy
    >>> x = np.random.RandomState(0).standard_normal(600)
    >>> round(permutation_entropy(x), 4)
    1.7895
    """
    measure = PermEnTransformer(
        m,
        delay=delay,
        weighted=weighted,
        normalize=normalize,
        nan_policy=nan_policy,
        n_jobs=n_jobs,
        verbose=verbose,
    )
    return measure._apply(x, axis)
