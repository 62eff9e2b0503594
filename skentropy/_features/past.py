"""Which earlier windows of a recording are the baseline of each, and their medians."""

from typing import Any, NamedTuple

import numpy as np

from .._input.timeline import TIE
from .._kernels.medians import moving_medians


class Past(NamedTuple):
    """The windows of one recording that are at hand, in the order of time."""

    origin: float  # when the recording's first window starts, which may be at hand no more
    times: np.ndarray
    values: np.ndarray  # of shape (window, column)

    def then(self, times: np.ndarray, values: np.ndarray) -> "Past":
        """With more windows, which replace any that start at the same times."""
        kept = ~np.isin(self.times, times)
        times, values = np.r_[self.times[kept], times], np.vstack([self.values[kept], values])
        order = np.argsort(times, kind="stable")
        return Past(self.origin, times[order], values[order])


class Reach(NamedTuple):
    """The arguments of `Baseline`, in the unit of the times."""

    span: float
    gap: float
    trailing: bool

    def medians(self, past: Past, times: np.ndarray) -> np.ndarray:
        """The baseline of the windows of `past` that start at these times."""
        firsts, lasts, own = self._bounds(past, times)
        medians = _medians(past.values, firsts, lasts)
        if self.trailing:
            # A channel that was dead throughout starts anew, as a recording does.
            lacking = np.isnan(medians) & ~np.isnan(past.values[own - 1])
            if (columns := np.flatnonzero(lacking.any(axis=0))).size:
                anew = _medians(past.values[:, columns], firsts, own)
                medians[:, columns] = np.where(lacking[:, columns], anew, medians[:, columns])
        return medians

    def still_needed(self, past: Past) -> Past:
        """Only the windows that may be in the baseline of a later one."""
        _, (last,), _ = self._bounds(past, past.times[-1:])
        if self.trailing:
            oldest = min(past.times[last - 1], past.times[-1] - self.gap) - self.span
            kept = past.times >= oldest - TIE
        else:
            kept = np.arange(past.times.size) < last
        return Past(past.origin, past.times[kept], past.values[kept])

    def _bounds(self, past: Past, times: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Each time's baseline, from and up to which row, and the row after the time's own."""

        def rows_before(limits: Any) -> Any:
            return np.searchsorted(past.times, limits - TIE)

        own = rows_before(times + 2 * TIE)
        if not self.trailing:
            return np.zeros_like(own), np.minimum(own, rows_before(past.origin + self.span)), own
        opening = np.minimum(own, rows_before(past.origin + self.gap))
        lasts = np.maximum(rows_before(times - self.gap + 2 * TIE), opening)
        firsts = rows_before(times - self.gap - self.span)
        # Where a hole has swallowed the whole baseline, it is the last span before the hole.
        before_hole = rows_before(past.times[lasts - 1] - self.span)
        return np.where(firsts < lasts, firsts, before_hole), lasts, own


def _medians(values: np.ndarray, firsts: np.ndarray, lasts: np.ndarray) -> np.ndarray:
    medians = np.empty((values.shape[1], len(firsts)))
    moving_medians(values.T.copy(), firsts.astype(np.int64), lasts.astype(np.int64), medians)
    return medians.T
