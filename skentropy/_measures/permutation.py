"""Permutation entropy."""

import math
from dataclasses import KW_ONLY, dataclass
from functools import cache
from typing import Any, ClassVar, Literal

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import ArgumentError, NanPolicy, Rule, flag, one_of, refusal, whole
from .._base import MeasureTransformer, call
from .._kernels.orders import (
    count_orders_of_three,
    ordinal_codes,
    template_amplitudes,
    template_variances,
    tied_codes,
)
from .._plan.batch import PIECE_SAMPLES, Batch
from .._plan.tally import Tally
from .._work import Work
from .histograms import Patterns, count_patterns
from .statistics import STATISTIC_RULES, Statistic

Weighting = bool | Literal["amplitude"]
Ties = Literal["position", "equal"]

_LONGEST_WITH_TIES = 15  # 16^16 > 2^63


def _weighting(name: str, value: Any) -> Any:
    if isinstance(value, str) and value == "amplitude":
        return str(value)
    try:
        return flag(name, value)
    except ArgumentError:
        raise refusal(name, value, "True or False, or 'amplitude'") from None


@cache
def _factorials(m: int) -> np.ndarray:
    return np.array([math.factorial(k) for k in reversed(range(m))], np.int64)


def ordinal_patterns(batch: Batch, m: int) -> np.ndarray:
    """The number, in range(m!), of each template's order. Equal samples rank by position."""
    return ordinal_codes(batch.values, batch.slack, _factorials(m), batch.delay)


@dataclass(frozen=True, kw_only=True)
class _PermutationEntropy(Patterns):
    m: int
    delay: int
    weighted: Weighting
    ties: str

    label = "permen"

    @property
    def resists_outliers(self) -> bool:
        return not self.weighted

    def __post_init__(self) -> None:
        if self.ties == "equal" and self.m > _LONGEST_WITH_TIES:
            raise refusal("m", self.m, f'at most {_LONGEST_WITH_TIES} with ties="equal"')

    @property
    def template_length(self) -> int:
        return self.m

    def n_cells(self, tally: Tally) -> int:
        if self.ties == "position":
            return tally.shape[1]
        # Not every list of positions can occur. Those with k distinct ones number as Lah's.
        m = self.m
        return sum(math.perm(m, m - k) * math.comb(m - 1, k - 1) for k in range(1, m + 1))

    @property
    def _has_own_kernel(self) -> bool:
        """Whether patterns can be counted without a code for each template."""
        return self.m == 3 and self.ties == "position" and not self.weighted

    def tally(self, batch: Batch, work: Work) -> Tally:
        if self._has_own_kernel and not batch.gaps and batch.length <= PIECE_SAMPLES:
            counts = np.zeros((len(batch.values), 6))
            count_orders_of_three(batch.values, batch.slack, batch.delay, counts)
            return counts
        cells = math.factorial(self.m) if self.ties == "position" else self.m**self.m
        return count_patterns(batch, self.m, cells, self._encode, work)

    def _encode(self, stretch: Batch) -> np.ndarray | tuple[np.ndarray, np.ndarray]:
        if self.ties == "position":
            codes = ordinal_patterns(stretch, self.m)
        else:
            codes = tied_codes(stretch.values, stretch.slack, self.m, stretch.delay)
        if not self.weighted:
            return codes
        weigh = template_amplitudes if self.weighted == "amplitude" else template_variances
        return codes, weigh(stretch.values, stretch.slack, self.m, stretch.delay)


@dataclass(eq=False, repr=False)
class PermEnTransformer(MeasureTransformer):
    """Permutation entropy (PE): the entropy of a signal's ordinal patterns.

    An ordinal pattern is the rank order of a template (embedding vector) of m samples, `delay`
    apart. The value is the Shannon entropy, -sum(p ln p), of the probability distribution of the
    patterns. It ignores amplitude, so it is robust to artefacts. Samples that differ only by
    rounding are equal.

    The column is `permen`.

    Parameters
    ----------
    m : int, default=3
        The embedding dimension (order), from 2 to 20. The series should be several times m! long.
    delay : int, default=1
        The time delay (lag) between the coordinates of a template, in samples.
    weighted : bool or "amplitude", default=False
        True gives weighted permutation entropy, in which a template counts in proportion to its
        variance. "amplitude" gives amplitude-aware permutation entropy, in which it counts as half
        its mean absolute sample plus half its mean absolute first difference, which an offset
        changes.
    ties : {"position", "equal"}, default="position"
        Whether equal samples rank by position, or make patterns of their own. Then there are 3,
        13, 73, 501 and 4,051 patterns for m from 2 to 6, and m is at most 15.
    statistic : {"shannon", "renyi", "tsallis", "complexity", "reverse"}, default="shannon"
        What to compute from the probabilities p of the K patterns or bins: the Shannon entropy,
        -sum(p ln p); the Renyi entropy, ln(sum(p^q)) / (1 - q); the Tsallis entropy,
        (1 - sum(p^q)) / (q - 1); the Jensen-Shannon statistical complexity, which `normalize`
        leaves as it is; or the reverse entropy, sum(p^2) - 1 / K, which falls as entropy rises.
    q : float, default=2
        The order of the Renyi and Tsallis entropies, at least 0. At 1, both are Shannon's.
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
    Bandt and Pompe, "Permutation entropy: a natural complexity measure for time series", Phys. Rev.
    Lett. 88 (2002).

    Fadlallah et al., "Weighted-permutation entropy: a complexity measure for time series
    incorporating amplitude information", Phys. Rev. E 87 (2013).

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
    weighted: Weighting = False
    ties: Ties = "position"
    statistic: Statistic = "shannon"
    q: float = 2
    normalize: bool = False
    nan_policy: NanPolicy = "raise"
    n_jobs: int | None = None
    verbose: bool = False

    _measure = _PermutationEntropy
    _function = "permutation_entropy"
    _rules: ClassVar[dict[str, Rule]] = STATISTIC_RULES | {
        "m": whole(2, 20),  # 21! > 2^63
        "weighted": _weighting,
        "ties": one_of(Ties),
    }


def permutation_entropy(
    x: ArrayLike,
    m: int = 3,
    *,
    delay: int = 1,
    weighted: Weighting = False,
    ties: Ties = "position",
    statistic: Statistic = "shannon",
    q: float = 2,
    normalize: bool = False,
    nan_policy: NanPolicy = "raise",
    n_jobs: int | None = None,
    verbose: bool = False,
    axis: int = -1,
) -> Any:
    """Permutation entropy (PE): the entropy of a signal's ordinal patterns.

    An ordinal pattern is the rank order of a template (embedding vector) of m samples, `delay`
    apart. The value is the Shannon entropy, -sum(p ln p), of the probability distribution of the
    patterns. It ignores amplitude, so it is robust to artefacts. Samples that differ only by
    rounding are equal.

    Parameters
    ----------
    x : array-like
        One signal, or several along the other axes. A list may hold signals of different lengths.
    m : int, default=3
        The embedding dimension (order), from 2 to 20. The series should be several times m! long.
    delay : int, default=1
        The time delay (lag) between the coordinates of a template, in samples.
    weighted : bool or "amplitude", default=False
        True gives weighted permutation entropy, in which a template counts in proportion to its
        variance. "amplitude" gives amplitude-aware permutation entropy, in which it counts as half
        its mean absolute sample plus half its mean absolute first difference, which an offset
        changes.
    ties : {"position", "equal"}, default="position"
        Whether equal samples rank by position, or make patterns of their own. Then there are 3,
        13, 73, 501 and 4,051 patterns for m from 2 to 6, and m is at most 15.
    statistic : {"shannon", "renyi", "tsallis", "complexity", "reverse"}, default="shannon"
        What to compute from the probabilities p of the K patterns or bins: the Shannon entropy,
        -sum(p ln p); the Renyi entropy, ln(sum(p^q)) / (1 - q); the Tsallis entropy,
        (1 - sum(p^q)) / (q - 1); the Jensen-Shannon statistical complexity, which `normalize`
        leaves as it is; or the reverse entropy, sum(p^2) - 1 / K, which falls as entropy rises.
    q : float, default=2
        The order of the Renyi and Tsallis entropies, at least 0. At 1, both are Shannon's.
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
    axis : int, default=-1
        The time axis.

    Returns
    -------
    float or ndarray
        A float for one signal; otherwise an array with the shape of `x` less its time axis.

    See Also
    --------
    PermEnTransformer : The same as a transformer.

    References
    ----------
    Bandt and Pompe, "Permutation entropy: a natural complexity measure for time series", Phys. Rev.
    Lett. 88 (2002).

    Fadlallah et al., "Weighted-permutation entropy: a complexity measure for time series
    incorporating amplitude information", Phys. Rev. E 87 (2013).

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import permutation_entropy
    >>> x = np.random.RandomState(0).standard_normal(600)
    >>> round(permutation_entropy(x), 4)
    1.7895
    """
    return call(PermEnTransformer, locals())
