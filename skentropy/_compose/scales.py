"""One time scale as a part of a series, for each scheme."""

import math
from bisect import bisect_left
from dataclasses import dataclass, replace
from typing import Literal, get_args

import numpy as np

from .._arguments import MAX_SCALE, ArgumentError
from .._measures.bands import Band
from .._plan.batch import Batch
from .._plan.result import Problem, Result
from .._plan.split import Part
from .._plan.step import Step
from .._plan.traits import Trait
from .._work import Work
from .coarse import coarse_grain, coarse_length
from .frequency import Filtered

_CoarseScheme = Literal["mean", "composite", "refined_composite", "time_shift", "moving_average"]
Scheme = Literal[_CoarseScheme, "variance", "rms", "lowpass"]

_LOWPASS_ORDER = 6


def scale_part(scale: int, scheme: str, correction: str | None) -> Part:
    """What makes the series of this scale."""
    if scheme in get_args(_CoarseScheme):
        return _Coarse(scale, scheme, correction)
    if correction:
        raise ArgumentError(
            f"correction={correction!r} has no meaning with scheme={scheme!r}, where each scale is "
            "measured with its own SD. Use correction=None."
        )
    return _Lowpass(scale) if scheme == "lowpass" else _Blocks(scale, scheme)


@dataclass(frozen=True)
class _Scale(Part):
    scale: int

    wrapper = "Multiscale"

    @property
    def trait(self) -> Trait:
        return Trait.numbered("scale", self.scale)

    @property
    def spacing(self) -> int:
        return self.scale // self._stretch

    @property
    def _stretch(self) -> int:
        """What the delay is multiplied by."""
        return 1

    def _is_usable(self, inner: Step, length: int) -> bool:
        return self.length(length) >= inner.min_length(self._stretch)

    def min_length(self, inner: Step, stretch: int) -> int:
        return bisect_left(range(2**62), True, key=lambda n: self._is_usable(inner, n))

    def length_advice(self, inner: Step, length: int) -> str:
        def is_too_large(scale: int) -> bool:
            return not replace(self, scale=scale)._is_usable(inner, length)

        largest = bisect_left(range(1, MAX_SCALE + 1), True, key=is_too_large)
        usable = f"the largest usable scale is {largest}" if largest else "no scale is usable"
        return f"{usable}, and scale {self.scale} needs {self.min_length(inner, 1):,} samples"


@dataclass(frozen=True)
class _Coarse(_Scale):
    """Means or samples, from one shift or from each, which keep the amplitude of their source."""

    scheme: str
    correction: str | None

    @property
    def stands_alone(self) -> bool:
        return False

    @property
    def _stretch(self) -> int:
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
        sources = None
        if shifts > 1:
            sources = np.arange(rows).reshape(-1, 1, batch.together).repeat(shifts, axis=1).ravel()
        coarse = batch.derive(by_shift.reshape(-1, length), sources)
        coarse.delay = self._stretch
        coarse.shifts = shifts if self.scheme == "refined_composite" else 1
        if self.correction == "sqrt" and self.scale > 1:
            factor = 1 / math.sqrt(self.scale)
            coarse.adjusted = coarse.amplitude.narrowed(factor)
            coarse.shrink = np.full(len(coarse), factor)
        elif self.correction == "sd":
            sd, coarse = coarse.amplitude.sd, coarse.with_own_amplitude()
            coarse.shrink = np.divide(coarse.amplitude.sd, sd, out=np.ones(len(sd)), where=sd > 0)
        return coarse


@dataclass(frozen=True)
class _Blocks(_Scale):
    """The variance or the root mean square of each block."""

    scheme: str

    def apply(self, inner: Step, batch: Batch, work: Work) -> Result:
        if self.scheme == "variance" and self.scale == 1:
            return Result.missing(batch.n_results, inner.width, Problem.NO_VARIANCE)
        return super().apply(inner, batch, work)

    def make(self, batch: Batch, work: Work) -> Batch:
        whole = self.length(batch.length) * self.scale
        blocks = batch.values[:, :whole].reshape(len(batch), -1, self.scale)
        with np.errstate(over="ignore", under="ignore"):
            if self.scheme == "rms":
                return batch.afresh(np.sqrt(np.square(blocks).mean(axis=2)))
            # Measured from one of them, equal samples have a variance of exactly 0.
            made = batch.afresh((blocks - blocks[:, :, :1]).var(axis=2))
            made.unit = made.unit * batch.unit  # a variance has the unit squared
        return made


class _Lowpass(_Scale):
    """The samples that are left after a filter has removed what they could not hold."""

    @property
    def _filter(self) -> Filtered:
        return Filtered(Band(self.trait.suffix, 0, 0.5 / self.scale), _LOWPASS_ORDER)

    def length(self, source_length: int) -> int:
        if self.scale == 1:
            return source_length
        return -(-self._filter.length(source_length) // self.scale)

    def make(self, batch: Batch, work: Work) -> Batch:
        passed = self._filter.make(batch, work)
        return passed.afresh(passed.values[:, :: self.scale])
