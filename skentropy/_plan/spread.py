"""The unit of a tolerance, which `r_mode` names, and how `fit` learns it."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

import numpy as np

from .._input import Naming, Signals, Stream
from .._input.amplitude import root_mean_square
from .._work import Work
from .batch import Batch
from .context import Context
from .result import Result
from .split import Part
from .step import Step
from .union import Union
from .unknown import Run, Unknown

_WIDEST_TOLERANCE = 1e150  # beyond any distance, and still finite when squared
_INFLATED = 10  # times the median SD; the usual r is then two SDs, and matches most pairs


@dataclass(frozen=True)
class Spread:
    """Each series' own SD ("relative"), the signal's unit ("absolute"), or an SD from `fit`."""

    mode: str
    fitted: Any = None  # an SD per channel, or the unknown that stands for them

    @classmethod
    def of(cls, r_mode: str, context: Context) -> "Spread":
        return cls(r_mode, FittedSD(context.own_parts) if r_mode == "fitted" else None)

    def learned(self, numbers: np.ndarray, naming: Naming) -> np.ndarray:
        """The fitted SD of each series, in the user's unit."""
        return np.take(self.fitted, naming.channels_of(numbers))

    def per_series(self, batch: Batch) -> np.ndarray:
        """Its size in the unit of `batch.values`."""
        if self.mode == "relative":
            return batch.amplitude.sd
        unit = batch.unit if batch.shrink is None else batch.unit * batch.shrink
        if self.mode == "absolute":
            return unit
        with np.errstate(over="ignore", under="ignore"):
            return unit * self.learned(batch.numbers, batch.naming)

    def as_divisor(self, batch: Batch) -> np.ndarray:
        """The same, with a floor that leaves only equal samples close where the SD is 0."""
        peak = np.maximum(-batch.amplitude.low, batch.amplitude.high)
        return np.fmax(self.per_series(batch), np.fmax(peak, 1e-7) * 1e-300)

    def of_stream(self, stream: Stream, work: Work) -> float:
        """Its size in the user's unit. A relative one costs a pass over the series."""
        if self.mode == "relative":
            return float(stream.survey(work).sd[0])
        if self.mode == "absolute":
            return 1.0
        return float(self.learned(np.array([stream.number]), stream.naming)[0])

    def times(self, r: float, batch: Batch) -> np.ndarray:
        """The tolerance for each series. It is a number even where the SD is not."""
        if self.mode == "relative" and not batch.gaps and 1e-50 < r < 1e50:
            return r * batch.amplitude.sd  # which is of a safe magnitude
        with np.errstate(over="ignore", under="ignore", invalid="ignore"):
            return np.fmin(r * self.per_series(batch), _WIDEST_TOLERANCE)


@dataclass(frozen=True)
class FittedSD(Unknown):
    """The root of the mean variance of the training series, or of one part of them."""

    parts: tuple[Part, ...]

    attribute = "scale_"

    @classmethod
    def learn(cls, asked: Sequence["FittedSD"], signals: Signals, run: Run) -> np.ndarray:
        sds = run(_learner([sd.parts for sd in asked]))
        scale = root_mean_square(sds, 0)
        signals.doubt(_note_on_outlier(sds, scale, signals.naming))
        return scale[:, 0] if len(asked) == 1 else scale

    @classmethod
    def recall(cls, stored: Any, n_channels: int) -> Sequence[Any]:
        return [tuple(sds) for sds in np.reshape(stored, (n_channels, -1)).T.tolist()]


def _note_on_outlier(sds: np.ndarray, scale: np.ndarray, naming: Naming) -> str | None:
    """Name the series that has made a fitted SD far larger than that of most, if one has."""
    for channel, column in np.ndindex(scale.shape):
        own = np.nan_to_num(sds[:, channel, column])
        usual = np.median(own[own > 0]) if own.any() else np.inf
        if scale[channel, column] / _INFLATED > usual:
            return (
                f"The SD that fit learned, {scale[channel, column]:.3g}, is far above that of most "
                f"series, {usual:.3g}, so the tolerance is too wide for them. The main cause is at "
                f"{naming.place(int(own.argmax()), channel)}whose SD is {own.max():.3g}. Remove "
                'its artefact or drop it, or use r_mode="relative".'
            )
    return None


def _learner(paths: Sequence[tuple[Part, ...]]) -> Step:
    """A column for the SD at the end of each path. Neighbours make a shared part once."""
    return Union.of(
        [
            first[0].learner(_learner([path[1:] for path in own])) if first else _OwnSD()
            for first, own in groupby(paths, lambda path: path[:1])
        ]
    )


@dataclass(frozen=True)
class _OwnSD(Step):
    @property
    def width(self) -> int:
        return 1

    @property
    def streams(self) -> bool:
        return True

    def evaluate(self, batch: Batch, work: Work) -> Result:
        return Result.of((batch.amplitude.sd / batch.unit)[:, np.newaxis])

    def evaluate_stream(self, stream: Stream, work: Work) -> Result:
        return Result.of(stream.survey(work).sd[:, np.newaxis].copy())
