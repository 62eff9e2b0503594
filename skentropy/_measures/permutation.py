"""Permutation entropy."""

import math
from dataclasses import KW_ONLY, dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import (
    NanPolicy,
    Rule,
    flag,
    whole,
)
from .._base import MeasureTransformer, call
from .._kernels.patterns import ordinal_codes
from .._plan.batch import Batch
from .._plan.tally import Tally
from .._work import Work
from .histograms import Histogram, count_patterns


@dataclass(frozen=True, kw_only=True)
class _PermutationEntropy(Histogram):
    m: int
    delay: int
    weighted: bool

    label = "permen"

    @property
    def template_length(self) -> int:
        return self.m

    def tally(self, batch: Batch, work: Work) -> Tally:
        places = np.array([math.factorial(k) for k in reversed(range(self.m))], np.int64)

        def encode(stretch: Batch) -> np.ndarray:
            return ordinal_codes(stretch.values, places, stretch.delay)

        weigh = self._variances if self.weighted else None
        return count_patterns(batch, self.m, math.factorial(self.m), encode, work, weigh)

    def _variances(self, batch: Batch) -> np.ndarray:
        templates = batch.templates(self.m)
        steps = [templates[:, :, c] - templates[:, :, 0] for c in range(self.m)]
        mean = sum(steps) / self.m
        with np.errstate(under="ignore"):
            return np.asarray(sum((step - mean) ** 2 for step in steps)) / self.m


@dataclass(eq=False, repr=False)
class PermEnTransformer(MeasureTransformer):
    """Permutation entropy: the variety of the orders in which neighbouring samples come.

    The Shannon entropy of the ordinal patterns of length m; equal samples rank by position. It
    ignores amplitude, so it withstands artefacts. The column is `permen`.

    Parameters
    ----------
    m : int, default=3
        The pattern length, from 2 to 20. The series should be several times m! long.
    delay : int, default=1
        The step, in samples, from one coordinate of a template to the next.
    weighted : bool, default=False
        Whether each template counts in proportion to its variance.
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
    permutation_entropy : The same as a function.
    DispEnTransformer : Patterns of amplitude classes.

    References
    ----------
    Bandt and Pompe, Phys. Rev. Lett. 88 (2002). Fadlallah et al., Phys. Rev. E 87 (2013).

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import PermEnTransformer
    >>> X = np.random.RandomState(0).standard_normal((2, 600))
    >>> PermEnTransformer().fit_transform(X).round(3)
    array([[1.79 ],
           [1.791]])
    """

    m: int = 3
    _: KW_ONLY
    delay: int = 1
    weighted: bool = False
    normalize: bool = False
    nan_policy: NanPolicy = "raise"
    n_jobs: int | None = None
    verbose: bool = False

    _measure = _PermutationEntropy
    _function = "permutation_entropy"
    _rules: ClassVar[dict[str, Rule]] = {"m": whole(2, 20), "weighted": flag}  # 21! > 2^63


def permutation_entropy(
    x: ArrayLike,
    m: int = 3,
    *,
    delay: int = 1,
    weighted: bool = False,
    normalize: bool = False,
    nan_policy: NanPolicy = "raise",
    n_jobs: int | None = None,
    verbose: bool = False,
    axis: int = -1,
) -> Any:
    """Permutation entropy of a signal.

    `PermEnTransformer` gives the definition, and describes the other arguments.

    Parameters
    ----------
    x : array-like
        One signal, or several along the other axes. A list may hold signals of different lengths.
    axis : int, default=-1
        The time axis.

    Returns
    -------
    float or ndarray
        A float for one signal; otherwise an array with the shape of `x` less its time axis.

    See Also
    --------
    PermEnTransformer : The same as a transformer.

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import permutation_entropy
    >>> x = np.random.RandomState(0).standard_normal(600)
    >>> round(permutation_entropy(x), 4)
    1.7895
    """
    return call(PermEnTransformer, locals())
