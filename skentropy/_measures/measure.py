"""The base of every measure: a tally and a formula."""

from dataclasses import replace
from typing import Any, ClassVar

import numpy as np

from .._base import EntropyTransformer
from .._input import Stream
from .._plan.batch import Series
from .._plan.result import Problem, Result
from .._work import Work
from .histograms import Tally, add_rows


class Measure(EntropyTransformer):
    """Gives one column. Since tallies add up, every wrapper and scheme works with any measure."""

    _column: ClassVar[str]
    _follows_amplitude: ClassVar[bool] = False  # true if it reads `series.amplitude`, r aside

    def _template_length(self) -> int:
        """The samples in the longest template."""
        return getattr(self, "m", 1)

    def _tally(self, series: Series, work: Work) -> Tally:
        """A row of numbers per series, such that adding rows pools their series.

        Each series spans at least two templates. With `series.gaps`, they may all touch a NaN.
        """
        raise NotImplementedError

    def _formula(self, tally: Tally) -> np.ndarray:
        """A value per row, which is infinite or NaN where nothing matched."""
        raise NotImplementedError

    def _stand_in(self, tally: Tally) -> np.ndarray | float:
        """The value to give where nothing matched."""
        return np.nan

    def _draw_state(self) -> dict[str, Any]:
        """Fitted values that do not depend on the data."""
        return {}

    def _adopt_state(self, fitted: dict[str, Any]) -> None:
        """Take those values back from the outermost transformer, which stores them."""

    def _evaluate(self, series: Series, work: Work) -> Result:
        if series.length < self._min_length(series.delay):
            return Result.missing(
                len(series) // series.shifts, self._n_columns(), Problem.TOO_SHORT
            )
        series = replace(series, delay=series.delay * getattr(self, "delay", 1))
        result = self._conclude(add_rows(self._tally(series, work), series.shifts))
        if series.gaps:
            few = series.count_templates(self._template_length()) < 2
            result.blank(few.reshape(-1, series.shifts).all(axis=1), Problem.GAPS)
        result.blank(np.isnan(series.learned[:: series.shifts]).any(axis=1), Problem.NOT_LEARNED)
        return result

    def _conclude(self, tally: Tally) -> Result:
        with np.errstate(divide="ignore", invalid="ignore", under="ignore"):
            values = self._formula(tally) + 0.0  # no negative zero
            defined = np.isfinite(values)
            values = values if defined.all() else np.where(defined, values, self._stand_in(tally))
        problems = np.where(defined, Problem.NONE, Problem.NO_MATCH).astype(np.uint8)
        return Result(values, problems).reshape(-1, 1)

    def _columns(self) -> list[str]:
        return [self._column]

    def _min_length(self, stretch: int = 1) -> int:
        return (self._template_length() - 1) * getattr(self, "delay", 1) * stretch + 2

    @property
    def _uses_sd(self) -> bool:
        return self._follows_amplitude or getattr(self, "r_mode", None) == "relative"

    def _learner(self) -> EntropyTransformer:
        return _StandardDeviation()


class _StandardDeviation(Measure):
    """Stands in for a measure while `r_mode="fitted"` learns from the series that it would get."""

    _column = "sd"
    _follows_amplitude = True
    _streams = True

    def _evaluate(self, series: Series, work: Work) -> Result:
        return _plain(series.amplitude.sd / series.unit)

    def _stream(self, record: Stream, learned: np.ndarray, work: Work) -> Result:
        return _plain(record.survey(work).sd)


def _plain(values: np.ndarray) -> Result:
    return Result(values, np.zeros(values.shape, np.uint8)).reshape(-1, 1)
