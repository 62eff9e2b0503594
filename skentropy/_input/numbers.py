"""Containers to arrays of real numbers. Stored arrays are checked, but left where they are."""

import math
from functools import lru_cache
from typing import Any

import numpy as np
from scipy import sparse

from .text import explain_text
from .view import load

DROP_OR_CONVERT = (
    "Drop labels, names and time stamps, and convert text or durations that stand for numbers."
)
_NOT_NUMBERS = {"M": "dates", "m": "durations"}
_NOT_SIGNALS = {
    ("LazyFrame",): "Call its collect() first.",
    ("Dataset", "DataTree"): "Pass one of its variables, or its to_dataarray().",
    ("BaseGroupBy", "GroupBy", "BaseWindow"): (
        "Pass a function to its apply(), such as apply(sample_entropy), or give the table itself "
        "to make_windows or over_time, with by= for its id column."
    ),
}


def library_of(value: Any) -> str:
    """Which known library a container comes from, found without importing any."""
    kind: Any = type(value)
    return _library_of_type(kind)


@lru_cache(maxsize=256)
def _library_of_type(kind: type) -> str:
    found = {base.__module__.partition(".")[0] for base in kind.__mro__}
    return next((name for name in ("pandas", "polars", "mne", "xarray") if name in found), "")


def is_frame(value: Any) -> bool:
    return library_of(value) in ("pandas", "polars") and _is_a(value, "DataFrame")


def is_column(value: Any) -> bool:
    """Whether it is a Series, an Index or an array of pandas or polars."""
    return library_of(value) in ("pandas", "polars") and _is_a(
        value, "Series", "Index", "ExtensionArray"
    )


def _is_a(value: Any, *names: str) -> bool:
    """Asked by name, since a lazy or grouped frame answers for any attribute, or computes it."""
    return any(base.__name__ in names for base in type(value).__mro__)


def is_sequence(value: Any) -> bool:
    """Whether an element of a container is itself a series."""
    return (
        isinstance(value, list | tuple | range)
        or len(getattr(value, "shape", ())) > 0
        or library_of(value) == "mne"
    )


def as_numbers(value: Any, name: str) -> Any:
    """An array of real numbers with NaN for what is missing. `name` names it in errors."""
    if type(value) is not np.ndarray:
        value = _as_array(value, name)
    kind = value.dtype.kind
    if kind == "O":
        return _from_objects(np.asarray(value), name)
    if kind in "UST":
        raise _text(np.asarray(value), name)
    if kind == "c":
        raise ValueError(
            f"Complex data not supported: {name} is complex. Pass its real part or its magnitude."
        )
    if kind not in "biuf":
        raise _not_numbers(name, _NOT_NUMBERS.get(kind, f"values of type {value.dtype}"))
    if math.isnan(sum(value.shape)):
        raise ValueError(f"The shape of {name} is unknown. Call its compute_chunk_sizes() first.")
    return value


def _not_numbers(name: str, found: str, advice: str = DROP_OR_CONVERT) -> ValueError:
    subject = name[0].upper() + name[1:]
    return ValueError(f"{subject} holds {found}, but a signal must be numbers. {advice}")


def _text(cells: np.ndarray, name: str) -> ValueError:
    fact, remedy = explain_text(cells)
    return _not_numbers(name, "text", f"{fact} {remedy}" if remedy else f"{DROP_OR_CONVERT} {fact}")


def _as_array(value: Any, name: str) -> Any:
    library = library_of(value)
    if sparse.issparse(value):
        raise TypeError(f"Signals must be dense, but {name} is sparse. Call its toarray() first.")
    if library == "mne" and hasattr(value, "get_data"):
        # Epochs, unlike other containers, can spare a copy, and old versions warn unless told.
        return value.get_data(copy=False) if hasattr(value, "events") else value.get_data()
    if library == "xarray" and not _is_a(value, "Dataset", "DataTree"):
        # Its data would be loaded whole from a file. Its variable can be read a slice at a time.
        return value.data if value.chunks or not value.shape else getattr(value, "variable", value)
    if is_frame(value):
        return _from_frame(value, library)
    if is_column(value):
        return _from_column(value, name)
    for kinds, remedy in _NOT_SIGNALS.items():
        if library and _is_a(value, *kinds):
            raise TypeError(f"{name} is a {type(value).__name__}, which holds no array. {remedy}")
    if isinstance(value, np.ndarray):
        return load(value) if value.dtype.kind in "biuf" else np.ma.filled(value, None)
    is_stored = isinstance(getattr(value, "dtype", None), np.dtype) and hasattr(value, "shape")
    if is_stored and hasattr(value, "__getitem__") and value.shape:
        return value
    if isinstance(value, list | tuple) and any(map(np.ma.isMaskedArray, value)):
        value = [load(item) for item in value]
    try:
        return np.asarray(value)
    except ValueError as error:
        raise ValueError(
            f"The parts of {name} have different lengths. The channels of one recording must be "
            "equally long: pad the shorter ones with NaN."
        ) from error


def _from_objects(objects: np.ndarray, name: str) -> np.ndarray:
    import pandas as pd

    for kind in set(map(type, objects.flat)):
        if issubclass(kind, str | bytes):
            raise _text(objects, name)
        if hasattr(kind, "isoformat") or issubclass(kind, np.datetime64 | np.timedelta64):
            raise _not_numbers(name, "dates")
        if issubclass(kind, complex | np.complexfloating):
            return as_numbers(np.zeros(1, complex), name)
    try:
        return np.where(pd.isna(objects), np.nan, objects).astype(np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        refusal = TypeError if isinstance(error, TypeError) else ValueError
        raise refusal(f"Pass arrays or lists of numbers; {name} holds others: {error}") from error


def _from_column(column: Any, name: str) -> np.ndarray:
    kind = column.dtype
    if str(kind).lower().startswith(("categor", "enum")):
        raise _not_numbers(name, "labels")
    if library_of(column) == "polars":
        return as_numbers((column.cast(float) if kind.is_numeric() else column).to_numpy(), name)
    if not isinstance(kind, np.dtype) and kind.kind in "biuf":
        return column.to_numpy(np.float64, na_value=np.nan)
    return as_numbers(np.asarray(column), name)


def frame_columns(frame: Any) -> list[tuple[Any, Any]]:
    """The name and the values of each column."""
    if library_of(frame) == "pandas":
        return list(frame.items())
    return [(column.name, column) for column in frame.get_columns()]


def _from_frame(frame: Any, library: str) -> np.ndarray:
    kinds = set(frame.dtypes)
    if library == "pandas" and all(isinstance(k, np.dtype) and k.kind in "iuf" for k in kinds):
        return frame.to_numpy()
    if not kinds:
        return np.empty(frame.shape)
    is_binary = all(str(kind).lower().startswith("bool") for kind in kinds)
    columns = []
    for label, column in frame_columns(frame):
        if str(column.dtype).lower().startswith("bool") and not is_binary:
            raise _not_numbers(f"column {label!r}", "True or False labels")
        columns.append(_from_column(column, f"column {label!r}"))
    return np.stack(columns, axis=1)
