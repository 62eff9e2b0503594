"""The warnings of a call, at most one of each kind, or its error."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

import numpy as np

from .._input import Signals
from .._input.mistakes import axis_advice, find_dead, may_be_transposed
from .._plan.plan import Plan
from .._plan.result import Problem, Result
from .._warnings import SuspectEntropyWarning, UndefinedEntropyWarning, warn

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


@contextmanager
def one_report() -> Iterator[None]:
    """Give one warning of each kind for all the calls in the block."""
    with held_back() as messages:
        yield
    for category, own in messages.items():
        tell(" ".join(dict.fromkeys(own)), category)


def report(plan: Plan, result: Result, signals: Signals) -> None:
    """Say how many values have each problem, which is the first, why, and what to change."""
    if (dead := find_dead(signals)) is not None:
        result.doubt(plan.depend_on(dead), Problem.ROUNDING_NOISE)
    if not (np.count_nonzero(result.problems) or signals.doubts or signals.looks_transposed):
        return
    undefined: list[str] = []
    suspect = list(signals.doubts)
    must_raise = False
    for problem in map(Problem, np.unique(result.problems[result.problems > 0])[::-1]):
        affected = result.problems == problem
        outputs = np.flatnonzero(affected.any(axis=0)).tolist()
        modes = {plan.describe(output)[1].measure.undefined for output in outputs}
        must_raise |= "raise" in modes and not problem.is_doubt
        (suspect if problem.is_doubt else undefined).append(
            f"{np.count_nonzero(affected):,} of {affected.size:,} values "
            f"{_outcome(problem, modes)}, first at {_first(problem, affected, plan, signals)}"
        )
    if undefined and (signals.looks_transposed or may_be_transposed(signals)):
        undefined.append(axis_advice(signals))
    if signals.looks_transposed:  # which explains all other doubts
        suspect = [] if undefined and signals.is_tall_frame else [axis_advice(signals)]
    if must_raise:
        raise ValueError(" ".join([*undefined, 'To go on regardless, pass undefined="nan".']))
    if suspect:
        tell(" ".join(suspect), SuspectEntropyWarning)
    if undefined:
        tell(" ".join(undefined), UndefinedEntropyWarning)


def _outcome(problem: Problem, modes: set[str]) -> str:
    """`modes` holds the argument `undefined` of each measure that has the problem."""
    if problem.is_doubt:
        return "probably say nothing about the signal"
    if problem == Problem.IMPRECISE:
        return "are less precise than tol"
    if "raise" in modes:
        return "are undefined"
    if problem == Problem.UNDEFINED and "bound" in modes:
        bound = "use the upper bound, the log of the number of pairs of templates"
        return f"are undefined and {bound}" + ", or NaN" * (len(modes) > 1)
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
