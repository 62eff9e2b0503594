"""Where the windows of recordings lie, and reading them."""

from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .._arguments import ArgumentError
from .._engine.report import tell
from .._input.durations import Extent
from .._input.durations import read_extent as read_extent
from .._input.mistakes import LOPSIDED
from .._input.signals import is_same_rate
from .._warnings import SuspectEntropyWarning
from .recording import Recording

_MOST_LOST = 0.25  # the share of a recording that holes may cost without a warning


class Cut(NamedTuple):
    """Evenly spaced windows of one recording."""

    recording: Recording
    starts: range
    size: int

    @property
    def positions(self) -> np.ndarray:
        return np.arange(self.starts.start, self.starts.stop, self.starts.step)

    @property
    def original_spans(self) -> tuple[np.ndarray, np.ndarray]:
        """From and up to which sample each window lies in the recording as it was given."""
        starts = self.recording.original_positions(self.positions)
        ends = self.recording.original_positions(self.positions + self.size)
        return np.minimum(starts, ends - 1).clip(0), ends.clip(1)

    def read(self, blank_bad: bool = False) -> np.ndarray:
        """A view of shape (window, channel, time). With `blank_bad`, bad spans are NaN."""
        origin = self.starts[0]
        samples = self.recording.read(origin, self.starts[-1] + self.size)
        for first, last in self.recording.bad_spans if blank_bad else ():
            samples[:, max(first - origin, 0) : max(last - origin, 0)] = np.nan
        windows = sliding_window_view(samples, self.size, axis=1)[:, :: self.starts.step]
        return windows.swapaxes(0, 1)

    def touch_bad(self) -> np.ndarray:
        """Whether each window has samples in a bad span."""
        starts, found = self.positions, np.zeros(len(self.starts), bool)
        for first, last in self.recording.bad_spans:
            found[slice(*np.searchsorted(starts, [first - self.size + 1, last]))] = True
        return found


def cut_all(recordings: list[Recording], size: Extent, step: Extent, skip_short: bool) -> list[Cut]:
    """All windows in order. Each unbroken run of a recording starts with one.

    A recording that holds none is an error, unless `skip_short` is set and another holds some.
    """
    rate = next((each.clock.sfreq for each in recordings if each.clock.sfreq), None)
    cuts, reasons = [], []
    for recording in recordings:
        own = recording.clock.sfreq
        if rate and own != rate and (recording.length < 2 or is_same_rate(own, rate)):
            recording = replace(recording, clock=replace(recording.clock, sfreq=rate))
        found, reason = _cut(recording, size, step)
        if not found and not skip_short:
            raise ValueError(reason)
        cuts += found
        reasons += [reason] if reason else []
    if not cuts:
        raise ValueError(reasons[0])
    if reasons:
        count = f"{len(reasons):,} of {len(recordings):,} recordings lose windows. "
        tell(count * (len(recordings) > 1) + reasons[0], UserWarning)
    widest = cuts[0].recording
    if widest.n_channels > LOPSIDED * widest.length:
        tell(
            f"The input was read as {widest.n_channels:,} channels of {widest.length:,} samples. "
            "Time must be the last axis of an array, and run down the rows of a table.",
            SuspectEntropyWarning,
        )
    return cuts


def _cut(recording: Recording, size: Extent, step: Extent) -> tuple[list[Cut], str]:
    """The windows of one recording, and the reason if there are none or few."""
    clock, name = recording.clock, recording.name
    is_timed = isinstance(size, float) or isinstance(step, float)
    if is_timed and clock.uneven_at is not None:
        raise _irregular(recording, clock.uneven_at)
    size, step = _in_samples("size", size, recording), _in_samples("step", step, recording)
    if recording.length < size:
        axis = "be the last axis" if recording.rows is None else "run down the rows"
        return [], (
            f"{name[0].upper()}{name[1:]} has {recording.length:,} samples, fewer than "
            f"size={size:,}. Lower size or drop the record; time must {axis}."
        )
    bounds = recording.run_bounds().tolist()
    runs = [(a, b) for a, b in pairwise(bounds) if b - a >= size]
    cuts = [Cut(recording, range(first, last - size + 1, step), size) for first, last in runs]
    if is_timed and cuts and clock.stamps is not None:
        uneven_at = clock.first_uneven(np.concatenate([cut.positions for cut in cuts]), size)
        if uneven_at is not None:
            raise _irregular(recording, uneven_at)
    lost = 1 - sum(last - first for first, last in runs) / recording.length
    if lost <= _MOST_LOST:
        return cuts, ""
    return cuts, (
        f"{lost:.0%} of the samples of {name} lie between holes in time that are closer than a "
        f"window of {size:,}; the first hole ends at {clock.describe(bounds[1])}. Lower size, or "
        'fill the holes with NaN, as `asfreq` does, and measure with nan_policy="omit".'
    )


def _in_samples(name: str, extent: Extent, recording: Recording) -> int:
    if isinstance(extent, int):
        return extent
    if not (rate := recording.clock.sfreq):
        raise ArgumentError(
            f"{name} is a duration, but the rate of {recording.name} is unknown. Pass sfreq, "
            f"give a table time stamps that are dates or durations, or give {name} in samples."
        )
    if (count := round(extent * rate)) < (least := 2 if name == "size" else 1):
        raise ArgumentError(
            f"{name} must be at least {least} sample(s), but {extent:g} s are {extent * rate:g} "
            f"at the {rate:g} Hz of {recording.name}."
        )
    return count


def _irregular(recording: Recording, position: int) -> ValueError:
    before, here = map(recording.clock.describe, (position - 1, position))
    return ValueError(
        f"The rate of {recording.name} is irregular, as at {here}, which follows {before}. So a "
        "duration is no fixed number of samples. Resample it, or give size and step in samples."
    )


def read_windows(cuts: list[Cut], blank_bad: bool = False) -> np.ndarray:
    """An array of shape (window, channel, time). With `blank_bad`, bad spans are NaN."""
    ends = np.cumsum([len(cut.starts) for cut in cuts])
    windows = np.empty((ends[-1], cuts[0].recording.n_channels, cuts[0].size))
    for cut, end in zip(cuts, ends, strict=True):
        windows[end - len(cut.starts) : end] = cut.read(blank_bad)
    return windows
