"""Lempel-Ziv complexity."""

import math
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import NanPolicy
from .._base import MeasureTransformer, call
from .._kernels.phrases import count_phrases
from .._kernels.selection import lower_medians
from .._plan.batch import Batch
from .._plan.measure import Measure
from .._work import Work


@dataclass(frozen=True, kw_only=True)
class _LempelZiv(Measure):
    label = "lempelziv"
    resists_outliers = True
    adds_up = False
    skips_gaps = False

    def tally(self, batch: Batch, work: Work) -> np.ndarray:
        phrases = count_phrases(batch.values, _thresholds(batch))
        phrases[batch.flat] = 0
        return phrases[:, np.newaxis] * (math.log2(batch.length) / batch.length)

    def formula(self, tally: np.ndarray) -> np.ndarray:
        return tally[:, 0]


def _thresholds(batch: Batch) -> np.ndarray:
    """Just above each series' median, or just below it if no sample is higher."""
    # No sample lies between the two middle ones, so the lower cuts as their mean does.
    medians = lower_medians(batch.values)
    with np.errstate(under="ignore"):
        above, below = medians + batch.slack, np.nextafter(medians - batch.slack, -np.inf)
    return np.where(batch.values.max(axis=1) > above, above, below)


@dataclass(eq=False, repr=False)
class LempelZivTransformer(MeasureTransformer):
    """Lempel-Ziv complexity (LZC): how hard the binarised signal is to compress.

    Samples above the median become 1, and the others 0. If the median is the maximum, as it may be
    in a binary or clipped signal, the samples equal to it become 1. That binary sequence is parsed
    into phrases, each the shortest substring that does not also start at an earlier place. The
    value is their number times log2(N) / N for N samples, which is near 1 for noise; a flat series
    gives 0. The time is linear in N.

    Under a wrapper, each series has its own median. The column is `lempelziv`.

    Parameters
    ----------
    nan_policy : {"raise", "omit", "propagate"}, default="raise"
        What to do with gaps. This measure needs every sample, so "omit" drops only the NaN that pad
        the end of a series; any other gap gives NaN with a warning, and with "propagate" without.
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
    lempel_ziv_complexity : The same as a function.
    SampEnTransformer : Repeats of a fixed length, within a tolerance.

    References
    ----------
    Lempel and Ziv, "On the complexity of finite sequences", IEEE Trans. Inf. Theory 22 (1976).

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import LempelZivTransformer
    >>> X = np.random.RandomState(0).standard_normal((2, 600))
    >>> LempelZivTransformer().fit_transform(X).round(3)
    array([[1.061],
           [1.061]])
    """

    _: KW_ONLY
    nan_policy: NanPolicy = "raise"
    n_jobs: int | None = None
    verbose: bool = False

    _measure = _LempelZiv
    _function = "lempel_ziv_complexity"


def lempel_ziv_complexity(
    x: ArrayLike,
    *,
    nan_policy: NanPolicy = "raise",
    n_jobs: int | None = None,
    verbose: bool = False,
    axis: int = -1,
) -> Any:
    """Lempel-Ziv complexity (LZC): how hard the binarised signal is to compress.

    Samples above the median become 1, and the others 0. If the median is the maximum, as it may be
    in a binary or clipped signal, the samples equal to it become 1. That binary sequence is parsed
    into phrases, each the shortest substring that does not also start at an earlier place. The
    value is their number times log2(N) / N for N samples, which is near 1 for noise; a flat series
    gives 0. The time is linear in N.

    Parameters
    ----------
    x : array-like
        One signal, or several along the other axes. A list may hold signals of different lengths.
    nan_policy : {"raise", "omit", "propagate"}, default="raise"
        What to do with gaps. This measure needs every sample, so "omit" drops only the NaN that pad
        the end of a series; any other gap gives NaN with a warning, and with "propagate" without.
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
    LempelZivTransformer : The same as a transformer.

    References
    ----------
    Lempel and Ziv, "On the complexity of finite sequences", IEEE Trans. Inf. Theory 22 (1976).

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import lempel_ziv_complexity
    >>> x = np.random.RandomState(0).standard_normal(600)
    >>> round(lempel_ziv_complexity(x), 4)
    1.0613
    """
    return call(LempelZivTransformer, locals())
