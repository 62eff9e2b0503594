"""Tables with time down the rows, from pandas or polars, as one recording per id."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from .._arguments import SHARED_RULES, ArgumentError
from .._input.numbers import DROP_OR_CONVERT, as_numbers, frame_columns, is_frame, library_of
from .clock import Clock, read_clock
from .columns import check_signals
from .ids import as_index, group_rows
from .recording import Recording, Records

TIME_NAMES = ("time", "times", "timestamp")  # numbers under such a name are time stamps


def read_table(
    table: Any,
    by: Any,
    sfreq: float | None,
    name: str,
    label: Any = None,
    wanted: Sequence[Any] | None = None,
) -> Records:
    """Every column is a channel, except for the ids, the time stamps and that named `label`.

    If the table has all the `wanted` columns, only those are.
    """
    if len(table) == 0:
        raise ValueError(f"There are no rows in {name}. Pass at least one window of samples.")
    columns, levels = _columns(table), _levels(table)
    labels = None if label is None else _take(dict(columns), dict(levels), label, "y").to_numpy()
    names = [] if by is None else list(by) if isinstance(by, list) else [by]
    ids = [_take(columns, levels, each, "by") for each in names]
    columns.pop(label, None)
    stamps = _take_stamps(columns, levels)
    if by is None and getattr(getattr(table, "index", None), "nlevels", 1) > 1:
        ids = list(levels.values())[: -1 if stamps is None else None]
    is_chosen = wanted is not None and set(wanted) <= set(columns)
    if is_chosen:
        columns = {each: columns[each] for each in wanted or ()}
    channels = _channels(columns, name) if is_frame(table) else [as_numbers(table, name)]
    groups = group_rows(ids, len(table))
    if len(channels) > 1 and not is_chosen:
        check_signals(dict(zip(columns, channels, strict=True)), [rows for _, rows in groups])
    if sfreq is None and library_of(table) == "pandas" and not _has_unit(stamps):
        sfreq = SHARED_RULES["sfreq"]('attrs["sfreq"]', table.attrs.get("sfreq"))

    def recording(key: tuple, rows: Any) -> Recording:
        def read(first: int, last: int) -> np.ndarray:
            span = as_index(rows[first:last])
            return np.array([channel[span] for channel in channels], np.float64)

        own = ", ".join(f"{i.name or 'id'} {value!r}" for i, value in zip(ids, key, strict=True))
        own = own or name
        clock = Clock(sfreq) if stamps is None else read_clock(stamps[as_index(rows)], sfreq, own)
        is_named = is_frame(table) or table.name not in (None, "")
        known = (list(columns) if is_frame(table) else [table.name]) if is_named else None
        return Recording(
            own, len(rows), len(channels), read, is_frame(table), known, clock, key=key, rows=rows
        )

    return Records(
        [recording(*group) for group in groups],
        [each.name for each in ids],
        [] if labels is None else [labels[as_index(rows)] for _, rows in groups],
    )


def has_stamps(table: Any) -> bool:
    """Whether dates or durations run down a table."""
    return any(map(_has_unit, [*_levels(table).values(), *_columns(table).values()]))


def _columns(table: Any) -> dict[Any, Any]:
    """The columns by name, as pandas holds them."""
    columns = frame_columns(table) if is_frame(table) else []
    if len(dict(columns)) < len(columns):
        repeated = table.columns[table.columns.duplicated()][0]
        raise ValueError(f"Several columns are named {repeated!r}. Give each a name of its own.")
    if library_of(table) == "pandas":
        return dict(columns)
    return {name: _from_polars(column) for name, column in columns}


def _from_polars(column: Any) -> pd.Series:
    """As `to_pandas` would, without its need for pyarrow."""
    is_decimal = str(column.dtype).startswith("Decimal")
    values = (column.cast(float) if is_decimal else column).to_numpy()
    if values.ndim > 1:
        values = list(values)
    series = pd.Series(values, name=column.name, copy=False)
    zone = getattr(column.dtype, "time_zone", None)
    return series.dt.tz_localize("UTC").dt.tz_convert(zone) if zone else series


def _levels(table: Any) -> dict[Any, pd.Index]:
    """The levels of the index, by name or else by position."""
    if library_of(table) != "pandas":
        return {}
    index = table.index
    return {
        level if name is None else name: index.get_level_values(level)
        for level, name in enumerate(index.names)
    }


def _take(columns: dict[Any, Any], levels: dict[Any, Any], name: Any, argument: str) -> Any:
    """Remove what an argument names from the table, and return it."""
    if pd.api.types.is_hashable(name) and (name in columns or name in levels):
        level = levels.pop(name, None)
        return columns.pop(name, level)
    shown = repr(name) if pd.api.types.is_scalar(name) else f"a {type(name).__name__}"
    raise ArgumentError(
        f"{argument} must name a column of the table, which has {list(columns)[:20]}; got {shown}."
    )


def _has_unit(values: Any) -> bool:
    kind = getattr(values, "dtype", None)
    return kind is not None and (kind.kind in "mM" or isinstance(kind, pd.PeriodDtype))


def _take_stamps(columns: dict[Any, Any], levels: dict[Any, Any]) -> pd.Index | None:
    """Remove the time stamps from the table, and return them. Those of the index come first."""

    def is_named(values: Any) -> bool:
        return values.dtype.kind in "iuf" and str(values.name).lower() in TIME_NAMES

    for place, is_time in [
        (levels, _has_unit),
        (columns, _has_unit),
        (levels, is_named),
        (columns, is_named),
        (levels, lambda level: level.dtype.kind == "f"),
    ]:
        found = [name for name, values in place.items() if is_time(values)]
        if len(found) > 1 and place is columns:
            raise ValueError(
                f"The columns {found} all hold times. Make the time of the samples the index, or "
                "drop the others."
            )
        if found:
            stamps = pd.Index(place.pop(found[-1]))
            if isinstance(stamps, pd.PeriodIndex):
                return stamps.to_timestamp()
            if stamps.dtype.kind in "mM":  # which pyarrow may hold
                return (pd.DatetimeIndex if stamps.dtype.kind == "M" else pd.TimedeltaIndex)(stamps)
            return stamps
    return None


def _channels(columns: dict[Any, Any], name: str) -> list[np.ndarray]:
    if not columns:
        raise ValueError(f"No column of {name} is left to measure, beside ids, times and labels.")
    channels = []
    for label, column in columns.items():
        try:
            if column.dtype.kind == "b" and len(columns) > 1:
                raise ValueError(f"Column {label!r} holds True or False labels.")
            channels.append(as_numbers(column, f"column {label!r}"))
        except ValueError as error:
            # A long table, unlike other input, has a use for its ids and time stamps.
            cause = str(error).removesuffix(f" {DROP_OR_CONVERT}")
            raise ValueError(
                f"{cause} If the column tells recordings apart, pass by={label!r}. If it is the "
                "time, convert it to dates, as with pandas.to_datetime. If it is a signal, convert "
                "it to numbers. Otherwise, drop it."
            ) from None
    return channels
