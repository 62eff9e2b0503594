"""Detrended fluctuation analysis."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import MAX_LENGTH, NanPolicy, Rule, refusal, whole
from .._base import MeasureTransformer, call
from .._kernels.scatter import detrended_squares
from .._plan.batch import PIECE_SAMPLES, Batch
from .._work import Work
from .neighbours import OfNeighbours

_USUAL_BOUNDS = 4 * 1.2 ** np.arange(100)
_USUAL_SIZES, _FIRST = np.unique(_USUAL_BOUNDS.astype(np.int64), return_index=True)
_USUAL_FROM_LENGTH = np.ceil(10 * _USUAL_BOUNDS[_FIRST]).astype(np.int64)


def _block_sizes(name: str, value: Any) -> tuple[int, ...] | None:
    if value is None:
        return None
    try:
        sizes = {whole(3, MAX_LENGTH)(name, size) for size in value[:10_001]}
    except (TypeError, IndexError, KeyError):
        sizes = set()
    if len(sizes) < 2 or len(value) > 10_000:
        allowed = "None, or a sequence of 2 to 10,000 different integers of at least 3"
        raise refusal(name, value, allowed)
    return tuple(sorted(sizes))


@dataclass(frozen=True, kw_only=True)
class _DetrendedFluctuation(OfNeighbours):
    sizes: tuple[int, ...] | None

    label = "dfa"
    why_undefined = (
        "fewer than two sizes have a fluctuation F(n) above 0 in blocks without gaps. Choose "
        "other sizes, or drop the series."
    )

    def min_length(self, stretch: int = 1) -> int:
        return max(self.sizes) if self.sizes else int(_USUAL_FROM_LENGTH[1])

    @cached_property
    def _sizes(self) -> np.ndarray:
        """Of the usual sizes, a series takes as many as its length allows."""
        return np.array(self.sizes, np.int64) if self.sizes else _USUAL_SIZES

    def tally(self, batch: Batch, work: Work) -> np.ndarray:
        sizes = self._sizes if self.sizes else self._sizes[batch.length >= _USUAL_FROM_LENGTH]
        slack, per_task = batch.slack, 1 if batch.length > PIECE_SAMPLES else len(sizes)

        def measure(first: int, work: Work) -> np.ndarray:
            return detrended_squares(batch.values, slack, sizes[first : first + per_task])

        found = work.map(measure, range(0, len(sizes), per_task))
        return np.concatenate(found, axis=2).reshape(len(batch), -1)

    def formula(self, tally: np.ndarray) -> np.ndarray:
        squares, samples = tally.reshape(len(tally), 2, -1).swapaxes(0, 1)
        log_sizes, kept = np.log(self._sizes[: squares.shape[1]]), squares > 0
        mean_log = (kept * log_sizes).sum(axis=1, keepdims=True) / kept.sum(axis=1, keepdims=True)
        centred = kept * (log_sizes - mean_log)
        log_fluctuations = np.log(np.where(kept, squares / samples, 1)) / 2
        slopes = (centred * log_fluctuations).sum(axis=1) / (centred * centred).sum(axis=1)
        is_flat = ~kept.any(axis=1) & ((samples > 0).sum(axis=1) >= 2)
        return np.where(is_flat, 0, slopes)


@dataclass(eq=False, repr=False)
class DFATransformer(MeasureTransformer):
    """Detrended fluctuation analysis (DFA): the scaling exponent alpha of a signal's fluctuations.

    The cumulative sum of the signal is cut into whole blocks of n samples, and each block is
    detrended with a least-squares line. The fluctuation F(n) is the root mean square of the
    residuals. The value is the slope of ln F against ln n, without any F that is 0: about 0.5 for
    white noise, 1 for 1/f noise and 1.5 for a random walk. A flat series gives 0, and a block that
    touches a gap is left out.

    The column is `dfa`.

    Parameters
    ----------
    sizes : sequence of int, default=None
        Two or more block (box) sizes n, each at least 3. None means 4 * 1.2^i, rounded down, up to
        a tenth of the length, which needs 58 samples. For RR intervals, `range(4, 17)` gives the
        usual short-term exponent, alpha1.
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
    detrended_fluctuation : The same as a function.
    FractalTransformer : Roughness at the finest scales.

    References
    ----------
    Peng et al., "Mosaic organization of DNA nucleotides", Phys. Rev. E 49 (1994),
    doi:10.1103/PhysRevE.49.1685.

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import DFATransformer
    >>> X = np.random.RandomState(0).standard_normal((2, 600))
    >>> DFATransformer().fit_transform(X).round(3)
    array([[0.545],
           [0.499]])
    """

    sizes: Sequence[int] | np.ndarray | None = None
    _: KW_ONLY
    nan_policy: NanPolicy = "raise"
    n_jobs: int | None = None
    verbose: bool = False

    _measure = _DetrendedFluctuation
    _function = "detrended_fluctuation"
    _rules: ClassVar[dict[str, Rule]] = {"sizes": _block_sizes}


def detrended_fluctuation(
    x: ArrayLike,
    sizes: Sequence[int] | np.ndarray | None = None,
    *,
    nan_policy: NanPolicy = "raise",
    n_jobs: int | None = None,
    verbose: bool = False,
    axis: int = -1,
) -> Any:
    """Detrended fluctuation analysis (DFA): the scaling exponent alpha of a signal's fluctuations.

    The cumulative sum of the signal is cut into whole blocks of n samples, and each block is
    detrended with a least-squares line. The fluctuation F(n) is the root mean square of the
    residuals. The value is the slope of ln F against ln n, without any F that is 0: about 0.5 for
    white noise, 1 for 1/f noise and 1.5 for a random walk. A flat series gives 0, and a block that
    touches a gap is left out.

    Parameters
    ----------
    x : array-like
        One signal, or several along the other axes. A list may hold signals of different lengths.
    sizes : sequence of int, default=None
        Two or more block (box) sizes n, each at least 3. None means 4 * 1.2^i, rounded down, up to
        a tenth of the length, which needs 58 samples. For RR intervals, `range(4, 17)` gives the
        usual short-term exponent, alpha1.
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
    DFATransformer : The same as a transformer.

    References
    ----------
    Peng et al., "Mosaic organization of DNA nucleotides", Phys. Rev. E 49 (1994),
    doi:10.1103/PhysRevE.49.1685.

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import detrended_fluctuation
    >>> x = np.random.RandomState(0).standard_normal(600)
    >>> round(detrended_fluctuation(x), 4)
    0.5445
    """
    return call(DFATransformer, locals())
