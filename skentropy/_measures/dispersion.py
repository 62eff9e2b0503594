"""Dispersion entropy."""

from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import MAX_BINS, ArgumentError, NanPolicy, Rule, flag, one_of, refusal, whole
from .._base import MeasureTransformer, call
from .._kernels.patterns import word_codes
from .._plan.batch import Batch
from .._plan.result import Problem
from .._plan.tally import Tally
from .._work import Work
from .classes import ClassMapping, are_crowded, classifier
from .histograms import Patterns, count_patterns
from .statistics import STATISTIC_RULES, Statistic

_MOST_QUANTILES = 1024  # each series has edges of its own, which take memory


@dataclass(frozen=True, kw_only=True)
class _DispersionEntropy(Patterns):
    m: int
    n_classes: int
    delay: int
    mapping: str
    fluctuation: bool

    label = "dispen"
    follows_amplitude = True

    @property
    def template_length(self) -> int:
        return self.m

    @property
    def resists_outliers(self) -> bool:
        return self.mapping == "quantile"

    def _alphabet(self) -> tuple[int, int]:
        """How many symbols there are, and how many make a pattern."""
        if self.fluctuation:
            return 2 * self.n_classes - 1, self.m - 1
        return self.n_classes, self.m

    def __post_init__(self) -> None:
        symbols, length = self._alphabet()
        if length == 0:
            raise ArgumentError("fluctuation=True compares neighbours, so m must be at least 2.")
        if self.mapping == "quantile" and self.n_classes > _MOST_QUANTILES:
            allowed = f'at most {_MOST_QUANTILES:,} with mapping="quantile"'
            raise refusal("n_classes", self.n_classes, allowed)
        if symbols**length > 2**62:
            raise ArgumentError(
                f"m={self.m} and n_classes={self.n_classes} allow {symbols}^{length} patterns, "
                "and the limit is 2^62. Lower m or n_classes."
            )

    def tally(self, batch: Batch, work: Work) -> Tally:
        classify = classifier(batch, self.n_classes, self.mapping)
        symbols, length = self._alphabet()
        delay = batch.delay

        def encode(stretch: Batch) -> np.ndarray:
            classes = classify(stretch.values)
            if self.fluctuation:
                classes = classes[:, delay:] - classes[:, :-delay] + (self.n_classes - 1)
            return word_codes(classes, length, delay, symbols)

        return count_patterns(batch, self.m, symbols**length, encode, work)

    def doubts(self, tally: Tally, batch: Batch) -> Iterable[tuple[np.ndarray, Problem]]:
        yield from super().doubts(tally, batch)
        yield are_crowded(batch, self.n_classes, self.mapping)[:: batch.shifts], Problem.ONE_CLASS


@dataclass(eq=False, repr=False)
class DispEnTransformer(MeasureTransformer):
    """Dispersion entropy (DispEn): the entropy of the patterns of amplitude classes.

    Each sample is quantised into one of `n_classes` classes; one on an edge, up to rounding, goes
    to the upper class. A dispersion pattern is the classes of m samples, `delay` apart. The value
    is the Shannon entropy, -sum(p ln p), of the probability distribution of those patterns.

    The column is `dispen`.

    Parameters
    ----------
    m : int, default=2
        The embedding dimension, which is the length of a template.
    n_classes : int, default=6
        The number of amplitude classes. The possible patterns must number at most 2^62.
    delay : int, default=1
        The time delay (lag) between the coordinates of a template, in samples.
    mapping : {"normal", "linear", "quantile"}, default="normal"
        How samples are mapped to classes: by the normal cumulative distribution function (NCDF)
        with the series' mean and SD, linearly over its range, or by its quantiles. The last is
        robust to outliers.
    fluctuation : bool, default=False
        Whether to compute fluctuation-based dispersion entropy, in which a pattern is the m - 1
        differences between neighbouring classes. `normalize` then divides by
        (m - 1) ln(2 n_classes - 1).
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
    dispersion_entropy : The same as a function.
    PermEnTransformer : Ordinal patterns.

    References
    ----------
    Rostaghi and Azami, "Dispersion entropy: a measure for time-series analysis", IEEE Signal
    Process. Lett. 23 (2016).

    Azami and Escudero, "Amplitude- and fluctuation-based dispersion entropy", Entropy 20 (2018).

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import DispEnTransformer
    >>> X = np.random.RandomState(0).standard_normal((2, 600))
    >>> DispEnTransformer().fit_transform(X).round(3)
    array([[3.552],
           [3.551]])
    """

    m: int = 2
    n_classes: int = 6
    _: KW_ONLY
    delay: int = 1
    mapping: ClassMapping = "normal"
    fluctuation: bool = False
    statistic: Statistic = "shannon"
    q: float = 2
    normalize: bool = False
    nan_policy: NanPolicy = "raise"
    n_jobs: int | None = None
    verbose: bool = False

    _measure = _DispersionEntropy
    _function = "dispersion_entropy"
    _rules: ClassVar[dict[str, Rule]] = STATISTIC_RULES | {
        "n_classes": whole(2, MAX_BINS),
        "mapping": one_of(ClassMapping),
        "fluctuation": flag,
    }


def dispersion_entropy(
    x: ArrayLike,
    m: int = 2,
    n_classes: int = 6,
    *,
    delay: int = 1,
    mapping: ClassMapping = "normal",
    fluctuation: bool = False,
    statistic: Statistic = "shannon",
    q: float = 2,
    normalize: bool = False,
    nan_policy: NanPolicy = "raise",
    n_jobs: int | None = None,
    verbose: bool = False,
    axis: int = -1,
) -> Any:
    """Dispersion entropy (DispEn): the entropy of the patterns of amplitude classes.

    Each sample is quantised into one of `n_classes` classes; one on an edge, up to rounding, goes
    to the upper class. A dispersion pattern is the classes of m samples, `delay` apart. The value
    is the Shannon entropy, -sum(p ln p), of the probability distribution of those patterns.

    Parameters
    ----------
    x : array-like
        One signal, or several along the other axes. A list may hold signals of different lengths.
    m : int, default=2
        The embedding dimension, which is the length of a template.
    n_classes : int, default=6
        The number of amplitude classes. The possible patterns must number at most 2^62.
    delay : int, default=1
        The time delay (lag) between the coordinates of a template, in samples.
    mapping : {"normal", "linear", "quantile"}, default="normal"
        How samples are mapped to classes: by the normal cumulative distribution function (NCDF)
        with the series' mean and SD, linearly over its range, or by its quantiles. The last is
        robust to outliers.
    fluctuation : bool, default=False
        Whether to compute fluctuation-based dispersion entropy, in which a pattern is the m - 1
        differences between neighbouring classes. `normalize` then divides by
        (m - 1) ln(2 n_classes - 1).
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
    DispEnTransformer : The same as a transformer.

    References
    ----------
    Rostaghi and Azami, "Dispersion entropy: a measure for time-series analysis", IEEE Signal
    Process. Lett. 23 (2016).

    Azami and Escudero, "Amplitude- and fluctuation-based dispersion entropy", Entropy 20 (2018).

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import dispersion_entropy
    >>> x = np.random.RandomState(0).standard_normal(600)
    >>> round(dispersion_entropy(x), 4)
    3.5521
    """
    return call(DispEnTransformer, locals())
