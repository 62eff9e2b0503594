"""What the functions across channels do with their signals."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from .._input import Signals, read_along
from .._input.view import View
from .function import compute
from .given import Given


def call_on_pair(kind: Any, arguments: Mapping[str, Any]) -> Any:
    """Like `call`, for the signals `u` and `v`, which become two channels."""
    given = Given.check(kind, {**arguments, "pairs": None})
    (u, shape), (v, other) = (read_along(arguments[name], arguments["axis"]) for name in "uv")
    if shape != other:
        raise ValueError(
            f"u and v must hold equally many signals, but apart from time their shapes are {shape} "
            f"and {other}. For the pairs among the channels of one array, use {kind.__name__}."
        )
    if len(u.views) == len(v.views) == 1:
        views = [_stack([u.views[0].read(), v.views[0].read()])]
    else:
        views = [_stack(pair) for pair in zip(_each_series(u), _each_series(v), strict=True)]
    return _compute(given, Signals(views, "channels", has_rows=bool(shape)), shape)


def call_on_channels(kind: Any, arguments: Mapping[str, Any]) -> Any:
    """Like `call`, but the last axis of `x` other than time holds channels that go together."""
    given = Given.check(kind, arguments)
    signals, shape = read_along(arguments["x"], arguments["axis"])
    if len(shape) == 1:  # what was read as rows is the channels of one row
        array, (rows, _, time) = signals.views[0].array, signals.views[0].axes
        whole = _stack(_each_series(signals)) if rows is None else View(array, (None, rows, time))
        signals = Signals([whole], "channels", has_rows=False)
    return _compute(given, signals, shape[:-1])


def _each_series(signals: Signals) -> list[np.ndarray]:
    return [series[np.newaxis] for view in signals.views for series in view.read()]


def _stack(channels: Any) -> View:
    """Arrays of shape (row, time) as the channels of those rows."""
    lengths = sorted({channel.shape[1] for channel in channels})
    if len(lengths) > 1:
        raise ValueError(
            f"Signals that are measured together must be equally long, but one has {lengths[0]:,} "
            f"samples and another {lengths[-1]:,}. Cut them to one length, or pad the shorter "
            'with NaN and pass nan_policy="omit".'
        )
    return View(np.stack(channels, axis=1), (0, 1, 2))


def _compute(given: Given, signals: Signals, shape: tuple[int, ...]) -> Any:
    values = compute(given, signals)
    return values.reshape(shape) if shape else values.item()
