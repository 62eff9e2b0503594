"""When the samples of a recording were taken: their rate, and the holes between them."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from .pace import DRIFT, Pace, fit_pace, fit_packets, fit_snapshots
from .stamps import check_day_order, delayed, repeated, tick_of, ticks_of, unsorted


@dataclass(frozen=True, eq=False)
class Clock:
    """`Clock()` knows nothing, and counts samples."""

    sfreq: float | None = None
    holes: Any = ()  # the position of the first sample after each
    stamps: Any = None  # a pandas Index that rises strictly, with an entry per sample
    step: float = 1.0  # the mean step between stamps, holes aside, in their ticks
    uneven_at: int | None = None  # the first sample that shows the rate to be irregular
    is_steady: bool = True  # whether the stamps keep to a line, rather than wander as beats do
    jitter: float = 0.0  # by how many steps they may stray from that line
    shifts: Any = None  # without stamps, the seconds to add to the times of each unbroken run

    def times(self, positions: Any) -> Any:
        """Time stamps, or else seconds, or else the positions themselves."""
        if self.stamps is not None:
            return self.stamps[positions]
        if self.shifts is not None:
            run = np.searchsorted(self.holes, positions, "right")
            return positions / self.sfreq + self.shifts[run]
        return positions / self.sfreq if self.sfreq else positions

    def stamps_after(self, positions: np.ndarray, shares: np.ndarray) -> Any:
        """The times that are a share of the way from each of these samples to the next."""
        steps = np.r_[self._ordinary_steps(), self.step]
        return delayed(self.stamps[positions], shares * steps[positions])

    @property
    def axis_name(self) -> Any:
        if self.stamps is not None and self.stamps.name is not None:
            return self.stamps.name
        return "time" if self.sfreq or self.stamps is not None else "sample"

    @property
    def notes(self) -> dict[str, float]:
        """For the `attrs` of a frame: the seconds that its times count in, if that is not plain."""
        if self.stamps is None or self.stamps.dtype.kind in "mM" or not self.sfreq:
            return {}
        exact, likely = 1 / (self.step * self.sfreq), likely_tick(np.array([self.step]), self.sfreq)
        unit = likely if math.isclose(exact, likely, rel_tol=0.1) else exact
        return {} if unit == 1 else {"time_unit": unit}

    def describe(self, position: int) -> str:
        if self.stamps is not None:
            return str(self.stamps[position])
        return f"{self.times(position):.10g} s" if self.sfreq else f"sample {position}"

    def first_uneven(self, starts: np.ndarray, size: Any) -> int | None:
        """Where `size` samples first stand for another duration than the rate says, if anywhere."""
        if self.stamps is None or self.uneven_at is not None:
            return self.uneven_at
        ticks = ticks_of(self.stamps)
        error = np.abs((ticks[starts + size - 1] - ticks[starts]) / self.step - (size - 1))
        if np.all(error <= np.maximum(1, DRIFT * (size - 1)) + self.jitter):
            return None
        # A change of rate shifts the mean step, which puts even the first window off.
        turn = int(np.abs(np.cumsum(self._ordinary_steps() - self.step)).argmax())
        return min(turn + 2, ticks.size - 1)

    def _ordinary_steps(self) -> np.ndarray:
        """The steps between the stamps, with the mean one in place of each hole."""
        steps = np.diff(ticks_of(self.stamps)).astype(np.float64)
        steps[np.asarray(self.holes, np.intp) - 1] = self.step
        return steps


def agreed_rate(own: float | None, given: float | None, name: str) -> float | None:
    """The rate of a recording that may have its own, and for which the user may give one."""
    if own and given and abs(own - given) > DRIFT * own:
        raise ValueError(
            f"sfreq is {given:g}, but {name} has a rate of {own:g} Hz. Leave it out, and to change "
            f"the rate pass resample={given:g}."
        )
    return given or own


def read_clock(stamps: Any, sfreq: float | None, name: str) -> Clock:
    """The clock of a pandas Index of dates, durations, or numbers in an unknown unit."""
    if stamps.hasnans:
        raise ValueError(
            f"The time stamp of sample {stamps.isna().argmax()} of {name} is missing. Drop the "
            "rows that have none, such as empty ones."
        )
    steps = np.diff(ticks_of(stamps))
    if not steps.size:
        return Clock(sfreq, stamps=stamps)
    if (shortest := steps.min()) < 0:
        raise unsorted(stamps, np.flatnonzero(steps < 0) + 1, name)
    has_unit = stamps.dtype.kind in "mM"
    tick = tick_of(stamps) if has_unit or not sfreq else likely_tick(steps, sfreq)

    pace = fit_pace(steps, tick, sfreq) if shortest > 0 else None
    if sfreq and not (pace and _bears_out(pace, steps, 1 / (sfreq * tick))):
        packets = fit_packets(steps, 1 / (sfreq * tick))
        if not packets and has_unit:
            packets = fit_snapshots(steps, 1 / (sfreq * tick))
        if packets:
            return _of_packets(stamps, packets, sfreq, tick, name)
    if not pace:
        raise repeated(stamps, int(steps.argmin()) + 1, sfreq, name)

    holes = np.flatnonzero(pace.is_hole) + 1
    ordinary = steps[~pace.is_hole] if holes.size else steps
    step, spread = float(ordinary.mean()), float(np.ptp(ordinary))
    if has_unit and pace.uneven_at is None:
        own = _rate(step * tick, spread * tick / ordinary.size, holes.size + 1)
        sfreq = agreed_rate(own, sfreq, name)
    check_day_order(stamps, holes, step, name)
    jitter = spread / step if pace.is_steady else 0
    return Clock(sfreq, holes, stamps, step, pace.uneven_at, pace.is_steady, jitter)


def likely_tick(steps: np.ndarray, sfreq: float) -> float:
    """Whether stamps without a unit count seconds, milliseconds or so, to judge by the rate."""
    moving = steps[steps > 0]
    if not moving.size:
        return 1.0
    step = moving[moving <= np.quantile(moving, 0.99)].sum() / steps.size
    return 1000.0 ** -round(math.log(step * sfreq, 1000))


def _bears_out(pace: Pace, steps: np.ndarray, step: float) -> bool:
    return pace.uneven_at is None and abs(steps[~pace.is_hole].mean() - step) <= DRIFT * step


def _of_packets(stamps: Any, pace: Pace, sfreq: float, tick: float, name: str) -> Clock:
    """Samples that share a stamp get times of their own, from that stamp on."""
    steps, step = np.diff(ticks_of(stamps)), 1 / (sfreq * tick)
    holes = np.flatnonzero(pace.is_hole) + 1
    check_day_order(stamps, holes, float(steps[~pace.is_hole].max()), name)
    jitter = 2 * float(steps[~pace.is_hole].max()) / step
    if not steps.all():
        firsts = np.flatnonzero(np.r_[True, steps > 0])
        counts = np.diff(np.r_[firsts, len(stamps)])
        apart = np.minimum(np.r_[steps[firsts[1:] - 1], np.inf] / counts, step)
        spread = delayed(
            stamps, (np.arange(len(stamps)) - firsts.repeat(counts)) * apart.repeat(counts)
        )
        stamps, step = spread, step * tick_of(stamps) / tick_of(spread)
    return Clock(sfreq, holes, stamps, step, jitter=jitter)


def _rate(step: float, error: float, n_runs: int) -> float:
    """The roundest rate for a mean step that each unbroken run may put off by `error` seconds."""
    # The errors of the runs mostly cancel, but at worst they add up. Each step may be off by 1 ns.
    likely, worst = (
        _roundest(1 / step, min((error * count + 1e-9) / step, DRIFT))
        for count in (min(n_runs, 2 * math.sqrt(n_runs)), n_runs)
    )
    return likely if likely.is_integer() else worst


def _roundest(value: float, doubt: float) -> float:
    """The number with the fewest digits that is within the share `doubt` of `value`."""
    rounded = (float(f"{value:.{digits}g}") for digits in range(1, 18))
    return next(each for each in rounded if abs(each - value) <= doubt * value)
