"""The warnings of a call, at most one of each kind, or its error."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

import numpy as np

from .._input import Signals
from .._input.signals import LOPSIDED
from .._plan.plan import Plan
from .._plan.result import Problem, Result
from .._warnings import SuspectEntropyWarning, UndefinedEntropyWarning, warn

_SUSPICIOUSLY_SHORT = 64

_Messages = dict[type[Warning], list[str]]
_held: ContextVar[_Messages | None] = ContextVar("held", default=None)


@contextmanager
def held_back() -> Iterator[_Messages]:
    """Gather the messages of the calls in the block by their kind, and give no warning."""
    messages: _Messages = {}
    token = _held.set(messages)
    try:
        yield messages
    finally:
        _held.reset(token)


def tell(message: str, category: type[Warning]) -> None:
    """Warn, unless warnings are being held back."""
    messages = _held.get()
    if messages is None:
        warn(message, category)
    else:
        messages.setdefault(category, []).append(message)


def report(plan: Plan, result: Result, signals: Signals) -> None:
    """Say how many values have each problem, which is the first, why, and what to change."""
    length = max(signals.lengths)
    undefined: list[str] = []
    suspect: list[str] = []
    if np.count_nonzero(result.problems):
        must_raise = False
        for problem in map(Problem, np.unique(result.problems[result.problems > 0])[::-1]):
            affected = result.problems == problem
            outputs = np.flatnonzero(affected.any(axis=0)).tolist()
            modes = {plan.describe(output)[1].measure.undefined for output in outputs}
            must_raise |= "raise" in modes and not problem.is_doubt
            sentence = (
                f"{np.count_nonzero(affected):,} of {affected.size:,} values "
                f"{_outcome(problem, modes)}, first at {_first(problem, affected, plan, signals)}"
            )
            (suspect if problem.is_doubt else undefined).append(sentence)
        if undefined and signals.n_series > length * (
            1 if length < _SUSPICIOUSLY_SHORT else LOPSIDED
        ):
            undefined.append(_axis_advice(signals))
        if must_raise:
            raise ValueError(" ".join([*undefined, 'To go on regardless, pass undefined="nan".']))
    if not undefined and (signals.is_tall_frame or signals.n_channels > LOPSIDED * length):
        suspect = [_axis_advice(signals)]
    if undefined:
        tell(" ".join(undefined), UndefinedEntropyWarning)
    if suspect:
        tell(" ".join(suspect), SuspectEntropyWarning)


def _axis_advice(signals: Signals) -> str:
    advice = (
        f"The input was read as {signals.n_series:,} series of {max(signals.lengths):,} "
        "sample(s). If time runs along another axis, give a function that axis, such as axis=0, or "
        "give a transformer the transpose."
    )
    if signals.is_tall_frame:
        advice += " If it does run along the rows, say so with axis=1."
    return advice


def _outcome(problem: Problem, modes: set[str]) -> str:
    """`modes` holds the argument `undefined` of each measure that has the problem."""
    if problem.is_doubt:
        return "probably say nothing about the signal"
    if problem == Problem.IMPRECISE:
        return "are less precise than tol"
    if "raise" in modes:
        return "are undefined"
    if problem == Problem.UNDEFINED and "bound" in modes:
        return "are undefined and use the upper bound ln(n (n - 1) / 2)" + " or NaN" * (
            len(modes) > 1
        )
    return "are undefined and set to NaN"


def _first(problem: Problem, affected: np.ndarray, plan: Plan, signals: Signals) -> str:
    """Where the first affected value is, the cause, and the remedy."""
    row, output = divmod(int(affected.argmax()), len(plan))
    channel, column = plan.describe(output)
    place = signals.naming.place(row, channel)
    if column.names_channels:
        place += f"channels {' and '.join(map(str, column.channels))}, "
    if problem != Problem.TOO_SHORT:
        return f"{place}column {column.name!r}: {column.measure.explain(problem)}"
    length = signals.length_of(row * signals.n_channels + (channel or 0))
    advice = plan.step.keep([int(plan.outputs[output, 1])]).length_advice(length)
    return (
        f"{place}column {column.name!r}: the series is too short. Its length is {length:,}; "
        f"{advice}."
    )
