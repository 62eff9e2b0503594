"""The result of `over_time` beneath its signal."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from .._arguments import SHARED_RULES, ArgumentError
from .._optional import import_optional
from .._recordings.recording import Recording
from .._recordings.records import read_recording
from .._recordings.tables import TIME_NAMES
from ._axes import BESIDE, check_axes, two_axes

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_BINS = 2000  # more than a figure has pixels across
_READ_SAMPLES = 2**21
_MOST_NAMES = 24  # of channels, lines or labels that have room
_SHADES = ("tab:red", "tab:green", "tab:purple", "tab:olive", "tab:cyan", "tab:brown", "tab:pink")


def plot_over_time(
    frame: pd.DataFrame | pd.Series,
    recording: Any,
    *,
    sfreq: float | None = None,
    spans: Iterable[tuple[Any, Any, str]] | None = None,
    events: pd.DataFrame | None = None,
    ax: Axes | Sequence[Axes] | np.ndarray | None = None,
) -> tuple[Axes, Axes]:
    """Plot a recording, and beneath it the value of each window at the window's centre.

    Channels are drawn one below the other, each on a scale of its own. Lines break at holes in
    time. A long recording is read piece by piece, and drawn as its minima and maxima.

    Parameters
    ----------
    frame : DataFrame or Series
        What `over_time` has returned, or some of its columns. Of a long table, pass one id at a
        time, as in ``frame.loc["pump"]``. Predicted classes are drawn as levels.
    recording : array-like, MNE Raw, Series or DataFrame
        The recording that `frame` came from, or some of its channels. Of a table, the columns of
        numbers are drawn.
    sfreq : float, default=None
        The sampling rate in Hz, if `over_time` was given one.
    spans : sequence of (start, stop, label), default=None
        What to shade, in the unit of the index of `frame`. By default, the annotations of an MNE
        recording.
    events : DataFrame, default=None
        What `find_events` has returned, for the same recording. The events are shaded behind the
        values, and the spans then only behind the signal.
    ax : matplotlib Axes or a pair of them, default=None
        Where to draw. A pair takes the signal and the values. A single one is hidden, except for
        its title, and two new ones share its place. A new figure by default.

    Returns
    -------
    signal_ax : matplotlib Axes
        The axes of the signal.
    value_ax : matplotlib Axes
        The axes of the values.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> import numpy as np
    >>> from skentropy import SampEnTransformer, over_time
    >>> from skentropy.datasets import make_mix
    >>> from skentropy.plot import plot_over_time
    >>> x = np.concatenate([make_mix(1000, p, random_state=0) for p in (0.1, 0.9)])
    >>> frame = over_time(SampEnTransformer(), x, "5s", sfreq=100)
    >>> signal_ax, value_ax = plot_over_time(frame, x, sfreq=100, spans=[(10, 20, "noisy")])
    >>> value_ax.lines[0].get_xdata().round(1)
    array([ 2.5,  7.5, 12.5, 17.5])
    >>> plt.close(signal_ax.figure)
    """
    check_axes(ax, pair=True)
    frame = frame.to_frame() if isinstance(frame, pd.Series) else frame
    if not isinstance(frame, pd.DataFrame) or frame.empty:
        raise ArgumentError("frame must be a DataFrame from over_time, with at least one row.")
    if frame.index.nlevels > 1:
        raise ValueError(
            f"frame has ids in its index. Pass one at a time, as frame.loc[{frame.index[0][0]!r}], "
            "with the rows of the table that belong to it."
        )
    source = _read(recording, SHARED_RULES["sfreq"]("sfreq", sfreq))
    starts = _positions(frame, source)
    if isinstance(spans, pd.DataFrame) and events is None and "onset" in spans:
        spans, events = None, spans
    shaded = _spans(spans, source)
    found = None if events is None else _spans(_as_spans(events), source)

    upper, lower = two_axes(ax)
    _draw_signal(upper, source)
    _draw_values(lower, frame, starts, source)
    _shade([upper, lower] if found is None else [upper], shaded, _SHADES)
    _shade([lower], found or [], ("tab:orange",))
    _label_time(upper, lower, source)
    return upper, lower


def _read(recording: Any, sfreq: float | None) -> Recording:
    wanted = None
    if isinstance(recording, pd.DataFrame):
        wanted = list(recording.select_dtypes("number", "timedelta").columns)
    elif hasattr(recording, "schema"):
        wanted = [name for name, kind in recording.schema.items() if kind.is_numeric()]
    wanted = wanted and [name for name in wanted if str(name).lower() not in TIME_NAMES]
    first, *others = read_recording(recording, None, sfreq, wanted=wanted).recordings
    if others:
        raise ValueError("recording has several ids in its index. Pass the rows of one.")
    return first


def _positions(frame: pd.DataFrame, source: Recording) -> np.ndarray:
    """The sample at which each window starts."""
    clock, index = source.clock, frame.index
    if clock.stamps is not None and "window_duration" in frame.attrs:
        positions = clock.stamps.searchsorted(index)  # it may start between two samples
    elif clock.stamps is not None:
        positions = clock.stamps.get_indexer(index)
    elif index.dtype.kind in "iuf" and (index.dtype.kind == "f") == bool(clock.sfreq):
        positions = np.round(index.to_numpy() * (clock.sfreq or 1)).astype(np.int64)
    else:
        positions = np.array([-1])
    if positions.min() < 0 or positions.max() >= source.length:
        raise ValueError(
            "The index of frame does not hold times of this recording. Pass the recording and the "
            "sfreq that over_time was given."
        )
    return positions


def _drawable(times: Any) -> Any:
    """Times as the numbers that matplotlib draws; durations become seconds."""
    times = pd.Index(times)
    if times.dtype.kind == "M":
        return import_optional("matplotlib.dates", "plot").date2num(times.to_numpy("M8[ns]"))
    return times.total_seconds().to_numpy() if times.dtype.kind == "m" else times.to_numpy(float)


def _at(source: Recording, positions: Any) -> np.ndarray:
    return _drawable(source.clock.times(np.minimum(positions, source.length - 1)))


def _per_second(source: Recording) -> float:
    """A second on the axis of time."""
    clock = source.clock
    if clock.stamps is None or clock.stamps.dtype.kind == "m":
        return 1.0
    return 1 / 86_400 if clock.stamps.dtype.kind == "M" else clock.step * (clock.sfreq or 1)


def _draw_signal(ax: Axes, source: Recording) -> None:
    times, samples = _extremes(source)
    if source.n_channels > 1:
        centred = np.ma.masked_invalid(samples)
        centred = centred - np.ma.median(centred, axis=1, keepdims=True)
        reach = np.abs(centred).max(axis=1, keepdims=True).filled(0)
        samples = (0.7 * centred / np.where(reach > 0, reach, 1)).filled(np.nan)
        samples -= np.arange(source.n_channels)[:, np.newaxis]
        names = source.channel_names or [f"ch{i}" for i in range(source.n_channels)]
        shown = range(0, len(names), -(-len(names) // (_MOST_NAMES // 2)))
        ax.set_yticks([-i for i in shown], [str(names[i]) for i in shown], fontsize="small")
    else:
        ax.set(ylabel=source.channel_names[0] if source.channel_names else "Signal")
    ax.plot(times, samples.T, color="0.35", linewidth=0.5)


def _extremes(source: Recording) -> tuple[np.ndarray, np.ndarray]:
    """The lowest and highest sample of each short stretch, with NaN after each unbroken run."""
    width = -(-source.length // _BINS)
    per_read = width * max(_READ_SAMPLES // (width * source.n_channels), 1)
    positions, samples = [], []
    for start, stop in pairwise([0, *source.clock.holes, source.length]):
        for first in range(start, stop, per_read):
            own = source.read(first, min(first + per_read, stop))
            bins = np.arange(0, own.shape[1], width)
            both = [extreme.reduceat(own, bins, axis=1) for extreme in (np.fmin, np.fmax)]
            samples.append(np.stack(both, axis=2).reshape(source.n_channels, -1))
            positions.append(np.repeat(first + bins, 2))
        samples.append(np.full((source.n_channels, 1), np.nan))
        positions.append(np.array([max(stop - 1, 0)]))
    return _at(source, np.concatenate(positions)), np.hstack(samples)


def _draw_values(ax: Axes, frame: pd.DataFrame, starts: np.ndarray, source: Recording) -> None:
    size = frame.attrs.get("window_size", 1)
    centres = (_at(source, starts) + _at(source, starts + size - 1)) / 2
    if "window_duration" in frame.attrs:
        centres = _drawable(frame.index) + frame.attrs["window_duration"] / 2 * _per_second(source)
    breaks = np.flatnonzero(np.diff(np.searchsorted(source.clock.holes, starts, "right"))) + 1
    is_numbers = all(kind.kind in "iuf" for kind in frame.dtypes)
    values = frame.to_numpy(float if is_numbers else str)
    if not is_numbers:
        classes = np.unique(values[frame.notna()])
        values = np.where(frame.notna(), np.searchsorted(classes, values), np.nan)
        ax.set_yticks(range(len(classes)), classes)
        ax.margins(y=0.2)
    lines = ax.plot(
        np.insert(centres, breaks, centres[breaks]),
        np.insert(values, breaks, np.nan, axis=0),
        marker=".",  # without it, a window between two undefined ones would not show
        markersize=3,
        linewidth=1,
        drawstyle="default" if is_numbers else "steps-mid",
    )
    for line, name in zip(lines, frame.columns, strict=True):
        line.set_label(str(name))
    if len(lines) == 1:
        ax.set(ylabel=frame.columns[0])
    elif len(lines) <= _MOST_NAMES:
        ax.legend(ncols=-(-len(lines) // 10), **BESIDE)


def _spans(spans: Any, source: Recording) -> list[Any]:
    """The start, the stop and the label of each, as they are drawn."""
    if spans is None:
        return [(*_at(source, span[:2]), span[2]) for span in source.annotations or ()]
    stamps = source.clock.stamps
    try:
        found = []
        for start, stop, label in spans:
            ends = pd.Index([start, stop])
            if stamps is not None and stamps.dtype.kind == "M":
                ends = pd.DatetimeIndex(ends)
                ends = ends if ends.tz else ends.tz_localize(stamps.tz)
            found.append((*_drawable(ends), str(label)))
    except (TypeError, ValueError) as error:
        raise ArgumentError(
            f"spans must be a sequence of (start, stop, label), in the unit of the index: {error}"
        ) from error
    return found


def _as_spans(events: Any) -> list[tuple[Any, Any, str]]:
    if not (isinstance(events, pd.DataFrame) and {"onset", "duration"} <= set(events.columns)):
        raise ArgumentError("events must be a DataFrame from find_events, with onset and duration.")
    ids = events.columns[: events.columns.get_loc("onset")]
    if len(events[ids].drop_duplicates()) > 1 and len(ids):
        raise ValueError(f"events has several values of {list(ids)}. Pass those of one recording.")
    return [(row.onset, row.onset + row.duration, "event") for row in events.itertuples()]


def _shade(axes: list[Axes], spans: list[tuple[float, float, str]], shades: Sequence[str]) -> None:
    """The first of the axes gets the key, beside any that it has."""
    key: dict[Any, Any] = {}
    for start, stop, label in spans:
        color = "0.5" if label.lower().startswith("bad") else shades[len(key) % len(shades)]
        style: Any = {"color": key[label].get_facecolor() if label in key else color, "alpha": 0.2}
        for ax in axes:
            key.setdefault(label, ax.axvspan(start, stop, linewidth=0, **style))
    if 0 < len(key) <= _MOST_NAMES:
        key = {line.get_label(): line for line in axes[0].lines if axes[0].get_legend()} | key
        axes[0].legend(key.values(), map(str, key), **BESIDE)


def _label_time(upper: Axes, lower: Axes, source: Recording) -> None:
    stamps = source.clock.stamps
    label = "Time (s)" if source.clock.sfreq else "Sample"
    if stamps is not None:
        zone = getattr(stamps, "tz", None)
        by_kind = {"m": "Time (s)", "M": f"Time ({zone})" if zone else "Time"}
        label = by_kind.get(stamps.dtype.kind, source.clock.axis_name)
    for ax in (upper, lower):
        ax.set_xlim(*_at(source, [0, source.length - 1]))
        if stamps is not None and stamps.dtype.kind == "M":
            dates = import_optional("matplotlib.dates", "plot")
            ax.xaxis_date(zone)
            locator = dates.AutoDateLocator(zone, maxticks=8, minticks=3)
            ax.xaxis.set_major_locator(locator)
            ax.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator, zone))
    lower.set(xlabel=label)
