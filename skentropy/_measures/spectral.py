"""Spectral entropy."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Any, ClassVar, Literal

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import ArgumentError, NanPolicy, Rule, one_of
from .._base import MeasureTransformer, call
from .._plan.batch import Batch
from .._plan.context import Context
from .._plan.step import Step
from .._work import Work
from .histograms import Histogram

Method = Literal["fft", "welch"]

_WELCH_WINDOW = 256


@dataclass(frozen=True, kw_only=True)
class _SpectralEntropy(Histogram):
    method: str

    label = "spectralen"

    @classmethod
    def build(cls, arguments: Mapping[str, Any], context: Context) -> Step:
        if context.nan_policy == "omit":
            raise ArgumentError(
                'SpectralEnTransformer cannot use nan_policy="omit": a spectrum needs every '
                'sample. Fill the gaps first, or use nan_policy="propagate".'
            )
        return super().build(arguments, context)

    def tally(self, batch: Batch, work: Work) -> np.ndarray:
        from scipy import signal  # slow to import

        # Measuring from the first sample keeps a flat series exactly flat.
        values = batch.values - batch.values[:, :1]
        if self.method == "fft":
            return np.ascontiguousarray(signal.periodogram(values, axis=1)[1])
        size = min(_WELCH_WINDOW, batch.length)
        return np.ascontiguousarray(signal.welch(values, nperseg=size, axis=1)[1])


@dataclass(eq=False, repr=False)
class SpectralEnTransformer(MeasureTransformer):
    """Spectral entropy: how evenly the power is spread over frequencies.

    The Shannon entropy of the one-sided power spectrum, with the mean removed. A spectrum needs
    evenly spaced samples, so `nan_policy="omit"` is refused. The column is `spectralen`.

    Parameters
    ----------
    method : {"fft", "welch"}, default="fft"
        One periodogram, or Welch's mean over half-overlapping Hann windows of 256 samples (of the
        whole series, if that is shorter).
    normalize : bool, default=False
        Whether to divide by the largest possible value, which gives 0 to 1 instead of nats.
    nan_policy : {"raise", "omit", "propagate"}, default="raise"
        What to do with gaps: raise, leave out each template that touches one, or give NaN for
        that series.
    n_jobs : int, default=None
        The number of threads; -1 means all cores. None means 1, unless `joblib.parallel_config`
        says otherwise. The result does not depend on it.
    verbose : bool, default=False
        Whether to show a progress bar.

    Attributes
    ----------
    n_channels_ : int
        The number of channels; 1 for input without a channel axis.
    n_features_in_ : int
        The length of the rows of a 2-D `X`, or the number of channels if there is a channel axis.
    feature_names_in_ : ndarray of str
        The column names, if `X` was a DataFrame whose columns are named by strings.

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

    _: KW_ONLY
    method: Method = "fft"
    normalize: bool = False
    nan_policy: NanPolicy = "raise"
    n_jobs: int | None = None
    verbose: bool = False

    _measure = _SpectralEntropy
    _function = "spectral_entropy"
    _rules: ClassVar[dict[str, Rule]] = {"method": one_of(Method)}


def spectral_entropy(
    x: ArrayLike,
    *,
    method: Method = "fft",
    normalize: bool = False,
    nan_policy: NanPolicy = "raise",
    n_jobs: int | None = None,
    verbose: bool = False,
    axis: int = -1,
) -> Any:
    """Spectral entropy of a signal.

    `SpectralEnTransformer` gives the definition, and describes the other arguments.

    Parameters
    ----------
    x : array-like
        One signal, or several along the other axes. A list may hold signals of different lengths.
    axis : int, default=-1
        The time axis.

    Returns
    -------
    float or ndarray
        A float for one signal; otherwise an array with the shape of `x` less its time axis.

    See Also
    --------
    SpectralEnTransformer : The same as a transformer.

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import spectral_entropy
    >>> x = np.random.RandomState(0).standard_normal(600)
    >>> round(spectral_entropy(x), 4)
    5.2426
    """
    return call(SpectralEnTransformer, locals())
