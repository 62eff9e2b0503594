"""SVD entropy."""

from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg

from .._arguments import MAX_M, Rule, whole
from .._kernels.extremes import extremes
from .._plan.batch import Series
from .._public import public
from .._work import Work
from .histograms import map_stretches, shannon
from .measure import Measure


@public
class SVDEnTransformer(Measure):
    """SVD entropy: how many directions it takes to describe the templates.

    The Shannon entropy of the singular values of the matrix whose rows are the templates. The mean
    is not removed, so this is the one measure that an offset changes. The column is `svden`.

    Parameters
    ----------
    m : int, default=3
        The template length, at least 2.
    $delay $normalize
    $common

    Attributes
    ----------
    $fitted

    See Also
    --------
    svd_entropy : The same as a function.
    SpectralEnTransformer : With frequencies in place of directions.

    References
    ----------
    Roberts, Penny and Rezek, Med. Biol. Eng. Comput. 37 (1999).

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import SVDEnTransformer
    >>> X = np.random.RandomState(0).standard_normal((2, 600))
    >>> SVDEnTransformer().fit_transform(X).round(3)
    array([[1.098],
           [1.098]])
    """

    _column = "svden"
    _function = "svd_entropy"
    _rules: ClassVar[dict[str, Rule]] = {"m": whole(2, MAX_M)}

    def __init__(
        self,
        m: int = 3,
        *,
        delay: int = 1,
        normalize: bool = False,
        nan_policy: str = "raise",
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.m = m
        self.delay = delay
        self.normalize = normalize
        self.nan_policy = nan_policy
        self.n_jobs = n_jobs
        self.verbose = verbose

    def _tally(self, series: Series, work: Work) -> np.ndarray:
        factors = map_stretches(series, self.m, self._triangle, work, list)
        values = np.zeros((len(series), self.m))
        for row, matrix in enumerate(np.concatenate(factors, axis=1)):
            values[row, : len(matrix)] = linalg.svdvals(matrix, check_finite=False)
        low, high, _ = extremes(series.values)
        values[low == high, 1:] = 0  # only rounding gives a flat series a second direction
        return values

    def _triangle(self, stretch: Series) -> np.ndarray:
        """A small matrix with the singular values of the stretch's complete templates."""
        templates, complete = stretch.templates(self.m), stretch.complete(self.m)
        if complete is not None:
            templates = np.where(complete[:, :, np.newaxis], templates, 0)
        return np.asarray(np.linalg.qr(templates, mode="r"))

    def _formula(self, tally: np.ndarray) -> np.ndarray:
        return shannon(tally, self.normalize)


@public
def svd_entropy(
    x: ArrayLike,
    m: int = 3,
    *,
    delay: int = 1,
    normalize: bool = False,
    nan_policy: str = "raise",
    n_jobs: int | None = None,
    verbose: bool = False,
    axis: int = -1,
) -> float | np.ndarray:
    """SVD entropy of a signal.

    Parameters
    ----------
    $x
    m : int, default=3
        The template length, at least 2.
    $delay $normalize
    $common
    $axis

    Returns
    -------
    $value

    See Also
    --------
    SVDEnTransformer : The same as a transformer, with the definition.

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import svd_entropy
    >>> x = np.random.RandomState(0).standard_normal(600)
    >>> round(svd_entropy(x), 4)
    1.0984
    """
    measure = SVDEnTransformer(
        m, delay=delay, normalize=normalize, nan_policy=nan_policy, n_jobs=n_jobs, verbose=verbose
    )
    return measure._apply(x, axis)
