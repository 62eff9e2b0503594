"""The warnings of a call, at most one of each kind, or its error."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

import numpy as np

from .._input import Signals
from .._input.mistakes import axis_advice, find_dead, may_be_transposed
from .._plan.outliers import first_outlier
from .._plan.plan import Plan
from .._plan.result import Problem, Result, Verdict
from .._warnings import SuspectEntropyWarning, UndefinedEntropyWarning, warn

Messages = dict[type[Warning], list[str]]
_held: ContextVar[Messages | None] = ContextVar("held", default=None)
_undefined: ContextVar[list[tuple[Any, np.ndarray]] | None] = ContextVar("undefined", default=None)


@contextmanager
def held_back() -> Iterator[Messages]:
    """Gather the messages of the calls in the block by their kind, and give no warning."""
    messages: Messages = {}
    token = _held.set(messages)
    try:
        yield messages
    finally:
        _held.reset(token)


def tell(message: str, category: type[Warning]) -> None:
    """Warn, unless warnings are being held back."""
    tell_all([message], category)


def tell_all(messages: Sequence[str], category: type[Warning]) -> None:
    """Give one warning for all the different messages, if there are any."""
    if not messages:
        return
    if (held := _held.get()) is None:
        warn(" ".join(dict.fromkeys(messages)), category)
    else:
        held.setdefault(category, []).extend(messages)


@contextmanager
def one_report() -> Iterator[None]:
    """Give one warning of each kind for all the calls in the block."""
    with held_back() as messages:
        yield
    for category, own in messages.items():
        tell_all(own, category)


@contextmanager
def watching() -> Iterator[list[tuple[Any, np.ndarray]]]:
    """Gather each transformer that gives NaN in the block, with a mask of those values."""
    seen: list[tuple[Any, np.ndarray]] = []
    token = _undefined.set(seen)
    try:
        yield seen
    finally:
        _undefined.reset(token)


def watched(transformer: Any, values: np.ndarray) -> np.ndarray:
    """The output of a transformer, which is shown to anyone who is `watching`."""
    if (seen := _undefined.get()) is not None and (is_undefined := np.isnan(values)).any():
        seen.append((transformer, is_undefined))
    return values


def report(plan: Plan, result: Result, signals: Signals) -> None:
    """Say how many values have each problem, which is the first, why, and what to change."""
    if (dead := _dead_among_measured(plan, signals)) is not None:
        dead = dead if signals.absent is None else dead & ~signals.absent
        result.doubt(plan.depend_on(dead), Problem.ROUNDING_NOISE)
    suspect = [*plan.notes, *signals.doubts]
    if not (np.count_nonzero(result.problems) or suspect or signals.looks_transposed):
        return
    if (has_outliers := result.problems == Problem.OUTLIERS).any():
        result.problems[has_outliers & plan.resists_outliers] = Problem.NONE
    undefined: list[str] = []
    refusal = ""
    for problem in map(Problem, np.unique(result.problems[result.problems > 0])[::-1]):
        for verdict, affected in _by_outcome(problem, result.problems == problem, plan):
            refusal = refusal or verdict.refusal
            (suspect if problem.is_doubt else undefined).append(
                f"{np.count_nonzero(affected):,} of {affected.size:,} values {verdict.outcome}, "
                f"first at {_first(problem, affected, plan, signals)}"
            )
    if undefined and (signals.looks_transposed or may_be_transposed(signals)):
        undefined.append(axis_advice(signals))
    if signals.looks_transposed:  # which explains all other doubts
        suspect = [] if undefined and signals.is_tall_frame else [axis_advice(signals)]
    if refusal:
        raise ValueError(" ".join([*undefined, refusal]))
    tell_all(suspect, SuspectEntropyWarning)
    tell_all(undefined, UndefinedEntropyWarning)


def _dead_among_measured(plan: Plan, signals: Signals) -> np.ndarray | None:
    """An auxiliary channel has a unit of its own, so it is no yardstick for the others."""
    if not plan.auxiliary:
        return find_dead(signals)
    measured = sorted(set(range(signals.n_channels)) - set(plan.auxiliary))
    if (found := find_dead(signals.only(tuple(measured)))) is None:
        return None
    dead = np.zeros((signals.n_rows, signals.n_channels), bool)
    dead[:, measured] = found
    return dead


def _by_outcome(
    problem: Problem, affected: np.ndarray, plan: Plan
) -> Iterator[tuple[Verdict, np.ndarray]]:
    """Measures differ in what they give for a problem. Each such outcome, with its values."""
    outputs: dict[Verdict, list[int]] = {}
    for output in np.flatnonzero(affected.any(axis=0)).tolist():
        verdict = plan.locate(output)[1].source.verdict(problem)
        outputs.setdefault(verdict._replace(cause=""), []).append(output)
    for verdict, own in outputs.items():
        yield verdict, affected & np.isin(np.arange(len(plan)), own)


def _first(problem: Problem, affected: np.ndarray, plan: Plan, signals: Signals) -> str:
    """Where the first affected value is, the cause, and the remedy."""
    row, output = divmod(int(affected.argmax()), len(plan))
    channel, column = plan.locate(output)
    channels = column.named if channel is None else [channel]
    place = f"{signals.naming.place(row, *channels)}column {column.meaning.name!r}"
    if problem == Problem.OUTLIERS:
        place += _show_outlier(row, column.channels if channel is None else [channel], signals)
    if problem != Problem.TOO_SHORT:
        return f"{place}: {column.source.verdict(problem).cause}"
    length = signals.length_of(row * signals.n_channels + (channel or 0))
    advice = plan.step.keep([int(plan.outputs[output, 1])]).length_advice(length)
    return f"{place}: the series is too short. Its length is {length:,}; {advice}."


def _show_outlier(row: int, channels: Sequence[int], signals: Signals) -> str:
    for channel in channels:
        if found := first_outlier(signals.stream(row * signals.n_channels + channel, "omit")):
            own = signals.naming.place(row, channel) if len(channels) > 1 else ""
            return f", where {own}sample {found[0]:,} is {found[1]:g}"
    return ""
