"""Where the windows of recordings lie."""

from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from typing import Literal

import numpy as np

from .._arguments import ArgumentError
from .._engine.report import tell
from .._input.durations import Extent, in_samples
from .._input.mistakes import LOPSIDED
from .._input.setups import is_same_rate
from .._warnings import SuspectEntropyWarning
from .cuts import Cut
from .recording import Recording
from .slots import slots_of, utc_offset_of
from .stamps import warn_of_ignored

CutMode = Literal["samples", "clock"]
Found = tuple[list[Cut], str]  # the windows of a recording, and the reason if there are none or few

_MOST_LOST = 0.25  # the share of a recording that holes may cost without a warning


def cut_all(
    recordings: list[Recording], size: Extent, step: Extent, skip_short: bool, cut: str = "samples"
) -> list[Cut]:
    """All windows in order. Cut by samples, each unbroken run of a recording starts with one.

    A recording that holds none is an error, unless `skip_short` is set and another holds some.
    """
    recordings = _at_one_rate(recordings)
    if cut == "clock":
        found = _on_the_clock(recordings, size, step)
    else:
        found = _by_samples(recordings, size, step)
    cuts = [each for own, _ in found for each in own]
    failures = [reason for own, reason in found if not own]
    if not cuts or (failures and not skip_short):
        raise ValueError(failures[0])
    if reasons := [reason for _, reason in found if reason]:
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


def least_extent(size: Extent, resample: float | None, cut: str) -> Extent:
    """The samples, or the seconds, that a recording needs as it was given to hold a window."""
    return 2 if resample or cut == "clock" else size


def _at_one_rate(recordings: list[Recording]) -> list[Recording]:
    """Those whose rate is nearly that of the first get exactly that one."""
    rate = next((each.clock.sfreq for each in recordings if each.clock.sfreq), None)

    def snapped(recording: Recording) -> Recording:
        own = recording.clock.sfreq
        is_near = rate and own != rate and (recording.length < 2 or is_same_rate(own, rate))
        return _with_rate(recording, rate) if is_near else recording

    return list(map(snapped, recordings))


def _with_rate(recording: Recording, rate: float | None) -> Recording:
    return replace(recording, clock=replace(recording.clock, sfreq=rate))


def _on_the_clock(recordings: list[Recording], size: Extent, step: Extent) -> list[Found]:
    if isinstance(size, int) or isinstance(step, int):
        raise ArgumentError(
            'With cut="clock", size and step must be durations, such as "5min", and not numbers '
            "of samples."
        )
    offset = utc_offset_of(recordings[0])
    slots = [slots_of(each, size, step, offset) for each in recordings]
    longest = max(int((own.ends - own.firsts).max(initial=0)) for own in slots)
    if not all(each.clock.is_steady for each in recordings):  # beats have no sampling rate
        recordings = [_with_rate(each, None) for each in recordings]
    return [
        ([Cut(each, own, longest)], "")
        if own
        else ([], f"No window of {size:g} s holds two samples of {each.name}. Raise size.")
        for each, own in zip(recordings, slots, strict=True)
    ]


def _by_samples(recordings: list[Recording], size: Extent, step: Extent) -> list[Found]:
    """Stamps that were read from text are set aside, if only they stand in the way."""
    if all(each.plain_clock is None for each in recordings):
        return [_cut(each, size, step) for each in recordings]
    try:
        found = [_cut(each, size, step) for each in recordings]
        if any(cuts for cuts, _ in found):
            return found
        problem = found[0][1]
    except ValueError as error:
        problem = str(error)
    with suppress(ValueError):
        found = [_cut(replace(r, clock=r.plain_clock or r.clock), size, step) for r in recordings]
        if any(cuts for cuts, _ in found):
            warn_of_ignored(problem)
            return found
    raise ValueError(problem)


def _cut(recording: Recording, size: Extent, step: Extent) -> Found:
    clock, name = recording.clock, recording.name
    is_timed = isinstance(size, float) or isinstance(step, float)
    if is_timed and clock.uneven_at is not None:
        raise irregular(recording, clock.uneven_at)
    size = in_samples("size", size, clock.sfreq, name)
    step = in_samples("step", step, clock.sfreq, name)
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
            raise irregular(recording, uneven_at)
    used = sum(_spanned(last - first, size, step) for first, last in runs)
    possible = _spanned(recording.length, size, step)
    lost = 1 - used / possible
    # Any hole cuts a window short, which in a brief recording is a large share but no news.
    is_expected = possible - used <= 2 * size and len(runs) == len(bounds) - 1
    if lost <= _MOST_LOST or is_expected:
        return cuts, ""
    return cuts, (
        f"{lost:.0%} of the samples of {name} lie between holes in time that leave no room for "
        f"another window of {size:,}; the first hole ends at {clock.describe(bounds[1])}, and the "
        f"longest stretch without one has {np.diff(bounds).max():,} samples. Lower size, pass "
        'cut="clock", or fill the holes with NaN, as pandas\' `resample(step).mean()` does, and '
        'measure with nan_policy="omit".'
    )


def _spanned(length: int, size: int, step: int) -> int:
    """The samples of an unbroken run that are in its windows, or that `step` is meant to skip."""
    return min((length - size) // step * step + max(size, step), length)


def irregular(recording: Recording, position: int) -> ValueError:
    before, here = map(recording.clock.describe, (position - 1, position))
    return ValueError(
        f"The rate of {recording.name} is irregular, as at {here}, which follows {before}. So a "
        'duration is no fixed number of samples. Pass cut="clock", or give size and step in '
        "samples. If the samples are evenly spaced and only their stamps are not, pass sfreq."
    )
