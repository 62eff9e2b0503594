"""The pair counts behind sample entropy."""

from functools import cached_property
from typing import Any, ClassVar, Literal

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import Algorithm, Metric, RMode, Rule, choice
from .._base import Given
from .._base.function import call_for_columns
from .._plan.batch import Batch
from .._plan.result import Result
from .._plan.step import Column
from .._plan.traits import Meaning
from .._work import Work
from .sample import SampEnTransformer, SampleEntropy

_HALF = 2**32  # results travel as float64, which holds half of a count exactly


class _Counts(SampleEntropy):
    @cached_property
    def columns(self) -> tuple[Column, ...]:
        return tuple(Column(self, Meaning(label)) for label in "BABA")

    def evaluate(self, batch: Batch, work: Work) -> Result:
        counts = np.zeros((len(batch), 2), np.int64)
        if batch.length >= self.min_length():
            counts = self.tally(batch.delayed(self.delay), work)[:, :2]
        return Result.of(np.hstack(np.divmod(counts, _HALF)).astype(np.float64))


class _PairCounts(SampEnTransformer):
    _measure = _Counts
    _rules: ClassVar[dict[str, Rule]] = {"nan_policy": choice("raise", "omit")}


def count_matches(
    x: ArrayLike,
    m: int = 2,
    r: float = 0.2,
    *,
    delay: int = 1,
    r_mode: RMode = "relative",
    metric: Metric = "chebyshev",
    algorithm: Algorithm = "auto",
    nan_policy: Literal["raise", "omit"] = "raise",
    n_jobs: int | None = None,
    verbose: bool = False,
    axis: int = -1,
) -> tuple[Any, Any]:
    """Count the pairs of templates that match at length m, and at length m + 1.

    A template (embedding vector) of length m is m samples, `delay` apart. Two templates match if
    their distance is at most the tolerance. Both counts are of pairs i < j among the first
    N - m * delay templates of a series of N samples. A series too short to hold two templates has
    no pairs.

    Parameters
    ----------
    x : array-like
        One signal, or several along the other axes. A list may hold signals of different lengths.
    m : int, default=2
        The embedding dimension, which is the length of a template.
    r : float, default=0.2
        The tolerance, in the unit that `r_mode` names. Templates this close or closer match.
    delay : int, default=1
        The time delay (lag) between the coordinates of a template, in samples.
    r_mode : {"relative", "absolute", "fitted"}, default="relative"
        The unit of `r`. "relative" means each signal's own population SD, and "absolute" the
        signal's unit. "fitted" means an SD pooled over the signals in `x`, for each channel if `x`
        has a channel axis, which keeps amplitude as information.
    metric : {"chebyshev", "euclidean"}, default="chebyshev"
        The distance between templates. The Euclidean one gives an estimate of the K2 (correlation)
        entropy.
    algorithm : {"auto", "bitset", "sorted", "vds", "direct"}, default="auto"
        How matches are counted. All give the same counts, and "auto" takes the fastest.
    nan_policy : {"raise", "omit"}, default="raise"
        What to do with gaps: raise, or leave out each template that touches one.
    n_jobs : int, default=None
        The number of threads; -1 means all cores.
    verbose : bool, default=False
        Whether to show a progress bar.
    axis : int, default=-1
        The time axis.

    Returns
    -------
    B, A : int or ndarray of int64
        The counts at length m and at length m + 1; arrays if `x` holds several signals.

    See Also
    --------
    sample_entropy : ln(B / A).

    References
    ----------
    Richman and Moorman, "Physiological time-series analysis using approximate entropy and sample
    entropy", Am. J. Physiol. Heart Circ. Physiol. 278 (2000),
    doi:10.1152/ajpheart.2000.278.6.H2039.

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import count_matches
    >>> count_matches(np.random.RandomState(0).standard_normal(600))
    (2232, 246)
    """
    given = Given.check(_PairCounts, {**locals(), "undefined": "nan"})
    halves = np.nan_to_num(call_for_columns(given, x, axis)).astype(np.int64)
    short, long = np.moveaxis(halves[..., :2] * _HALF + halves[..., 2:], -1, 0)
    return (short, long) if short.ndim else (int(short), int(long))
