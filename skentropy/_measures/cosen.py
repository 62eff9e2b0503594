"""COSEn."""

from dataclasses import KW_ONLY, dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import NanPolicy, RMode, Rule, Undefined, flag
from .._base import MeasureTransformer, call
from .._plan.batch import Batch
from .._plan.result import Problem, Result
from .._work import Work
from .sample import PairRatio, SampleEntropy


@dataclass(frozen=True, kw_only=True)
class _COSEn(PairRatio):
    subtract_mean: bool

    label = "cosen"

    def tally(self, batch: Batch, work: Work) -> np.ndarray:
        """That of sample entropy, then the terms that are added to it, and 1 to count them."""
        sample = SampleEntropy(m=self.m, r=self.r, delay=1, spread=self.spread, algorithm="auto")
        return np.column_stack([sample.tally(batch, work), self._terms(batch), np.ones(len(batch))])

    def _terms(self, batch: Batch) -> np.ndarray:
        mean = batch.amplitude.mean
        divisor = np.where(mean > batch.slack, mean, np.nan) if self.subtract_mean else batch.unit
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.log(2 * self.r) + np.log(self.spread.per_series(batch)) - np.log(divisor)

    def formula(self, tally: np.ndarray) -> np.ndarray:
        return super().formula(tally) + tally[:, -2] / tally[:, -1]

    def stand_in(self, tally: np.ndarray) -> np.ndarray:
        return super().stand_in(tally) + tally[:, -2] / tally[:, -1]

    def apply_formula(self, tally: np.ndarray) -> Result:
        result = super().apply_formula(tally)
        result.blank(~np.isfinite(tally[:, -2]), Problem.NOT_POSITIVE)
        return result

    def explain(self, problem: Problem) -> str:
        if problem == Problem.NOT_POSITIVE:
            return (
                "the tolerance or the mean is not positive, so it has no logarithm. For a signal "
                "centred on 0, pass subtract_mean=False; for a flat one, an absolute r above 0."
            )
        return super().explain(problem)


@dataclass(eq=False, repr=False)
class COSEnTransformer(MeasureTransformer):
    """The coefficient of sample entropy (COSEn), which detects atrial fibrillation in a few beats.

    The value is SampEn + ln(2 t) - ln(mean), where t is the tolerance in the signal's unit. SampEn,
    the sample entropy, is ln(B / A), where B pairs of templates (embedding vectors) match at length
    m and A at length m + 1. The second term makes values with different tolerances comparable, and
    the third corrects for the mean RR interval. It is undefined unless t and the mean are positive.
    The defaults suit RR intervals in seconds.

    The column is `cosen`.

    Parameters
    ----------
    m : int, default=1
        The embedding dimension, which is the length of a template.
    r : float, default=0.03
        The tolerance, in the unit that `r_mode` names. Templates this close or closer match.
    delay : int, default=1
        The time delay (lag) between the coordinates of a template, in samples.
    r_mode : {"relative", "absolute", "fitted"}, default="absolute"
        The unit of `r`: each series' own population SD, the signal's unit, or an SD learned per
        channel from the training series, which keeps amplitude as information.
    subtract_mean : bool, default=True
        Whether to subtract ln(mean). Without it the value is the quadratic sample entropy, which
        suits signals of any sign and changes with the unit.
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
        With `r_mode="fitted"`, the root of the mean variance of the training series.
    n_channels_ : int
        The number of channels; 1 for input without a channel axis.
    n_features_in_ : int
        The length of the rows of a 2-D `X`, or the number of channels if there is a channel axis.
    feature_names_in_ : ndarray of str
        The column names, if `X` was a DataFrame whose columns are named by strings.

    See Also
    --------
    cosen : The same as a function.
    SampEnTransformer : Without the two terms.

    References
    ----------
    Lake and Moorman, "Accurate estimation of entropy in very short physiological time series: the
    problem of atrial fibrillation detection in implanted ventricular devices", Am. J. Physiol.
    Heart Circ. Physiol. 300 (2011), doi:10.1152/ajpheart.00561.2010.

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import COSEnTransformer
    >>> X = 0.8 + 0.05 * np.random.RandomState(0).standard_normal((2, 600))
    >>> COSEnTransformer().fit_transform(X).round(3)
    array([[-1.482],
           [-1.513]])
    """

    m: int = 1
    r: float = 0.03
    _: KW_ONLY
    delay: int = 1
    r_mode: RMode = "absolute"
    subtract_mean: bool = True
    undefined: Undefined = "bound"
    nan_policy: NanPolicy = "raise"
    n_jobs: int | None = None
    verbose: bool = False

    _measure = _COSEn
    _function = "cosen"
    _rules: ClassVar[dict[str, Rule]] = {"subtract_mean": flag}


def cosen(
    x: ArrayLike,
    m: int = 1,
    r: float = 0.03,
    *,
    delay: int = 1,
    r_mode: RMode = "absolute",
    subtract_mean: bool = True,
    undefined: Undefined = "bound",
    nan_policy: NanPolicy = "raise",
    n_jobs: int | None = None,
    verbose: bool = False,
    axis: int = -1,
) -> Any:
    """The coefficient of sample entropy (COSEn), which detects atrial fibrillation in a few beats.

    The value is SampEn + ln(2 t) - ln(mean), where t is the tolerance in the signal's unit. SampEn,
    the sample entropy, is ln(B / A), where B pairs of templates (embedding vectors) match at length
    m and A at length m + 1. The second term makes values with different tolerances comparable, and
    the third corrects for the mean RR interval. It is undefined unless t and the mean are positive.
    The defaults suit RR intervals in seconds.

    Parameters
    ----------
    x : array-like
        One signal, or several along the other axes. A list may hold signals of different lengths.
    m : int, default=1
        The embedding dimension, which is the length of a template.
    r : float, default=0.03
        The tolerance, in the unit that `r_mode` names. Templates this close or closer match.
    delay : int, default=1
        The time delay (lag) between the coordinates of a template, in samples.
    r_mode : {"relative", "absolute", "fitted"}, default="absolute"
        The unit of `r`. "relative" means each signal's own population SD, and "absolute" the
        signal's unit. "fitted" means an SD pooled over the signals in `x`, for each channel if `x`
        has a channel axis, which keeps amplitude as information.
    subtract_mean : bool, default=True
        Whether to subtract ln(mean). Without it the value is the quadratic sample entropy, which
        suits signals of any sign and changes with the unit.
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
    float or ndarray
        A float for one signal; otherwise an array with the shape of `x` less its time axis.

    See Also
    --------
    COSEnTransformer : The same as a transformer.

    References
    ----------
    Lake and Moorman, "Accurate estimation of entropy in very short physiological time series: the
    problem of atrial fibrillation detection in implanted ventricular devices", Am. J. Physiol.
    Heart Circ. Physiol. 300 (2011), doi:10.1152/ajpheart.00561.2010.

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import cosen
    >>> x = 0.8 + 0.05 * np.random.RandomState(0).standard_normal(600)
    >>> round(cosen(x), 4)
    -1.4822
    """
    return call(COSEnTransformer, locals())
