"""Spectral entropy."""

from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import ArgumentError, Rule, choice
from .._plan.batch import Series
from .._public import public
from .._work import Work
from .histograms import shannon
from .measure import Measure

_WELCH_WINDOW = 256


@public
class SpectralEnTransformer(Measure):
    """Spectral entropy: how evenly the power is spread over frequencies.

    The Shannon entropy of the one-sided power spectrum, with the mean removed. A spectrum needs
    evenly spaced samples, so `nan_policy="omit"` is refused. The column is `spectralen`.

    Parameters
    ----------
    method : {"fft", "welch"}, default="fft"
        One periodogram, or Welch's mean over half-overlapping Hann windows of 256 samples (of the
        whole series, if that is shorter).
    $normalize
    $common

    Attributes
    ----------
    $fitted

    See Also
    --------
    spectral_entropy : The same as a function.
    WaveletBands : Any measure on each frequency band.

    References
    ----------
    Inouye et al., Electroencephalogr. Clin. Neurophysiol. 79 (1991).

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import SpectralEnTransformer
    >>> X = np.random.RandomState(0).standard_normal((2, 600))
    >>> SpectralEnTransformer().fit_transform(X).round(3)
    array([[5.243],
           [5.299]])
    """

    _column = "spectralen"
    _function = "spectral_entropy"
    _rules: ClassVar[dict[str, Rule]] = {"method": choice("fft", "welch")}

    def __init__(
        self,
        *,
        method: str = "fft",
        normalize: bool = False,
        nan_policy: str = "raise",
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.method = method
        self.normalize = normalize
        self.nan_policy = nan_policy
        self.n_jobs = n_jobs
        self.verbose = verbose

    def _check_together(self) -> None:
        if self.nan_policy == "omit":
            raise ArgumentError(
                'SpectralEnTransformer cannot use nan_policy="omit": a spectrum needs every '
                'sample. Fill the gaps first, or use nan_policy="propagate".'
            )

    def _tally(self, series: Series, work: Work) -> np.ndarray:
        from scipy import signal  # slow to import

        # Measuring from the first sample keeps a flat series exactly flat.
        values = series.values - series.values[:, :1]
        if self.method == "fft":
            return signal.periodogram(values, axis=1)[1]
        return signal.welch(values, nperseg=min(_WELCH_WINDOW, series.length), axis=1)[1]

    def _formula(self, tally: np.ndarray) -> np.ndarray:
        return shannon(np.ascontiguousarray(tally), self.normalize)


@public
def spectral_entropy(
    x: ArrayLike,
    *,
    method: str = "fft",
    normalize: bool = False,
    nan_policy: str = "raise",
    n_jobs: int | None = None,
    verbose: bool = False,
    axis: int = -1,
) -> float | np.ndarray:
    """Spectral entropy of a signal.

    Parameters
    ----------
    $x
    method : {"fft", "welch"}, default="fft"
        One periodogram, or Welch's mean over half-overlapping Hann windows of 256 samples (of the
        whole series, if that is shorter).
    $normalize
    $common
    $axis

    Returns
    -------
    $value

    See Also
    --------
    SpectralEnTransformer : The same as a transformer, with the definition.

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import spectral_entropy
    >>> x = np.random.RandomState(0).standard_normal(600)
    >>> round(spectral_entropy(x), 4)
    5.2426
    """
    measure = SpectralEnTransformer(
        method=method, normalize=normalize, nan_policy=nan_policy, n_jobs=n_jobs, verbose=verbose
    )
    return measure._apply(x, axis)
