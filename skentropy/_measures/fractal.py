"""Fractal dimension."""

from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Any, ClassVar, Literal

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import NanPolicy, Rule, one_of, whole
from .._base import EntropyTransformer, Given, call
from .._kernels.steps import count_reversals, curve_lengths, walk_extents
from .._plan.batch import Batch
from .._plan.context import Context
from .._plan.measure import Measure
from .._plan.step import Step
from .._work import Work
from .neighbours import OfNeighbours

Method = Literal["higuchi", "katz", "petrosian"]


@dataclass(frozen=True, kw_only=True)
class _Higuchi(OfNeighbours):
    kmax: int

    label = "higuchi"
    why_undefined = (
        "for some k up to kmax, all samples k apart are equal or missing, as in a flat or "
        "periodic series. Lower kmax, or drop the series."
    )

    def min_length(self, stretch: int = 1) -> int:
        return 2 * self.kmax

    @cached_property
    def _slope_weights(self) -> np.ndarray:
        logs = np.log(np.arange(1, self.kmax + 1))
        return (logs - logs.mean()) / (self.kmax * logs.var())

    def tally(self, batch: Batch, work: Work) -> np.ndarray:
        return curve_lengths(batch.values, batch.slack, self.kmax).reshape(len(batch), -1)

    def formula(self, tally: np.ndarray) -> np.ndarray:
        # L(k) is the mean step over k^2, times a constant that does not move the slope.
        steps = tally[:, : self.kmax] / tally[:, self.kmax :]
        return 2 - (np.log(steps / steps[:, :1]) * self._slope_weights).sum(axis=1)


@dataclass(frozen=True, kw_only=True)
class _Katz(OfNeighbours):
    label = "katz"
    why_undefined = (
        "the series is flat, or never gets further from its first sample than its mean absolute "
        "first difference. Drop it, or use another method."
    )

    @property
    def template_length(self) -> int:
        return 2

    def tally(self, batch: Batch, work: Work) -> np.ndarray:
        return walk_extents(batch.values, batch.slack)

    def formula(self, tally: np.ndarray) -> np.ndarray:
        series, steps, mean_step, beyond = tally.T
        return np.log(steps / series) / np.log1p(beyond / np.where(mean_step, mean_step, np.nan))


@dataclass(frozen=True, kw_only=True)
class _Petrosian(OfNeighbours):
    label = "petrosian"
    resists_outliers = True

    def tally(self, batch: Batch, work: Work) -> np.ndarray:
        return count_reversals(batch.values, batch.slack, batch.gaps)

    def formula(self, tally: np.ndarray) -> np.ndarray:
        series, samples, reversals = tally[:, 0], tally[:, 1], tally[:, 2]
        log_length = np.log(samples / series)
        return log_length / (log_length - np.log1p(0.4 * reversals / samples))


_METHODS: dict[str, type[Measure]] = {"higuchi": _Higuchi, "katz": _Katz, "petrosian": _Petrosian}


@dataclass(eq=False, repr=False)
class FractalTransformer(EntropyTransformer):
    """Fractal dimension: the roughness of a waveform, from 1 for a smooth curve upwards.

    Higuchi's dimension is the slope of ln L(k) against -ln k, where L(k) is the normalised length
    of the curve through every k-th sample; it is 2 for white noise. Katz's is ln(N - 1) / ln(D / a)
    for N samples, with a the mean absolute first difference and D the largest distance from the
    first sample. Both are undefined for a flat series. Petrosian's is
    ln N / (ln N + ln(N / (N + 0.4 z))), where z is the number of sign changes of the first
    difference, and 0 counts as positive. Differences that touch a gap are left out.

    The column is named after the method.

    Parameters
    ----------
    method : {"higuchi", "katz", "petrosian"}, default="higuchi"
        Whose estimate of the fractal dimension to compute.
    kmax : int, default=10
        The largest k of Higuchi's method, at least 2. A series needs twice as many samples.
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
    fractal_dimension : The same as a function.
    DFATransformer : Scaling over longer times.

    References
    ----------
    Higuchi, "Approach to an irregular time series on the basis of the fractal theory", Physica D 31
    (1988).

    Katz, "Fractals and the analysis of waveforms", Comput. Biol. Med. 18 (1988),
    doi:10.1016/0010-4825(88)90041-8.

    Petrosian, "Kolmogorov complexity of finite sequences and recognition of different preictal EEG
    patterns", Proc. IEEE Symp. Computer-Based Medical Systems (1995).

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import FractalTransformer
    >>> X = np.random.RandomState(0).standard_normal((2, 600))
    >>> FractalTransformer().fit_transform(X).round(3)
    array([[2.01],
           [2.  ]])
    """

    method: Method = "higuchi"
    _: KW_ONLY
    kmax: int = 10
    nan_policy: NanPolicy = "raise"
    n_jobs: int | None = None
    verbose: bool = False

    _function = "fractal_dimension"
    _rules: ClassVar[dict[str, Rule]] = {"method": one_of(Method), "kmax": whole(2, 10_000)}

    @classmethod
    def _step(cls, given: Given, context: Context) -> Step:
        return _METHODS[given.method].build(given.arguments, context)


def fractal_dimension(
    x: ArrayLike,
    method: Method = "higuchi",
    *,
    kmax: int = 10,
    nan_policy: NanPolicy = "raise",
    n_jobs: int | None = None,
    verbose: bool = False,
    axis: int = -1,
) -> Any:
    """Fractal dimension: the roughness of a waveform, from 1 for a smooth curve upwards.

    Higuchi's dimension is the slope of ln L(k) against -ln k, where L(k) is the normalised length
    of the curve through every k-th sample; it is 2 for white noise. Katz's is ln(N - 1) / ln(D / a)
    for N samples, with a the mean absolute first difference and D the largest distance from the
    first sample. Both are undefined for a flat series. Petrosian's is
    ln N / (ln N + ln(N / (N + 0.4 z))), where z is the number of sign changes of the first
    difference, and 0 counts as positive. Differences that touch a gap are left out.

    Parameters
    ----------
    x : array-like
        One signal, or several along the other axes. A list may hold signals of different lengths.
    method : {"higuchi", "katz", "petrosian"}, default="higuchi"
        Whose estimate of the fractal dimension to compute.
    kmax : int, default=10
        The largest k of Higuchi's method, at least 2. A series needs twice as many samples.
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
    FractalTransformer : The same as a transformer.

    References
    ----------
    Higuchi, "Approach to an irregular time series on the basis of the fractal theory", Physica D 31
    (1988).

    Katz, "Fractals and the analysis of waveforms", Comput. Biol. Med. 18 (1988),
    doi:10.1016/0010-4825(88)90041-8.

    Petrosian, "Kolmogorov complexity of finite sequences and recognition of different preictal EEG
    patterns", Proc. IEEE Symp. Computer-Based Medical Systems (1995).

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import fractal_dimension
    >>> x = np.random.RandomState(0).standard_normal(600)
    >>> round(fractal_dimension(x), 4)
    2.0105
    """
    return call(FractalTransformer, locals())
