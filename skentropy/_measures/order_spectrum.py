"""The spectrum of an envelope over the orders of a shaft, whose speed may vary."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import fft

from .._kernels.angles import spread_by_angle

# With so many cells for each cycle, the spline lets less than 0.05% of any line alias.
_CELLS_PER_CYCLE = 8
_FEWEST_CELLS = 256
# With so many points for each bin, the top of a line is missed by at most 0.3%.
_PADDING = 8
# The floor is taken this far to either side of a line: one order, or more in a short series.
_FLOOR_ORDERS, _FLOOR_BINS = 1, 8


class OrderSpectrum(NamedTuple):
    """The depth to which an envelope is modulated at each of some equally spaced orders."""

    orders: np.ndarray
    depths: np.ndarray
    reach: float  # of the floor around a line, in orders

    @classmethod
    def of(cls, envelope: np.ndarray, steps: np.ndarray, highest: float) -> "OrderSpectrum":
        """Up to the floor around the order `highest`, and no further than half the sampling rate.

        `steps` holds the turns of the shaft during each sample. The envelope may have gaps.
        """
        turns = steps.sum()
        reach = max(_FLOOR_ORDERS, _FLOOR_BINS / turns)
        cycles = min((highest + reach) * turns, envelope.size / 2)
        count = fft.next_fast_len(max(int(_CELLS_PER_CYCLE * cycles) + 1, _FEWEST_CELLS), real=True)
        hann, to_depth = _window(count)
        sums, weights = spread_by_angle(envelope, steps * (1 / turns), count)
        sums, weights = sums * hann, weights * hann
        swings = sums * (1 / sums.sum()) - weights * (1 / weights.sum())
        size = int(cycles * _PADDING) + 1
        depths = np.abs(fft.rfft(swings, count * _PADDING)[:size]) * to_depth[:size]
        return cls(np.arange(size) / (_PADDING * turns), depths, reach)

    def peaks(self, orders: np.ndarray, slip: float) -> np.ndarray:
        """The greatest depth within the share `slip` of each order."""
        ends = orders[:, np.newaxis] * (1 - slip, 1 + slip)
        at_ends = np.interp(ends, self.orders, self.depths)  # there may be no point between them
        return np.maximum(at_ends.max(axis=1), [own.max(initial=0) for own in self._between(ends)])

    def floors(self, orders: np.ndarray) -> np.ndarray:
        """The median depth near each order."""
        ends = np.add.outer(orders, (-self.reach, self.reach))
        return np.array([np.median(own) for own in self._between(ends)])

    def _between(self, ends: np.ndarray) -> list[np.ndarray]:
        return [self.depths[low:high] for low, high in self.orders.searchsorted(ends).tolist()]


@lru_cache(maxsize=8)
def _window(count: int) -> tuple[np.ndarray, np.ndarray]:
    """Hann's window, and the factors from the spectrum to depths, which undo the spline's droop."""
    cycles_per_cell = np.arange(count * _PADDING // _CELLS_PER_CYCLE + 1) / (count * _PADDING)
    return np.sin(np.pi / count * np.arange(count)) ** 2, 2 / np.sinc(cycles_per_cell) ** 4
