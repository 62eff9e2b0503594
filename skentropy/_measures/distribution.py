"""Distribution entropy."""

from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from .._arguments import NanPolicy
from .._base import MeasureTransformer, call
from .._kernels.columns import complete_columns, count_parts
from .._kernels.distances import bin_distances, smallest_distance
from .._plan.batch import Batch
from .._plan.result import Problem
from .._plan.tally import Tally
from .._work import Work
from .histograms import Histogram
from .pairs import is_nearly_all

_ROUNDING = 2.0**-48  # of the largest distance: more than finding a bin can round by


@dataclass(frozen=True, kw_only=True)
class _DistributionEntropy(Histogram):
    m: int
    bins: int
    delay: int

    label = "disten"

    @property
    def template_length(self) -> int:
        return self.m

    def tally(self, batch: Batch, work: Work) -> Tally:
        columns, sizes = complete_columns(batch.values, self.m, self.m, batch.delay)
        parts = count_parts(columns, 32)
        counts, cells = [], []
        for row, portion in work.in_turn(range(len(batch)), len(batch)):
            histogram = self._histogram(
                columns[row], int(sizes[row]), batch.slack[row], parts, portion
            )
            cells.append(np.flatnonzero(histogram))
            counts.append(histogram[cells[-1]])
        row_starts = np.cumsum([0, *map(len, cells)])
        entries = (np.concatenate(counts), np.concatenate(cells), row_starts)
        return sparse.csr_array(entries, shape=(len(batch), self.bins))

    def _histogram(
        self, columns: np.ndarray, size: int, slack: float, parts: int, work: Work
    ) -> np.ndarray:
        if size < 2:
            return np.zeros(1, np.int64)
        with work.portion(0.1) as portion:
            ordered = columns.take(np.argsort(columns[0]), axis=1)
            smallest = portion.add_up(smallest_distance, (ordered, size), parts, min)
        largest = np.ptp(columns[:, :size], axis=1).max()
        slack += _ROUNDING * largest
        if largest - smallest <= slack:
            return np.array([size * (size - 1) // 2], np.int64)
        # A distance that falls short of an edge only by rounding has reached it.
        bins = smallest - slack, (largest - smallest) / self.bins, self.bins
        with work.portion(0.9) as portion:
            return portion.add_up(bin_distances, (columns, size, *bins), parts)

    def doubts(self, tally: Tally, batch: Batch) -> Iterable[tuple[np.ndarray, Problem]]:
        in_first_bin = tally[:, :1].sum(axis=1)
        yield is_nearly_all(in_first_bin, tally.sum(axis=1), batch), Problem.ONE_CLASS

    def explain(self, problem: Problem) -> str:
        if problem == Problem.ONE_CLASS:
            return (
                "nearly all distances fall into the first bin, probably because of an outlier. "
                'Remove it, or set it to NaN and pass nan_policy="omit".'
            )
        return super().explain(problem)


@dataclass(eq=False, repr=False)
class DistEnTransformer(MeasureTransformer):
    """Distribution entropy (DistEn): the entropy of the distances between templates.

    A template (embedding vector) of length m is m samples, `delay` apart. The value is the Shannon
    entropy, -sum(p ln p), of the histogram of the Chebyshev distances between all pairs of
    templates, from the smallest to the largest. It needs no tolerance. The time is quadratic in the
    length.

    The column is `disten`.

    Parameters
    ----------
    m : int, default=2
        The embedding dimension, which is the length of a template.
    bins : int, default=512
        The number of equal bins.
    delay : int, default=1
        The time delay (lag) between the coordinates of a template, in samples.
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
    distribution_entropy : The same as a function.
    SampEnTransformer : Counts the distances within one tolerance.

    References
    ----------
    Li et al., "Assessing the complexity of short-term heartbeat interval series by distribution
    entropy", Med. Biol. Eng. Comput. 53 (2015).

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import DistEnTransformer
    >>> X = np.random.RandomState(0).standard_normal((2, 600))
    >>> DistEnTransformer().fit_transform(X).round(3)
    array([[5.688],
           [5.591]])
    """

    m: int = 2
    bins: int = 512
    _: KW_ONLY
    delay: int = 1
    normalize: bool = False
    nan_policy: NanPolicy = "raise"
    n_jobs: int | None = None
    verbose: bool = False

    _measure = _DistributionEntropy
    _function = "distribution_entropy"


def distribution_entropy(
    x: ArrayLike,
    m: int = 2,
    bins: int = 512,
    *,
    delay: int = 1,
    normalize: bool = False,
    nan_policy: NanPolicy = "raise",
    n_jobs: int | None = None,
    verbose: bool = False,
    axis: int = -1,
) -> Any:
    """Distribution entropy (DistEn): the entropy of the distances between templates.

    A template (embedding vector) of length m is m samples, `delay` apart. The value is the Shannon
    entropy, -sum(p ln p), of the histogram of the Chebyshev distances between all pairs of
    templates, from the smallest to the largest. It needs no tolerance. The time is quadratic in the
    length.

    Parameters
    ----------
    x : array-like
        One signal, or several along the other axes. A list may hold signals of different lengths.
    m : int, default=2
        The embedding dimension, which is the length of a template.
    bins : int, default=512
        The number of equal bins.
    delay : int, default=1
        The time delay (lag) between the coordinates of a template, in samples.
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
    DistEnTransformer : The same as a transformer.

    References
    ----------
    Li et al., "Assessing the complexity of short-term heartbeat interval series by distribution
    entropy", Med. Biol. Eng. Comput. 53 (2015).

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import distribution_entropy
    >>> x = np.random.RandomState(0).standard_normal(600)
    >>> round(distribution_entropy(x), 4)
    5.6883
    """
    return call(DistEnTransformer, locals())
