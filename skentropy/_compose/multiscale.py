"""Any measure at several time scales."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property, reduce
from typing import Any, ClassVar, Literal

import numpy as np

from .._arguments import ArgumentError, NanPolicy, Rule, choice, one_of, scale_list
from .._base import Given
from .._plan.batch import Batch
from .._plan.context import Context
from .._plan.result import Result
from .._plan.step import Column, Step
from .._plan.traits import Trait
from .._plan.union import Union
from .._work import Work
from .scales import Scheme, scale_part
from .wrapper import WRAPPER_RULES, Wrapper, on_each

Scales = int | Sequence[int] | np.ndarray
Correction = Literal["sqrt", "sd"] | None
ScaleSummary = Literal["sum"] | None

SCALE_RULES: dict[str, Rule] = {
    "scales": scale_list,
    "scheme": one_of(Scheme),
    "correction": choice(None, "sqrt", "sd"),
    "summary": choice(None, "sum"),
}


@dataclass(frozen=True)
class _Summed(Step):
    """The sum, over the scales, of each column of the measure."""

    scales: tuple[Step, ...]

    @property
    def children(self) -> tuple[Step, ...]:
        return self.scales

    @cached_property
    def columns(self) -> tuple[Column, ...]:
        (measure,) = self.scales[0].children
        return tuple(column.add(Trait.named("summary", "sum")) for column in measure.columns)

    @property
    def width(self) -> int:
        return self.scales[0].width

    def evaluate(self, batch: Batch, work: Work) -> Result:
        each = Union(self.scales).evaluate(batch, work)
        values, problems = each.reshape(batch.n_results, len(self.scales), self.width)
        # Adding a scale at a time rounds the same beside any other columns.
        return Result(reduce(np.add, values.swapaxes(0, 1)), problems.max(axis=1))

    def _keep(self, columns: Sequence[int]) -> Step:
        return _Summed(tuple(scale.keep(columns) for scale in self.scales))

    def length_advice(self, length: int) -> str:
        return max(self.scales, key=lambda scale: scale.min_length()).length_advice(length)


def at_scales(measure: Given, given: Given, context: Context) -> Step:
    """`measure` at the scales that `given` asks for."""
    parts = [scale_part(scale, given.scheme, given.correction) for scale in given.scales]
    step = on_each(parts, measure, context)
    if given.correction and not step.follows_amplitude:
        raise ArgumentError(
            f"correction={given.correction!r} has no meaning for {measure.label}, "
            "which has no tolerance or amplitude classes to rescale. Use correction=None."
        )
    if given.scheme == "refined_composite" and not step.adds_up:
        unfit = next(column.source for column in step.columns if not column.source.adds_up)
        raise ArgumentError(
            'scheme="refined_composite" sums the counts of the coarse-grained series from all '
            f"offsets, but the measure of the column {unfit.columns[0].meaning.name!r} has no such "
            'counts. Use scheme="composite", which averages its values.'
        )
    if given.summary is None:
        return step
    return _Summed(step.children if len(parts) > 1 else (step,))


@dataclass(eq=False, repr=False)
class Multiscale(Wrapper):
    """Multiscale entropy with any measure: its value on the coarse-grained signal at each scale.

    Coarse-graining at scale factor s replaces the series by the means of non-overlapping blocks of
    s samples, which shows its slower structure. `scheme` selects a variant, such as composite,
    refined composite or time-shift multiscale entropy.

    The measure's tolerance, amplitude classes or bins come from the original series, such as from
    its standard deviation (SD), unless `correction` or `scheme` says otherwise. The column names
    are those of the measure, followed by `_scale1`, `_scale2` and so on.

    Parameters
    ----------
    measure : skentropy transformer or FeatureUnion of them
        What to compute: any measure, another wrapper, or a union. It is not modified.
    scales : int or sequence of int, default=10
        The scales; an integer means 1 up to it.
    scheme : str, default="mean"
        How a scale's series are made: "mean", "composite", "refined_composite", "time_shift" or
        "moving_average". Those of "variance" and "rms" (of each block) and of "lowpass" (filtered,
        then downsampled) each have their own SD. The variance needs a scale of 2 or more.
    correction : {None, "sqrt", "sd"}, default=None
        Coarse-grained series vary less, which lowers their entropy. None keeps one tolerance for
        all scales, "sqrt" divides it by the root of the scale, and "sd" makes it follow each
        coarse-grained series' SD. Amplitude classes and bins narrow in the same way.
    summary : {None, "sum"}, default=None
        With "sum", the values of the scales are added, which gives the complexity index. Its
        column ends in `_sum`.
    nan_policy : {"raise", "omit", "propagate"}, default=None
        What to do with gaps. None follows `measure`.
    n_jobs : int, default=None
        The number of threads; -1 means all cores. None follows `measure`.
    verbose : bool, default=False
        Whether to show a progress bar.

    Attributes
    ----------
    scale_ : ndarray of shape (n_channels,)
        With `r_mode="fitted"`, the root of the mean variance of the training series. The schemes
        "variance", "rms" and "lowpass" add an axis of scales.
    n_channels_ : int
        The number of channels; 1 for input without a channel axis.
    n_features_in_ : int
        The length of the rows of a 2-D `X`, or the number of channels if there is a channel axis.
    feature_names_in_ : ndarray of str
        The column names, if `X` was a DataFrame whose columns are named by strings.

    See Also
    --------
    MultiscaleEntropy : The same for sample entropy, with all arguments in one transformer.
    Hierarchical : Keeps the high frequencies too.

    References
    ----------
    Costa, Goldberger and Peng, "Multiscale entropy analysis of complex physiologic time series",
    Phys. Rev. Lett. 89, 068102 (2002), doi:10.1103/PhysRevLett.89.068102.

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
    summary: ScaleSummary = None
    nan_policy: NanPolicy | None = None
    n_jobs: int | None = None
    verbose: bool = False

    _rules: ClassVar[dict[str, Rule]] = WRAPPER_RULES | SCALE_RULES

    @classmethod
    def _step(cls, given: Given, context: Context) -> Step:
        return at_scales(given.measure, given, context)
