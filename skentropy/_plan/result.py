"""Feature values with what went wrong for each, and the one warning that reports it."""

import inspect
import warnings
from collections.abc import Iterable
from enum import IntEnum
from pathlib import Path
from typing import NamedTuple

import numpy as np

from .._public import public


@public
class UndefinedEntropyWarning(UserWarning):
    """Some entropy values have no defined value, and were replaced by a bound or by NaN.

    A call gives at most one. It says how many values, which is the first, why, and what to change.
    """


class Problem(IntEnum):
    """Why a value is not what was asked for. Where several apply, the highest is reported."""

    NONE = 0
    IMPRECISE = 1
    NO_MATCH = 2
    NOT_LEARNED = 3
    GAPS = 4
    TOO_SHORT = 5


class Result(NamedTuple):
    """Two arrays of shape (series, column). Problems travel as data, so threads lose none."""

    values: np.ndarray
    problems: np.ndarray

    @classmethod
    def missing(cls, rows: int, columns: int, problem: Problem = Problem.NONE) -> "Result":
        return cls(np.full((rows, columns), np.nan), np.full((rows, columns), problem, np.uint8))

    @classmethod
    def join(cls, results: Iterable["Result"], axis: int) -> "Result":
        values, problems = zip(*results, strict=True)
        return cls(np.concatenate(values, axis), np.concatenate(problems, axis))

    def put(self, rows: np.ndarray | slice | int, result: "Result") -> None:
        self.values[rows], self.problems[rows] = result

    def blank(self, rows: np.ndarray | np.bool_, problem: Problem) -> None:
        self.values[rows], self.problems[rows] = np.nan, problem

    def reshape(self, *shape: int) -> "Result":
        return Result(self.values.reshape(shape), self.problems.reshape(shape))


def warn(message: str, category: type[Warning] = UndefinedEntropyWarning) -> None:
    """Warn at the line that called into this package."""
    package = str(Path(__file__).parent)
    frame, level = inspect.currentframe(), 1
    while frame is not None:
        file = frame.f_code.co_filename
        if not (file.startswith(package) or "sklearn" in Path(file).parts):
            break
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
