"""A batch of checked series on its way to a measure, with what a measure may take from them."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .._kernels.extremes import extremes
from .amplitude import Amplitude, measure_amplitude, safe_unit

PIECE_SAMPLES = 2**17  # pieces of a long series of this size stay in the CPU's cache
_WIDEST_TOLERANCE = 1e150  # beyond any distance, and still finite when squared


@dataclass(frozen=True)
class Series:
    """Series of one length. Every array has a row or an entry per series."""

    values: np.ndarray  # float64, C-contiguous, writable, never the user's memory
    gaps: bool  # whether `values` may hold NaN
    amplitude: Amplitude  # of the series that these were derived from
    unit: np.ndarray  # what the user's unit has become, for an r that is absolute or fitted
    learned: np.ndarray  # the fitted SDs that apply to each series; often none
    delay: int = 1
    shifts: int = 1  # this many neighbouring rows add their tallies to give one value

    @classmethod
    def of(
        cls, values: np.ndarray, learned: np.ndarray, with_sd: bool, unit: np.ndarray | float = 1.0
    ) -> "Series":
        """Series in their own right. `values` is taken over, and rescaled if it is extreme."""
        low, high, gaps = extremes(values)
        own_unit = safe_unit(low, high)
        if (own_unit != 1).any():
            with np.errstate(under="ignore"):
                values *= own_unit[:, np.newaxis]
            low, high, gaps = extremes(values)
        if with_sd:
            amplitude = measure_amplitude(values, (low, high, gaps))
        else:
            unknown = np.full(len(values), np.nan)
            amplitude = Amplitude(unknown, unknown, low, high)
        return cls(values, gaps, amplitude, own_unit * unit, learned)

    def derive(self, values: np.ndarray, sources: np.ndarray) -> "Series":
        """Series that keep the amplitude of the rows `sources`, from which they were made."""
        return replace(
            self,
            values=np.ascontiguousarray(values),
            amplitude=self.amplitude.take(sources),
            unit=self.unit[sources],
            learned=self.learned[sources],
        )

    def __len__(self) -> int:
        return len(self.values)

    @property
    def length(self) -> int:
        return self.values.shape[1]

    def spread(self, r_mode: str) -> np.ndarray:
        """What r is measured in, for each series."""
        if r_mode == "relative":
            return self.amplitude.sd
        if r_mode == "absolute":
            return self.unit
        with np.errstate(over="ignore", under="ignore"):
            return self.unit * self.learned[:, 0]

    def tolerance(self, r: float, r_mode: str) -> np.ndarray:
        """The absolute tolerance for each series. It is a number even where the SD is not."""
        with np.errstate(over="ignore", under="ignore", invalid="ignore"):
            return np.fmin(r * self.spread(r_mode), _WIDEST_TOLERANCE)

    def templates(self, length: int) -> np.ndarray:
        """A view of shape (series, template, coordinate)."""
        return template_view(self.values, length, self.delay)

    def complete(self, length: int) -> np.ndarray | None:
        """Which templates touch no gap; None if there are no gaps."""
        return find_complete(self.values, length, self.delay) if self.gaps else None

    def count_templates(self, length: int) -> np.ndarray:
        """How many templates of each series touch no gap."""
        complete = self.complete(length)
        if complete is None:
            return np.full(len(self), self.length - (length - 1) * self.delay)
        return np.count_nonzero(complete, axis=1)


def template_view(values: np.ndarray, length: int, delay: int) -> np.ndarray:
    """The last axis of `values` as two: template and coordinate."""
    return sliding_window_view(values, (length - 1) * delay + 1, axis=-1)[..., ::delay]


def find_complete(values: np.ndarray, length: int, delay: int) -> np.ndarray:
    """Which templates along the last axis touch no gap."""
    missing = template_view(np.isnan(values), length, delay)
    touched = missing[..., 0].copy()
    for c in range(1, length):
        touched |= missing[..., c]
    return ~touched
