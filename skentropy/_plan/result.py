"""Feature values, with what went wrong for each."""

from collections.abc import Iterable
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np


class Problem(IntEnum):
    """Why a value is not what the user wanted. Where several apply, the highest is reported."""

    NONE = 0
    # The value is as defined, but says nothing about the signal.
    OUTLIERS = 1  # in the recorded series; not every measure minds them
    ALL_MATCH = 2  # the tolerance matches nearly everything
    ONLY_SELF_MATCH = 3
    ONE_CLASS = 4  # an outlier has emptied the amplitude classes or bins
    ALL_DISTINCT = 5  # each pattern occurs once
    FEW_TURNS = 6  # of a shaft, to resolve an order
    NARROW_BAND = 7  # for the length of the series
    FLAT_CHANNEL = 8  # among those that are measured together
    ROUNDING_NOISE = 9
    # The value is not the one that was asked for.
    IMPRECISE = 10
    UNDEFINED = 11  # by the measure's formula
    NOT_POSITIVE = 12  # a formula needs the logarithm of it; the measure says of what
    NO_VARIANCE = 13
    ABOVE_NYQUIST = 14
    NO_SPEED = 15
    NOT_LEARNED = 16
    NO_PART = 17
    GAPS = 18
    TOO_SHORT = 19

    @property
    def is_doubt(self) -> bool:
        return self < Problem.IMPRECISE


class Verdict(NamedTuple):
    """The words for a problem, which come from the measure that has it."""

    outcome: str  # as in "3 values are undefined"
    cause: str  # and the remedy
    refusal: str = ""  # if the call must end in an error, how to avoid that


class Result(NamedTuple):
    """Two arrays of shape (series, column). Problems travel as data, so threads lose none."""

    values: np.ndarray
    problems: np.ndarray

    @classmethod
    def of(cls, values: np.ndarray) -> "Result":
        """Values that have no problem."""
        return cls(values, np.zeros(values.shape, np.uint8))

    @classmethod
    def missing(cls, rows: int, columns: int, problem: Problem = Problem.NONE) -> "Result":
        return cls(np.full((rows, columns), np.nan), np.full((rows, columns), problem, np.uint8))

    @classmethod
    def join(cls, results: Iterable["Result"], axis: int) -> "Result":
        results = list(results)
        if len(results) == 1:
            return results[0]
        values, problems = zip(*results, strict=True)
        return cls(np.concatenate(values, axis), np.concatenate(problems, axis))

    def columns(self, which: Any) -> "Result":
        """A copy of some columns, which `which` lists or slices."""
        return Result(self.values[:, which].copy(), self.problems[:, which].copy())

    def put(self, where: Any, result: "Result") -> None:
        self.values[where], self.problems[where] = result

    def blank(self, where: Any, problem: Problem) -> None:
        self.values[where], self.problems[where] = np.nan, problem

    def doubt(self, where: Any, problem: Problem) -> None:
        """Keep the values, but note a problem with them unless they have a higher one."""
        self.problems[where] = np.maximum(self.problems[where], problem)

    def reshape(self, *shape: int) -> "Result":
        return Result(self.values.reshape(shape), self.problems.reshape(shape))
