"""An estimate of the embedding dimension, by false nearest neighbours."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import NanPolicy
from .._base import MeasureTransformer, call
from .._kernels.columns import count_parts, to_columns
from .._kernels.neighbours import count_false_neighbours
from .._plan.batch import Batch, find_complete, template_view
from .._plan.measure import Measure
from .._work import Work
from .embedding_delay import as_whole

_LARGEST = 10
_FEW = 0.01
_WINDOW = 10  # samples; templates this near in time are close merely because the signal is smooth


@dataclass(frozen=True, kw_only=True)
class _Dimension(Measure):
    delay: int

    label = "m"
    why_undefined = (
        f"no template has a distinct neighbour outside the Theiler window of {_WINDOW} samples. "
        "The series is flat, or too short for this time delay."
    )

    @property
    def template_length(self) -> int:
        return 2

    def tally(self, batch: Batch, work: Work) -> np.ndarray:
        def estimate(row: int, work: Work) -> list[float]:
            series, sd = batch.values[row], batch.amplitude.sd[row]
            largest = min(_LARGEST, (batch.length - 2) // batch.delay) if sd > 0 else 0
            best, fewest = np.nan, np.inf
            for m, portion in work.in_turn(range(1, largest + 1), _LARGEST):
                false, judged = _count_false(series, sd, m, batch.delay, portion)
                if judged and false / judged < fewest:
                    best, fewest = m, false / judged
                if fewest <= _FEW:
                    break
            return [best]

        return np.array(work.map(estimate, range(len(batch))), np.float64)

    def formula(self, tally: np.ndarray) -> np.ndarray:
        return tally[:, 0]


def _count_false(series: np.ndarray, sd: float, m: int, delay: int, work: Work) -> np.ndarray:
    """How many templates have a false nearest neighbour, and how many have one at all."""
    starts = np.flatnonzero(find_complete(series, m + 1, delay))
    order = starts[np.argsort(series[starts])].astype(np.int32)
    templates = template_view(series[np.newaxis], m + 1, delay)
    columns = to_columns(templates, order[np.newaxis], np.array([order.size], np.int64))
    arguments = (columns[0], order, _WINDOW, sd)
    return work.add_up(count_false_neighbours, arguments, count_parts(columns, 4))


@dataclass(eq=False, repr=False)
class _EstimateM(MeasureTransformer):
    delay: int
    nan_policy: NanPolicy
    n_jobs: int | None
    verbose: bool

    _measure = _Dimension


def estimate_m(
    x: ArrayLike,
    delay: int = 1,
    *,
    nan_policy: NanPolicy = "raise",
    n_jobs: int | None = None,
    verbose: bool = False,
    axis: int = -1,
) -> Any:
    """Estimate the embedding dimension m by the method of false nearest neighbours.

    Each of the first N - m * delay templates (embedding vectors) has a nearest neighbour at a
    Euclidean distance R > 0, outside a Theiler window of 10 samples. With g the distance between
    their next samples, that neighbour is false if g > 10 R, or if sqrt(R^2 + g^2) is more than 2
    SD. The estimate is the first m with at most 1% false neighbours, or else the m up to 10 with
    the fewest. Noise has no such m, so its estimate means little. The time is at worst quadratic in
    the length.

    Parameters
    ----------
    x : array-like
        One signal, or several along the other axes. A list may hold signals of different lengths.
    delay : int, default=1
        The time delay (lag) between the coordinates of a template, in samples.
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
        An m from 1 to 10 for one signal; otherwise an array with the shape of `x` less its time
        axis. Where no template has a neighbour, the value is NaN, with a warning, and the array
        holds floats.

    See Also
    --------
    estimate_delay : The time delay to pass here.

    References
    ----------
    Kennel, Brown and Abarbanel, "Determining embedding dimension for phase-space reconstruction
    using a geometrical construction", Phys. Rev. A 45 (1992).

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import estimate_delay, estimate_m
    >>> noise = np.random.RandomState(0).standard_normal(600)
    >>> x = np.sin(2 * np.pi * np.arange(600) / 37) + 0.3 * noise
    >>> estimate_m(x, estimate_delay(x))
    4
    """
    return as_whole(call(_EstimateM, locals()))
