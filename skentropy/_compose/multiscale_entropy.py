"""Multiscale entropy."""

from dataclasses import KW_ONLY, dataclass
from typing import Any, ClassVar

from numpy.typing import ArrayLike

from .._arguments import Algorithm, NanPolicy, RMode, Rule, Undefined
from .._base import EntropyTransformer, Given, call
from .._base.function import call_for_columns
from .._measures.sample import SampEnTransformer, SampleEntropy
from .._plan.context import Context
from .._plan.step import Step
from .multiscale import SCALE_RULES, Correction, Scales, ScaleSummary, at_scales
from .scales import Scheme


class _EntropyAtScale(SampleEntropy):
    label = "mse"


class _SampEnAtScale(SampEnTransformer):
    _measure = _EntropyAtScale


@dataclass(eq=False, repr=False)
class MultiscaleEntropy(EntropyTransformer):
    """Multiscale entropy (MSE): the sample entropy of the coarse-grained signal at several scales.

    At the scale factor s, coarse-graining replaces the series, by default, with the means of
    non-overlapping blocks of s samples. Its sample entropy is ln(B / A), where B pairs of templates
    (embedding vectors) match within the tolerance at length m, and A at length m + 1. White noise
    loses its entropy at coarse scales, and a signal with structure at many scales keeps it.

    This is `Multiscale(SampEnTransformer(...))` without the nesting. The columns are `mse_scale1`
    and so on.

    Parameters
    ----------
    scales : int or sequence of int, default=10
        The scales; an integer means 1 up to it.
    m : int, default=2
        The embedding dimension, which is the length of a template.
    r : float, default=0.2
        The tolerance, in the unit that `r_mode` names. Templates this close or closer match.
    scheme : str, default="mean"
        How a scale's series are made: "mean", "composite", "refined_composite", "time_shift" or
        "moving_average". Those of "variance" and "rms" (of each block) and of "lowpass" (filtered,
        then downsampled) each have their own SD. The variance needs a scale of 2 or more.
    correction : {None, "sqrt", "sd"}, default=None
        Coarse-grained series vary less, which lowers their entropy. None keeps one tolerance for
        all scales, "sqrt" divides it by the root of the scale, and "sd" makes it follow each
        coarse-grained series' SD. Amplitude classes and bins narrow in the same way.
    summary : {None, "sum"}, default=None
        With "sum", the values of the scales are added, which gives the complexity index. Its
        column ends in `_sum`.
    delay : int, default=1
        The time delay (lag) between the coordinates of a template, in samples.
    r_mode : {"relative", "absolute", "fitted"}, default="relative"
        The unit of `r`: each series' own population SD, the signal's unit, or an SD learned per
        channel from the training series, which keeps amplitude as information.
    algorithm : {"auto", "bitset", "sorted", "vds", "direct"}, default="auto"
        How matches are counted. All give the same counts, and "auto" takes the fastest.
    undefined : {"bound", "nan", "raise"}, default="bound"
        What to do when nothing matches at length m + 1: use ln(n (n - 1) / 2) for n templates,
        use NaN, or raise. The first two warn.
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
    scale_ : ndarray of shape (n_channels,)
        With `r_mode="fitted"`, the root of the mean variance of the training series. The schemes
        "variance", "rms" and "lowpass" add an axis of scales.
    n_channels_ : int
        The number of channels; 1 for input without a channel axis.
    n_features_in_ : int
        The length of the rows of a 2-D `X`, or the number of channels if there is a channel axis.
    feature_names_in_ : ndarray of str
        The column names, if `X` was a DataFrame whose columns are named by strings.

    See Also
    --------
    multiscale_entropy : The same as a function.
    Multiscale : Any measure at several scales.

    References
    ----------
    Costa, Goldberger and Peng, "Multiscale entropy analysis of complex physiologic time series",
    Phys. Rev. Lett. 89 (2002), doi:10.1103/PhysRevLett.89.068102.

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import MultiscaleEntropy
    >>> X = np.random.RandomState(0).standard_normal((2, 600))
    >>> MultiscaleEntropy(scales=3).fit_transform(X).round(3)
    array([[2.205, 1.883, 1.689],
           [2.222, 2.036, 1.576]])
    """

    scales: Scales = 10
    m: int = 2
    r: float = 0.2
    _: KW_ONLY
    scheme: Scheme = "mean"
    correction: Correction = None
    summary: ScaleSummary = None
    delay: int = 1
    r_mode: RMode = "relative"
    algorithm: Algorithm = "auto"
    undefined: Undefined = "bound"
    nan_policy: NanPolicy = "raise"
    n_jobs: int | None = None
    verbose: bool = False

    _function = "multiscale_entropy"
    _rules: ClassVar[dict[str, Rule]] = SCALE_RULES

    @classmethod
    def _step(cls, given: Given, context: Context) -> Step:
        return at_scales(Given(_SampEnAtScale, given.arguments), given, context)


def multiscale_entropy(
    x: ArrayLike,
    scales: Scales = 10,
    m: int = 2,
    r: float = 0.2,
    *,
    scheme: Scheme = "mean",
    correction: Correction = None,
    summary: ScaleSummary = None,
    delay: int = 1,
    r_mode: RMode = "relative",
    algorithm: Algorithm = "auto",
    undefined: Undefined = "bound",
    nan_policy: NanPolicy = "raise",
    n_jobs: int | None = None,
    verbose: bool = False,
    axis: int = -1,
) -> Any:
    """Multiscale entropy (MSE): the sample entropy of the coarse-grained signal at several scales.

    At the scale factor s, coarse-graining replaces the series, by default, with the means of
    non-overlapping blocks of s samples. Its sample entropy is ln(B / A), where B pairs of templates
    (embedding vectors) match within the tolerance at length m, and A at length m + 1. White noise
    loses its entropy at coarse scales, and a signal with structure at many scales keeps it.

    Parameters
    ----------
    x : array-like
        One signal, or several along the other axes. A list may hold signals of different lengths.
    scales : int or sequence of int, default=10
        The scales; an integer means 1 up to it.
    m : int, default=2
        The embedding dimension, which is the length of a template.
    r : float, default=0.2
        The tolerance, in the unit that `r_mode` names. Templates this close or closer match.
    scheme : str, default="mean"
        How a scale's series are made: "mean", "composite", "refined_composite", "time_shift" or
        "moving_average". Those of "variance" and "rms" (of each block) and of "lowpass" (filtered,
        then downsampled) each have their own SD. The variance needs a scale of 2 or more.
    correction : {None, "sqrt", "sd"}, default=None
        Coarse-grained series vary less, which lowers their entropy. None keeps one tolerance for
        all scales, "sqrt" divides it by the root of the scale, and "sd" makes it follow each
        coarse-grained series' SD. Amplitude classes and bins narrow in the same way.
    summary : {None, "sum"}, default=None
        With "sum", the values of the scales are added, which gives the complexity index. Its
        column ends in `_sum`.
    delay : int, default=1
        The time delay (lag) between the coordinates of a template, in samples.
    r_mode : {"relative", "absolute", "fitted"}, default="relative"
        The unit of `r`. "relative" means each signal's own population SD, and "absolute" the
        signal's unit. "fitted" means an SD pooled over the signals in `x`, for each channel if `x`
        has a channel axis, which keeps amplitude as information.
    algorithm : {"auto", "bitset", "sorted", "vds", "direct"}, default="auto"
        How matches are counted. All give the same counts, and "auto" takes the fastest.
    undefined : {"bound", "nan", "raise"}, default="bound"
        What to do when nothing matches at length m + 1: use ln(n (n - 1) / 2) for n templates,
        use NaN, or raise. The first two warn.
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
    ndarray or float
        The shape of `x` less its time axis, and a last axis of scales unless they are summed.

    See Also
    --------
    MultiscaleEntropy : The same as a transformer.

    References
    ----------
    Costa, Goldberger and Peng, "Multiscale entropy analysis of complex physiologic time series",
    Phys. Rev. Lett. 89 (2002), doi:10.1103/PhysRevLett.89.068102.

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import multiscale_entropy
    >>> x = np.random.RandomState(0).standard_normal(600)
    >>> multiscale_entropy(x, scales=3).round(3)
    array([2.205, 1.883, 1.689])
    """
    if summary is not None:
        return call(MultiscaleEntropy, locals())
    return call_for_columns(Given.check(MultiscaleEntropy, locals()), x, axis)
