"""From checked arguments to a plan, with the values that `fit` learns on the way."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np
from sklearn.exceptions import NotFittedError

from .._engine.run import run
from .._input import Signals
from .._plan.context import Context
from .._plan.plan import Plan
from .._plan.step import Step
from .._plan.unknown import Unknown, fill_in, find_unknowns
from .given import Given


def learn(given: Given, context: Context, signals: Signals) -> dict[str, Any]:
    """The fitted attributes, by name."""

    def run_step(step: Step) -> np.ndarray:
        plan = Plan.whole(step, context.n_channels)
        result = run(plan, signals, given.settings(), f"{given.label}.fit")
        return result.values.reshape(signals.n_rows, context.n_channels, -1)

    asked = _with_unknowns(given, context)[1]
    return {kind.attribute: kind.learn(own, signals, run_step) for kind, own in asked.items()}


def plan_for(given: Given, context: Context, fitted: Mapping[str, Any]) -> Plan:
    """The plan for these fitted attributes. It is built once, so a call on one signal is cheap."""
    answers: list[tuple[Unknown, Any]] = []
    for kind, asked in _with_unknowns(given, context)[1].items():
        stored = fitted.get(kind.attribute)
        found = () if stored is None else kind.recall(stored, context.n_channels)
        if len(found) != len(asked):
            raise NotFittedError("The parameters have changed since fit. Call fit again.")
        answers += zip(asked, found, strict=True)
    return _filled_in(given, context, tuple(answers))


@lru_cache(maxsize=256)
def _with_unknowns(given: Given, context: Context) -> tuple[Step, dict[type[Unknown], list]]:
    """The step, and what it still needs from `fit`, by kind."""
    step = given.build(context)
    asked: dict[type[Unknown], list] = {}
    for unknown in dict.fromkeys(find_unknowns(step)):
        asked.setdefault(type(unknown), []).append(unknown)
    return step, asked


@lru_cache(maxsize=256)
def _filled_in(given: Given, context: Context, answers: tuple[tuple[Unknown, Any], ...]) -> Plan:
    step = _with_unknowns(given, context)[0]
    return Plan.whole(fill_in(step, dict(answers)) if answers else step, context.n_channels)
