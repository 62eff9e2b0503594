"""Which axis or item of a container is what."""

from numbers import Integral, Real
from typing import Any

import numpy as np

from .._arguments import ArgumentError
from . import mne_objects
from .labelled import LabelledWindows
from .mistakes import LOPSIDED, looks_transposed, stray_columns
from .numbers import as_numbers, frame_columns, is_column, is_frame, is_sequence, library_of
from .signals import Signals
from .view import Axes, View, load

# Those of the rows, the channels and time, by the number of axes and the place of time.
_AXES: dict[int, list[Axes]] = {
    1: [(None, None, 0)],
    2: [(1, None, 0), (0, None, 1)],
    3: [(1, 2, 0), (0, 2, 1), (0, 1, 2)],
}


def read_rows(X: Any, function: str | None = None) -> Signals:
    """The input of a transformer, unless it has been read already.

    `function` is the one to suggest for a single signal.
    """
    if isinstance(X, Signals):
        return X
    items = _items_of(X)
    signals = _from_rows(X, function) if items is None else _from_items(X, items)
    signals.source = X
    if isinstance(X, LabelledWindows):
        signals.name, signals.channel_names = X.name, X.channel_names
        signals.sfreq, signals.index = X.sfreq, X.starts
        signals.looks_transposed = False
    elif library_of(X) == "pandas":
        signals.index = getattr(X, "index", None)
    return signals


def _from_rows(X: Any, function: str | None) -> Signals:
    array = _checked(as_numbers(X, "X"), "X")
    if len(array.shape) < 2:
        instead = f", or call {function}(x), which takes one signal" if function else ""
        raise ValueError(
            f"X must hold one signal per row, but it is {len(array.shape)}-D. Reshape your data "
            f"with x.reshape(1, -1) if it is a single signal{instead}."
        )
    if len(array.shape) > 3:
        raise ValueError(
            f"X is {len(array.shape)}-D, with shape {array.shape}. Reshape it to 2-D (series, "
            "time) or 3-D (series, channel, time)."
        )
    signals = _from_array(X, array, len(array.shape) - 1)
    signals.looks_transposed = looks_transposed(signals, X)
    return signals


def read_along(x: Any, axis: Any, nan_policy: str = "raise") -> tuple[Signals, tuple[int, ...]]:
    """The input of a function, and the shape of its axes other than time."""
    if type(axis) is not int and (isinstance(axis, bool) or not isinstance(axis, Integral)):
        raise ArgumentError(f"axis must be an integer, that of the time axis; got axis={axis!r}.")
    is_numbers = type(x) is np.ndarray and x.dtype.kind in "biuf"
    items = None if is_numbers else _items_of(x)
    if items is not None:
        arrays = _item_arrays(items)
        if axis in (-1, len(arrays[0].shape)):
            return _from_items(x, items, arrays), (len(arrays), *arrays[0].shape[:-1])
        if len({array.shape for array in arrays}) > 1:
            raise ArgumentError(f"Series of different lengths need axis=-1; got axis={axis}.")
        x = np.stack([load(array) for array in arrays])
    array = x if is_numbers else as_numbers(x, "x")
    if 0 in array.shape:
        is_empty_bin = len(array.shape) == 1 and nan_policy != "raise"  # as `resample` makes them
        array = np.array([np.nan]) if is_empty_bin else _checked(array, "x")
    sizes = tuple(array.shape)
    ndim = len(sizes)
    if ndim == 0:
        raise ValueError(f"x must be a signal, such as an array or a list of numbers; got {x!r}.")
    if not -ndim <= int(axis) < ndim:
        raise ArgumentError(f"axis must be from {-ndim} to {ndim - 1} for this x; got axis={axis}.")
    time = int(axis) % ndim
    shape = sizes[:time] + sizes[time + 1 :]
    if ndim > 3:
        array = np.moveaxis(load(array), time, -1).reshape(-1, shape[-1], array.shape[time])
        time = 2
    signals = _from_array(x, array, time)
    if shape and axis == -1:
        signals.is_tall_frame = is_frame(x) and shape[0] > LOPSIDED * array.shape[1]
        signals.looks_transposed = signals.is_tall_frame or looks_transposed(signals, x)
    return signals, shape


def as_signal(x: Any, name: str) -> np.ndarray:
    """One signal in memory, which may be empty; a number is a signal of one sample."""
    array = np.atleast_1d(load(as_numbers(x, name)))
    if array.ndim != 1:
        raise ValueError(
            f"{name} must be one signal, with time as its only axis, but it has shape "
            f"{array.shape}. Pass one row or column at a time."
        )
    return array


def _checked(array: Any, name: str) -> Any:
    if 0 in array.shape:
        what = "feature(s)" if array.shape[0] else "sample(s)"
        raise ValueError(
            f"{name} is empty: it has 0 {what} (shape={tuple(array.shape)}) while a minimum of 1 "
            "is required. Pass at least one signal, and drop signals that have no samples."
        )
    return array


def _from_array(source: Any, array: Any, time: int) -> Signals:
    axes = _AXES[len(array.shape)][time]
    layout = "table" if axes[1] is None else "channels"
    signals = Signals([View(array, axes)], layout, has_rows=axes[0] is not None)
    if source is array:
        return signals
    if library_of(source) == "mne":
        mne_objects.describe(signals, [source])
    elif is_frame(source):
        signals.doubt(stray_columns(source, array))
    signals.sfreq = _rate_of(source) or signals.sfreq
    return signals


def _rate_of(source: Any) -> float | None:
    """The rate that `make_windows`, or the user, has noted on a pandas object."""
    noted = getattr(source, "attrs", {}).get("sfreq") if library_of(source) == "pandas" else None
    return float(noted) if isinstance(noted, Real) and 0 < float(noted) < np.inf else None


def _items_of(X: Any) -> list[Any] | None:
    """The recordings of a container that holds one per item; None for any other."""
    if is_frame(X):
        is_nested = 0 not in X.shape and any(map(is_sequence, _first_cells(X)))
        return _nested_rows(X) if is_nested else None
    is_objects = isinstance(X, np.ndarray) and X.dtype == object and X.ndim == 1
    if not (is_column(X) or is_objects or isinstance(X, list | tuple)):
        return None
    if not is_sequence(next((item for item in X if not _is_missing(item)), None)):
        return None
    items = list(X)
    is_table = isinstance(X, list | tuple) and all(
        isinstance(item, list | tuple)
        and len(item) == len(items[0])
        and not is_sequence(next(iter(item), None))
        for item in items
    )
    return None if is_table else items


def _is_missing(item: Any) -> bool:
    return item is None or (isinstance(item, float) and np.isnan(item))


def _first_cells(frame: Any) -> Any:
    """The first cell of each column that could hold series."""
    if library_of(frame) == "polars":
        return frame.row(0)
    return frame.iloc[:1].select_dtypes(exclude="number").to_numpy().ravel()


def _nested_rows(frame: Any) -> list[Any]:
    """The rows of a frame that has a series in each cell, and a channel in each column."""
    columns: list[list[np.ndarray]] = []
    for label, column in frame_columns(frame):
        cells = list(column)
        if all(type(c) is np.ndarray and c.ndim == 1 and c.dtype.kind in "biuf" for c in cells):
            columns.append(cells)  # as from make_windows; there can be millions
            continue
        if not all(map(is_sequence, cells)):
            raise ValueError(
                f"Column {label!r} does not hold a series in every cell, as another column does. "
                "Drop it or its empty rows, or choose the columns with a ColumnTransformer."
            )
        columns.append([as_signal(cell, f"column {label!r}") for cell in cells])
    return [list(cells) for cells in zip(*columns, strict=True)]


def _item_arrays(items: list[Any]) -> list[Any]:
    arrays: list[Any] = []
    for row, item in enumerate(items):
        array = _checked(as_numbers(item, f"row {row}"), f"Row {row}")
        if library_of(item) == "mne" and array.shape[:-2] == (1,):
            array = array[0]  # cross-validation splits Epochs into a list of single epochs
        if not 1 <= len(array.shape) <= 2:
            raise ValueError(
                f"Row {row} is {len(array.shape)}-D, with shape {array.shape}. Each item must be "
                "a series, or an array of shape (channel, time)."
            )
        if arrays and array.shape[:-1] != arrays[0].shape[:-1]:
            raise ValueError(
                f"Row {row} has shape {array.shape}, but row 0 has {arrays[0].shape}. All rows "
                "need the same channels, with time along the last axis."
            )
        arrays.append(array)
    return arrays


def _from_items(source: Any, items: list[Any], arrays: list[Any] | None = None) -> Signals:
    arrays = arrays or _item_arrays(items)
    has_channels = len(arrays[0].shape) == 2
    axes: Axes = (None, 0, 1) if has_channels else (None, None, 0)
    signals = Signals([View(a, axes) for a in arrays], "channels" if has_channels else "series")
    signals.sfreq = _rate_of(source)
    signals.looks_transposed = looks_transposed(signals, None)
    if all(library_of(item) == "mne" for item in items):
        mne_objects.describe(signals, items)
    elif is_frame(source) and all(isinstance(name, str) for name in source.columns):
        signals.channel_names = tuple(source.columns)
    return signals
