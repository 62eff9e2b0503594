"""Any measure on each of several frequency bands."""

from dataclasses import KW_ONLY, dataclass
from functools import lru_cache
from typing import Any, ClassVar

import numpy as np

from .._arguments import ArgumentError, NanPolicy, Rule, whole
from .._base import Given
from .._kernels.filters import filter_both_ways
from .._measures.bands import Band, Bands, bands_rule, find_bands
from .._measures.bridge import bridged, centred, with_gaps
from .._plan.batch import Batch
from .._plan.context import Context
from .._plan.result import Problem, Result
from .._plan.split import Part
from .._plan.step import Step
from .._plan.traits import Trait
from .._work import Work
from .wrapper import WRAPPER_RULES, Wrapper, on_each

# In cycles per sample. Nearer to 0 or to the Nyquist frequency, rounding ruins a filter.
_NARROWEST = 1e-6


@lru_cache(maxsize=256)
def _butterworth(low: float, high: float, order: int) -> tuple[np.ndarray, np.ndarray]:
    """The second-order sections, and their state after a constant input of 1."""
    from scipy import signal  # slow to import

    if low == 0:
        sections = signal.butter(order, high, "lowpass", fs=1, output="sos")
    elif high == 0.5:
        sections = signal.butter(order, low, "highpass", fs=1, output="sos")
    else:
        sections = signal.butter(order, (low, high), "bandpass", fs=1, output="sos")
    return np.ascontiguousarray(sections), np.ascontiguousarray(signal.sosfilt_zi(sections))


@dataclass(frozen=True)
class Filtered(Part):
    """What a Butterworth filter lets through, without a shift in time."""

    band: Band
    order: int

    wrapper = "FrequencyBands"

    def __post_init__(self) -> None:
        name, low, high, _ = self.band
        if any(0 < distance < _NARROWEST for distance in (low, high - low, 0.5 - high)):
            raise ArgumentError(
                f"The band {name!r} is too narrow, or too near 0 or the Nyquist frequency, for a "
                f"filter: the limit is {_NARROWEST:g} of the sampling rate. Widen the band, or "
                "downsample the signal first."
            )

    @property
    def trait(self) -> Trait:
        return self.band.trait

    @property
    def _n_edges(self) -> int:
        """2 for a band pass, 1 for a low or high pass, and 0 if every frequency passes."""
        return (self.band.low > 0) + (self.band.high < 0.5)

    @property
    def _padding(self) -> int:
        """What `sosfiltfilt` adds at each end by default. The series must be longer."""
        return 3 * (self._n_edges * self.order + 1)

    def length(self, source_length: int) -> int:
        return source_length if source_length > self._padding else 0

    def make(self, batch: Batch, work: Work) -> Batch:
        if self._n_edges == 0:
            return batch.afresh(batch.values)
        return batch.afresh(with_gaps(batch.in_blocks(batch.length, self._filter), batch))

    def apply(self, inner: Step, batch: Batch, work: Work) -> Result:
        result = super().apply(inner, batch, work)
        # A filter takes about 1 / width samples to settle.
        if round((self.band.high - self.band.low) * batch.length, 9) < 1:
            result.doubt(slice(None), Problem.NARROW_BAND)
        return result

    def _filter(self, batch: Batch) -> np.ndarray:
        """As `scipy.signal.sosfiltfilt`, which extends each end by its point reflection."""
        # The mean goes round the filter, which would turn it into rounding noise.
        values, pad = bridged(batch), self._padding
        zero_mean = centred(values)
        before = 2 * zero_mean[:, :1] - zero_mean[:, pad:0:-1]
        after = 2 * zero_mean[:, -1:] - zero_mean[:, -2 : -pad - 2 : -1]
        padded = np.concatenate([before, zero_mean, after], axis=1)
        filter_both_ways(padded, *_butterworth(self.band.low, self.band.high, self.order))
        passed = padded[:, pad:-pad]
        return passed + (values[:, :1] - zero_mean[:, :1]) if self.band.low == 0 else passed

    def min_length(self, inner: Step, stretch: int) -> int:
        return max(self._padding + 1, inner.min_length(stretch))

    def length_advice(self, inner: Step, length: int) -> str:
        if length > self._padding:
            return inner.length_advice(length)
        return f"a filter of order {self.order} needs at least {self._padding + 1} samples"


@dataclass(eq=False, repr=False)
class FrequencyBands(Wrapper):
    """Apply a measure to the band-pass filtered signal, in each of several frequency bands.

    Each band is the output of a zero-phase Butterworth filter, which runs forwards and backwards
    as in `scipy.signal.sosfiltfilt`. The filter is a low-pass if the band starts at 0, and a
    high-pass if it ends at the Nyquist frequency, which is half the sampling rate. Each band is
    treated as a new series, with its own standard deviation (SD). The column names are those of
    the measure, followed by `_alpha` and so on, or by `_8-13Hz` for a sequence of edges.

    A filter needs every sample, so under `nan_policy="omit"` gaps are interpolated for it: a short
    gap in a smooth signal by nearly a straight line, and a long one by a curve that fades to the
    mean. The gaps are then put back, so that the measure sees only samples that were recorded.

    Parameters
    ----------
    measure : skentropy transformer or FeatureUnion of them
        What to compute: any measure, another wrapper, or a union. It is not modified.
    bands : "eeg", dict or sequence of float, default="eeg"
        A dict from names to (low, high), or the rising edges of neighbouring bands. "eeg" means
        delta (0.5 to 4 Hz), theta (4 to 8), alpha (8 to 13), beta (13 to 30) and gamma (30 to 45).
        No band may reach beyond the Nyquist frequency.
    sfreq : float, default=None
        The sampling rate of the input, in Hz. None takes it from MNE input; for other input,
        frequencies are then in cycles per sample.
    order : int, default=4
        The order of the Butterworth filters, at most 16.
    nan_policy : {"raise", "omit", "propagate"}, default=None
        What to do with gaps. None follows `measure`.
    n_jobs : int, default=None
        The number of threads; -1 means all cores. None follows `measure`.
    verbose : bool, default=False
        Whether to show a progress bar.

    Attributes
    ----------
    scale_ : ndarray of shape (n_channels, n_bands)
        With `r_mode="fitted"`, the root of the mean variance of each band of the training series.
    n_channels_ : int
        The number of channels; 1 for input without a channel axis.
    n_features_in_ : int
        The length of the rows of a 2-D `X`, or the number of channels if there is a channel axis.
    feature_names_in_ : ndarray of str
        The column names, if `X` was a DataFrame whose columns are named by strings.

    See Also
    --------
    DiffEnTransformer : The power in each band, which needs no filter.
    WaveletBands : Octave bands, which are faster to compute.

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import FrequencyBands, PermEnTransformer
    >>> X = np.random.RandomState(0).standard_normal((1, 600))
    >>> features = FrequencyBands(PermEnTransformer(), sfreq=100)
    >>> features.fit_transform(X).round(3)
    array([[0.955, 1.171, 1.367, 1.713, 1.761]])
    >>> features.get_feature_names_out()[2]
    'permen_alpha'
    """

    measure: Any
    bands: Bands = "eeg"
    _: KW_ONLY
    sfreq: float | None = None
    order: int = 4
    nan_policy: NanPolicy | None = None
    n_jobs: int | None = None
    verbose: bool = False

    _rules: ClassVar[dict[str, Rule]] = WRAPPER_RULES | {"bands": bands_rule, "order": whole(1, 16)}

    @classmethod
    def _step(cls, given: Given, context: Context) -> Step:
        parts = [Filtered(band, given.order) for band in find_bands(given.bands, context)]
        return on_each(parts, given.measure, context)
