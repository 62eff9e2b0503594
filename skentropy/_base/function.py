"""What every function does: fit and transform, with the axes other than time kept."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from .._engine.report import report
from .._engine.run import run
from .._input import Signals, read_along
from .given import Given, draft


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
    names = signals.channel_names
    own = draft(given, signals.n_channels, tuple(names) if names else None, signals.sfreq, None)
    signals = signals.under(own.settings.nan_policy)
    plan = own.plan(own.learn(signals, given.label))
    result = run(plan, signals, own.settings, given.label)
    report(plan, result, signals)
    return result.values
