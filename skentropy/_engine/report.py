"""The one warning or error of a call in which some values are undefined."""

from typing import Any

import numpy as np

from .._input import Signals
from .._input.signals import LOPSIDED
from .._plan.result import Problem, Result, warn

_SUSPICIOUSLY_SHORT = 64


def report(recipe: Any, result: Result, signals: Signals) -> None:
    """Say how many values have each problem, which is the first, why, and what to change."""
    length = max(signals.lengths)
    if not result.problems.any():
        if signals.is_tall_frame or signals.n_channels > LOPSIDED * length:
            warn(_axis_advice(signals), UserWarning)
        return
    measure, columns = recipe._chain()[-1], recipe._columns()
    problems = result.problems[:, : len(columns)]  # a standard error has no column of its own
    undefined = getattr(measure, "undefined", "nan")
    sentences = []
    for problem in np.unique(problems[problems > 0])[::-1]:
        affected = problems == problem
        series, column = np.unravel_index(affected.argmax(), affected.shape)
        cause = _cause(Problem(problem), recipe, signals.length_of(int(series)))
        sentences.append(
            f"{np.count_nonzero(affected):,} of {problems.size:,} values "
            f"{_outcome(Problem(problem), undefined)}, first at {signals.naming(series)}"
            f"column {columns[column]!r}: {cause}"
        )
    if signals.n_series > length * (1 if length < _SUSPICIOUSLY_SHORT else LOPSIDED):
        sentences.append(_axis_advice(signals))
    if undefined == "raise":
        raise ValueError(" ".join([*sentences, 'To go on regardless, pass undefined="nan".']))
    warn(" ".join(sentences))


def _axis_advice(signals: Signals) -> str:
    advice = (
        f"The input was read as {signals.n_series:,} series of {max(signals.lengths):,} "
        "sample(s). If time runs along another axis, give a function that axis, such as axis=0, or "
        "give a transformer the transpose."
    )
    if signals.is_tall_frame:
        advice += " If it does run along the rows, say so with axis=1."
    return advice


def _outcome(problem: Problem, undefined: str) -> str:
    if problem == Problem.IMPRECISE:
        return "are less precise than tol"
    if undefined == "raise":
        return "are undefined"
    if problem == Problem.NO_MATCH and undefined == "bound":
        return "are undefined and use the upper bound ln(n (n - 1) / 2)"
    return "are undefined and set to NaN"


def _cause(problem: Problem, recipe: Any, length: int) -> str:
    if problem == Problem.TOO_SHORT:
        return (
            f"the series is too short. Its length is {length:,}; {recipe._length_advice(length)}."
        )
    if problem == Problem.GAPS:
        return "its gaps leave fewer than two templates. Lower m or the scale, or drop the series."
    if problem == Problem.NOT_LEARNED:
        return "no training series had enough samples to learn the SD. Fit on longer series."
    if problem == Problem.IMPRECISE:
        return "the limit on draws was reached. Raise tol or n_templates."
    more = (
        "sample more templates" if hasattr(recipe._chain()[-1], "n_draws") else "use more samples"
    )
    return f"no two templates match at length m + 1. Raise r, lower m, or {more}."
