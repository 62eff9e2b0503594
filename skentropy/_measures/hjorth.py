"""Hjorth parameters."""

from dataclasses import KW_ONLY, dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import NanPolicy
from .._base import Given, MeasureTransformer
from .._base.function import call_for_columns
from .._kernels.scatter import step_scatter
from .._plan.batch import Batch
from .._plan.step import Column
from .._plan.traits import Meaning
from .._work import Work
from .neighbours import OfNeighbours


@dataclass(frozen=True, kw_only=True)
class _Hjorth(OfNeighbours):
    why_undefined = "the series is flat or a straight line. Drop it, or impute the value."

    @cached_property
    def columns(self) -> tuple[Column, ...]:
        return Column(self, Meaning("mobility")), Column(self, Meaning("complexity"))

    def tally(self, batch: Batch, work: Work) -> np.ndarray:
        return step_scatter(batch.values, batch.slack).reshape(len(batch), -1)

    def formula(self, tally: np.ndarray) -> np.ndarray:
        sds = np.sqrt(tally[:, :3] / tally[:, 3:])
        values = sds[:, 1:] / sds[:, :2]
        values[:, 1] /= values[:, 0]
        return values


@dataclass(eq=False, repr=False)
class HjorthTransformer(MeasureTransformer):
    """Hjorth parameters: mobility and complexity, which reflect the mean frequency and bandwidth.

    The mobility is the SD of the first differences divided by that of the signal, per sample. The
    complexity is the mobility of the first differences divided by that of the signal, and is 1 for
    a sine wave. Both are undefined for a flat series.

    The columns are `mobility` and `complexity`.

    Parameters
    ----------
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
    hjorth_parameters : The same as a function.
    SpectralEnTransformer : The width of the spectrum as an entropy.

    References
    ----------
    Hjorth, "EEG analysis based on time domain properties", Electroencephalogr. Clin. Neurophysiol.
    29 (1970), doi:10.1016/0013-4694(70)90143-4.

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import HjorthTransformer
    >>> X = np.random.RandomState(0).standard_normal((2, 600))
    >>> HjorthTransformer().fit_transform(X).round(3)
    array([[1.429, 1.224],
           [1.42 , 1.211]])
    """

    _: KW_ONLY
    nan_policy: NanPolicy = "raise"
    n_jobs: int | None = None
    verbose: bool = False

    _measure = _Hjorth
    _function = "hjorth_parameters"


def hjorth_parameters(
    x: ArrayLike,
    *,
    nan_policy: NanPolicy = "raise",
    n_jobs: int | None = None,
    verbose: bool = False,
    axis: int = -1,
) -> np.ndarray:
    """Hjorth parameters: mobility and complexity, which reflect the mean frequency and bandwidth.

    The mobility is the SD of the first differences divided by that of the signal, per sample. The
    complexity is the mobility of the first differences divided by that of the signal, and is 1 for
    a sine wave. Both are undefined for a flat series.

    Parameters
    ----------
    x : array-like
        One signal, or several along the other axes. A list may hold signals of different lengths.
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
    ndarray
        The shape of `x` less its time axis, and a last axis of mobility and complexity.

    See Also
    --------
    HjorthTransformer : The same as a transformer.

    References
    ----------
    Hjorth, "EEG analysis based on time domain properties", Electroencephalogr. Clin. Neurophysiol.
    29 (1970), doi:10.1016/0013-4694(70)90143-4.

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import hjorth_parameters
    >>> x = np.random.RandomState(0).standard_normal(600)
    >>> hjorth_parameters(x).round(4)
    array([1.429 , 1.2243])
    """
    return call_for_columns(Given.check(HjorthTransformer, locals()), x, axis)
