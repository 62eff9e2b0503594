"""Fuzzy entropy."""

from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import NanPolicy, RMode, Rule, number
from .._base import MeasureTransformer, call
from .._counting.similarity import sum_similarities
from .._plan.batch import Batch
from .._plan.result import Problem
from .._work import Work
from .pairs import count_pairs, is_nearly_all
from .sample import PairRatio

_MANY_PAIRS = 1000  # among which a tolerance of the usual size leaves dozens similar


@dataclass(frozen=True, kw_only=True)
class _FuzzyEntropy(PairRatio):
    power: float

    label = "fuzzyen"

    def tally(self, batch: Batch, work: Work) -> np.ndarray:
        spread = self.spread.as_divisor(batch)
        sums = sum_similarities(batch.values, spread, self.m, batch.delay, self.r, self.power, work)
        return np.column_stack([sums, count_pairs(batch.count_templates(self.m + 1))])

    def doubts(self, tally: np.ndarray, batch: Batch) -> Iterable[tuple[np.ndarray, Problem]]:
        _, similar, pairs = tally.T  # at length m + 1, since all templates of length 1 are equal
        yield is_nearly_all(similar, pairs, batch), Problem.ALL_MATCH
        yield (similar < 1) & (pairs >= _MANY_PAIRS), Problem.ONLY_SELF_MATCH

    def explain(self, problem: Problem) -> str:
        if problem == Problem.ONLY_SELF_MATCH:
            return (
                "templates are similar only to themselves, so the value rests on a few pairs. "
                'Raise r or lower m; distances count in SDs unless r_mode="absolute".'
            )
        if problem == Problem.ALL_MATCH:
            return (
                f"{super().explain(problem)} Each template is centred, so slow drift and "
                "oversampling do the same; filter out the drift, or raise the time delay."
            )
        return super().explain(problem)


@dataclass(eq=False, repr=False)
class FuzzyEnTransformer(MeasureTransformer):
    """Fuzzy entropy (FuzzyEn): sample entropy with a fuzzy membership function, for short series.

    A template (embedding vector) of length m is m samples, `delay` apart. The series is divided by
    the SD that `r_mode` names, and each template's mean is subtracted from it. Two templates at a
    Chebyshev distance d have the similarity exp(-d ** power / r). The value is ln(S(m) / S(m + 1)),
    where S(k) is the sum of the similarities of all pairs at length k.

    With m of 1 or 2 and a power of 1 or 2, the time grows as N log N, and the value is within 1e-10
    of that from visiting every pair. Otherwise, and where hardly any pairs are similar, the time is
    quadratic in the length.

    The column is `fuzzyen`.

    Parameters
    ----------
    m : int, default=2
        The embedding dimension, which is the length of a template.
    r : float, default=0.2
        The tolerance, which sets the width of the fuzzy membership function.
    power : float, default=2
        The exponent of the distance in the membership function (the fuzzy power). 1 and 2 are many
        times faster than others.
    delay : int, default=1
        The time delay (lag) between the coordinates of a template, in samples.
    r_mode : {"relative", "absolute", "fitted"}, default="relative"
        The unit of `r`: each series' own population SD, the signal's unit, or an SD learned per
        channel from the training series, which keeps amplitude as information.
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
    fuzzy_entropy : The same as a function.
    SampEnTransformer : With a hard threshold.

    References
    ----------
    Chen, Wang, Xie and Yu, "Characterization of surface EMG signal based on fuzzy entropy", IEEE
    Trans. Neural Syst. Rehabil. Eng. 15 (2007).

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import FuzzyEnTransformer
    >>> X = np.random.RandomState(0).standard_normal((2, 600))
    >>> FuzzyEnTransformer().fit_transform(X).round(3)
    array([[1.367],
           [1.392]])
    """

    m: int = 2
    r: float = 0.2
    _: KW_ONLY
    power: float = 2
    delay: int = 1
    r_mode: RMode = "relative"
    nan_policy: NanPolicy = "raise"
    n_jobs: int | None = None
    verbose: bool = False

    _measure = _FuzzyEntropy
    _function = "fuzzy_entropy"
    _rules: ClassVar[dict[str, Rule]] = {
        "r": number(0, above=True),
        "power": number(0, 100, above=True),
    }


def fuzzy_entropy(
    x: ArrayLike,
    m: int = 2,
    r: float = 0.2,
    *,
    power: float = 2,
    delay: int = 1,
    r_mode: RMode = "relative",
    nan_policy: NanPolicy = "raise",
    n_jobs: int | None = None,
    verbose: bool = False,
    axis: int = -1,
) -> Any:
    """Fuzzy entropy (FuzzyEn): sample entropy with a fuzzy membership function, for short series.

    A template (embedding vector) of length m is m samples, `delay` apart. The series is divided by
    the SD that `r_mode` names, and each template's mean is subtracted from it. Two templates at a
    Chebyshev distance d have the similarity exp(-d ** power / r). The value is ln(S(m) / S(m + 1)),
    where S(k) is the sum of the similarities of all pairs at length k.

    With m of 1 or 2 and a power of 1 or 2, the time grows as N log N, and the value is within 1e-10
    of that from visiting every pair. Otherwise, and where hardly any pairs are similar, the time is
    quadratic in the length.

    Parameters
    ----------
    x : array-like
        One signal, or several along the other axes. A list may hold signals of different lengths.
    m : int, default=2
        The embedding dimension, which is the length of a template.
    r : float, default=0.2
        The tolerance, which sets the width of the fuzzy membership function.
    power : float, default=2
        The exponent of the distance in the membership function (the fuzzy power). 1 and 2 are many
        times faster than others.
    delay : int, default=1
        The time delay (lag) between the coordinates of a template, in samples.
    r_mode : {"relative", "absolute", "fitted"}, default="relative"
        The unit of `r`. "relative" means each signal's own population SD, and "absolute" the
        signal's unit. "fitted" means an SD pooled over the signals in `x`, for each channel if `x`
        has a channel axis, which keeps amplitude as information.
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
    FuzzyEnTransformer : The same as a transformer.

    References
    ----------
    Chen, Wang, Xie and Yu, "Characterization of surface EMG signal based on fuzzy entropy", IEEE
    Trans. Neural Syst. Rehabil. Eng. 15 (2007).

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import fuzzy_entropy
    >>> x = np.random.RandomState(0).standard_normal(600)
    >>> round(fuzzy_entropy(x), 4)
    1.3672
    """
    return call(FuzzyEnTransformer, locals())
