"""An estimate of the time delay to use between the coordinates of a template."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar, Literal

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import NanPolicy, Rule, one_of
from .._base import MeasureTransformer, call
from .._kernels.information import shared_information
from .._plan.batch import Batch
from .._plan.measure import Measure
from .._work import Work
from .classes import classifier

Method = Literal["information", "autocorrelation"]
# Given a lag and some rows: which rows it is the answer for, and which are left with too few pairs.
Criterion = Callable[[int, np.ndarray], tuple[np.ndarray, np.ndarray]]

_LONGEST = 50
_CLASSES = 16
_ROUNDING = 1e-12  # two values of the information that are this close are equal


@dataclass(frozen=True, kw_only=True)
class _Delay(Measure):
    method: str

    label = "delay"
    why_undefined = (
        f"no delay up to {_LONGEST} meets the criterion. The series may be flat, too short or "
        "sampled far faster than it changes; remove any trend, or keep every k-th sample."
    )

    def tally(self, batch: Batch, work: Work) -> np.ndarray:
        test = _stops_falling(batch) if self.method == "information" else _has_faded(batch)
        delays, rows = np.full(len(batch), np.nan), np.arange(len(batch), dtype=np.int64)
        for lag, _ in work.in_turn(range(1, min(_LONGEST, batch.length - 2) + 1), _LONGEST):
            found, exhausted = test(lag, rows)
            delays[rows[found & ~exhausted]] = lag
            rows = rows[~(found | exhausted)]
            if rows.size == 0:
                break
        return delays[:, np.newaxis]

    def formula(self, tally: np.ndarray) -> np.ndarray:
        return tally[:, 0]


def _stops_falling(batch: Batch) -> Criterion:
    classes = classifier(batch, _CLASSES, "linear")(batch.values)
    classes[np.isnan(batch.values)] = _CLASSES

    def at(lag: int, rows: np.ndarray) -> np.ndarray:
        codes = np.stack([classes[rows, :-lag], classes[rows, lag:]], axis=1)
        pairs = np.arange(2 * len(rows), dtype=np.int64).reshape(-1, 2)
        return shared_information(codes.reshape(2 * len(rows), -1), _CLASSES, False, pairs)

    latest = at(1, np.arange(len(batch)))

    def test(lag: int, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        own, following = latest[rows], at(lag + 1, rows)
        latest[rows] = following
        return own[:, 0] <= following[:, 0] + _ROUNDING, np.minimum(own, following)[:, 1] < 2

    return test


def _has_faded(batch: Batch) -> Criterion:
    present = ~np.isnan(batch.values)
    centred = np.where(present, batch.values - batch.amplitude.mean[:, np.newaxis], 0)

    def test(lag: int, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        own, pairs = centred[rows], np.full(len(rows), batch.length - lag)
        if batch.gaps:
            pairs = np.count_nonzero(present[rows, :-lag] & present[rows, lag:], axis=1)
        # Gaps must not lower it, so the sum is scaled to the pairs of a series without them.
        with np.errstate(all="ignore"):
            products = np.einsum("ij,ij->i", own[:, :-lag], own[:, lag:]) / pairs
            correlation = products * (1 - lag / batch.length) / batch.amplitude.sd[rows] ** 2
        return correlation <= 1 / math.e, (pairs < 2) | batch.flat[rows]

    return test


@dataclass(eq=False, repr=False)
class _EstimateDelay(MeasureTransformer):
    method: Method
    nan_policy: NanPolicy
    n_jobs: int | None
    verbose: bool

    _measure = _Delay
    _rules: ClassVar[dict[str, Rule]] = {"method": one_of(Method)}


def as_whole(values: Any) -> Any:
    """Estimates as integers, so that they can be passed on as arguments, unless one is NaN."""
    if np.isnan(values).any():
        return values
    return values.astype(np.int64) if np.ndim(values) else int(values)


def estimate_delay(
    x: ArrayLike,
    method: Method = "information",
    *,
    nan_policy: NanPolicy = "raise",
    n_jobs: int | None = None,
    verbose: bool = False,
    axis: int = -1,
) -> Any:
    """Estimate the time delay of an embedding, from mutual information or autocorrelation.

    A good delay is the shortest at which the coordinates of a template (embedding vector) are no
    longer redundant.

    Parameters
    ----------
    x : array-like
        One signal, or several along the other axes. A list may hold signals of different lengths.
    method : {"information", "autocorrelation"}, default="information"
        "information" gives the first minimum of the average mutual information: the first lag k at
        which that of x and x shifted by k, in 16 bins of equal width, is at most that at k + 1.
        "autocorrelation" gives the first lag at which the autocorrelation is at most 1 / e.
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
    int or ndarray
        A delay from 1 to 50 for one signal; otherwise an array with the shape of `x` less its time
        axis. Where there is none, the value is NaN, with a warning, and the array holds floats.

    See Also
    --------
    estimate_m : The embedding dimension to use with that delay.

    References
    ----------
    Fraser and Swinney, "Independent coordinates for strange attractors from mutual information",
    Phys. Rev. A 33 (1986), doi:10.1103/PhysRevA.33.1134.

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import estimate_delay
    >>> noise = np.random.RandomState(0).standard_normal(600)
    >>> x = np.sin(2 * np.pi * np.arange(600) / 37) + 0.3 * noise
    >>> estimate_delay(x), estimate_delay(x, "autocorrelation")
    (9, 7)
    """
    return as_whole(call(_EstimateDelay, locals()))
