"""Shannon entropy."""

import numpy as np
from numpy.typing import ArrayLike

from .._kernels.patterns import classify
from .._plan.batch import Series
from .._public import public
from .._work import Work
from .histograms import Tally, count_patterns, shannon
from .measure import Measure


@public
class ShannonEnTransformer(Measure):
    """Shannon entropy of the amplitude histogram, which ignores the order of the samples.

    The bins are equal and run from the lowest sample to the highest, as in `numpy.histogram`. The
    column is `shannonen`.

    Parameters
    ----------
    bins : int, default=16
        The number of bins.
    $normalize
    $common

    Attributes
    ----------
    $fitted

    See Also
    --------
    shannon_entropy : The same as a function.
    SpectralEnTransformer : The same for the power spectrum.

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import ShannonEnTransformer
    >>> X = np.random.RandomState(0).standard_normal((2, 600))
    >>> ShannonEnTransformer().fit_transform(X).round(3)
    array([[2.437],
           [2.339]])
    """

    _column = "shannonen"
    _function = "shannon_entropy"
    _follows_amplitude = True

    def __init__(
        self,
        bins: int = 16,
        *,
        normalize: bool = False,
        nan_policy: str = "raise",
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.bins = bins
        self.normalize = normalize
        self.nan_policy = nan_policy
        self.n_jobs = n_jobs
        self.verbose = verbose

    def _tally(self, series: Series, work: Work) -> Tally:
        low = series.amplitude.low
        width = (series.amplitude.high - low) / self.bins
        edges = np.arange(1.0, self.bins)

        def encode(stretch: Series) -> np.ndarray:
            return classify(stretch.values, low, width, edges)

        return count_patterns(series, 1, self.bins, encode, work)

    def _formula(self, tally: Tally) -> np.ndarray:
        return shannon(tally, self.normalize)


@public
def shannon_entropy(
    x: ArrayLike,
    bins: int = 16,
    *,
    normalize: bool = False,
    nan_policy: str = "raise",
    n_jobs: int | None = None,
    verbose: bool = False,
    axis: int = -1,
) -> float | np.ndarray:
    """Shannon entropy of a signal.

    Parameters
    ----------
    $x
    bins : int, default=16
        The number of bins.
    $normalize
    $common
    $axis

    Returns
    -------
    $value

    See Also
    --------
    ShannonEnTransformer : The same as a transformer, with the definition.

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import shannon_entropy
    >>> x = np.random.RandomState(0).standard_normal(600)
    >>> round(shannon_entropy(x), 4)
    2.4372
    """
    measure = ShannonEnTransformer(
        bins, normalize=normalize, nan_policy=nan_policy, n_jobs=n_jobs, verbose=verbose
    )
    return measure._apply(x, axis)
