"""One long series, read a little at a time."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._kernels.outliers import find_outliers
from .._kernels.sampling import take_templates
from .._work import Work, cluster
from .amplitude import STRETCH, Amplitude, count_present, merge, survey
from .naming import ONE_SERIES, Naming
from .samples import as_samples, check_samples, unpadded_lengths
from .view import ALL, View, load

_PAGE = 2**13  # samples to read at once from a file that has no chunks
_SECTION = 16 * STRETCH  # samples that a cluster's worker surveys in one task


@dataclass
class Stream:
    """Whatever is read from it is checked, and comes as float64."""

    view: View  # of this series alone
    length: int
    nan_policy: str = "omit"
    number: int = 0
    naming: Naming = ONE_SERIES
    origin: int = 0  # where it starts, if it is a section of a longer series
    amplitude: Amplitude | None = None  # known after `survey`, as are the next two
    gaps: bool = False
    has_outliers: bool = False

    @classmethod
    def in_memory(cls, samples: np.ndarray) -> "Stream":
        return cls(View(samples, (None, None, 0)), samples.size)

    def _raw(self, first: int, last: int) -> np.ndarray:
        return load(self.view.line(slice(first, last)))

    def read(self, first: int, last: int) -> np.ndarray:
        """The samples from `first` up to `last`. They may be the user's own: never change them."""
        raw = self._raw(first, last)
        check_samples(raw[np.newaxis], self.nan_policy, lambda _, i: self._describe(first + i))
        return as_samples(raw)

    def _describe(self, position: int) -> str:
        return f"{self.naming(self.number)}sample {self.origin + position}"

    @property
    def n_stretches(self) -> int:
        return -(-self.length // STRETCH)

    def stretches(self) -> Iterator[np.ndarray]:
        """The series in order, STRETCH samples at a time. No stored chunk is read twice."""
        chunk = self.view.chunks[2] if self.view.chunks else 1
        pending, position = np.empty(0), 0
        for _ in range(self.n_stretches):
            if pending.size < STRETCH and position < self.length:
                end = min(-(-(position + STRETCH - pending.size) // chunk) * chunk, self.length)
                fresh = self.read(position, end)
                pending = np.concatenate([pending, fresh]) if pending.size else fresh
                position = end
            yield pending[:STRETCH]
            pending = pending[STRETCH:]

    def survey(self, work: Work) -> Amplitude:
        """One pass, which finds the amplitude and any gaps, and cuts off padding."""
        if self.amplitude is None:
            if work.client and cluster.is_dask_array(self.view.array):
                sections = [self._section(first) for first in range(0, self.length, _SECTION)]
                found = [each for own in work.spread(_summarise, sections) for each in own]
            else:
                found = _summarise(self, work)
            self.gaps = sum(int(each.present[0]) for each in found) < self.length
            self.has_outliers = any(each.has_outliers for each in found)
            self.amplitude = merge([(each.amplitude, each.present) for each in found])
            self.length = max(each.end for each in found)
        return self.amplitude

    def _section(self, first: int) -> "Stream":
        last = min(first + _SECTION, self.length)
        view = View(self.view.line(slice(first, last)), (None, None, 0))
        return Stream(view, last - first, self.nan_policy, self.number, self.naming, first)

    def gather(self, starts: np.ndarray, length: int, delay: int) -> np.ndarray:
        """The templates at `starts[draw, i]`, as (draw, coordinate, i). Nothing else is read."""
        array, offsets = self.view.array, np.arange(length, dtype=np.int64) * delay
        shape = (len(starts), length, starts.shape[1])

        def describe(_: int, index: int) -> str:
            draw, c, i = np.unravel_index(index, shape)
            return self._describe(starts[draw, i] + offsets[c])

        if isinstance(array, np.ndarray) and array.itemsize <= 8:
            # As unsigned integers, all types of one width share a kernel.
            bits = np.asarray(self.view.line(ALL)).view(f"u{array.itemsize}")
            raw = take_templates(bits, starts, offsets).view(array.dtype)
        else:
            raw = self._pick((starts[:, np.newaxis] + offsets[:, np.newaxis]).ravel())
        check_samples(raw.reshape(1, -1), self.nan_policy, describe)
        return np.asarray(raw, np.float64).reshape(shape)

    def _pick(self, positions: np.ndarray) -> np.ndarray:
        """The samples at `positions`, reading each stored chunk at most once."""
        if cluster.is_dask_array(self.view.array):
            return load(self.view.line(ALL).vindex[positions])
        order = np.argsort(positions)
        rising = positions[order]
        chunk_of = rising // (self.view.chunks[2] if self.view.chunks else _PAGE)
        picked = np.empty(positions.size, self.view.array.dtype)
        borders = np.flatnonzero(chunk_of[1:] != chunk_of[:-1]) + 1
        for places, wanted in zip(np.split(order, borders), np.split(rising, borders), strict=True):
            first = int(wanted[0])
            picked[places] = self._raw(first, int(wanted[-1]) + 1)[wanted - first]
        return picked


class _Summary(NamedTuple):
    amplitude: Amplitude
    present: np.ndarray  # how many samples are not gaps
    end: int  # the position after the last of them; 0 if there is none
    has_outliers: bool


def _summarise(stream: Stream, work: Work) -> list[_Summary]:
    """A summary of each stretch."""
    found = []
    for index, (stretch, _) in enumerate(work.in_turn(stream.stretches(), stream.n_stretches)):
        batch = np.ascontiguousarray(stretch[np.newaxis])
        amplitude, present = survey(batch), count_present(batch)
        used = int(unpadded_lengths(batch)[0]) if present[0] < stretch.size else stretch.size
        end = stream.origin + index * STRETCH + used if used else 0
        outlying = find_outliers(as_samples(batch), amplitude.low, amplitude.high, np.empty(1))
        found.append(_Summary(amplitude, present, end, outlying > 0))
    return found
