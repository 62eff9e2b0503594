"""What every function does: fit and transform, with the axes other than time kept."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from .._engine.report import report
from .._engine.run import run
from .._input import Signals, read_along
from .._input.setups import contradicted_rate
from .._plan.context import Context
from .given import Given
from .planning import learn, plan_for


def call(kind: Any, arguments: Mapping[str, Any]) -> Any:
    """A float for one signal, or else an array. `arguments` has `x`, `axis` and those of `kind`."""
    given = Given.check(kind, arguments)
    signals, shape = read_along(arguments["x"], arguments["axis"], arguments["nan_policy"])
    return compute_one_column(given, signals, shape)


def call_for_columns(given: Given, x: Any, axis: Any) -> np.ndarray:
    """An array with the shape of `x`, but with a last axis of columns in place of time."""
    signals, shape = read_along(x, axis, given.arguments["nan_policy"])
    return _compute(given, signals).reshape(*shape, -1)


def compute_one_column(given: Given, signals: Signals, shape: tuple[int, ...]) -> Any:
    """An array of this shape, or a float if it has no axis."""
    values = _compute(given, signals)
    return values.reshape(shape) if shape else values.item()


def _compute(given: Given, signals: Signals) -> np.ndarray:
    """A row of outputs for each row of the input."""
    settings = given.settings()
    signals = signals.under(settings.nan_policy)
    context = Context.of(signals, None, settings.nan_policy)
    if signals.sfreq:
        signals.doubt(contradicted_rate(given.rates(), signals.sfreq, "x"))
    plan = plan_for(given, context, learn(given, context, signals))
    result = run(plan, signals, settings, given.label)
    report(plan, result, signals)
    return result.values
