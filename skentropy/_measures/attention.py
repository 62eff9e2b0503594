"""Attention entropy."""

from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import NanPolicy
from .._base import MeasureTransformer, call
from .._kernels.turns import count_turn_distances
from .._plan.batch import Batch
from .._work import Work
from .neighbours import OfNeighbours
from .statistics import shannon


@dataclass(frozen=True, kw_only=True)
class _AttentionEntropy(OfNeighbours):
    label = "attnen"
    resists_outliers = True

    def tally(self, batch: Batch, work: Work) -> np.ndarray:
        return count_turn_distances(batch.values, batch.slack).reshape(len(batch), -1)

    def formula(self, tally: np.ndarray) -> np.ndarray:
        return shannon(tally.reshape(4 * len(tally), -1), False).reshape(-1, 4).sum(axis=1) / 4


@dataclass(eq=False, repr=False)
class AttnEnTransformer(MeasureTransformer):
    """Attention entropy: the entropy of the intervals between local maxima and minima.

    The value is the mean of four Shannon entropies, those of the distributions of the max-max,
    min-min, max-min and min-max intervals. A run of equal samples counts once, at its middle. No
    interval spans a gap.

    The column is `attnen`.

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
    attention_entropy : The same as a function.
    PermEnTransformer : Another measure that ignores amplitude.

    References
    ----------
    Yang et al., "Classification of interbeat interval time-series using attention entropy", IEEE
    Trans. Affect. Comput. (2020).

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import AttnEnTransformer
    >>> X = np.random.RandomState(0).standard_normal((2, 600))
    >>> AttnEnTransformer().fit_transform(X).round(3)
    array([[1.102],
           [1.114]])
    """

    _: KW_ONLY
    nan_policy: NanPolicy = "raise"
    n_jobs: int | None = None
    verbose: bool = False

    _measure = _AttentionEntropy
    _function = "attention_entropy"


def attention_entropy(
    x: ArrayLike,
    *,
    nan_policy: NanPolicy = "raise",
    n_jobs: int | None = None,
    verbose: bool = False,
    axis: int = -1,
) -> Any:
    """Attention entropy: the entropy of the intervals between local maxima and minima.

    The value is the mean of four Shannon entropies, those of the distributions of the max-max,
    min-min, max-min and min-max intervals. A run of equal samples counts once, at its middle. No
    interval spans a gap.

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
    float or ndarray
        A float for one signal; otherwise an array with the shape of `x` less its time axis.

    See Also
    --------
    AttnEnTransformer : The same as a transformer.

    References
    ----------
    Yang et al., "Classification of interbeat interval time-series using attention entropy", IEEE
    Trans. Affect. Comput. (2020).

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import attention_entropy
    >>> x = np.random.RandomState(0).standard_normal(600)
    >>> round(attention_entropy(x), 4)
    1.1022
    """
    return call(AttnEnTransformer, locals())
