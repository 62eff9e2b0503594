"""Any measure at several time scales."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, ClassVar, Literal

import numpy as np

from .._arguments import (
    MAX_SCALE,
    ArgumentError,
    NanPolicy,
    Rule,
    choice,
    one_of,
    scale_list,
)
from .._base import Given
from .._plan.batch import Batch
from .._plan.context import Context
from .._plan.result import Result
from .._plan.split import Part
from .._plan.step import Step
from .._work import Work
from .coarse import Scheme, coarse_grain, coarse_length
from .wrapper import WRAPPER_RULES, Wrapper, on_each

Scales = int | Sequence[int] | np.ndarray
Correction = Literal["sqrt", "sd"] | None

SCALE_RULES: dict[str, Rule] = {
    "scales": scale_list,
    "scheme": one_of(Scheme),
    "correction": choice(None, "sqrt", "sd"),
}


@dataclass(frozen=True)
class _Scale(Part):
    scale: int
    scheme: str
    correction: str | None

    wrapper = "Multiscale"

    @property
    def suffix(self) -> str:
        return f"scale{self.scale}"

    @property
    def stands_alone(self) -> bool:
        return False

    @property
    def spacing(self) -> int:
        return self.scale // self._stretch

    @property
    def _stretch(self) -> int:
        """What the delay is multiplied by."""
        return self.scale if self.scheme == "moving_average" else 1

    def length(self, source_length: int) -> int:
        return coarse_length(source_length, self.scale, self.scheme)

    def apply(self, inner: Step, batch: Batch, work: Work) -> Result:
        """The mean of the results of the shifts, unless their tallies are pooled."""
        with work.portion(0.05) as portion:
            groups = coarse_grain(batch.values, self.scale, self.scheme, portion)
        results = [
            inner.evaluate(self._as_batch(group, batch), portion)
            for group, portion in work.in_turn(groups, len(groups))
        ]
        if len(results) == 1 and len(results[0].values) == batch.n_results:
            return results[0]
        # Shifts go last, so that a column's sum rounds the same beside any other columns.
        shifts = Result.join([r.reshape(batch.n_results, -1, inner.width) for r in results], 1)
        values = np.ascontiguousarray(shifts.values.swapaxes(1, 2))
        return Result(values.mean(axis=2), shifts.problems.max(axis=1))

    def _as_batch(self, group: np.ndarray, batch: Batch) -> Batch:
        rows, shifts, length = group.shape
        by_shift = group.reshape(-1, batch.together, shifts, length).swapaxes(1, 2)
        sources = np.arange(rows).reshape(-1, 1, batch.together).repeat(shifts, axis=1).ravel()
        coarse = batch.derive(by_shift.reshape(-1, length), sources if shifts > 1 else None)
        coarse.delay = self._stretch
        coarse.shifts = shifts if self.scheme == "refined_composite" else 1
        if self.correction == "sqrt" and self.scale > 1:
            factor = 1 / math.sqrt(self.scale)
            coarse.amplitude = coarse.amplitude.narrowed(factor)
            coarse.shrink = np.full(len(coarse), factor)
        elif self.correction == "sd":
            sd, coarse = coarse.amplitude.sd, coarse.with_own_amplitude()
            coarse.shrink = np.divide(coarse.amplitude.sd, sd, out=np.ones(len(sd)), where=sd > 0)
        return coarse

    def _is_usable(self, inner: Step, length: int) -> bool:
        return self.length(length) >= inner.min_length(self._stretch)

    def min_length(self, inner: Step, stretch: int) -> int:
        return bisect_left(range(2**62), True, key=lambda n: self._is_usable(inner, n))

    def length_advice(self, inner: Step, length: int) -> str:
        def is_too_large(scale: int) -> bool:
            return not _Scale(scale, self.scheme, None)._is_usable(inner, length)

        largest = bisect_left(range(1, MAX_SCALE + 1), True, key=is_too_large)
        usable = f"the largest usable scale is {largest}" if largest else "no scale is usable"
        return f"{usable}, and scale {self.scale} needs {self.min_length(inner, 1):,} samples"


def at_scales(measure: Given, given: Given, context: Context) -> Step:
    """`measure` at the scales that `given` asks for."""
    parts = [_Scale(scale, given.scheme, given.correction) for scale in given.scales]
    step = on_each(parts, measure, context)
    if given.correction and not any(leaf.follows_amplitude for leaf in step.measures):
        raise ArgumentError(
            f"correction={given.correction!r} has no meaning for {measure.label}, "
            "which takes no tolerance or classes from the amplitude. Use correction=None."
        )
    unfit = [leaf for leaf in step.measures if not leaf.adds_up]
    if unfit and given.scheme == "refined_composite":
        raise ArgumentError(
            'scheme="refined_composite" adds up the counts of the shifts, but the measure of the '
            f'column {unfit[0].columns[0].name!r} has no such counts. Use scheme="composite", '
            "which averages its values."
        )
    return step


@dataclass(eq=False, repr=False)
class Multiscale(Wrapper):
    """Any measure at several time scales.

    Whatever the measure takes from the amplitude (its tolerance, classes or bins) comes from the
    original series, unless `correction` says otherwise. The columns are those of the measure with
    `_scale1`, `_scale2` and so on.

    Parameters
    ----------
    measure : skentropy transformer or FeatureUnion of them
        What to compute: any measure, another wrapper, or a union. It is not modified.
    scales : int or sequence of int, default=10
        The scales; an integer means 1 up to it.
    scheme : str, default="mean"
        How a scale's series are made: "mean", "composite", "refined_composite", "time_shift" or
        "moving_average".
    correction : {None, "sqrt", "sd"}, default=None
        Coarse series vary less, which lowers their entropy. None keeps one tolerance for all
        scales, "sqrt" divides it by the root of the scale, and "sd" makes it follow each coarse
        series' SD. Amplitude classes and bins narrow in the same way.
    nan_policy : {"raise", "omit", "propagate"}, default=None
        What to do with gaps. None follows `measure`.
    n_jobs : int, default=None
        The number of threads; -1 means all cores. None follows `measure`.
    verbose : bool, default=False
        Whether to show a progress bar.

    Attributes
    ----------
    scale_ : ndarray of shape (n_channels,)
        With `r_mode="fitted"`, the root of the mean variance of the training series.
    n_channels_ : int
        The number of channels; 1 for input without a channel axis.
    n_features_in_ : int
        The length of the rows of a 2-D `X`, or the number of channels if there is a channel axis.
    feature_names_in_ : ndarray of str
        The column names, if `X` was a DataFrame whose columns are named by strings.

    See Also
    --------
    MultiscaleEntropy : This for sample entropy, with flat arguments.
    Hierarchical : Keeps the fast changes too.

    Examples
    --------
    Refined composite multiscale dispersion entropy:

    >>> import numpy as np
    >>> from skentropy import DispEnTransformer, Multiscale
    >>> X = np.random.RandomState(0).standard_normal((1, 600))
    >>> features = Multiscale(DispEnTransformer(), scales=[2, 3], scheme="refined_composite")
    >>> features.fit_transform(X).round(3)
    array([[3.377, 3.17 ]])
    >>> features.get_feature_names_out().tolist()
    ['dispen_scale2', 'dispen_scale3']
    """

    measure: Any
    scales: Scales = 10
    _: KW_ONLY
    scheme: Scheme = "mean"
    correction: Correction = None
    nan_policy: NanPolicy | None = None
    n_jobs: int | None = None
    verbose: bool = False

    _rules: ClassVar[dict[str, Rule]] = WRAPPER_RULES | SCALE_RULES

    @classmethod
    def _step(cls, given: Given, context: Context) -> Step:
        return at_scales(given.measure, given, context)
