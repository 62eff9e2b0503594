"""Tables with time down the rows, from pandas or polars, as one recording per id."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from .._arguments import SHARED_RULES, ArgumentError
from .._input.channel_names import match_names
from .._input.durations import Extent
from .._input.numbers import DROP_OR_CONVERT, as_numbers, frame_columns, is_frame, library_of
from .._input.text import explain_header
from .clock import Clock, read_clock
from .columns import check_signals
from .id_checks import check_sizes, check_spelling
from .ids import Rows, as_index, group_rows
from .labels import as_labels
from .recording import Recording, Records
from .stamps import UnsortedError, are_spelled_out, parse, warn_of_ignored

TIME_NAMES = ("time", "times", "timestamp")  # numbers under such a name are time stamps


def read_table(
    table: Any,
    by: Any,
    sfreq: float | None,
    name: str,
    label: Any = None,
    wanted: Sequence[Any] | None = None,
    fewest: Extent = 2,
) -> Records:
    """Every column is a channel, except for the ids, the time stamps and that named `label`.

    If the table has all the `wanted` columns, only those are. Some id must have at least the
    `fewest` rows, or seconds, that make a window.
    """
    if len(table) == 0:
        raise ValueError(f"There are no rows in {name}. Pass at least one window of samples.")
    columns, levels = columns_of(table), _levels(table)
    labels = None if label is None else _take(dict(columns), dict(levels), label, "y")
    labels = None if labels is None else as_labels(labels)
    names = [] if by is None else list(by) if isinstance(by, list) else [by]
    ids = [_take(columns, levels, each, "by") for each in names]
    columns.pop(label, None)
    stamps = _take_stamps(columns, levels)
    text = [*levels.values()][-1] if stamps is None and levels else None
    if by is None and getattr(getattr(table, "index", None), "nlevels", 1) > 1:
        ids = list(levels.values())[: -1 if stamps is None else None]
    labelled = list(columns.items())
    matched = match_names(list(map(str, columns)), list(map(str, wanted or ())))
    is_chosen = wanted is not None and len(matched) == len(wanted)
    if is_chosen:
        columns = dict(labelled[matched[i]] for i in range(len(matched)))
    channels = _channels(columns, name) if is_frame(table) else [as_numbers(table, name)]
    groups = group_rows(ids, len(table))
    if sfreq is None and library_of(table) == "pandas" and not _has_unit(stamps):
        sfreq = SHARED_RULES["sfreq"]('attrs["sfreq"]', table.attrs.get("sfreq"))
    check_spelling([key for key, _ in groups])
    check_sizes([each.name for each in ids], [rows for _, rows in groups], fewest, sfreq, stamps)
    if len(channels) > 1 and not is_chosen:
        check_signals(dict(zip(columns, channels, strict=True)), [rows for _, rows in groups])

    parts = [(_name_of(key, ids) or name, rows) for key, rows in groups]
    plain = Clock(sfreq)
    clocks = (
        _clocks_from_text(text, parts, sfreq) if stamps is None else _clocks(stamps, parts, sfreq)
    )
    is_named = is_frame(table) or table.name not in (None, "")
    known = (list(columns) if is_frame(table) else [table.name]) if is_named else None

    def recording(number: int, key: tuple, rows: Rows) -> Recording:
        def read(first: int, last: int) -> np.ndarray:
            span = as_index(rows[first:last])
            return np.array([channel[span] for channel in channels], np.float64)

        return Recording(
            parts[number][0],
            len(rows),
            len(channels),
            read,
            has_channels=is_frame(table),
            channel_names=known,
            clock=clocks[number] if clocks else plain,
            plain_clock=plain if clocks and stamps is None else None,
            key=key,
            rows=rows,
        )

    return Records(
        [recording(number, *group) for number, group in enumerate(groups)],
        [each.name for each in ids],
        [] if labels is None else [labels[as_index(rows)] for _, rows in groups],
    )


def _name_of(key: tuple, ids: list[Any]) -> str:
    plain = (str(value) if isinstance(value, str) else value for value in key)  # not np.str_('a')
    return ", ".join(f"{i.name or 'id'} {value!r}" for i, value in zip(ids, plain, strict=True))


def _clocks(stamps: pd.Index, parts: list[tuple[str, Rows]], sfreq: float | None) -> list[Clock]:
    return [read_clock(stamps[as_index(rows)], sfreq, name) for name, rows in parts]


def _clocks_from_text(
    index: pd.Index | None, parts: list[tuple[str, Rows]], sfreq: float | None
) -> list[Clock] | None:
    """Those of an index that spells out times. Unless its rows are shuffled, one can do without."""
    if index is None or not (are_spelled_out(index) or _is_named_time(index, "OU")):
        return None
    try:
        return _clocks(parse(index), parts, sfreq)
    except UnsortedError:
        raise
    except ValueError as error:
        warn_of_ignored(str(error))
        return None


def has_stamps(table: Any) -> bool:
    """Whether dates or durations run down a table."""
    return any(map(_has_unit, [*_levels(table).values(), *columns_of(table).values()]))


def columns_of(table: Any) -> dict[Any, Any]:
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
    named = [*map(str, columns), *(level for level in levels if isinstance(level, str))]
    shown = repr(name) if pd.api.types.is_scalar(name) else f"a {type(name).__name__}"
    raise ArgumentError(
        f"{argument} must name a column of the table, which has {list(columns)[:20]}; got {shown}."
        + explain_header(named, shown.strip("'"))
    )


def _has_unit(values: Any) -> bool:
    kind = getattr(values, "dtype", None)
    return kind is not None and (kind.kind in "mM" or isinstance(kind, pd.PeriodDtype))


def _is_named_time(values: Any, kinds: str = "iuf") -> bool:
    return values.dtype.kind in kinds and str(values.name).strip().lower() in TIME_NAMES


def _take_stamps(columns: dict[Any, Any], levels: dict[Any, Any]) -> pd.Index | None:
    """Remove the time stamps from the table, and return them. Those of the index come first."""
    for place, is_time in [
        (levels, _has_unit),
        (columns, _has_unit),
        (levels, _is_named_time),
        (columns, _is_named_time),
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
    channels, problems = [], []
    for label, column in columns.items():
        try:
            if column.dtype.kind == "b" and len(columns) > 1:
                raise ValueError(f"Column {label!r} holds True or False labels. {DROP_OR_CONVERT}")
            channels.append(as_numbers(column, f"column {label!r}"))
        except ValueError as error:
            if DROP_OR_CONVERT not in str(error):  # its cause is known, and may explain the others
                raise
            # A long table, unlike other input, has a use for its ids and time stamps.
            advice = (
                f"If the column tells recordings apart, pass by={label!r}. If it is the time, "
                "convert it with pandas.to_datetime, and utc=True if its offset from UTC changes. "
                "If it is a signal, convert it to numbers. Otherwise, drop it."
            )
            problems.append(str(error).replace(DROP_OR_CONVERT, advice))
    if problems:
        raise ValueError(problems[0])
    return channels
