"""A polyphase resampler whose every output depends only on the input near it."""

import math
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from .._arguments import ArgumentError

_LOBES = 10  # of the sinc on each side, under a Kaiser window, as in `scipy.signal.resample_poly`
_KAISER = ("kaiser", 5.0)
_MOST_FACTOR = 2**16  # of `up` and `down`; the filter has 20 times as many coefficients


class Resampler(NamedTuple):
    """Output k lies at input position k * down / up. Both count from the start of the signal.

    The signal is mirrored at its ends and at each gap, so nothing crosses them, and an offset
    does not ring. Gaps stay gaps, and what is constant stays exactly so.
    """

    up: int
    down: int
    lobes: int = _LOBES

    @classmethod
    def between(cls, sfreq: float, rate: float) -> "Resampler":
        """From `sfreq` to `rate`. Their ratio is rounded by at most 1 in 100,000 or so."""
        slower, faster = sorted([sfreq, rate])
        if faster > _MOST_FACTOR * slower:
            raise ArgumentError(
                f"resample may change the rate by a factor of at most {_MOST_FACTOR:,}, but "
                f"resample={rate:g} is for a recording at {sfreq:g} Hz. Give it in Hz."
            )
        few, many = Fraction(slower / faster).limit_denominator(_MOST_FACTOR).as_integer_ratio()
        # A shorter filter keeps the reach under a second. Below 8 Hz, no usable one would.
        lobes = min(math.ceil(slower) - 4, _LOBES) if slower >= 8 else _LOBES
        return cls(few, many, lobes) if rate < sfreq else cls(many, few, lobes)

    @property
    def reach(self) -> int:
        """No output depends on an input that is more than so many positions from it."""
        return 0 if self.up == self.down else (self._half + self.down) // self.up + 2

    @property
    def _half(self) -> int:
        return self.lobes * max(self.up, self.down)

    def count(self, n_inputs: Any) -> Any:
        """The number of outputs of a whole signal."""
        return -(-n_inputs * self.up // self.down)

    def settled(self, n_inputs: int) -> int:
        """The number of outputs that no input after the first `n_inputs` can change."""
        return self.count(max(n_inputs - self.reach, 0))

    def needs(self, first: int, last: int) -> tuple[int, int]:
        """From and up to which input the outputs from `first` up to `last` depend on."""
        start, end = (k * self.down // self.up for k in (first, last - 1))
        return max(start - self.reach, 0), end + self.reach + 1

    def nearest_output(self, positions: Any) -> Any:
        return (2 * positions * self.up + self.down) // (2 * self.down)

    def nearest_input(self, outputs: Any) -> Any:
        return (2 * outputs * self.down + self.up) // (2 * self.up)

    def apply(
        self, buffer: np.ndarray, origin: int, first: int, last: int, edges: Any = ()
    ) -> np.ndarray:
        """The outputs from `first` up to `last`, of shape (channel, time).

        `buffer` holds float64 input from position `origin` on: all that `needs` names, as far as
        the signal goes. `edges` are further positions at which the signal is mirrored.
        """
        if self.up == self.down or first == last:
            return buffer[:, first - origin : last - origin].copy()
        is_finite = np.isfinite(buffer)
        samples = buffer if is_finite.all() else np.where(is_finite, buffer, 0)
        found = self._filter(samples, origin, first, last)

        outputs, length = np.arange(first, last), buffer.shape[1]
        newest, phases = np.divmod(outputs * self.down + self._half, self.up)
        newest -= origin
        weights = _weights(self)
        oldest = newest - weights.shape[1] + 1
        edges = np.asarray(edges, np.int64) - origin
        edges = np.unique(np.r_[0, edges.clip(0, length), length])
        for channel, row in enumerate(found):
            _keep_constants(row, samples[channel], oldest, newest)
            bounds = np.union1d(edges, np.flatnonzero(np.diff(is_finite[channel])) + 1)
            starts = self.nearest_output(origin + bounds[:-1]) - first
            part = np.searchsorted(starts[1:], outputs - first, "right")
            low, high = bounds[part], bounds[part + 1]
            near = np.flatnonzero((oldest < low) | (newest >= high))
            row[near] = _mirrored(
                samples[channel], newest[near], weights[phases[near]], low[near], high[near]
            )
            gaps = np.flatnonzero(~is_finite[channel, bounds[:-1]])
            row[~is_finite[channel, low]] = np.nan
            # Even the shortest gap leaves a trace, and infinity is kept for the check of samples.
            gaps = gaps[(starts[gaps] >= 0) & (starts[gaps] < row.size)]
            row[starts[gaps]] = buffer[channel, bounds[gaps]]
        return found

    def _filter(self, samples: np.ndarray, origin: int, first: int, last: int) -> np.ndarray:
        """The outputs as if the buffer had no edges, and zeros around it."""
        from scipy.signal import upfirdn

        # Zeros before the filter put its outputs on the grid of the whole signal.
        delay = (origin * self.up - self._half) % self.down
        skipped = first + (delay + self._half - origin * self.up) // self.down
        taps = np.r_[np.zeros(delay), _weights(self).T.ravel()]
        return upfirdn(taps, samples, self.up, self.down)[:, skipped : skipped + last - first]


@lru_cache(maxsize=4)
def _weights(resampler: Resampler) -> np.ndarray:
    """The low-pass filter, with a row for each phase, from the newest input to the oldest."""
    from scipy.signal import firwin

    up, down, _ = resampler
    taps = firwin(2 * resampler._half + 1, 1 / max(up, down), window=_KAISER)
    phases = np.pad(taps, (0, -taps.size % up)).reshape(-1, up)
    # Unless each phase adds up to 1, an offset comes out as a ripple.
    return (phases / phases.sum(axis=0)).T


def _keep_constants(
    outputs: np.ndarray, samples: np.ndarray, oldest: np.ndarray, newest: np.ndarray
) -> None:
    """Take the rounding noise out of the outputs whose inputs are all equal."""
    is_new = samples[1:] != samples[:-1]
    if not is_new.all():
        changes = np.r_[0, np.cumsum(is_new)]
        is_flat = changes.take(oldest, mode="clip") == changes.take(newest, mode="clip")
        outputs[is_flat] = samples.take(newest[is_flat], mode="clip")


def _mirrored(
    samples: np.ndarray, newest: np.ndarray, weights: np.ndarray, low: np.ndarray, high: np.ndarray
) -> np.ndarray:
    """Each output from the samples between its `low` and its `high` alone."""
    period = 2 * (high - low)[:, np.newaxis]
    places = ((newest - low)[:, np.newaxis] - np.arange(weights.shape[1])) % period
    values = samples[low[:, np.newaxis] + np.minimum(places, period - 1 - places)]
    level = values[:, weights.shape[1] // 2]
    return level + ((values - level[:, np.newaxis]) * weights).sum(axis=1)
