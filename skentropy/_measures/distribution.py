"""Distribution entropy."""

from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from .._arguments import NanPolicy
from .._base import MeasureTransformer, call
from .._kernels.columns import count_parts
from .._kernels.distances import bin_distances, smallest_distance
from .._plan.batch import Batch
from .._plan.tally import Tally
from .._work import Work
from .histograms import Histogram
from .pairs import complete_columns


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
        columns, sizes = complete_columns(batch, self.m, self.m)
        parts = count_parts(columns, 32)
        counts, cells = [], []
        for row, portion in work.in_turn(range(len(batch)), len(batch)):
            histogram = self._histogram(columns[row], int(sizes[row]), parts, portion)
            cells.append(np.flatnonzero(histogram))
            counts.append(histogram[cells[-1]])
        row_starts = np.cumsum([0, *map(len, cells)])
        entries = (np.concatenate(counts), np.concatenate(cells), row_starts)
        return sparse.csr_array(entries, shape=(len(batch), self.bins))

    def _histogram(self, columns: np.ndarray, size: int, parts: int, work: Work) -> np.ndarray:
        if size < 2:
            return np.zeros(1, np.int64)
        with work.portion(0.1) as portion:
            smallest = portion.add_up(smallest_distance, (columns, size), parts, min)
        largest = np.ptp(columns[:, :size], axis=1).max()
        if smallest == largest:
            return np.array([size * (size - 1) // 2])
        edges = np.linspace(smallest, largest, self.bins + 1)
        with work.portion(0.9) as portion:
            return portion.add_up(bin_distances, (columns, size, edges), parts)


@dataclass(eq=False, repr=False)
class DistEnTransformer(MeasureTransformer):
    """Distribution entropy: the variety of the distances between templates.

    The Shannon entropy of the histogram, from the smallest to the largest, of the distances among
    all templates of length m. It needs no tolerance. The time is quadratic in the length. The
    column is `disten`.

    Parameters
    ----------
    m : int, default=2
        The template length, also called the embedding dimension.
    bins : int, default=512
        The number of equal bins.
    delay : int, default=1
        The step, in samples, from one coordinate of a template to the next.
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
    Li et al., Med. Biol. Eng. Comput. 53 (2015).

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
    """Distribution entropy of a signal.

    `DistEnTransformer` gives the definition, and describes the other arguments.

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
    DistEnTransformer : The same as a transformer.

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import distribution_entropy
    >>> x = np.random.RandomState(0).standard_normal(600)
    >>> round(distribution_entropy(x), 4)
    5.6883
    """
    return call(DistEnTransformer, locals())
