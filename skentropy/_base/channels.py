"""What the functions across channels do with their signals."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from .._input import Signals, read_along
from .._input.mistakes import looks_transposed
from .._input.view import View
from .function import compute_one_column
from .given import Given


def call_on_pair(kind: Any, arguments: Mapping[str, Any]) -> Any:
    """Like `call`, for the signals `u` and `v`, which become two channels."""
    given = Given.check(kind, {**arguments, "pairs": None})
    (u, shape), (v, other) = (_read(name, given, arguments) for name in "uv")
    if shape != other:
        raise ValueError(
            f"u and v must hold equally many signals, but apart from time their shapes are {shape} "
            f"and {other}. For the pairs among the channels of one array, use {kind.__name__}."
        )
    if len(u.views) == len(v.views) == 1:
        views = [_stack([u.views[0].read(), v.views[0].read()])]
    else:
        views = [_stack(pair) for pair in zip(_each_series(u), _each_series(v), strict=True)]
    return compute_one_column(given, _regrouped(views, bool(shape), u, v), shape)


def call_on_channels(kind: Any, arguments: Mapping[str, Any]) -> Any:
    """Like `call`, but the last axis of `x` other than time holds channels that go together."""
    given = Given.check(kind, arguments)
    signals, shape = _read("x", given, arguments)
    if len(shape) == 1:  # what was read as rows is the channels of one row
        array, (rows, _, time) = signals.views[0].array, signals.views[0].axes
        whole = _stack(_each_series(signals)) if rows is None else View(array, (None, rows, time))
        signals = _regrouped([whole], False, signals)
        signals.looks_transposed |= arguments["axis"] == -1 and looks_transposed(signals, None)
    return compute_one_column(given, signals, shape[:-1])


def _read(name: str, given: Given, arguments: Mapping[str, Any]) -> tuple[Signals, tuple[int, ...]]:
    signals, shape = read_along(arguments[name], arguments["axis"], given.nan_policy)
    return signals.under(given.nan_policy), shape


def _regrouped(views: list[View], has_rows: bool, *sources: Signals) -> Signals:
    """The series of `sources` as rows of channels, with the doubts that reading them raised."""
    signals = Signals(views, "channels", has_rows)
    for source in sources:
        signals.looks_transposed |= source.looks_transposed
        signals.is_tall_frame |= source.is_tall_frame
        for message in source.doubts:
            signals.doubt(message)
    return signals


def _each_series(signals: Signals) -> list[np.ndarray]:
    return [series[np.newaxis] for view in signals.views for series in view.read()]


def _stack(channels: Sequence[np.ndarray]) -> View:
    """Arrays of shape (row, time) as the channels of those rows."""
    lengths = sorted({channel.shape[1] for channel in channels})
    if len(lengths) > 1:
        raise ValueError(
            f"Signals that are measured together must be equally long, but one has {lengths[0]:,} "
            f"samples and another {lengths[-1]:,}. Cut them to one length, or pad the shorter "
            'with NaN and pass nan_policy="omit".'
        )
    return View(np.stack(channels, axis=1), (0, 1, 2))
