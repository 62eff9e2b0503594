"""A recording at another sampling rate, which is still read a span at a time."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from .._arguments import SHARED_RULES, ArgumentError
from .clock import Clock
from .polyphase import Resampler
from .recording import Recording
from .stamps import tick_of

_CHECKED = 1000  # samples in a row, which must last as long as the rate says
_STRETCH = 2**20  # input samples that are filtered at once, over all channels
_LONGEST_STRETCH = 2**16  # and of one channel, whose gaps take 20 times their memory to mend


def read_rate(value: Any) -> float | None:
    """The argument `resample`."""
    return SHARED_RULES["sfreq"]("resample", value)


def resampled(recording: Recording, rate: float | None) -> Recording:
    """The recording at `rate` Hz, or as it is for None.

    Each unbroken run is resampled on its own, and keeps the time of its first sample.
    """
    clock = recording.clock
    if rate is None or rate == clock.sfreq:
        return recording
    if recording.length < 2:  # it has no rate, and will hold no window
        return replace(recording, clock=replace(clock, sfreq=rate))
    bounds = recording.run_bounds()
    starts = np.union1d(bounds[:-1], np.arange(0, recording.length, _CHECKED))
    uneven_at = clock.first_uneven(starts, np.diff(np.r_[starts, recording.length]))
    if uneven_at is not None:
        raise ValueError(
            f"resample needs a steady rate, but that of {recording.name} is irregular, as at "
            f"{clock.describe(uneven_at)}. Put it on a regular grid first, as with pandas' "
            '`resample(step).mean()`, or pass cut="clock" in place of resample.'
        )
    if not clock.sfreq:
        raise ArgumentError(
            f"resample needs the rate of {recording.name}, which is unknown. Pass sfreq, or give "
            "a table time stamps that are dates or durations."
        )
    grid = _Grid(recording, Resampler.between(clock.sfreq, rate))
    return replace(
        recording,
        length=int(grid.new_bounds[-1]),
        read=grid.read,
        clock=grid.clock(rate),
        plain_clock=None,
        annotations=recording.annotations and grid.moved(recording.annotations),
        bad_spans=grid.moved(recording.bad_spans),
        original_positions=grid.old_positions,
    )


@dataclass(frozen=True)
class _Grid:
    """Where the new samples lie among the old ones of `source`."""

    source: Recording
    resampler: Resampler

    @cached_property
    def old_bounds(self) -> np.ndarray:
        return self.source.run_bounds()

    @cached_property
    def new_bounds(self) -> np.ndarray:
        return np.r_[0, np.cumsum(self.resampler.count(np.diff(self.old_bounds)))]

    @cached_property
    def bad_edges(self) -> np.ndarray:
        return np.unique([span for span in self.source.bad_spans if span[0] < span[1]])

    def new_positions(self, old: np.ndarray) -> np.ndarray:
        run = _run_of(old, self.old_bounds)
        return self.new_bounds[run] + self.resampler.nearest_output(old - self.old_bounds[run])

    def old_positions(self, new: np.ndarray) -> np.ndarray:
        run = _run_of(new, self.new_bounds)
        return self.old_bounds[run] + self.resampler.nearest_input(new - self.new_bounds[run])

    def moved(self, spans: Any) -> list[Any]:
        """Spans at their new positions. One that held a sample still does."""
        old = np.array([span[:2] for span in spans], np.int64).reshape(-1, 2)
        firsts, lasts = self.new_positions(old).T
        lasts = np.maximum(lasts, firsts + (old[:, 0] < old[:, 1]))
        edges = zip(firsts.tolist(), lasts.tolist(), spans, strict=True)
        return [(first, last, *span[2:]) for first, last, span in edges]

    def clock(self, rate: float) -> Clock:
        old, (up, down, _) = self.source.clock, self.resampler
        holes = self.new_bounds[1:-1]
        if old.stamps is None:
            shifts = old.times(self.old_bounds[:-1]) - self.new_bounds[:-1] / rate
            return Clock(rate, holes, shifts=shifts)
        new = np.arange(self.new_bounds[-1])
        run = _run_of(new, self.new_bounds)
        before, part = np.divmod((new - self.new_bounds[run]) * down, up)
        stamps = old.stamps_after(self.old_bounds[run] + before, part / up)
        step = old.step * down / up * tick_of(old.stamps) / tick_of(stamps)
        return Clock(rate, holes, stamps, step, jitter=(old.jitter + 1) * up / down)

    def read(self, first: int, last: int) -> np.ndarray:
        found = np.empty((self.source.n_channels, last - first))
        at_once = min(_STRETCH // self.source.n_channels, _LONGEST_STRETCH)
        at_once = self.resampler.count(max(at_once, 4 * self.resampler.reach))
        start = first
        while start < last:
            run = int(_run_of(start, self.new_bounds))
            end = min(start + at_once, last, int(self.new_bounds[run + 1]))
            found[:, start - first : end - first] = self._read_in_run(run, start, end)
            start = end
        return found

    def _read_in_run(self, run: int, first: int, last: int) -> np.ndarray:
        origin, end = self.old_bounds[run : run + 2].tolist()
        first, last = (each - int(self.new_bounds[run]) for each in (first, last))
        low, high = self.resampler.needs(first, last)
        buffer = self.source.read(origin + low, min(origin + high, end))
        return self.resampler.apply(buffer, low, first, last, self.bad_edges - origin)


def _run_of(positions: Any, bounds: np.ndarray) -> Any:
    """The end of the recording counts as the start of one more run."""
    return np.searchsorted(bounds, positions, "right") - 1
