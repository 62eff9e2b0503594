"""Windows that start at multiples of a step on the clock, with the samples that fall in them."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from .._arguments import ArgumentError
from .clock import likely_tick
from .recording import Recording
from .stamps import tick_of, ticks_of

_FEWEST = 2  # samples in a window
_SLACK = 1e-6  # of a sample, which is on a boundary even if rounding puts it just before


@dataclass(frozen=True, eq=False)
class Slots:
    """Like the `range` of the first samples of evenly spaced windows, it is sliced and indexed."""

    firsts: np.ndarray
    ends: np.ndarray  # the sample after each window's last
    times: Any  # when each window starts, which may be before its first sample

    def __len__(self) -> int:
        return len(self.firsts)

    def __getitem__(self, which: Any) -> Any:
        if isinstance(which, int | np.integer):
            return int(self.firsts[which])
        return Slots(self.firsts[which], self.ends[which], self.times[which])

    @property
    def step(self) -> int:
        """The most samples from one window to the next."""
        return int(np.diff(self.firsts).max(initial=1))


def slots_of(recording: Recording, size: float, step: float, utc_offset: float) -> Slots:
    """`size` and `step` are in seconds, and so is the offset of the zone whose clock counts."""
    clock = recording.clock
    if clock.stamps is not None and clock.stamps.dtype.kind in "mM":
        slots = _by_dates(clock.stamps[: recording.length], size, step, utc_offset)
    elif not clock.sfreq:
        raise ArgumentError(
            f'cut="clock" needs the times of {recording.name}, with their unit. Pass sfreq, or '
            "give a table time stamps that are dates or durations. For seconds, those are "
            'pandas.to_timedelta(time, "s").'
        )
    elif clock.stamps is not None:
        slots = _by_numbers(ticks_of(clock.stamps[: recording.length]), size, step, clock.sfreq)
    else:
        slots = _by_rate(recording, size, step, clock.sfreq)
    return slots[slots.ends - slots.firsts >= _FEWEST]


def utc_offset_of(recording: Recording) -> float:
    """The seconds by which the clock is ahead of UTC at the first sample."""
    stamps = recording.clock.stamps
    return stamps[0].utcoffset().total_seconds() if getattr(stamps, "tz", None) else 0


def _by_dates(stamps: Any, size: float, step: float, utc_offset: float) -> Slots:
    if any(round(seconds * 1e9) % round(tick_of(stamps) * 1e9) for seconds in (size, step)):
        stamps = stamps.as_unit("ns")
    size, step, offset = (round(each / tick_of(stamps)) for each in (size, step, utc_offset))
    slots = _by_ticks(ticks_of(stamps) + offset, size, step)
    delays = (slots.times - offset - ticks_of(stamps)[0]).astype(f"m8[{stamps.unit}]")
    return Slots(slots.firsts, slots.ends, stamps[:1].repeat(len(slots)) + delays)


def _by_numbers(stamps: np.ndarray, size: float, step: float, sfreq: float) -> Slots:
    tick = likely_tick(np.diff(stamps), sfreq)
    microseconds = np.rint(stamps * (tick * 1e6)).astype(np.int64)
    slots = _by_ticks(microseconds, max(round(size * 1e6), 1), max(round(step * 1e6), 1))
    return Slots(slots.firsts, slots.ends, slots.times / (tick * 1e6))


def _by_ticks(ticks: np.ndarray, size: int, step: int) -> Slots:
    # Only the multiples near a sample are listed, since a hole may last for years.
    latest = np.unique(ticks // step)
    counts = np.r_[1, np.minimum(np.diff(latest), -(-size // step))][: latest.size]
    multiples = np.repeat(latest - np.cumsum(counts) + 1, counts) + np.arange(counts.sum())
    times = multiples * step
    return Slots(np.searchsorted(ticks, times), np.searchsorted(ticks, times + size), times)


def _by_rate(recording: Recording, size: float, step: float, sfreq: float) -> Slots:
    """The time that passed at a joint is unknown, so no window spans one."""
    found = []
    for first, end in pairwise(recording.run_bounds().tolist()):
        origin = recording.clock.times(first)
        last = origin + (end - first) / sfreq
        times = np.round(np.arange(origin // step, last // step + 1) * step, 9)
        firsts, ends = (
            first + np.ceil((each - origin) * sfreq - _SLACK).astype(np.int64)
            for each in (times, times + size)
        )
        fits = (firsts >= first) & ((ends <= end) | (end == recording.length))
        found.append((firsts[fits], np.minimum(ends[fits], end), times[fits]))
    return Slots(*map(np.concatenate, zip(*found, strict=True)))
