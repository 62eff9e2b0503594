"""Multivariate dispersion entropy."""

from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from .._arguments import MAX_BINS, ArgumentError, NanPolicy, Rule, whole
from .._base import MeasureTransformer
from .._base.channels import call_on_channels
from .._kernels.composites import count_subsequences
from .._plan.batch import Batch, find_complete
from .._plan.context import Context
from .._plan.result import Problem
from .._plan.step import Step
from .._plan.tally import Tally
from .._work import Work
from .across import Multivariate, by_channel
from .classes import are_crowded, classifier
from .histograms import Histogram
from .statistics import STATISTIC_RULES, Statistic

_STEPS_PER_PART = 2**26
# Past both of these, a row takes many seconds, and the arguments are to blame, not its length.
_MOST_PER_TEMPLATE, _MOST_PER_ROW = 2**26, 2**34
_DENSE_CELLS = 256  # a batch of short series has too many rows for wider tallies


@dataclass(frozen=True, kw_only=True)
class _MultivariateDispersionEntropy(Multivariate, Histogram):
    m: int
    n_classes: int
    delay: int

    label = "mvdispen"
    follows_amplitude = True
    for_one_channel = "DispEnTransformer"

    def __post_init__(self) -> None:
        if self.n_classes**self.m > MAX_BINS:
            raise ArgumentError(
                f"m={self.m} and n_classes={self.n_classes} allow {self.n_classes}^{self.m} "
                "patterns, and the limit is 2^20. Lower m or n_classes."
            )

    @classmethod
    def build(cls, arguments: Mapping[str, Any], context: Context) -> Step:
        step = super().build(arguments, context)
        _limit_work(context.n_channels, arguments["m"], arguments["n_classes"], context.length or 0)
        return step

    @property
    def template_length(self) -> int:
        return self.m

    def tally(self, batch: Batch, work: Work) -> Tally:
        _limit_work(self.n_channels, self.m, self.n_classes, batch.length)
        classes = classifier(batch, self.n_classes, "normal")(batch.values)
        classes = classes.reshape(-1, self.n_channels, batch.length)
        complete = find_complete(by_channel(batch), self.m, batch.delay).all(axis=1)
        n, cells = complete.shape[1], self.n_classes**self.m
        steps = n * self.n_channels * self.m * (cells // self.n_classes + 8) + 16 * cells
        size, parts = max(_STEPS_PER_PART // steps, 1), min(steps // _STEPS_PER_PART + 1, n)

        def count(first: int, work: Work) -> Tally:
            rows = slice(first, first + size)
            arguments = (classes[rows], complete[rows], self.m, batch.delay, self.n_classes)
            counts = work.add_up(count_subsequences, arguments, parts)
            return counts if cells <= _DENSE_CELLS else sparse.csr_array(counts)

        tallies = work.map(count, range(0, len(classes), size))
        return np.vstack(tallies) if cells <= _DENSE_CELLS else sparse.vstack(tallies, "csr")

    def doubts(self, tally: Tally, batch: Batch) -> Iterable[tuple[np.ndarray, Problem]]:
        # A template's subsequences repeat each other, so patterns never all occur once.
        yield self.touches(are_crowded(batch, self.n_classes, "normal"), batch), Problem.ONE_CLASS


def _limit_work(n_channels: int, m: int, n_classes: int, length: int) -> None:
    steps = n_channels * m * n_classes ** (m - 1)
    if steps > _MOST_PER_TEMPLATE and steps * length > _MOST_PER_ROW:
        raise ArgumentError(
            f"m={m} and n_classes={n_classes} on {n_channels:,} channels take {steps:,} operations "
            f"for each sample, and the limit is {_MOST_PER_TEMPLATE:,} for all but very short "
            "series. Lower m or n_classes, or use fewer channels."
        )


@dataclass(eq=False, repr=False)
class MvDispEnTransformer(MeasureTransformer):
    """Multivariate dispersion entropy (mvDE): dispersion patterns within and across channels.

    Each channel is quantised into `n_classes` classes, which are equally probable under a normal
    distribution with that channel's mean and SD. A composite delay vector is the templates
    (embedding vectors) of length m of all channels, one after another. Every choice of m of its
    classes, kept in order, is a dispersion pattern. The value is the Shannon entropy, -sum(p ln p),
    of the probability distribution of all those patterns. It depends on the order of the channels.

    The input has the shape (n_series, n_channels, n_times). The one column is `mvdispen`.

    Parameters
    ----------
    m : int, default=2
        The embedding dimension of each channel, and the length of a pattern.
    n_classes : int, default=6
        The number of amplitude classes. The n_classes^m patterns must number at most 2^20, and
        the time grows with them.
    delay : int, default=1
        The time delay (lag) between the coordinates of a template, in samples.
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
        What to do with gaps: raise, leave out each template that touches one in any channel, or
        give NaN for that row.
    n_jobs : int, default=None
        The number of threads; -1 means all cores. None means 1, unless `joblib.parallel_config`
        says otherwise. The result does not depend on it.
    verbose : bool, default=False
        Whether to show a progress bar.

    Attributes
    ----------
    n_channels_ : int
        The number of channels.
    n_features_in_ : int
        The same, for input with a channel axis.
    feature_names_in_ : ndarray of str
        The column names, if `X` was a DataFrame whose columns are named by strings.

    See Also
    --------
    multivariate_dispersion_entropy : The same as a function.
    DispEnTransformer : For each channel alone.

    References
    ----------
    Azami, Fernández and Escudero, "Multivariate multiscale dispersion entropy of biomedical times
    series", Entropy 21 (2019).

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import Multiscale, MvDispEnTransformer
    >>> X = np.random.RandomState(0).standard_normal((1, 3, 600))
    >>> Multiscale(MvDispEnTransformer(), 3).fit_transform(X).round(3)
    array([[3.578, 3.41 , 3.171]])
    """

    m: int = 2
    n_classes: int = 6
    _: KW_ONLY
    delay: int = 1
    statistic: Statistic = "shannon"
    q: float = 2
    normalize: bool = False
    nan_policy: NanPolicy = "raise"
    n_jobs: int | None = None
    verbose: bool = False

    _measure = _MultivariateDispersionEntropy
    _rules: ClassVar[dict[str, Rule]] = STATISTIC_RULES | {"n_classes": whole(2, MAX_BINS)}


def multivariate_dispersion_entropy(
    x: ArrayLike,
    m: int = 2,
    n_classes: int = 6,
    *,
    delay: int = 1,
    statistic: Statistic = "shannon",
    q: float = 2,
    normalize: bool = False,
    nan_policy: NanPolicy = "raise",
    n_jobs: int | None = None,
    verbose: bool = False,
    axis: int = -1,
) -> Any:
    """Multivariate dispersion entropy (mvDE): dispersion patterns within and across channels.

    Each channel is quantised into `n_classes` classes, which are equally probable under a normal
    distribution with that channel's mean and SD. A composite delay vector is the templates
    (embedding vectors) of length m of all channels, one after another. Every choice of m of its
    classes, kept in order, is a dispersion pattern. The value is the Shannon entropy, -sum(p ln p),
    of the probability distribution of all those patterns. It depends on the order of the channels.

    Parameters
    ----------
    x : array-like of shape (..., n_channels, n_times)
        The channels. A list may hold such arrays of different lengths.
    m : int, default=2
        The embedding dimension of each channel, and the length of a pattern.
    n_classes : int, default=6
        The number of amplitude classes. The n_classes^m patterns must number at most 2^20, and
        the time grows with them.
    delay : int, default=1
        The time delay (lag) between the coordinates of a template, in samples.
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
        What to do with gaps: raise, leave out each template that touches one in any channel, or
        give NaN for that row.
    n_jobs : int, default=None
        The number of threads; -1 means all cores. None means 1, unless `joblib.parallel_config`
        says otherwise. The result does not depend on it.
    verbose : bool, default=False
        Whether to show a progress bar.
    axis : int, default=-1
        The time axis. The last of the other axes holds the channels.

    Returns
    -------
    float or ndarray
        A float for one set of channels; otherwise an array with the shape of the leading axes.

    See Also
    --------
    MvDispEnTransformer : The same as a transformer.

    References
    ----------
    Azami, Fernández and Escudero, "Multivariate multiscale dispersion entropy of biomedical times
    series", Entropy 21 (2019).

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import multivariate_dispersion_entropy
    >>> x = np.random.RandomState(0).standard_normal((3, 600))
    >>> round(multivariate_dispersion_entropy(x), 4)
    3.578
    """
    return call_on_channels(MvDispEnTransformer, locals())
