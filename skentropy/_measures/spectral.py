"""Spectral entropy."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Any, ClassVar, Literal

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import MAX_LENGTH, ArgumentError, NanPolicy, Rule, one_of, whole
from .._base import MeasureTransformer, call
from .._kernels.spectra import spectral_entropies
from .._plan.batch import Batch
from .._plan.context import Context
from .._plan.measure import Measure
from .._plan.result import Problem, Result
from .._plan.step import Column, Step
from .._plan.traits import Meaning
from .._work import Work
from .bands import Band, band_rule, find_bands
from .spectra import spectrum

Method = Literal["fft", "welch"]

_WELCH_WINDOW = 256
_ALL_FREQUENCIES = Band("", 0.0, 0.5)


@dataclass(frozen=True, kw_only=True)
class _SpectralEntropy(Measure):
    band: Band
    nperseg: int | None  # None for one periodogram
    normalize: bool

    label = "spectralen"
    why_undefined = (
        "the band holds one frequency of the spectrum, so there is no largest value to divide by. "
        "Widen the band, or use normalize=False."
    )

    @classmethod
    def build(cls, arguments: Mapping[str, Any], context: Context) -> Step:
        if context.nan_policy == "omit":
            raise ArgumentError(
                'SpectralEnTransformer cannot use nan_policy="omit": a spectrum needs every '
                'sample. Fill the gaps first, or use nan_policy="propagate".'
            )
        edges, nperseg = arguments["band"], arguments["nperseg"]
        band = find_bands(edges, context)[0] if edges else _ALL_FREQUENCIES
        if arguments["method"] == "welch":
            nperseg = nperseg or _WELCH_WINDOW
        elif nperseg:
            raise ArgumentError('nperseg is the length of Welch\'s windows. Pass method="welch".')
        if nperseg and band.is_empty(nperseg, closed=True):
            raise ArgumentError(
                f"The band {band.name!r} holds no frequency of windows of {nperseg:,} samples. "
                f"Widen it, or raise nperseg to {band.sure_length:,}."
            )
        return super().build({**arguments, "band": band, "nperseg": nperseg}, context)

    @cached_property
    def columns(self) -> tuple[Column, ...]:
        traits = (self.band.trait._replace(suffix=""),) if self.band.edges else ()
        return (Column(self, Meaning(self.label, traits)),)

    def min_length(self, stretch: int = 1) -> int:
        return self.band.sure_length

    def _size(self, batch: Batch) -> int:
        """The samples in each Fourier transform."""
        return min(self.nperseg or batch.length, batch.length)

    def evaluate(self, batch: Batch, work: Work) -> Result:
        # A series below `min_length` may still have a frequency in the band.
        if batch.length < 2 or self.band.is_empty(self._size(batch), closed=True):
            return Result.missing(batch.n_results, 1, Problem.TOO_SHORT)
        return self.conclude(self.tally(batch, work), batch)

    def tally(self, batch: Batch, work: Work) -> np.ndarray:
        size = self._size(batch)
        power = spectrum(batch, size, hann=self.nperseg is not None)
        return np.ascontiguousarray(power[:, self.band.bins(size, closed=True)])

    def formula(self, tally: np.ndarray) -> np.ndarray:
        entropy = np.empty(len(tally))
        spectral_entropies(tally, entropy)
        return np.minimum(entropy / np.log(tally.shape[1]), 1) if self.normalize else entropy


@dataclass(eq=False, repr=False)
class SpectralEnTransformer(MeasureTransformer):
    """Spectral entropy: the entropy of the normalised power spectrum, highest if that is flat.

    The value is the Shannon entropy, -sum(p ln p), of the one-sided power spectral density (PSD),
    normalised to add up to 1. The signal's mean is removed first. A spectrum needs evenly spaced
    samples, so `nan_policy="omit"` is refused.

    The column is `spectralen`.

    Parameters
    ----------
    method : {"fft", "welch"}, default="fft"
        How the PSD is estimated: by one periodogram, or by Welch's method, the mean over
        half-overlapping Hann windows.
    band : (float, float), default=None
        Only the frequencies with low <= f <= high count. None means all of them.
    sfreq : float, default=None
        The sampling rate of the input, in Hz. None takes it from MNE input; for other input,
        frequencies are then in cycles per sample.
    nperseg : int, default=None
        The samples in each of Welch's windows; None means 256. A shorter series is one window.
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
    DiffEnTransformer : The power in each frequency band.

    References
    ----------
    Inouye et al., "Quantification of EEG irregularity by use of the entropy of the power spectrum",
    Electroencephalogr. Clin. Neurophysiol. 79 (1991).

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
    band: Sequence[float] | None = None
    sfreq: float | None = None
    nperseg: int | None = None
    normalize: bool = False
    nan_policy: NanPolicy = "raise"
    n_jobs: int | None = None
    verbose: bool = False

    _measure = _SpectralEntropy
    _function = "spectral_entropy"
    _rules: ClassVar[dict[str, Rule]] = {
        "method": one_of(Method),
        "band": band_rule,
        "nperseg": whole(2, MAX_LENGTH, None),
    }


def spectral_entropy(
    x: ArrayLike,
    *,
    method: Method = "fft",
    band: Sequence[float] | None = None,
    sfreq: float | None = None,
    nperseg: int | None = None,
    normalize: bool = False,
    nan_policy: NanPolicy = "raise",
    n_jobs: int | None = None,
    verbose: bool = False,
    axis: int = -1,
) -> Any:
    """Spectral entropy: the entropy of the normalised power spectrum, highest if that is flat.

    The value is the Shannon entropy, -sum(p ln p), of the one-sided power spectral density (PSD),
    normalised to add up to 1. The signal's mean is removed first. A spectrum needs evenly spaced
    samples, so `nan_policy="omit"` is refused.

    Parameters
    ----------
    x : array-like
        One signal, or several along the other axes. A list may hold signals of different lengths.
    method : {"fft", "welch"}, default="fft"
        How the PSD is estimated: by one periodogram, or by Welch's method, the mean over
        half-overlapping Hann windows.
    band : (float, float), default=None
        Only the frequencies with low <= f <= high count. None means all of them.
    sfreq : float, default=None
        The sampling rate of the input, in Hz. None takes it from MNE input; for other input,
        frequencies are then in cycles per sample.
    nperseg : int, default=None
        The samples in each of Welch's windows; None means 256. A shorter series is one window.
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
    axis : int, default=-1
        The time axis.

    Returns
    -------
    float or ndarray
        A float for one signal; otherwise an array with the shape of `x` less its time axis.

    See Also
    --------
    SpectralEnTransformer : The same as a transformer.

    References
    ----------
    Inouye et al., "Quantification of EEG irregularity by use of the entropy of the power spectrum",
    Electroencephalogr. Clin. Neurophysiol. 79 (1991).

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import spectral_entropy
    >>> x = np.random.RandomState(0).standard_normal(600)
    >>> round(spectral_entropy(x), 4)
    5.2426
    >>> round(spectral_entropy(x, band=(8, 30), sfreq=100), 4)
    4.4614
    """
    return call(SpectralEnTransformer, locals())
