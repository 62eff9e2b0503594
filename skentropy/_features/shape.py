"""The shape of a window, which the bank ignores: what happens where, and at which level."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from .._base import Given
from .._engine.report import held_back
from .._plan.batch import Batch
from .._plan.context import Context
from .._plan.measure import Measure
from .._plan.step import Column, Step
from .._plan.traits import Meaning, Trait
from .._work import Work
from .bank import EntropyBank


@dataclass(frozen=True, kw_only=True)
class _SegmentMeans(Measure):
    """The means of equal segments, the same in SDs from the series' mean, and their differences."""

    n_segments: int

    skips_gaps = False

    @cached_property
    def columns(self) -> tuple[Column, ...]:
        segments = [Trait.numbered("segment", i) for i in range(self.n_segments)]
        kinds = {"mean": segments, "zmean": segments, "zdiff": segments[1:]}
        return tuple(
            Column(self, Meaning(kind, (each,))) for kind, own in kinds.items() for each in own
        )

    def tally(self, batch: Batch, work: Work) -> np.ndarray:
        values = batch.values
        if batch.length < self.n_segments:
            values = np.repeat(values, self.n_segments, axis=1)
        edges = np.arange(self.n_segments + 1) * values.shape[1] // self.n_segments
        means = np.add.reduceat(values, edges[:-1], axis=1) / np.diff(edges)
        sd = np.where(batch.flat, np.nan, batch.amplitude.sd)
        standardised = (means - batch.amplitude.mean[:, np.newaxis]) / sd[:, np.newaxis]
        return np.hstack([means / batch.unit[:, np.newaxis], standardised, np.diff(standardised)])

    def formula(self, tally: np.ndarray) -> np.ndarray:
        return tally


class WindowShape(EntropyBank):
    """A fitted bank that gives the shape columns in place of its own.

    It takes over all that the bank has noted in `fit`, so it reads the input and aligns the
    channels in the same way. It is made for each use, so that no saved file names it.
    """

    @classmethod
    def like(cls, bank: EntropyBank) -> "WindowShape":
        shape = cls()
        shape.__dict__.update(vars(bank))
        return shape

    @classmethod
    def _step(cls, given: Given, context: Context) -> Step:
        return _SegmentMeans(n_segments=_count_segments(context.n_channels))

    def columns_of(self, X: Any) -> np.ndarray:
        """Those of `transform`, without the warnings that the bank has given for the same input."""
        with held_back():
            return np.asarray(self.transform(X))

    def offsets(self, columns: np.ndarray) -> np.ndarray:
        """The DC offset of each row, as the sum of its segments' means."""
        by_channel = columns.reshape(len(columns), self.n_channels_, -1)
        return np.nansum(by_channel[..., : _count_segments(self.n_channels_)], axis=(1, 2))


def _count_segments(n_channels: int) -> int:
    """Fewer for many channels, so that the columns do not far outnumber the rows."""
    return 32 if n_channels == 1 else 16 if n_channels <= 8 else 8
