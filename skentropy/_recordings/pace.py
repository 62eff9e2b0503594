"""Fitting a steady pace to time stamps, which may be rounded, late, or shared by a packet.

A stamp's *lag* is its distance from where a steady pace puts it. Rounding and jitter move the lag
for a moment, but lost samples raise it for good. So a long step is a hole only if the lag stays up.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

DRIFT = 0.01  # the share by which a window's duration, or a rate, may be off

_HOLE = 1.5  # usual steps; halfway between no missing sample and one
_JITTER = 0.15  # of the usual step; wandering stamps that typically stray further have no rate
_PAUSE = 20  # times their typical straying; among such stamps, only that much is a hole
_HOLES_IN_A_ROW = 5  # so many are a slower rate
_AROUND = 16  # stamps on each side of a step, by which it is judged
_FEWEST = 64  # steps that show whether the stamps keep to a line
_RARE = 10  # steps; rounding that adds a unit less often than this shows only by its regularity
_IDLE = 10  # times its own duration; a packet with a longer pause after it is a snapshot
_AT_ONCE = 2**14  # steps that are judged together


class Pace(NamedTuple):
    is_hole: np.ndarray  # for each step between stamps
    uneven_at: int | None = None  # the first sample that shows the rate to be irregular
    is_steady: bool = True  # whether the stamps keep to a line, rather than wander as beats do


def fit_pace(steps: np.ndarray, tick: float, sfreq: float | None) -> Pace:
    """From the steps between stamps, which are all positive and count in `tick` seconds."""
    if steps.max() <= (1 + DRIFT) * steps.min():
        return Pace(np.zeros(steps.size, bool))
    if steps.size < _FEWEST:
        return _by_single_steps(steps)
    steps, step = _undo_rounding(steps, tick, sfreq)
    excess = steps - step
    if _wanders(excess, step):
        return _by_single_steps(steps)
    is_hole = _lasting(excess, step)
    odd = np.r_[_in_a_row(is_hole), np.flatnonzero(_lasting(-excess, step))]
    if odd.size:
        return Pace(is_hole | (steps > 2 * _HOLE * step), int(odd.min()) + 1, is_steady=False)
    return Pace(is_hole)


def fit_packets(steps: np.ndarray, step: float) -> Pace | None:
    """The same if samples may share a stamp or arrive in bursts, and are known to be `step` apart.

    None if the stamps do not bear that step out.
    """
    between = np.flatnonzero(steps > step / 2)  # the steps from one packet to the next
    if not between.size or (steps.size < _FEWEST and steps.all()):
        return None
    bounds = np.r_[0, between + 1, steps.size + 1]
    times = np.r_[0, np.cumsum(steps)]
    usual = step * bounds[-1] / (bounds.size - 1)  # the duration of a packet
    if 1.0005 < step / steps[between].min() < 1 + 1 / _RARE and not steps.all():
        usual *= 3  # rounding then raises the lag by a whole step, for longer than is looked ahead
    # A packet's stamp may be that of its first sample or of its last. A hole shows either way.
    excesses = [np.diff(times[at] - at * step) for at in (bounds[:-1], bounds[1:] - 1)]
    is_lost = _lasting(excesses[0], usual) & _lasting(excesses[1], usual)
    if is_lost.all() or _in_a_row(is_lost).size:
        return None
    if all(_wanders(each[~is_lost], usual, usual / 2) for each in excesses):
        return None
    is_hole = np.zeros(steps.size, bool)
    is_hole[between[is_lost]] = True
    # Each unbroken run may seem a packet shorter or longer than it is.
    allowed = DRIFT * steps.size * step + (usual - step) * (np.count_nonzero(is_lost) + 1)
    return Pace(is_hole) if abs((steps[~is_hole] - step).sum()) <= allowed else None


def fit_snapshots(steps: np.ndarray, step: float) -> Pace | None:
    """The same for brief recordings with one stamp each, and long pauses between them.

    Their stamps cannot bear `step` out, so None unless the pauses are too long to be anything else.
    """
    between = np.flatnonzero(steps)
    counts = np.diff(np.r_[-1, between, steps.size])
    if not between.size or counts.max() < _FEWEST:
        return None
    is_idle = steps[between].min() > (1 + _IDLE) * counts.max() * step
    return Pace(steps > 0) if is_idle else None


def _undo_rounding(steps: np.ndarray, tick: float, sfreq: float | None) -> tuple[np.ndarray, float]:
    """The steps to look for holes in, and their usual length.

    Stamps in whole milliseconds at 800 Hz have steps of 1 and 2, as if samples were lost at
    1,000 Hz. But rounding spreads the longer steps evenly, and loss does not.
    """
    usual = float(_median(steps))
    plain = steps, float(steps[np.abs(steps - usual) < usual / 2].mean())
    decimals = -round(np.log10(steps.min() * tick))
    unit = 10.0**-decimals / tick
    if decimals < 0 or usual > 2.5 * unit or (sfreq and abs(sfreq * unit * tick - 1) < 5e-4):
        return plain
    units = np.rint(steps / unit)
    if np.abs(steps / unit - units).max() > DRIFT:
        return plain
    mean = float(units[units <= round(usual / unit) + 1].mean())
    # In other units than milliseconds, a regular loss is likelier than a rate just off the round.
    if mean < 1.3 and decimals != 3:
        return plain
    if mean < 1 + 1 / _RARE:
        return np.where(_is_regular(units, sfreq), unit, steps), unit
    spans = _sums(np.where(units > np.ceil(mean), mean, units), 4 * _AROUND)
    is_even = np.mean(np.abs(spans - _median(spans)) <= 1) > 2 / 3
    return (steps, mean * unit) if is_even else plain


def _is_regular(milliseconds: np.ndarray, sfreq: float | None) -> np.ndarray:
    """Which steps of 2 ms come at the fixed interval of a rate just under 1,000 Hz."""
    found, ends = milliseconds == 2, np.cumsum(milliseconds)
    times = ends[found]
    intervals = np.sort(np.diff(times))
    counts = _count_between(intervals, intervals - 1, intervals + 1)
    filled = np.where(counts > 1, counts * intervals, 0)
    if 3 * filled.max(initial=0) > milliseconds.size:
        interval = round(intervals[np.abs(intervals - intervals[filled.argmax()]) <= 2].mean())
    elif sfreq and sfreq < 1000:
        interval = round(1000 / (1000 - sfreq))
    else:
        return np.zeros_like(found)
    # On each side must come the next of them, or a hole or an end that hides it.
    is_hole = milliseconds > 2
    hiding = np.sort(np.r_[0, (ends - milliseconds)[is_hole], ends[is_hole], ends[-1]])
    before, after = times - interval, times + interval
    has_before, has_after = (
        _count_between(times, partner - 1, partner + 1) + _count_between(hiding, *between) > 0
        for partner, between in [(before, (before - 1, times - 1)), (after, (times, after + 1))]
    )
    found[found] = has_before & has_after
    return found


def _count_between(ordered: np.ndarray, low: np.ndarray, high: np.ndarray) -> np.ndarray:
    return np.searchsorted(ordered, high, "right") - np.searchsorted(ordered, low)


def _wanders(excess: np.ndarray, step: float, least: float = 0) -> bool:
    """Whether the errors of the steps add up, as those of heart beats do, instead of cancelling."""
    straying = np.abs(excess - _median(excess))
    small = straying[(straying > DRIFT * step) & (straying < step)]
    resolution = small.min() if small.size else 0  # of stamps that are rounded
    spans = _sums(excess, _AROUND)
    allowed = max(2 * _median(straying), 1.1 * resolution, step / 20, least)
    return bool(_median(np.abs(spans - _median(spans))) > allowed)


def _lasting(excess: np.ndarray, step: float) -> np.ndarray:
    """Which steps raise the lag by over half a step, for good. `excess` is what each adds to it."""
    if excess.min() > -step / 20:  # nothing ever catches up
        return excess > step / 2
    found = excess > step / 2 - min(_median(np.abs(excess)), step / 6)
    if not found.any():
        return found
    lags = np.pad(np.r_[0, np.cumsum(excess / step)], _AROUND + 1, "edge")
    around = sliding_window_view(lags, 2 * _AROUND + 4)
    suspects = np.flatnonzero(found)
    for some in np.split(suspects, range(_AT_ONCE, suspects.size, _AT_ONCE)):
        found[some] = _is_rise(around[some])
    return found


def _is_rise(lags: np.ndarray) -> np.ndarray:
    """Whether each row of lags, in steps, passes from one level to a higher one in its middle."""
    before, after = np.hsplit(lags, 2)
    found = after[:, 0] - before.mean(axis=1) > 0.5
    found &= after.mean(axis=1) - before[:, -1] > 0.5
    # A burst of late stamps moves the mean too, but not both extremes. Lone strays do not count.
    smooth = np.median(sliding_window_view(lags[found], 5, axis=1), axis=2)
    before, after = np.hsplit(smooth, 2)
    rises = after.min(axis=1) - before.min(axis=1), after.max(axis=1) - before.max(axis=1)
    found[found] = np.minimum(*rises) > 0.4
    return found


def _by_single_steps(steps: np.ndarray) -> Pace:
    """For stamps that follow no line, or are too few to show one."""
    usual = _median(steps)
    straying = np.abs(steps - usual)
    typical = _median(straying)
    if typical > _JITTER * usual:
        is_hole = steps > usual + _PAUSE * typical
        odd = np.flatnonzero(straying > _JITTER * usual)
    else:
        is_hole = steps > _HOLE * usual
        odd = np.r_[_in_a_row(is_hole), np.flatnonzero(steps <= usual / 2)]
    is_steady = bool(np.ptp(steps[~is_hole]) <= DRIFT * usual)
    return Pace(is_hole, int(odd.min()) + 1 if odd.size else None, is_steady)


def _in_a_row(is_hole: np.ndarray) -> np.ndarray:
    """The steps at which so many holes follow each other that the rate must have changed."""
    holes, later = np.flatnonzero(is_hole), _HOLES_IN_A_ROW - 1
    return holes[:-later][holes[later:] - holes[:-later] == later]


def _sums(values: np.ndarray, count: int) -> np.ndarray:
    """Those of `count` values in a row, or of fewer if there are few; at most some thousands."""
    rows = sliding_window_view(values, min(count, (values.size + 1) // 2))
    return rows[:: len(rows) // 4096 + 1].sum(axis=1)


def _median(values: np.ndarray) -> Any:
    """One of the values. Most are usually equal, and that is where partitioning is slowest."""
    if 2 * np.count_nonzero(values == values[0]) > values.size:
        return values[0]
    return np.quantile(values, 0.5, method="lower")
