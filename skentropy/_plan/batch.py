"""Checked series of one length on their way to a measure, with what it may take from them."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .._input import Naming
from .._input.amplitude import Amplitude, Outline, find_outline, is_rounding_noise, survey
from .._kernels.outlines import EXTREME, GAPS, INFINITY, ROUNDING_NOISE

Shared = TypeVar("Shared")

PIECE_SAMPLES = 2**17  # stretches of a long series of this size stay in the CPU's cache
BLOCK_SAMPLES = 2**16  # and so do the temporary arrays for this many samples of short ones


@dataclass
class Batch:
    """Every array has a row or an entry per series. No step may change one.

    Series are ordered by row of the input, then shift, then channel. The `together` channels of
    one shift give one tally, and the tallies of the `shifts` of one row give one result.
    """

    values: np.ndarray  # float64, C-contiguous, and maybe the user's own memory
    gaps: bool  # whether `values` may hold NaN
    outline: Outline  # of the series in their own right that these were derived from
    unit: np.ndarray  # `values` over this power of two, usually 1, are in the user's unit
    numbers: np.ndarray  # of the series of the input that these were derived from
    naming: Naming
    dead: np.ndarray | None = None  # which series vary only by rounding, if any does
    adjusted: Amplitude | None = None  # the amplitude, if a wrapper has changed it
    shrink: np.ndarray | None = None  # what a correction multiplies an absolute or fitted r by
    delay: int = 1
    shifts: int = 1
    together: int = 1
    parent: "tuple[Batch, np.ndarray | slice] | None" = None  # with its rows, if these are derived
    _memo: dict[Hashable, Any] = field(default_factory=dict)

    @classmethod
    def of(
        cls, values: np.ndarray, numbers: np.ndarray, naming: Naming, together: int = 1
    ) -> "Batch":
        """Series in their own right. Extreme ones are rescaled, in a copy.

        Infinity counts as a gap here, so that the engine, which refuses it, has one case to check.
        """
        outline, unit, met = find_outline(values)
        if met & EXTREME and not met & INFINITY:
            with np.errstate(under="ignore"):
                values = values * unit[:, np.newaxis]
            outline, _, met = find_outline(values)
        gaps = bool(met & (GAPS | INFINITY))
        batch = cls(values, gaps, outline, unit, numbers, naming, together=together)
        if met & ROUNDING_NOISE and not met & INFINITY:
            batch.dead = is_rounding_noise(outline.low, outline.high)
        return batch

    def afresh(self, values: np.ndarray, sources: np.ndarray | None = None) -> "Batch":
        """Series in their own right, made from the rows `sources`; by default one from each."""
        rows = slice(None) if sources is None else sources
        made = Batch.of(
            np.ascontiguousarray(values), self.numbers[rows], self.naming, self.together
        )
        made.unit = made.unit * self.unit[rows]
        if self.dead is not None:
            made.dead = self.dead[rows] | (False if made.dead is None else made.dead)
        return made

    def derive(self, values: np.ndarray, sources: np.ndarray | slice | None = None) -> "Batch":
        """Series that keep the amplitude of the rows `sources`; by default one from each."""
        parent = self, slice(None) if sources is None else sources
        derived = self.but(values=np.ascontiguousarray(values), parent=parent, adjusted=None)
        if sources is not None:
            derived.outline = self.outline.take(sources)
            derived.unit, derived.numbers = self.unit[sources], self.numbers[sources]
            derived.dead = None if self.dead is None else self.dead[sources]
            derived.shrink = None if self.shrink is None else self.shrink[sources]
        return derived

    def select(self, rows: slice) -> "Batch":
        """Some of the series."""
        return self.derive(self.values[rows], rows)

    def blocks(self) -> list["Batch"]:
        """The series a few at a time. Fresh memory for a whole batch costs more than quick work."""
        count = max(BLOCK_SAMPLES // (self.length * self.together), 1) * self.together
        if len(self) <= count:
            return [self]
        return [self.select(slice(first, first + count)) for first in range(0, len(self), count)]

    def in_blocks(self, width: int, compute: Callable[["Batch"], np.ndarray]) -> np.ndarray:
        """The `width` numbers for each series that `compute` gives for each of the `blocks`."""
        blocks = self.blocks()
        if len(blocks) == 1:
            return np.ascontiguousarray(compute(self), np.float64)
        found, first = np.empty((len(self), width)), 0
        for block in blocks:
            found[first : first + len(block)] = compute(block)
            first += len(block)
        return found

    def with_own_amplitude(self) -> "Batch":
        """Derived series that no longer keep their origin's amplitude, but only its rounding."""
        own = self.but(parent=None, adjusted=None)
        own.outline = Outline(own.amplitude.low, own.amplitude.high, self.slack)
        return own

    def but(self, **changes: Any) -> "Batch":
        """A copy with other fields, which shares no work with this one."""
        changed = Batch.__new__(Batch)
        changed.__dict__.update(self.__dict__, _memo={})
        changed.__dict__.update(changes)
        return changed

    def delayed(self, delay: int) -> "Batch":
        """The same series, with the delay multiplied by `delay`."""
        return self if delay == 1 else self.but(delay=self.delay * delay, _memo=self._memo)

    def shared(self, key: Hashable, compute: Callable[[], Shared]) -> Shared:
        """What `compute` gives, computed once for all steps that ask these series for `key`.

        The key must hold the delay if that matters. No step may change what it gets.
        """
        if key not in self._memo:
            self._memo[key] = compute()
        return self._memo[key]

    def of_origin(self, key: Hashable, compute: Callable[["Batch"], np.ndarray]) -> np.ndarray:
        """Like `shared`, for the series whose amplitude these keep: a row for each of these."""
        if self.parent is None:
            return self.shared(key, lambda: compute(self))
        parent, rows = self.parent
        return parent.of_origin(key, compute)[rows]

    @property
    def slack(self) -> np.ndarray:
        """For each series, the largest difference that may be mere rounding."""
        return self.outline.slack

    @property
    def amplitude(self) -> Amplitude:
        """That of the series in their own right that these were derived from."""
        if self.adjusted is not None:
            return self.adjusted
        if self.parent is None:
            return self.shared(survey, lambda: survey(self.values))
        parent, rows = self.parent
        return self.shared(survey, lambda: parent.amplitude.take(rows))

    def __len__(self) -> int:
        return len(self.values)

    @property
    def length(self) -> int:
        return self.values.shape[1]

    @property
    def n_results(self) -> int:
        return len(self.values) // (self.shifts * self.together)

    @property
    def flat(self) -> np.ndarray:
        """Which series come from one whose samples are all equal."""
        return self.outline.low == self.outline.high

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
            return np.full(len(self), self.length - (length - 1) * self.delay, np.int64)
        return complete.sum(axis=1, dtype=np.int64)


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
