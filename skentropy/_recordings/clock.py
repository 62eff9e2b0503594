"""When the samples of a recording were taken: their rate, and the holes between them."""

from dataclasses import dataclass
from typing import Any

import numpy as np

_HOLE = 1.5  # usual steps; halfway between no missing sample and one
_JITTER = 0.15  # of the usual step; stamps that typically stray further have no steady rate
_PAUSE = 20  # times their typical straying; among such stamps, only that much is a hole
_HOLES_IN_A_ROW = 5  # so many are a slower rate
_DRIFT = 0.01  # the share by which a window's duration, or a rate, may be off


@dataclass(frozen=True, eq=False)
class Clock:
    """`Clock()` knows nothing, and counts samples."""

    sfreq: float | None = None
    holes: Any = ()  # the position of the first sample after each
    stamps: Any = None  # a pandas Index, with an entry per sample
    step: float = 1.0  # the mean step between stamps, holes aside, in their ticks
    uneven_at: int | None = None  # the first sample that shows the rate to be irregular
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
        import pandas as pd

        steps = np.r_[np.diff(_ticks(self.stamps)), self.step]
        steps[np.asarray(self.holes, np.intp) - 1] = self.step
        delays = shares * steps[positions]
        if self.stamps.dtype.kind in "mM":
            delays = pd.to_timedelta(np.rint(delays * tick(self.stamps) * 1e9).astype("m8[ns]"))
        return (self.stamps[positions] + delays).rename(self.stamps.name)

    @property
    def axis_name(self) -> Any:
        if self.stamps is not None and self.stamps.name is not None:
            return self.stamps.name
        return "time" if self.sfreq or self.stamps is not None else "sample"

    def describe(self, position: int) -> str:
        if self.stamps is not None:
            return str(self.stamps[position])
        return f"{self.times(position):.10g} s" if self.sfreq else f"sample {position}"

    def is_steady(self) -> bool:
        """Whether all steps between the stamps, holes aside, are about equal."""
        steps = np.delete(np.diff(_ticks(self.stamps)), np.asarray(self.holes, np.intp) - 1)
        return bool(np.ptp(steps) <= _DRIFT * self.step)

    def first_uneven(self, starts: np.ndarray, size: int) -> int | None:
        """Where `size` samples first stand for another duration than the rate says, if anywhere."""
        if self.stamps is None or self.uneven_at is not None:
            return self.uneven_at
        ticks, expected = _ticks(self.stamps), (size - 1) * self.step
        error = np.abs(ticks[starts + size - 1] - ticks[starts] - expected)
        is_off = error > max(self.step, _DRIFT * expected)
        if not is_off.any():
            return None
        # A change of rate shifts the mean step, which puts even the first window off.
        steps = np.diff(ticks).astype(np.float64)
        steps[np.asarray(self.holes, np.intp) - 1] = self.step
        turn = int(np.abs(np.cumsum(steps - self.step)).argmax())
        return min(turn + 2, steps.size)


def agreed_rate(own: float | None, given: float | None, name: str) -> float | None:
    """The rate of a recording that may have its own, and for which the user may give one."""
    if own and given and abs(own - given) > _DRIFT * own:
        raise ValueError(f"sfreq is {given:g}, but {name} has a rate of {own:g} Hz. Leave it out.")
    return given or own


def read_clock(stamps: Any, sfreq: float | None, name: str) -> Clock:
    """The clock of a pandas Index of dates, durations, or numbers in an unknown unit."""
    if stamps.hasnans:
        raise ValueError(
            f"The time stamp of sample {stamps.isna().argmax()} of {name} is missing. Drop the "
            "rows that have none."
        )
    steps = np.diff(_ticks(stamps))
    if not steps.size:
        return Clock(sfreq, stamps=stamps)
    shortest, longest = steps.min(), steps.max()
    if shortest <= 0:
        raise _disorder(stamps, int((steps <= 0).argmax()) + 1, name)
    holes, uneven_at, ordinary = np.empty(0, np.intp), None, steps
    if longest > (1 + _JITTER) * shortest:
        is_hole, uneven_at = _holes_and_unevenness(steps)
        holes, ordinary = np.flatnonzero(is_hole) + 1, steps[~is_hole]
    step = float(ordinary.mean())
    if stamps.dtype.kind in "mM" and uneven_at is None:
        per_second = np.timedelta64(1, "s") / np.timedelta64(1, stamps.unit)
        # Each unbroken run may be off by the rounding of its stamps, and each step by 1 ns.
        doubt = np.ptp(ordinary) * (holes.size + 1) / ordinary.size + per_second * 1e-9
        sfreq = agreed_rate(_roundest(per_second / step, min(doubt / step, _DRIFT)), sfreq, name)
    return Clock(sfreq, holes, stamps, step, uneven_at)


def tick(stamps: Any) -> float:
    """The seconds that the stamps count in; 1 for numbers."""
    if stamps.dtype.kind not in "mM":
        return 1.0
    return float(np.timedelta64(1, stamps.unit) / np.timedelta64(1, "s"))


def _ticks(stamps: Any) -> np.ndarray:
    if stamps.dtype.kind in "mM":
        return stamps.asi8
    return stamps.to_numpy(np.float64 if stamps.dtype.kind == "f" else np.int64)


def _disorder(stamps: Any, position: int, name: str) -> ValueError:
    before, here = stamps[position - 1], stamps[position]
    several = "If the table holds several recordings, name their id column with `by`."
    if here == before:
        return ValueError(
            f"The time stamp {here} is repeated in {name}. Drop or average the repeated rows; if "
            f"the stamps are coarser than the rate, drop them and pass sfreq. {several}"
        )
    return ValueError(
        f"The time stamps of {name} are not sorted: {here} comes after {before}. Sort the rows "
        f"by time. {several}"
    )


def _holes_and_unevenness(steps: np.ndarray) -> tuple[np.ndarray, int | None]:
    """Which steps are holes, and the first sample at which the rate is irregular, if it is."""
    usual = _median(steps)
    straying = np.abs(steps - usual)
    typical = _median(straying)
    if typical > _JITTER * usual:
        return steps > usual + _PAUSE * typical, int((straying > _JITTER * usual).argmax()) + 1
    is_hole = steps > _HOLE * usual
    holes, lag = np.flatnonzero(is_hole), _HOLES_IN_A_ROW - 1
    slower = holes[:-lag][holes[lag:] - holes[:-lag] == lag]
    odd = np.concatenate([slower, np.flatnonzero(steps <= usual / 2)])
    return is_hole, int(odd.min()) + 1 if odd.size else None


def _median(values: np.ndarray) -> Any:
    """One of the values. Most are usually equal, and that is where partitioning is slowest."""
    if 2 * np.count_nonzero(values == values[0]) > values.size:
        return values[0]
    return np.quantile(values, 0.5, method="lower")


def _roundest(value: float, doubt: float) -> float:
    """The number with the fewest digits that is within the share `doubt` of `value`."""
    rounded = (float(f"{value:.{digits}g}") for digits in range(1, 18))
    return next(each for each in rounded if abs(each - value) <= doubt * value)
