"""Distribution entropy."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from .._kernels.columns import count_parts
from .._kernels.distances import bin_distances, smallest_distance
from .._plan.batch import Series
from .._public import public
from .._work import Work
from .histograms import Tally, shannon
from .measure import Measure
from .pairs import complete_columns


@public
class DistEnTransformer(Measure):
    """Distribution entropy: the variety of the distances between templates.

    The Shannon entropy of the histogram, from the smallest to the largest, of the distances among
    all templates of length m. It needs no tolerance. The time is quadratic in the length. The
    column is `disten`.

    Parameters
    ----------
    $m
    bins : int, default=512
        The number of equal bins.
    $delay $normalize
    $common

    Attributes
    ----------
    $fitted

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

    _column = "disten"
    _function = "distribution_entropy"

    def __init__(
        self,
        m: int = 2,
        bins: int = 512,
        *,
        delay: int = 1,
        normalize: bool = False,
        nan_policy: str = "raise",
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.m = m
        self.bins = bins
        self.delay = delay
        self.normalize = normalize
        self.nan_policy = nan_policy
        self.n_jobs = n_jobs
        self.verbose = verbose

    def _tally(self, series: Series, work: Work) -> Tally:
        columns, sizes = complete_columns(series, self.m, self.m)
        parts = count_parts(columns, 32)
        counts, cells = [], []
        for row, portion in work.in_turn(range(len(series)), len(series)):
            histogram = self._histogram(columns[row], int(sizes[row]), parts, portion)
            cells.append(np.flatnonzero(histogram))
            counts.append(histogram[cells[-1]])
        row_starts = np.cumsum([0, *map(len, cells)])
        entries = (np.concatenate(counts), np.concatenate(cells), row_starts)
        return sparse.csr_array(entries, shape=(len(series), self.bins))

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

    def _formula(self, tally: Tally) -> np.ndarray:
        return shannon(tally, self.normalize)


@public
def distribution_entropy(
    x: ArrayLike,
    m: int = 2,
    bins: int = 512,
    *,
    delay: int = 1,
    normalize: bool = False,
    nan_policy: str = "raise",
    n_jobs: int | None = None,
    verbose: bool = False,
    axis: int = -1,
) -> float | np.ndarray:
    """Distribution entropy of a signal.

    Parameters
    ----------
    $x
    $m
    bins : int, default=512
        The number of equal bins.
    $delay $normalize
    $common
    $axis

    Returns
    -------
    $value

    See Also
    --------
    DistEnTransformer : The same as a transformer, with the definition.

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import distribution_entropy
    >>> x = np.random.RandomState(0).standard_normal(600)
    >>> round(distribution_entropy(x), 4)
    5.6883
    """
    measure = DistEnTransformer(
        m,
        bins,
        delay=delay,
        normalize=normalize,
        nan_policy=nan_policy,
        n_jobs=n_jobs,
        verbose=verbose,
    )
    return measure._apply(x, axis)
