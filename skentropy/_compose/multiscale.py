"""Any measure at several time scales."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from .._arguments import MAX_SCALE, ArgumentError
from .._plan.amplitude import measure_amplitude
from .._plan.batch import Series
from .._plan.result import Problem, Result
from .._public import public
from .._work import Work
from .coarse import coarse_grain, coarse_length
from .wrapper import Wrapper


@public
class Multiscale(Wrapper):
    """Any measure at several time scales.

    Whatever the measure takes from the amplitude (its tolerance, classes or bins) comes from the
    original series, unless `correction` says otherwise. The columns are those of the measure with
    `_scale1`, `_scale2` and so on.

    Parameters
    ----------
    $measure $scales $scheme $correction $wrapper

    Attributes
    ----------
    $scale_ $fitted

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

    scales: Any
    _parts_stand_alone = False

    def __init__(
        self,
        measure: Any,
        scales: int | Sequence[int] = 10,
        *,
        scheme: str = "mean",
        correction: str | None = None,
        nan_policy: str | None = None,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.measure = measure
        self.scales = scales
        self.scheme = scheme
        self.correction = correction
        self.nan_policy = nan_policy
        self.n_jobs = n_jobs
        self.verbose = verbose

    def _check_together(self) -> None:
        super()._check_together()
        measure = self._chain()[-1]
        if self.correction and not (measure._follows_amplitude or hasattr(measure, "r_mode")):
            raise ArgumentError(
                f"correction={self.correction!r} has no meaning for {type(measure).__name__}, "
                "which takes no tolerance or classes from the amplitude. Use correction=None."
            )

    def _parts(self) -> list[str]:
        return [f"scale{scale}" for scale in self.scales]

    @property
    def _uses_sd(self) -> bool:
        return self.correction == "sd" or super()._uses_sd

    def _stretch(self, scale: int) -> int:
        return scale if self.scheme == "moving_average" else 1

    def _evaluate(self, series: Series, work: Work) -> Result:
        def at_scale(scale: int, work: Work) -> Result:
            if coarse_length(series.length, scale, self.scheme) < 2:
                return Result.missing(len(series), self.measure._n_columns(), Problem.TOO_SHORT)
            with work.portion(0.05) as portion:
                groups = coarse_grain(series.values, scale, self.scheme, portion)
            results = []
            for group, portion in work.in_turn(groups, len(groups)):
                found = self.measure._evaluate(self._coarse_series(series, group, scale), portion)
                results.append(found.reshape(len(series), -1, found.values.shape[1]))
            values, problems = Result.join(results, 1)
            return Result(values.mean(axis=1), problems.max(axis=1))

        # The first scale is most of the work, so threads do better within a scale than across.
        results = []
        weights = [1 / scale for scale in self.scales]
        for scale, weight in zip(self.scales, weights, strict=True):
            with work.portion(weight / sum(weights)) as portion:
                results.append(at_scale(scale, portion))
        return Result.join(results, 1)

    def _coarse_series(self, series: Series, group: np.ndarray, scale: int) -> Series:
        rows, shifts, length = group.shape
        coarse = series.derive(group.reshape(-1, length), np.repeat(np.arange(rows), shifts))
        amplitude, unit = coarse.amplitude, coarse.unit
        if self.correction == "sqrt" and scale > 1:
            amplitude, unit = amplitude.narrowed(1 / math.sqrt(scale)), unit / math.sqrt(scale)
        elif self.correction == "sd":
            own = measure_amplitude(coarse.values)
            ratio = np.divide(own.sd, amplitude.sd, out=np.ones(len(unit)), where=amplitude.sd > 0)
            amplitude, unit = own, unit * ratio
        return replace(
            coarse,
            amplitude=amplitude,
            unit=unit,
            delay=self._stretch(scale),
            shifts=shifts if self.scheme == "refined_composite" else 1,
        )

    def _is_usable(self, length: int, scale: int) -> bool:
        needed = self.measure._min_length(self._stretch(scale))
        return coarse_length(length, scale, self.scheme) >= needed

    def _min_length(self, stretch: int = 1) -> int:
        return bisect_left(range(2**62), True, key=lambda n: self._is_usable(n, max(self.scales)))

    def _length_advice(self, length: int) -> str:
        scales = range(1, MAX_SCALE + 1)
        largest = bisect_left(scales, True, key=lambda scale: not self._is_usable(length, scale))
        usable = f"the largest usable scale is {largest}" if largest else "no scale is usable"
        return f"{usable}, and scale {max(self.scales)} needs {self._min_length():,} samples"
