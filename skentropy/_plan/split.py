"""Steps on series that are made from other series."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

from .._work import Work
from .batch import Batch
from .result import Problem, Result
from .step import Column, Step
from .traits import Trait
from .union import Joinable, Union


class Part:
    """One way to make a series from another, such as a scale or a band. A frozen dataclass."""

    wrapper: ClassVar[str]  # the public class that asks for it, for messages

    @property
    def trait(self) -> Trait:
        """What it says of a column, and adds to its name."""
        raise NotImplementedError

    @property
    def stands_alone(self) -> bool:
        """Whether it is a series in its own right. If not, it keeps its source's amplitude."""
        return True

    @property
    def spacing(self) -> int:
        """How many samples of the source one of its own stands for, which divides the rate."""
        return 1

    def length(self, source_length: int) -> int:
        """Its number of samples; fewer than 2 if the source is too short to make it."""
        return source_length // self.spacing

    def make(self, batch: Batch, work: Work) -> Batch:
        """A series for each of the batch, through `batch.afresh` or `batch.derive`."""
        raise NotImplementedError

    def apply(self, inner: Step, batch: Batch, work: Work) -> Result:
        """What `inner` gives for this part of each series."""
        return inner.evaluate(self.make(batch, work), work)

    def min_length(self, inner: Step, stretch: int) -> int:
        return inner.min_length(stretch) * self.spacing

    def length_advice(self, inner: Step, length: int) -> str:
        return inner.length_advice(self.length(length))

    def learner(self, inner: Step) -> Step:
        """The step that gives this part's SD, if `inner` gives the SD of a series."""
        return Split(self, inner)


@dataclass(frozen=True)
class Split(Joinable):
    """The columns of `inner` for one part of each series."""

    part: Part
    inner: Step

    @property
    def children(self) -> tuple[Step, ...]:
        return (self.inner,)

    @cached_property
    def columns(self) -> tuple[Column, ...]:
        trait = self.part.trait
        return tuple(column.add(trait) for column in self.inner.columns)

    @property
    def width(self) -> int:
        return self.inner.width

    @property
    def cost(self) -> float:
        return self.inner.cost / self.part.spacing

    def evaluate(self, batch: Batch, work: Work) -> Result:
        if self.part.length(batch.length) < 2:
            return Result.missing(batch.n_results, self.width, Problem.TOO_SHORT)
        return self.part.apply(self.inner, batch, work)

    @property
    def kin(self) -> Hashable:
        return self.part

    @classmethod
    def joined(cls, steps: Sequence["Split"]) -> Step:
        return Split(steps[0].part, Union(tuple(step.inner for step in steps)))

    def _keep(self, columns: Sequence[int]) -> Step:
        return Split(self.part, self.inner.keep(columns))

    def min_length(self, stretch: int = 1) -> int:
        return self.part.min_length(self.inner, stretch)

    def length_advice(self, length: int) -> str:
        return self.part.length_advice(self.inner, length)
