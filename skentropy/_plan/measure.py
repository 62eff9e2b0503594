"""The leaf of a plan: a tally and a formula."""

from collections.abc import Iterable, Mapping
from dataclasses import fields
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from .._work import Work
from .batch import Batch, find_complete
from .context import Context
from .result import Problem, Result, Verdict
from .spread import Spread
from .step import Column, Step, depend_on
from .tally import Tally, add_rows
from .traits import Meaning
from .unused import noting_unused

_CAUSES = {
    Problem.OUTLIERS: (
        "a few samples lie far outside the range of all the others. If they are artefacts, or a "
        'code for missing values, set them to NaN and pass nan_policy="omit".'
    ),
    Problem.ALL_MATCH: (
        "the tolerance matches nearly all pairs of templates. An artefact may have inflated the "
        'SD; remove it, or set it to NaN and pass nan_policy="omit". Otherwise lower r: it is in '
        'standard deviations unless r_mode="absolute", and a fitted r needs data in the unit '
        "that fit saw."
    ),
    Problem.ONLY_SELF_MATCH: (
        "templates match only themselves, so the value depends on the length alone. Raise r or "
        'lower m; r is in standard deviations unless r_mode="absolute".'
    ),
    Problem.ONE_CLASS: (
        "nearly all samples fall into one amplitude class, probably because of an outlier. Remove "
        'it, or set it to NaN and pass nan_policy="omit".'
    ),
    Problem.ALL_DISTINCT: (
        "nearly every pattern occurs only once, so the value depends on the length alone. Lower "
        "{sets_cells}, or use longer series."
    ),
    Problem.NARROW_BAND: (
        "the band is too low or too narrow for a series of this length, so the filter gives mostly "
        "its own transient. The duration in seconds must be at least 1 / (high - low), and should "
        "be several times that. Use longer windows or a wider band, or filter before cutting."
    ),
    Problem.FLAT_CHANNEL: (
        "a channel is flat, so the value does not describe how the channels relate. Drop that "
        "channel, or the row."
    ),
    Problem.ROUNDING_NOISE: (
        "the series varies only by rounding errors, as a dead channel does after a filter. Drop "
        "the channel, or set it to a constant."
    ),
    Problem.NO_VARIANCE: (
        'a block of one sample has no variance. With scheme="variance", start the scales at 2, as '
        "in scales=range(2, 11)."
    ),
    Problem.NOT_LEARNED: (
        "no training series had enough samples to learn the SD. Fit on longer series."
    ),
    Problem.NO_PART: (
        "the decomposition gave no such part of this series, or the series has gaps, which a "
        "function never sees. List fewer names, or impute the values."
    ),
}


class Measure(Step):
    """A subclass is a `dataclass(frozen=True, kw_only=True)` with a field per argument.

    Since tallies add up, every wrapper and scheme works with any measure.
    """

    label: ClassVar[str]  # the name of its column
    why_undefined: ClassVar[str] = "its formula has no value for this series."
    sets_cells: ClassVar[str] = "m"  # the argument to lower for fewer patterns
    skips_gaps: ClassVar[bool] = True  # if not, the tally of a series with a gap is discarded

    # What `Step` gathers from the measures.
    adds_up = True
    follows_amplitude = False
    across_channels = False

    # A measure that has these arguments makes them fields.
    delay: int = 1
    undefined: str = "nan"

    @classmethod
    def build(cls, arguments: Mapping[str, Any], context: Context) -> Step:
        """The measure whose fields are the checked arguments of the same names."""
        kind: Any = cls
        measure = kind(**{f.name: arguments[f.name] for f in fields(kind) if f.name in arguments})
        return noting_unused(measure, arguments)

    # What a measure writes.

    def tally(self, batch: Batch, work: Work) -> Tally:
        """A row of numbers for each series, or for each `batch.together` of them.

        Each series spans at least two templates. With `batch.gaps`, they may all touch a NaN.
        """
        raise NotImplementedError

    def formula(self, tally: Tally) -> np.ndarray:
        """A value, or a row of them, for each row; infinite or NaN where it is undefined."""
        raise NotImplementedError

    def stand_in(self, tally: Tally) -> np.ndarray | float:
        """What to give where the formula is undefined."""
        return np.nan

    def doubts(self, tally: Tally, batch: Batch) -> Iterable[tuple[np.ndarray, Problem]]:
        """Masks of the rows whose values say nothing about the signal, each with the reason."""
        return ()

    @property
    def resists_outliers(self) -> bool:
        """Whether a sample far from the rest changes only the templates that hold it."""
        return False

    def explain(self, problem: Problem) -> str:
        """The likely cause of a problem, and the remedy."""
        if problem == Problem.GAPS and self.skips_gaps:
            return (
                "its gaps leave fewer than two templates. Lower m or the scale, or drop the series."
            )
        if problem == Problem.GAPS:
            return (
                "it has gaps, and this measure needs every sample. Fill them, or drop the series."
            )
        if problem not in _CAUSES:
            return self.why_undefined
        return _CAUSES[problem].format(sets_cells=self.sets_cells)

    # What follows from that.

    def verdict(self, problem: Problem) -> Verdict:
        cause = self.explain(problem)
        if problem == Problem.OUTLIERS:
            return Verdict("come from series with outliers, which can distort them", cause)
        if problem.is_doubt:
            return Verdict("probably say nothing about the signal", cause)
        if self.undefined == "raise":
            return Verdict("are undefined", cause, 'To go on regardless, pass undefined="nan".')
        if self.undefined == "bound" and problem == Problem.UNDEFINED:
            bound = "the upper bound, the log of the number of pairs of templates"
            return Verdict(f"are undefined and use {bound}", cause)
        return Verdict("are undefined and set to NaN", cause)

    @cached_property
    def columns(self) -> tuple[Column, ...]:
        return (Column(self, Meaning(self.label)),)

    @cached_property
    def width(self) -> int:
        return len(self.columns)

    def min_length(self, stretch: int = 1) -> int:
        return (self.template_length - 1) * self.delay * stretch + 2

    def evaluate(self, batch: Batch, work: Work) -> Result:
        if batch.length < self.min_length(batch.delay):
            return Result.missing(batch.n_results, self.width, Problem.TOO_SHORT)
        batch = batch.delayed(self.delay)
        return self.conclude(self.tally_all(batch, work), batch)

    def tally_all(self, batch: Batch, work: Work) -> Tally:
        """The `tally`, which a subclass may gather from parts of the batch."""
        return self.tally(batch, work)

    def conclude(self, tally: Tally, batch: Batch) -> Result:
        """The result for a batch that `tally` was made from."""
        tally = add_rows(tally, batch.shifts)
        result = self.apply_formula(tally)
        for rows, problem in self.doubts(tally, batch):
            if np.count_nonzero(rows):
                result.doubt(rows, problem)
        if batch.dead is not None:
            result.doubt(self.touches(batch.dead, batch), Problem.ROUNDING_NOISE)
        if batch.gaps:
            result.blank(self.emptied(batch), Problem.GAPS)
        return result

    def apply_formula(self, tally: Tally) -> Result:
        with np.errstate(all="ignore"):
            raw = self.formula(tally)
            # Adding zero makes a new array, in which no zero is negative.
            values = np.add(raw.reshape(len(raw), -1), 0.0, dtype=np.float64, order="C")
            result, is_defined = Result.of(values), np.isfinite(values)
            if np.count_nonzero(is_defined) < values.size:
                stand_in = np.broadcast_to(self.stand_in(tally), raw.shape).reshape(values.shape)
                np.copyto(values, stand_in, where=~is_defined)
                result.problems[~is_defined] = Problem.UNDEFINED
        return result

    def emptied(self, batch: Batch) -> np.ndarray:
        """A mask of the results, or of their rows, for which gaps leave too little."""
        if not self.skips_gaps:
            return self.touches(np.isnan(batch.values).any(axis=1), batch)
        complete = find_complete(batch.values, self.template_length, batch.delay)
        complete = complete.reshape(batch.n_results, batch.shifts, batch.together, -1).all(axis=2)
        return (np.count_nonzero(complete, axis=2) < 2).all(axis=1)

    def touches(self, marked: np.ndarray, batch: Batch) -> np.ndarray:
        """A mask of the results that depend on a series which is `marked`."""
        by_channel = marked.reshape(batch.n_results, batch.shifts, batch.together).any(axis=1)
        return depend_on(self.columns, by_channel, batch.naming.channels)


class WithTolerance(Measure):
    """A measure that has `r_mode`, which becomes its field `spread`."""

    spread: Spread

    follows_amplitude = True

    @classmethod
    def build(cls, arguments: Mapping[str, Any], context: Context) -> Step:
        spread = Spread.of(arguments["r_mode"], context)
        return super().build({**arguments, "spread": spread}, context)

    @property
    def resists_outliers(self) -> bool:
        return self.spread.mode != "relative"

    def conclude(self, tally: Tally, batch: Batch) -> Result:
        result = super().conclude(tally, batch)
        if self.spread.fitted is not None:
            unlearned = np.isnan(self.spread.learned(batch.numbers, batch.naming))
            if unlearned.any():
                result.blank(self.touches(unlearned, batch), Problem.NOT_LEARNED)
        return result
