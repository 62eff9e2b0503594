"""Steps side by side."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, groupby
from typing import Any

import numpy as np

from .._input import Stream
from .._work import Work
from .batch import Batch
from .result import Result
from .step import Adjusted, Column, Step


class Joinable(Step):
    """A step whose kin become one step, once, rather than being evaluated together each time."""

    @classmethod
    def joined(cls, steps: Sequence[Any]) -> Step:
        """The step that gives the columns of each of several steps of one kin in turn."""
        raise NotImplementedError


@dataclass(frozen=True)
class Union(Step):
    """The columns of each member in turn."""

    members: tuple[Step, ...]
    names: tuple[str, ...] = ()  # one for each member, if they start the names of its columns

    @classmethod
    def of(cls, members: Sequence[Step]) -> Step:
        return members[0] if len(members) == 1 else cls(tuple(members))

    @property
    def children(self) -> tuple[Step, ...]:
        return self.members

    @cached_property
    def columns(self) -> tuple[Column, ...]:
        names: Sequence[str | None] = self.names or [None] * len(self.members)
        return tuple(
            column._replace(meaning=column.meaning.within(name)) if name else column
            for name, member in zip(names, self.members, strict=True)
            for column in member.columns
        )

    @cached_property
    def starts(self) -> tuple[int, ...]:
        """The first column of each member, and then the width."""
        return (0, *accumulate(member.width for member in self.members))

    @property
    def width(self) -> int:
        return self.starts[-1]

    @cached_property
    def _flat(self) -> list[Step]:
        """The members, with unions opened, so that kin find each other at any depth."""
        return [s for m in self.members for s in (m._flat if isinstance(m, Union) else [m])]

    @cached_property
    def _families(self) -> list[list[int]]:
        """The positions in `_flat` that run as one."""
        families: dict[object, list[int]] = {}
        for position, step in enumerate(self._flat):
            key = position if step.kin is None else (type(step), step.kin)
            families.setdefault(key, []).append(position)
        return list(families.values())

    @cached_property
    def _runs(self) -> list[tuple[list[Step], float]]:
        """The steps of each family, and their share of the work."""
        runs, whole = [], self.cost
        for positions in self._families:
            steps = [self._flat[i] for i in positions]
            if len(steps) > 1 and isinstance(steps[0], Joinable):
                steps = [steps[0].joined(steps)]
            runs.append((steps, sum(step.cost for step in steps) / whole))
        return runs

    @cached_property
    def _order(self) -> np.ndarray | None:
        """Where each column stands among those of the families; None if in its own place."""
        positions = [position for family in self._families for position in family]
        if positions == sorted(positions):
            return None
        owners = np.repeat(positions, [self._flat[i].width for i in positions])
        return np.argsort(owners, kind="stable")

    def evaluate(self, batch: Batch, work: Work) -> Result:
        # Members differ too much in cost for threads to share them, so each gets all the threads.
        results: list[Result] = []
        for steps, share in self._runs:
            with work.portion(share) as portion:
                if len(steps) == 1:
                    results.append(steps[0].evaluate(batch, portion))
                else:
                    results += steps[0].evaluate_together(steps, batch, portion)
        joined = Result.join(results, 1)
        return joined if self._order is None else joined.columns(self._order)

    @property
    def streams(self) -> bool:
        return all(member.streams for member in self.members)

    def evaluate_stream(self, stream: Stream, work: Work) -> Result:
        members = work.in_turn(self.members, len(self.members))
        return Result.join([member.evaluate_stream(stream, own) for member, own in members], 1)

    def _keep(self, columns: Sequence[int]) -> Step:
        by_member = groupby(columns, lambda column: bisect_right(self.starts, column) - 1)
        return Union.of(
            [self.members[i].keep([c - self.starts[i] for c in own]) for i, own in by_member]
        )


@dataclass(frozen=True)
class Weighted(Adjusted):
    """A member of a union that has `transformer_weights`."""

    weight: float

    @property
    def columns(self) -> tuple[Column, ...]:
        return self.inner.columns

    @property
    def width(self) -> int:
        return self.inner.width

    def adjust(self, result: Result) -> Result:
        return result._replace(values=result.values * self.weight)

    def _keep(self, columns: Sequence[int]) -> Step:
        return Weighted(self.inner.keep(columns), self.weight)
