"""Signs that the input is not what the user thinks it is."""

import re
from typing import Any

import numpy as np

from .numbers import library_of
from .signals import Signals
from .view import ALL, View

LOPSIDED = 8  # this many times more series than samples suggests a wrong time axis
_FEW_CHANNELS, _MANY_CHANNELS = 32, 64  # a row this short is more likely a row of channels
_MANY_ROWS = 200
_TIME_NAME = re.compile(r"time|date|stamp|^t$|^sec|^sample", re.IGNORECASE)
_PROBED_ROWS = 24
_TINY, _TINIER = 1e-7, 1e-12  # swings beside the steps of the neighbours
_BELOW_ANY_SENSOR = 2e-14  # MEG in tesla has the smallest numbers in use, and varies by more


def axis_advice(signals: Signals) -> str:
    return (
        f"The input was read as {signals.n_series:,} series of {max(signals.lengths):,} "
        "sample(s). If time runs along another axis, give a function that axis, such as axis=0, or "
        "give a transformer the transpose; make_windows and over_time take a table with time down "
        "its rows. If the axis is right, say so with axis=1, or give a transformer a list of rows."
    )


def may_be_transposed(signals: Signals) -> bool:
    """Whether the shape is worth a hint, once values have turned out to be undefined."""
    length = max(signals.lengths)
    return signals.n_channels > length or signals.n_rows > length < _MANY_CHANNELS


def looks_transposed(signals: Signals, frame: Any) -> bool:
    """Whether the shape alone is reason to warn. `frame` is the input if that is a DataFrame."""
    length, n_rows = max(signals.lengths), signals.n_rows
    if signals.layout == "channels":
        return signals.n_channels > length * (2 if length <= _FEW_CHANNELS else LOPSIDED)
    if signals.layout != "table" or length > _MANY_CHANNELS or n_rows <= length:
        return False
    is_narrow = length <= _FEW_CHANNELS and n_rows > max(LOPSIDED * length, _MANY_ROWS)
    return is_narrow or (library_of(frame) == "pandas" and _is_time(frame.index))


def _is_time(index: Any) -> bool:
    last = index.get_level_values(-1)
    is_stamps = last.dtype.kind in "mM" or str(last.dtype).startswith("period")
    return is_stamps or bool(_TIME_NAME.search(str(last.name)))


def stray_columns(frame: Any, values: np.ndarray) -> str | None:
    """A note on the columns of a table that count its rows or tell their time, if it has any."""
    labels = list(frame.columns)
    unnamed = [i for i, label in enumerate(labels[:3]) if str(label).startswith("Unnamed: ")]
    stray = unnamed if len(unnamed) < min(len(labels), 3) else []
    if len(values) >= _PROBED_ROWS // 2:
        probe = values[:: max(len(values) // _PROBED_ROWS, 1)]
        rising = np.flatnonzero((probe[1:] >= probe[:-1]).all(axis=0) & (probe[-1] > probe[0]))
        if len(rising) <= min(3, len(labels) - 1):  # if more rise, the rows are sorted or drift
            stray += [i for i in rising.tolist() if _keeps_rising(values[:, i])]
    if not stray:
        return None
    names = " and ".join(repr(labels[i]) for i in sorted(set(stray)))
    return (
        f"Column {names} looks like a saved index, a clock or a counter, but was taken for part of "
        "the signal. Drop it, or make it the index."
    )


def _keeps_rising(column: np.ndarray) -> bool:
    rises = np.count_nonzero(column[1:] > column[:-1])
    return bool((column[1:] >= column[:-1]).all() and rises >= _PROBED_ROWS // 3)


def find_dead(signals: Signals) -> np.ndarray | None:
    """A mask of the (row, channel) that vary by next to nothing beside their neighbours, if any do.

    A high pass leaves such noise of a constant. The neighbours are the other channels of the row,
    or else the other rows. Only NumPy arrays are looked at, and at first only three samples each.
    """
    if signals.n_series < 2 or not all(map(_can_probe, signals.views)):
        return None
    with np.errstate(all="ignore"):
        probes = np.concatenate([_probe(view) for view in signals.views], axis=1, dtype=np.float64)
        steps = np.abs(probes[1] - probes[0]) + np.abs(probes[2] - probes[0])
        if steps.min() >= 2 * max(_BELOW_ANY_SENSOR, _TINIER * steps.max()):
            return None  # the usual case: no row's limit for `candidates` is above this one
        steps = steps.reshape(-1, signals.n_channels if signals.n_channels > 1 else len(steps))
        largest = np.fmax.reduce(steps, axis=1, keepdims=True)
        beneath_any = np.minimum(_TINY * largest, _BELOW_ANY_SENSOR)
        candidates = np.flatnonzero(steps < 2 * np.maximum(beneath_any, _TINIER * largest))
        if not candidates.size:
            return None
        swings = np.full(steps.shape, np.inf)
        swings.flat[candidates] = [_swing(signals, number) for number in candidates.tolist()]
        usual = np.median(np.nan_to_num(steps), axis=1, keepdims=True)
        # Channels in another unit are as small, but come in numbers.
        lone = swings < _TINIER * usual
        lone &= 3 * lone.sum(axis=1, keepdims=True) <= lone.shape[1]
        dead = (swings > 0) & (lone | (swings < beneath_any))
    return dead.reshape(signals.n_rows, -1) if dead.any() else None


def _can_probe(view: View) -> bool:
    return isinstance(view.array, np.ndarray) and view.may_have_gaps and view.shape[2] >= 16


def _probe(view: View) -> np.ndarray:
    """Three samples from the middle of each series, as (sample, series)."""
    middle = view.shape[2] // 2
    return view.select(ALL, ALL, slice(middle, middle + 7)).read().T[::3]


def _swing(signals: Signals, number: int) -> float:
    """How far a series moves in ten usual steps. Its range would include a filter's transient."""
    steps = np.abs(np.diff(np.asarray(signals.stream(number, "omit").view.line(ALL), np.float64)))
    return 10 * float(np.nansum(steps) / np.count_nonzero(steps >= 0))
