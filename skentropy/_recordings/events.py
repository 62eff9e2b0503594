"""From a score for each window to events."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from .._arguments import ArgumentError, number, refusal
from .._input.durations import is_duration, seconds
from .._input.setups import listed
from .._input.timeline import TIE, Timeline
from .._warnings import SuspectEntropyWarning, warn

if TYPE_CHECKING:
    import pandas as pd

_HOLE = 1.5  # usual steps between the starts of windows

_finite = number(-np.finfo(float).max)


def find_events(
    scores: Any,
    threshold: float = 0.5,
    *,
    release: float | None = None,
    min_duration: Any = 0,
    merge: Any = 0,
) -> "pd.DataFrame":
    """Find the events in a score over time, such as seizures or alarms.

    An event starts with a window whose score is above `threshold`. It ends at a score at or below
    `release`, at a NaN, or at a hole, where a window starts more than 1.5 usual steps after the one
    before. A window lasts until the next one's start, and the last before a hole for a usual step.
    Events that are too short are dropped first, and then those that are near each other are merged.

    Parameters
    ----------
    scores : Series, DataFrame of one column, or array-like of shape (n_windows,)
        A column of what `over_time` returns. Its index holds the start of each window, in seconds,
        samples or time stamps, after any ids. The rows may be in any order.
    threshold : float, default=0.5
        The score above which an event starts.
    release : float, default=None
        The score at which an event ends; `threshold` by default. A lower one gives hysteresis, so
        that a score which hovers around the threshold raises one alarm.
    min_duration : str, timedelta or float, default=0
        Shorter events are dropped. A number is in the unit of the index. For a duration, such as
        "10s", plain numbers in the index count seconds, unless `over_time` knew better.
    merge : str, timedelta or float, default=0
        Events with less time than this between them become one.

    Returns
    -------
    DataFrame
        A row per event, with a column for each id, and `onset`, `duration` and `peak`, the highest
        score. The times are in the unit of the index.

    See Also
    --------
    over_time : Gives the scores.
    skentropy.plot.plot_over_time : Shades the events.

    Examples
    --------
    >>> import pandas as pd
    >>> from skentropy import find_events
    >>> scores = pd.Series([0.1, 0.9, 0.2, 0.8, 1.0, 0.6, 0.1], [0.0, 5, 10, 15, 20, 25, 30])
    >>> find_events(scores, 0.7, release=0.5, min_duration="10s")
       onset  duration  peak
    0   15.0      15.0   1.0
    """
    import pandas as pd

    threshold = _finite("threshold", threshold)
    release = threshold if release is None else _finite("release", release)
    if release > threshold:
        raise refusal("release", release, f"None, or at most the threshold of {threshold:g}")
    series = _as_series(scores)
    values, timeline = series.to_numpy(float, na_value=np.nan), Timeline.of(series.index, scores)
    shortest = _in_unit("min_duration", min_duration, timeline) - TIE
    nearest = _in_unit("merge", merge, timeline) - TIE

    recordings = [rows for _, rows in timeline.recordings() if rows.size]
    lasts_for = _durations(timeline, recordings)
    ends = timeline.times + Timeline.of(lasts_for, scores).times
    events: list[tuple[int, int, float]] = []  # the first window, the last, and the peak
    longest = 0.0  # of the stretches between holes
    for rows in recordings:
        known = len(events)
        is_broken = np.r_[True, timeline.times[rows[1:]] > ends[rows[:-1]] + TIE]
        stretches = ends[rows[np.r_[is_broken[1:], True]]] - timeline.times[rows[is_broken]]
        longest = max(longest, stretches.max())
        for run in _runs(values[rows], is_broken, threshold, release):
            first, last, peak = rows[run][0], rows[run][-1], values[rows[run]].max()
            if ends[last] - timeline.times[first] < shortest:
                continue
            if len(events) > known and timeline.times[first] - ends[events[-1][1]] < nearest:
                first, _, earlier = events.pop()
                peak = max(peak, earlier)
            events.append((first, last, peak))

    if longest < shortest and (values > threshold).any():
        warn(
            f"No event can last for min_duration={min_duration!r}, since a hole or the end comes "
            "sooner after every window. Lower it. Of snapshots, pass one window for each.",
            SuspectEntropyWarning,
        )

    firsts, lasts = (np.array([event[i] for event in events], np.intp) for i in (0, 1))
    onsets = timeline.starts[firsts]
    table = pd.DataFrame() if timeline.ids is None else timeline.ids[firsts].to_frame(index=False)
    return table.assign(
        onset=onsets,
        duration=timeline.starts[lasts] - onsets + lasts_for[lasts],
        peak=np.array([peak for *_, peak in events], float),
    )


def _as_series(scores: Any) -> "pd.Series":
    import pandas as pd

    if isinstance(scores, pd.DataFrame):
        if scores.shape[1] != 1:
            raise ArgumentError(
                f"scores has the columns {listed(list(scores.columns))}. Pass the one that marks "
                'the events, as in scores["seizure"].'
            )
        scores = scores.iloc[:, 0]
    if np.ndim(scores) != 1:
        raise refusal("scores", scores, "a Series from over_time, or a 1-D array")
    series = scores if isinstance(scores, pd.Series) else pd.Series(np.asarray(scores))
    series = series.infer_objects() if len(series) else series.astype(float)
    if series.dtype.kind not in "biuf":
        raise ArgumentError(
            f"scores must be numbers, but has the type {series.dtype}. For predicted classes, pass "
            'a comparison, such as prediction == "seizure".'
        )
    if Timeline.of(series.index).starts.dtype.kind not in "iufmM":
        raise ArgumentError(
            "The index of scores must end with the start of each window, as numbers or time "
            "stamps. Keep the index that over_time gives."
        )
    if series.index.has_duplicates:
        raise ValueError(
            f"scores has several rows for {series.index[series.index.duplicated()][0]}. Give each "
            "recording an id of its own, as pandas.concat does with keys."
        )
    return series


def _in_unit(name: str, value: Any, timeline: Timeline) -> float:
    """A duration in the unit of `timeline.times`."""
    if is_duration(value):
        found = seconds(name, value, allow_zero=True)
        if found and timeline.unit in ("samples", "none"):
            raise ArgumentError(
                f"{name} is a duration, but the index of scores counts samples or rows. Give "
                f"{name} as such a count, or pass sfreq to over_time."
            )
        return found
    found = number(0)(name, value)
    if found and timeline.unit == "stamps":
        raise refusal(name, value, 'a duration such as "10s", since scores has time stamps')
    return found * timeline.tick


def _durations(timeline: Timeline, recordings: list[np.ndarray]) -> Any:
    """For how long each window lasts, as an Index in the unit of the starts."""
    rows = np.arange(len(timeline.times))
    following, like = rows.copy(), rows.copy()  # a window lasts as long as the one that it is like
    for own in recordings:
        following[own[:-1]] = own[1:]
    steps = timeline.times[following] - timeline.times

    def usual(among: np.ndarray) -> int:
        return int(among[np.argsort(steps[among])[(among.size - 1) // 2]])

    inner = np.flatnonzero(following != rows)
    for own in recordings if inner.size else ():
        typical = usual(own[:-1] if own.size > 1 else inner)
        like[own[(steps[own] > _HOLE * steps[typical] + TIE) | (following[own] == own)]] = typical
    return (timeline.starts[following] - timeline.starts)[like]


def _runs(
    values: np.ndarray, is_broken: np.ndarray, threshold: float, release: float
) -> Iterator[slice]:
    """The windows of each event. `is_broken` marks those that do not follow on the one before."""
    is_held = values > release
    is_joined = is_held & np.r_[False, is_held[:-1]] & ~is_broken
    lasts = np.flatnonzero(is_held & ~np.r_[is_joined[1:], False])
    above = np.flatnonzero(values > threshold)
    ends, firsts = np.unique(lasts[np.searchsorted(lasts, above)], return_index=True)
    return map(slice, above[firsts].tolist(), (ends + 1).tolist())
