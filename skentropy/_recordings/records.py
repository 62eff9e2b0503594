"""Which recordings a container holds, with their channels in one order."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from .._arguments import ArgumentError
from .._engine.report import tell, tell_all
from .._input import read_rows
from .._input.durations import Extent
from .._input.numbers import as_numbers, is_frame, is_sequence, library_of
from .._input.setups import Setup, compare
from .._input.view import View
from .._warnings import SuspectEntropyWarning
from .clock import Clock, agreed_rate
from .recording import Recording, Records, from_raw, from_view, is_raw

_ONLY = "the recording"
_GLANCE = 16  # cells, of which the first few may be empty


def read_recording(
    value: Any,
    by: Any,
    sfreq: float | None,
    name: str = _ONLY,
    label: Any = None,
    wanted: Sequence[Any] | None = None,
    fewest: Extent = 2,
) -> Records:
    """One recording, or those of a long table. See `read_table` for the arguments."""
    if _is_table(value):
        from .tables import read_table  # only now, since it imports pandas

        return read_table(value, by, sfreq, name, label, wanted, fewest)
    if is_raw(value):
        _refuse_by(by)
        return Records([from_raw(value, sfreq, name)], [], [])
    if isinstance(value, list | tuple) and any(is_raw(item) or is_frame(item) for item in value):
        raise ValueError("Pass one recording at a time, or a long table with its id column as by.")
    array = as_numbers(value, name)
    _refuse_by(by)
    if len(array.shape) not in (1, 2) or 0 in array.shape:
        raise ValueError(
            f"{name.capitalize()} has shape {tuple(array.shape)}, but must be one signal, or have "
            "the shape (channel, time)."
        )
    has_channels = len(array.shape) == 2
    view = View(array, (None, 0, 1) if has_channels else (None, None, 0))
    return Records([from_view(view, 0, has_channels, sfreq, name)], [], [])


def read_records(
    records: Any, y: Any, size: Extent, by: Any, sfreq: float | None, fewest: Extent
) -> Records:
    """The input of `make_windows`, whose other arguments say how a frame is meant."""
    is_name = not (y is None or is_sequence(y) or isinstance(y, Mapping) or np.ndim(y))
    column = y if is_name else None
    is_list = isinstance(records, list | tuple) and len(records) > 0
    is_long = y is None or is_name or by is not None
    if is_list and any(is_raw(item) or _has_time_down(item, is_long, size) for item in records):
        _refuse_by(by)
        counts_samples = not is_long and isinstance(size, int)
        found = []
        for i, item in enumerate(records):
            if counts_samples and _is_table(item) and not is_frame(item):
                item = _with_usable_stamps(item, int(size), sfreq)
            found.append(read_recording(item, None, sfreq, f"record {i}", column))
            if len(found[-1].recordings) > 1:
                raise ValueError(f"Record {i} has several ids in its index. Pass one long table.")
        recordings = [each.recordings[0] for each in found]
        return Records(_alike(recordings), [], [own for each in found for own in each.labels])
    if _is_one(records, y, is_long):
        return read_recording(records, by, sfreq, label=column, fewest=fewest)
    if _is_table(records) and isinstance(size, int) and records.shape[1] < size:
        raise ValueError(
            f"Record 0 has {records.shape[1]:,} samples, fewer than size={size:,}. With such a y, "
            "each row of a DataFrame is a record. If time runs down its rows, put the labels in a "
            "column and pass its name as y, or put the frame in a list."
        )
    recordings = _from_rows(records, sfreq)
    _refuse_by(by)
    return Records(recordings, [], [])


def aligned(
    recordings: list[Recording], expected: Setup, needed: Collection[int] | None = None
) -> list[Recording]:
    """The recordings with only the needed channels of `expected`, in its order and by its names."""
    kept = list(range(expected.n_channels)) if needed is None else sorted(needed)
    orders: dict[tuple, list[int] | None] = {}
    found = []
    for recording in recordings:
        names = recording.channel_names and tuple(map(str, recording.channel_names))
        own = Setup(recording.name, recording.n_channels, names or None)
        if own[1:] not in orders:
            orders[own[1:]], notes = compare(own, expected._replace(sfreq=None), needed)
            tell_all(notes, SuspectEntropyWarning)
        if names and expected.channels and (names != expected.channels or needed is not None):
            order = orders[own[1:]] or range(expected.n_channels)
            recording = recording.reordered([order[i] for i in kept])
            recording = replace(recording, channel_names=[expected.channels[i] for i in kept])
        found.append(recording)
    return found


def _alike(recordings: list[Recording]) -> list[Recording]:
    first = recordings[0]
    if odd := [each for each in recordings if each.has_channels != first.has_channels]:
        raise ValueError(
            f"There are {odd[0].n_channels} channel(s) in {odd[0].name}, but {first.n_channels} in "
            f"{first.name}. All records need the same channels, in the same form."
        )
    if not first.has_channels:
        is_shared = all(each.channel_names == first.channel_names for each in recordings)
        return recordings if is_shared else [replace(r, channel_names=None) for r in recordings]
    named = next((each for each in recordings if each.channel_names), first)
    names = tuple(map(str, named.channel_names or ())) or None
    found = aligned(recordings, Setup(named.name, named.n_channels, names))
    return found if named is first else [replace(each, channel_names=None) for each in found]


def _is_table(value: Any) -> bool:
    """Whether this is a frame or a column of pandas or polars, with numbers rather than series."""
    if library_of(value) not in ("pandas", "polars") or not hasattr(value, "shape"):
        return False
    if not len(value):
        return True
    if not is_frame(value):
        return not any(map(is_sequence, value.head(_GLANCE)))
    first = value.row(0) if library_of(value) == "polars" else value.iloc[0]
    return not any(map(is_sequence, first))


def _has_time_down(item: Any, is_long: bool, size: Extent) -> bool:
    """Whether an item of a list is a table with time down the rows, and not along them."""
    if not _is_table(item):
        return False
    from .tables import has_stamps

    is_narrow = not is_frame(item) or isinstance(size, float) or item.shape[1] < size
    return is_long or is_narrow or has_stamps(item)


def _with_usable_stamps(series: Any, size: int, sfreq: float | None) -> Any:
    """A Series in a list, or only its values if its index cannot be trusted to show outages.

    Among uneven stamps, such as those of heart beats, a long step may be no hole at all.
    """
    values = as_numbers(series, "a record")
    for rate in dict.fromkeys([None, sfreq]):  # stamps per packet need the rate
        with suppress(ValueError):
            (recording,) = read_recording(series, None, rate).recordings
            runs = np.diff(recording.run_bounds())
            if len(runs) == 1 or (recording.clock.is_steady and runs.max() >= size):
                return series
    tell(
        "The index of a Series is unsorted, repeated or uneven, so it is ignored, and windows may "
        "span holes in time. Pass the Series on its own to learn the cause, or pass its values.",
        SuspectEntropyWarning,
    )
    return values


def _is_one(records: Any, y: Any, is_long: bool) -> bool:
    """Whether this is one recording or a long table, rather than a recording per row."""
    if _is_table(records):
        return is_long or not is_frame(records)
    if is_raw(records):
        return is_long or len(y) != len(records.ch_names)
    if isinstance(records, list | tuple) or str(getattr(records, "dtype", "")) == "object":
        return len(records) > 0 and not any(map(is_sequence, records))
    shape: Any = getattr(records, "shape", ())
    if len(shape) == 2 and not is_long and not is_frame(records):
        return len(y) == shape[1] != shape[0]  # a label per sample of its channels
    return len(shape) == 1 and library_of(records) not in ("pandas", "polars")


def _from_rows(records: Any, sfreq: float | None) -> list[Recording]:
    """What a transformer would take as its rows."""
    signals = read_rows(records, None)
    for doubt in signals.doubts:
        tell(doubt, SuspectEntropyWarning)
    if signals.looks_transposed:
        tell(
            f"The input makes {signals.n_rows:,} records of {max(signals.lengths):,} samples. "
            "If time runs down it, pass a DataFrame, with the name of a column or None as y.",
            SuspectEntropyWarning,
        )
    is_nested = is_frame(records) and signals.layout == "channels"
    names = list(records.columns) if is_nested else list(signals.channel_names or ()) or None
    clock = Clock(agreed_rate(signals.sfreq, sfreq, "the input"))
    rows = [(view, row) for view in signals.views for row in range(view.shape[0])]
    has_channels = signals.layout == "channels"
    return [
        replace(
            from_view(*row, has_channels, None, f"record {i}"), channel_names=names, clock=clock
        )
        for i, row in enumerate(rows)
    ]


def _refuse_by(by: Any) -> None:
    if by is not None:
        raise ArgumentError(
            f"by={by!r} names a column, so it needs one long table, as a DataFrame."
        )
