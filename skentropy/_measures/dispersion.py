"""Dispersion entropy."""

from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from .._arguments import MAX_BINS, ArgumentError, Rule, flag, whole
from .._kernels.patterns import classify, word_codes
from .._plan.batch import Series
from .._public import public
from .._work import Work
from .histograms import Tally, count_patterns, shannon
from .measure import Measure


@public
class DispEnTransformer(Measure):
    """Dispersion entropy: the variety of patterns of amplitude classes.

    The normal distribution with the series' mean and SD is cut into `n_classes` classes of equal
    probability; a sample on an edge goes to the upper one. The value is the Shannon entropy of the
    patterns of m classes. The column is `dispen`.

    Parameters
    ----------
    $m
    n_classes : int, default=6
        The number of amplitude classes. The possible patterns must number at most 2^62.
    $delay
    fluctuation : bool, default=False
        Whether a pattern is the m - 1 differences between neighbouring classes. `normalize` then
        divides by (m - 1) ln(2 n_classes - 1).
    $normalize
    $common

    Attributes
    ----------
    $fitted

    See Also
    --------
    dispersion_entropy : The same as a function.
    PermEnTransformer : Patterns of order.

    References
    ----------
    Rostaghi and Azami, IEEE Signal Process. Lett. 23 (2016). Azami and Escudero, Entropy 20 (2018).

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import DispEnTransformer
    >>> X = np.random.RandomState(0).standard_normal((2, 600))
    >>> DispEnTransformer().fit_transform(X).round(3)
    array([[3.552],
           [3.551]])
    """

    _column = "dispen"
    _function = "dispersion_entropy"
    _follows_amplitude = True
    _rules: ClassVar[dict[str, Rule]] = {"n_classes": whole(2, MAX_BINS), "fluctuation": flag}

    def __init__(
        self,
        m: int = 2,
        n_classes: int = 6,
        *,
        delay: int = 1,
        fluctuation: bool = False,
        normalize: bool = False,
        nan_policy: str = "raise",
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.m = m
        self.n_classes = n_classes
        self.delay = delay
        self.fluctuation = fluctuation
        self.normalize = normalize
        self.nan_policy = nan_policy
        self.n_jobs = n_jobs
        self.verbose = verbose

    def _alphabet(self) -> tuple[int, int]:
        """How many symbols there are, and how many make a pattern."""
        if self.fluctuation:
            return 2 * self.n_classes - 1, self.m - 1
        return self.n_classes, self.m

    def _check_together(self) -> None:
        symbols, length = self._alphabet()
        if length == 0:
            raise ArgumentError("fluctuation=True compares neighbours, so m must be at least 2.")
        if symbols**length > 2**62:
            raise ArgumentError(
                f"m={self.m} and n_classes={self.n_classes} allow {symbols}^{length} patterns, "
                "and the limit is 2^62. Lower m or n_classes."
            )

    def _tally(self, series: Series, work: Work) -> Tally:
        edges = special.ndtri(np.arange(1, self.n_classes) / self.n_classes)
        symbols, length = self._alphabet()
        delay = series.delay

        def encode(stretch: Series) -> np.ndarray:
            classes = classify(stretch.values, series.amplitude.mean, series.amplitude.sd, edges)
            if self.fluctuation:
                classes = classes[:, delay:] - classes[:, :-delay] + (self.n_classes - 1)
            return word_codes(classes, length, delay, symbols)

        return count_patterns(series, self.m, symbols**length, encode, work)

    def _formula(self, tally: Tally) -> np.ndarray:
        return shannon(tally, self.normalize)


@public
def dispersion_entropy(
    x: ArrayLike,
    m: int = 2,
    n_classes: int = 6,
    *,
    delay: int = 1,
    fluctuation: bool = False,
    normalize: bool = False,
    nan_policy: str = "raise",
    n_jobs: int | None = None,
    verbose: bool = False,
    axis: int = -1,
) -> float | np.ndarray:
    """Dispersion entropy of a signal.

    Parameters
    ----------
    $x
    $m
    n_classes : int, default=6
        The number of amplitude classes. The possible patterns must number at most 2^62.
    $delay
    fluctuation : bool, default=False
        Whether a pattern is the m - 1 differences between neighbouring classes. `normalize` then
        divides by (m - 1) ln(2 n_classes - 1).
    $normalize
    $common
    $axis

    Returns
    -------
    $value

    See Also
    --------
    DispEnTransformer : The same as a transformer, with the definition.

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import dispersion_entropy
    >>> x = np.random.RandomState(0).standard_normal(600)
    >>> round(dispersion_entropy(x), 4)
    3.5521
    """
    measure = DispEnTransformer(
        m,
        n_classes,
        delay=delay,
        fluctuation=fluctuation,
        normalize=normalize,
        nan_policy=nan_policy,
        n_jobs=n_jobs,
        verbose=verbose,
    )
    return measure._apply(x, axis)
