"""Time stamps as pandas holds them: their units, their spellings, and what goes wrong with them."""

import datetime
import re
import warnings
from contextlib import suppress
from typing import Any

import numpy as np

from .._engine.report import tell
from .._warnings import SuspectEntropyWarning

_DATE = re.compile(
    r"\d{1,4}([-/.])\d{1,2}\1\d{1,4}|\d{8}[T ]\d|\d:\d\d"
    r"|\d[- ][a-z]{3,9}[- ,]+\d\d|[a-z]{3,9} \d\d?,? \d{4}",
    re.IGNORECASE,
)
_DURATION = re.compile(r"-?\d+ days?|(-?\d+ days?,? \+?)?\d+:\d\d:\d\d(\.\d+)?")
_NO_DATE = re.compile(r"[\d:., ]+([ap]m)?", re.IGNORECASE)
_SEVERAL = (
    "If the table holds several recordings, pass one at a time, or name their id column with `by`."
)
_DAY_FIRST = "Parse them again with dayfirst=True, or with their format."


class UnsortedError(ValueError):
    """The rows are not in the order in which they were measured."""


def ticks_of(stamps: Any) -> np.ndarray:
    """The stamps as plain numbers."""
    if stamps.dtype.kind in "mM":
        return stamps.asi8
    return stamps.to_numpy(np.float64 if stamps.dtype.kind == "f" else np.int64)


def tick_of(stamps: Any) -> float:
    """The seconds that those numbers count in; 1 if the stamps have no unit."""
    if stamps.dtype.kind not in "mM":
        return 1.0
    return float(np.timedelta64(1, stamps.unit) / np.timedelta64(1, "s"))


def delayed(stamps: Any, ticks: np.ndarray) -> Any:
    """Each stamp, so many ticks later, in a unit that is fine enough."""
    import pandas as pd

    if stamps.dtype.kind in "mM":
        ticks = pd.to_timedelta(np.rint(ticks * tick_of(stamps) * 1e9).astype("m8[ns]"))
    return (stamps + ticks).rename(stamps.name)


def are_spelled_out(index: Any) -> bool:
    """Whether an index seems to hold times as text, or as Python's objects."""
    first = next(iter(index[:64].dropna()), None) if index.dtype.kind in "OU" else None
    if isinstance(first, str):
        return bool(_DATE.search(first) or _DURATION.fullmatch(first))
    return isinstance(first, datetime.date | datetime.time | datetime.timedelta)


def parse(index: Any) -> Any:
    """Such an index as dates or durations. Dates with several offsets from UTC come out in UTC."""
    import pandas as pd

    text = index.astype(object).map(lambda each: str(each).strip(), na_action="ignore")
    first = next(iter(text.dropna()), "")
    if _DURATION.fullmatch(first):
        return pd.to_timedelta(text)
    is_year_first = first[:4].isdigit()
    text = text.str.replace(r"(:\d\d),(\d)", r"\1.\2", regex=True) if "," in first else text
    if is_year_first and (found := _as_dates(text, format="ISO8601")) is not None:
        return found
    if not _DATE.search(first) or (_NO_DATE.fullmatch(first) and first.count(".") < 2):
        raise ValueError(f"It is unclear what time {first!r} is. Convert it to dates or durations.")
    orders = (
        [False] if is_year_first else [True, False] if first.find(".") in (1, 2) else [False, True]
    )
    for spelling in (None, "mixed"):  # the second is slow, but takes seconds with and without parts
        readings = [_as_dates(text, format=spelling, dayfirst=each) for each in orders]
        if readings := [each for each in readings if each is not None]:
            return _likeliest(readings, first)
    raise ValueError(
        f"Not all of its entries are dates like {first!r}. Convert it with pandas.to_datetime."
    )


def _as_dates(text: Any, **arguments: Any) -> Any:
    import pandas as pd

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of guessed formats, and of mixed offsets
        for utc in (False, True):
            with suppress(ValueError, OverflowError):
                if (found := pd.to_datetime(text, utc=utc, **arguments)).dtype.kind == "M":
                    return found
    return None


def _likeliest(readings: list[Any], example: str) -> Any:
    """With the day and the month mixed up, each midnight is a leap of a month."""
    spans = [each.max() - each.min() for each in readings]
    best = readings[spans.index(min(spans))]
    if spans[0] == spans[-1] and not readings[0].equals(readings[-1]):
        tell(
            f"The date in {example!r} may have its day or its month first, and is read as "
            f"{best.dropna()[0]:%d %B %Y}. To be sure, convert the index with pandas.to_datetime.",
            SuspectEntropyWarning,
        )
    return best


def warn_of_ignored(problem: str) -> None:
    """Say why such an index is not used."""
    tell(
        "The index seems to hold time stamps, but is ignored, so windows may span holes in time. "
        f"{problem}",
        SuspectEntropyWarning,
    )


def _swapped(stamps: Any) -> Any:
    """The dates with day and month exchanged, wherever that gives a date."""
    import pandas as pd

    local = stamps.tz_localize(None)
    days = pd.DataFrame({"year": local.year, "month": local.day, "day": local.month})
    swapped = pd.DatetimeIndex(pd.to_datetime(days, errors="coerce")) + (local - local.normalize())
    return swapped.where(local.day <= 12, local)


def check_day_order(stamps: Any, holes: np.ndarray, step: float, name: str) -> None:
    """Warn of holes that would close if day and month were exchanged."""
    if stamps.dtype.kind != "M":
        return
    ticks, day = ticks_of(stamps), 86_400 / tick_of(stamps)
    holes = holes[ticks[holes] - ticks[holes - 1] > 27 * day]
    if not holes.size:
        return
    steps = (_swapped(stamps[holes]) - _swapped(stamps[holes - 1])).total_seconds()
    closed = holes[(steps > 0) & (steps <= 3 * step * tick_of(stamps))]
    if closed.size:
        tell(
            f"The dates of {name} seem to have had the day first, but were read with the month "
            f"first: {stamps[closed[0]]} follows {stamps[closed[0] - 1]}. {_DAY_FIRST}",
            SuspectEntropyWarning,
        )


def repeated(stamps: Any, position: int, sfreq: float | None, name: str) -> ValueError:
    """The error for a stamp that equals the one before it."""
    remedy = (
        f"The stamps do not bear out sfreq={sfreq:g} on the whole, so check it, or drop them."
        if sfreq
        else "If they are samples whose stamps are coarse, or given per packet or per snapshot, "
        "pass sfreq."
    )
    return ValueError(
        f"The time stamp {stamps[position]} is repeated in {name}. If the rows are copies, drop "
        f"them. {remedy} {_SEVERAL}"
    )


def unsorted(stamps: Any, backwards: np.ndarray, name: str) -> ValueError:
    """The error for stamps that go back at these positions, with the remedy that suits them."""
    first, end = [*backwards[:2], len(stamps)][:2]
    facts = (
        f"The time stamps of {name} are not sorted: {stamps[first]} comes after "
        f"{stamps[first - 1]}."
    )
    if stamps.dtype.kind == "M" and len(stamps) > 12 and _swapped(stamps).is_monotonic_increasing:
        return ValueError(f"{facts} They would be with day and month exchanged. {_DAY_FIRST}")
    ticks = ticks_of(stamps)
    interleaved = np.unique(np.searchsorted(ticks[:first], ticks[first:end])).size
    is_midnight = stamps.dtype.kind == "m" and (stamps[first - 1] - stamps[first]).seconds > 82_800
    if 10 * backwards.size < len(stamps) and (interleaved > 3 or is_midnight):
        return ValueError(
            f"{facts} The clock jumps back there, and sorting would interleave two stretches. If "
            'summer time ended, give the stamps their zone with tz_localize(zone, ambiguous="infer"'
            "). Otherwise number the stretches, as with (time < time.shift()).cumsum(), and name "
            f"that column with `by`. {_SEVERAL}"
        )
    return UnsortedError(f"{facts} Sort the rows by time. {_SEVERAL}")
