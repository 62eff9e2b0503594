"""The steps behind `FaultOrders`: lines of the envelope at a steady speed, or at a recorded one."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from .._plan.batch import Batch
from .._plan.measure import Measure
from .._plan.result import Problem, Result
from .._plan.step import Column, Step, Take
from .._plan.traits import Meaning, Trait
from .._work import Work
from .bridge import with_gaps
from .envelopes import hilbert_envelope
from .order_spectrum import OrderSpectrum

# Under Hann's window, a line is clear of the mean from three bins away, and two lines are told
# apart from two. There is a bin for each turn and order.
_BINS_FROM_MEAN, _BINS_APART = 3, 2
_STANDSTILL = 1e-100  # turns in one sample; smaller ones would overflow the orders


@dataclass(frozen=True, kw_only=True)
class _Lines(Measure):
    """Each series is measured at its own speed, so it has no tally that would add up."""

    orders: tuple[tuple[str, float], ...]  # each with its name
    rate: float  # in Hz
    slip: float
    whiten: bool

    adds_up = False
    why_undefined = "the series is flat, so it has no envelope. Drop it, or impute the value."

    def series(self, batch: Batch) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """The envelope of each series that is measured, and the turns during each sample."""
        raise NotImplementedError

    def envelopes(self, batch: Batch) -> np.ndarray:
        return with_gaps(hilbert_envelope(batch, self.whiten), batch)

    def evaluate(self, batch: Batch, work: Work) -> Result:
        if batch.length < self.min_length():
            return Result.missing(batch.n_results, self.width, Problem.TOO_SHORT)
        with np.errstate(all="ignore"):  # a flat series gives 0 / 0
            found = [self._measure(*own) for block in batch.blocks() for own in self.series(block)]
        result = Result.join(found, 0).reshape(batch.n_results, self.width)
        if batch.dead is not None:
            result.doubt(self.touches(batch.dead, batch), Problem.ROUNDING_NOISE)
        return result

    def _measure(self, envelope: np.ndarray, steps: np.ndarray) -> Result:
        """One row, with a column for each order."""
        orders, gaps = self._orders, np.flatnonzero(np.isnan(envelope))
        if envelope.size - gaps.size < self.min_length():
            return Result.missing(1, orders.size, Problem.GAPS)
        if not steps.min() > _STANDSTILL:
            return Result.missing(1, orders.size, Problem.NO_SPEED)
        is_shown = orders * steps.max() < 0.5
        if not is_shown.any():
            return Result.missing(1, orders.size, Problem.ABOVE_NYQUIST)
        values = np.full(orders.size, np.nan)
        values[is_shown] = self._read(envelope, steps, orders[is_shown])
        result = Result.of(values)
        result.doubt(steps.sum() - steps[gaps].sum() < self._turns_needed, Problem.FEW_TURNS)
        result.blank(~np.isfinite(values), Problem.UNDEFINED)
        result.blank(~is_shown, Problem.ABOVE_NYQUIST)
        return result.reshape(1, -1)

    def _read(self, envelope: np.ndarray, steps: np.ndarray, orders: np.ndarray) -> np.ndarray:
        spectrum = OrderSpectrum.of(envelope, steps, orders.max() * (1 + self.slip))
        depths = spectrum.peaks(orders, self.slip)
        return 20 * np.log10(depths / spectrum.floors(orders)) if self.whiten else depths

    @cached_property
    def _orders(self) -> np.ndarray:
        return np.array([order for _, order in self.orders])

    @cached_property
    def _turns_needed(self) -> np.ndarray:
        """To tell each order from the mean, from the shaft's sidebands, and from the others."""
        orders = self._orders
        gaps = np.abs(orders[:, np.newaxis] - orders)
        gaps[gaps <= self.slip * orders[:, np.newaxis]] = np.inf  # no length would part these
        return np.maximum(_BINS_FROM_MEAN / np.minimum(orders, 1), _BINS_APART / gaps.min(axis=1))

    @property
    def _meanings(self) -> list[Meaning]:
        kind, of_envelope = "height" if self.whiten else "depth", Trait("envelope", True, "")
        return [Meaning(f"{name}_{kind}", (of_envelope,)) for name, _ in self.orders]

    def explain(self, problem: Problem) -> str:
        if problem == Problem.NO_SPEED:
            return (
                "the speed is zero, negative or missing in part of the row. Drop the rows in which "
                "the machine stands still. Interpolate a speed that is logged less often than the "
                "vibration, and take the absolute value of one that has a direction."
            )
        if problem == Problem.ABOVE_NYQUIST:
            name, order = max(self.orders, key=lambda item: item[1])
            return (
                "at this speed the order is above the Nyquist frequency. A sampling rate of "
                f"{self.rate:g} Hz shows {name!r} up to {30 * self.rate / order:,.0f} rpm. Check "
                "that the speed is in rpm and sfreq in Hz, or leave the order out."
            )
        if problem == Problem.FEW_TURNS:
            name, turns = self.orders[self._turns_needed.argmax()][0], self._turns_needed.max()
            return (
                f"the row holds too few turns of the shaft to resolve the order; {name!r} needs "
                f"{np.ceil(turns):,.0f}. Use longer windows, or leave the order out. Check too "
                "that the speed is in rpm, and not in Hz."
            )
        if problem == Problem.GAPS:
            return "its gaps leave fewer than two samples. Drop the series."
        return super().explain(problem)


@dataclass(frozen=True, kw_only=True)
class SteadyLines(_Lines):
    """Of each channel, at one speed."""

    rpm: float

    @cached_property
    def columns(self) -> tuple[Column, ...]:
        return tuple(Column(self, meaning) for meaning in self._meanings)

    def series(self, batch: Batch) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        steps = np.full(batch.length, self.rpm / (60 * self.rate))
        return ((envelope, steps) for envelope in self.envelopes(batch))


@dataclass(frozen=True, kw_only=True)
class TrackedLines(_Lines):
    """Of some channels, at the speed that another one holds."""

    channels: tuple[int, ...]
    rpm_channel: int

    across_channels = True

    @cached_property
    def columns(self) -> tuple[Column, ...]:
        return tuple(
            Column(self, meaning, (channel,), named=(channel,), auxiliary=(self.rpm_channel,))
            for channel in self.channels
            for meaning in self._meanings
        )

    def _keep(self, columns: Sequence[int]) -> Step:
        channel_of, order_of = np.divmod(columns, len(self.orders))
        kept, place = np.unique(channel_of, return_inverse=True)
        fewer = replace(self, channels=tuple(self.channels[i] for i in kept))
        return Take.of(fewer, (place * len(self.orders) + order_of).tolist())

    def series(self, batch: Batch) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        *own, speed = np.searchsorted(batch.naming.channels, (*self.channels, self.rpm_channel))
        firsts = np.arange(0, len(batch), batch.together)
        rows = np.add.outer(firsts, own).ravel()
        envelopes = self.envelopes(batch.derive(batch.values[rows], rows))
        for envelope, row in zip(envelopes, firsts.repeat(len(own)) + speed, strict=True):
            steps = batch.values[row] * (1 / (60 * self.rate * batch.unit[row]))
            yield envelope, _across_dropouts(steps, envelope) if batch.gaps else steps


def _across_dropouts(steps: np.ndarray, envelope: np.ndarray) -> np.ndarray:
    """The speed, interpolated where the vibration is missing too, since the shaft has turned on."""
    is_missing = np.isnan(steps)
    known = np.flatnonzero(~is_missing)
    if known.size == 0 or not np.isnan(envelope[is_missing]).all():
        return steps
    return np.interp(np.arange(steps.size), known, steps[known])
