"""Differential entropy."""

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property, lru_cache
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import ArgumentError, NanPolicy, Rule, flag
from .._base import EntropyTransformer, Given, call
from .._base.function import call_for_columns
from .._input.amplitude import count_present, survey
from .._kernels.spectra import add_bins
from .._plan.batch import Batch
from .._plan.context import Context
from .._plan.measure import Measure
from .._plan.result import Problem, Result
from .._plan.step import Column, Step
from .._plan.traits import Meaning
from .._work import Work
from .bands import Band, Bands, bands_rule, find_bands
from .spectra import spectrum

_SMALLEST_SHARE = 1e-15  # of the variance; a band with less may hold only rounding errors
_REMEDY = (
    "Drop the channel, or fill in the values with sklearn.impute.SimpleImputer as the next step of "
    "the pipeline."
)


@dataclass(frozen=True, kw_only=True)
class _DifferentialEntropy(Measure):
    """Its tally is the number of samples times: 1, ln(unit), the variance, that of each band."""

    label = "diffen"
    why_undefined = f"the series is flat, and a variance of 0 has no logarithm. {_REMEDY}"

    def explain(self, problem: Problem) -> str:
        if problem == Problem.GAPS:
            return f"its gaps leave fewer than two samples. {_REMEDY}"
        return super().explain(problem)

    def tally(self, batch: Batch, work: Work) -> np.ndarray:
        own = batch.amplitude if batch.parent is None else survey(batch.values)
        counts = count_present(batch.values)[:, np.newaxis] if batch.gaps else batch.length
        with np.errstate(under="ignore"):
            variance = np.fmax(own.sd * own.sd, 0)  # a series that is all gaps adds nothing
            terms = np.empty((len(batch), 3))
            terms[:, 0], terms[:, 1], terms[:, 2] = 1, np.log(batch.unit), variance
            return counts * self._with_bands(terms, batch)

    def _with_bands(self, terms: np.ndarray, batch: Batch) -> np.ndarray:
        return terms

    def formula(self, tally: np.ndarray) -> np.ndarray:
        return _of_normal(tally[:, 2] / tally[:, 0]) - tally[:, 1] / tally[:, 0]


@dataclass(frozen=True, kw_only=True)
class _InBands(_DifferentialEntropy):
    bands: tuple[Band, ...]
    relative: bool

    @cached_property
    def columns(self) -> tuple[Column, ...]:
        label = "rel" * self.relative + self.label
        return tuple(Column(self, Meaning(label, (band.trait,))) for band in self.bands)

    def _keep(self, columns: Sequence[int]) -> Step:
        return replace(self, bands=tuple(self.bands[i] for i in columns))

    def min_length(self, stretch: int = 1) -> int:
        return max(band.sure_length for band in self.bands)

    def evaluate(self, batch: Batch, work: Work) -> Result:
        if batch.length < 2:
            return Result.missing(batch.n_results, self.width, Problem.TOO_SHORT)
        result = self.conclude(self.tally(batch, work), batch)
        first, stop = _find_bins(self.bands, batch.length).T
        result.blank(np.s_[:, first == stop], Problem.TOO_SHORT)
        return result

    def _with_bands(self, terms: np.ndarray, batch: Batch) -> np.ndarray:
        in_bands = np.empty((len(batch), len(self.bands)))
        add_bins(
            spectrum(batch, batch.length, hann=True), _find_bins(self.bands, batch.length), in_bands
        )
        return np.concatenate([terms, in_bands], axis=1)

    def formula(self, tally: np.ndarray) -> np.ndarray:
        entropy = _of_normal(np.fmax(tally[:, 3:] / tally[:, 2:3], _SMALLEST_SHARE))
        if self.relative:
            return entropy
        return entropy + (super().formula(tally) - _of_normal(1.0))[:, np.newaxis]


@lru_cache(maxsize=64)
def _find_bins(bands: tuple[Band, ...], size: int) -> np.ndarray:
    """The first bin of each band in the spectrum of `size` samples, and the one after its last."""
    return np.array([(own.start, own.stop) for own in (b.bins(size) for b in bands)], np.int64)


def _of_normal(variance: Any) -> Any:
    return np.log(2 * math.pi * math.e * variance) / 2


@dataclass(eq=False, repr=False)
class DiffEnTransformer(EntropyTransformer):
    """Differential entropy (DE): the log power of a signal, in all or by frequency band.

    The value is ln(2 pi e variance) / 2, the entropy of a normal distribution, which is what the
    term means in work on EEG. It changes with the unit, and is undefined for a flat series.

    The variance in a band is the band power: the sum of the Hann periodogram over low <= f < high,
    and f = high at the Nyquist frequency. It is never taken below 1e-15 of the series' variance. A
    band that is too narrow to hold a frequency of the periodogram is NaN.

    Bands are a dict from names to (low, high), or the rising edges of neighbouring bands. "eeg"
    means delta (0.5 to 4 Hz), theta (4 to 8), alpha (8 to 13), beta (13 to 30) and gamma (30 to
    45).

    The column is `diffen`, or `diffen_alpha` and so on for bands. With `relative=True`, the columns
    are `reldiffen_alpha` and so on.

    Parameters
    ----------
    bands : "eeg", dict or sequence of float, default=None
        The bands, as `FrequencyBands` takes them. None measures the whole series.
    sfreq : float, default=None
        The sampling rate of the input, in Hz. None takes it from MNE input; for other input,
        frequencies are then in cycles per sample.
    relative : bool, default=False
        Whether to use the relative power, a band's variance divided by that of the series, so that
        the unit does not matter. A flat series then has the lowest value.
    nan_policy : {"raise", "omit", "propagate"}, default="raise"
        What to do with gaps: raise, bridge them as `FrequencyBands` describes, or give NaN for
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
    differential_entropy : The same as a function.
    FrequencyBands : Any measure on each filtered band.

    References
    ----------
    Duan, Zhu and Lu, "Differential entropy feature for EEG-based emotion classification", Proc.
    IEEE EMBS Conf. Neural Eng. (2013).

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import DiffEnTransformer
    >>> X = np.random.RandomState(0).standard_normal((1, 600))
    >>> features = DiffEnTransformer("eeg", sfreq=100)
    >>> features.fit_transform(X).round(3)
    array([[ 0.026, -0.007,  0.277,  0.773,  0.881]])
    >>> features.get_feature_names_out()[2]
    'diffen_alpha'
    """

    bands: Bands | None = None
    _: KW_ONLY
    sfreq: float | None = None
    relative: bool = False
    nan_policy: NanPolicy = "raise"
    n_jobs: int | None = None
    verbose: bool = False

    _function = "differential_entropy"
    _rules: ClassVar[dict[str, Rule]] = {
        "bands": lambda name, value: None if value is None else bands_rule(name, value),
        "relative": flag,
    }

    @classmethod
    def _step(cls, given: Given, context: Context) -> Step:
        if given.bands is not None:
            return _InBands(bands=find_bands(given.bands, context), relative=given.relative)
        if given.relative:
            raise ArgumentError("relative=True compares bands with the whole series. Pass bands.")
        return _DifferentialEntropy()


def differential_entropy(
    x: ArrayLike,
    bands: Bands | None = None,
    *,
    sfreq: float | None = None,
    relative: bool = False,
    nan_policy: NanPolicy = "raise",
    n_jobs: int | None = None,
    verbose: bool = False,
    axis: int = -1,
) -> Any:
    """Differential entropy (DE): the log power of a signal, in all or by frequency band.

    The value is ln(2 pi e variance) / 2, the entropy of a normal distribution, which is what the
    term means in work on EEG. It changes with the unit, and is undefined for a flat series.

    The variance in a band is the band power: the sum of the Hann periodogram over low <= f < high,
    and f = high at the Nyquist frequency. It is never taken below 1e-15 of the series' variance. A
    band that is too narrow to hold a frequency of the periodogram is NaN.

    Bands are a dict from names to (low, high), or the rising edges of neighbouring bands. "eeg"
    means delta (0.5 to 4 Hz), theta (4 to 8), alpha (8 to 13), beta (13 to 30) and gamma (30 to
    45).

    Parameters
    ----------
    x : array-like
        One signal, or several along the other axes. A list may hold signals of different lengths.
    bands : "eeg", dict or sequence of float, default=None
        The bands, as `FrequencyBands` takes them. None measures the whole series.
    sfreq : float, default=None
        The sampling rate of the input, in Hz. None takes it from MNE input; for other input,
        frequencies are then in cycles per sample.
    relative : bool, default=False
        Whether to use the relative power, a band's variance divided by that of the series, so that
        the unit does not matter. A flat series then has the lowest value.
    nan_policy : {"raise", "omit", "propagate"}, default="raise"
        What to do with gaps: raise, bridge them as `FrequencyBands` describes, or give NaN for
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
        With `bands`, there is one more axis, the last, with a value for each band.

    See Also
    --------
    DiffEnTransformer : The same as a transformer.

    References
    ----------
    Duan, Zhu and Lu, "Differential entropy feature for EEG-based emotion classification", Proc.
    IEEE EMBS Conf. Neural Eng. (2013).

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import differential_entropy
    >>> x = np.random.RandomState(0).standard_normal(600)
    >>> round(differential_entropy(x), 4)
    1.4224
    >>> differential_entropy(x, [8, 13, 30], sfreq=100).round(4)
    array([0.2771, 0.7734])
    """
    if bands is None:
        return call(DiffEnTransformer, locals())
    return call_for_columns(Given.check(DiffEnTransformer, locals()), x, axis)
