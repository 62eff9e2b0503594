"""The latest samples of a live recording, and the windows that they complete."""

from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from .._input.durations import Extent, in_samples
from .._input.numbers import as_numbers, is_frame, library_of
from .._input.setups import listed
from .._input.view import load
from .clock import Clock
from .cuts import Cut
from .cutting import irregular
from .polyphase import Resampler
from .recording import Recording, is_raw
from .records import read_recording
from .resampling import resampled

NAME = "the stream"
_STAMPS_KEPT = 1024  # so that their rate and their holes are judged as in a whole recording
_STAMPS_TO_JUDGE = 64  # fewer may show another rate by chance
_SAMPLES_TO_CONFIRM = 16  # after a long step, which may have been one late stamp and not a hole


class Live(NamedTuple):
    """All that is kept between chunks. An update makes a new one, and changes nothing in it."""

    tail: Any = None  # the latest samples: an array with time last, or a pandas table
    origin: int = 0  # the samples before those
    run_start: int = 0  # the first sample after the last hole
    next_start: int = 0  # of the next window, from `run_start` on and at the windows' rate
    sfreq: float | None = None  # if time stamps tell it, it is fixed with the first window

    def extended(self, chunk: Any) -> "Live":
        """With a copy of more samples, which must be of the same channels."""
        chunk = _as_container(chunk)
        sfreq = self.sfreq or getattr(chunk, "attrs", {}).get("sfreq")
        if self.tail is not None:
            chunk = _joined(self.tail, chunk)
        return self._replace(tail=chunk, sfreq=sfreq)

    @property
    def length(self) -> int:
        if self.tail is None:
            return 0
        return self.tail.shape[-1] if isinstance(self.tail, np.ndarray) else len(self.tail)

    def recording(self, wanted: list[str] | None) -> Recording:
        """That of the tail."""
        if self.length < _STAMPS_TO_JUDGE and self.sfreq:
            with suppress(ValueError):
                found = self._read(None, wanted)
                return replace(found, clock=replace(found.clock, sfreq=self.sfreq))
        return self._read(self.sfreq, wanted)

    def _read(self, sfreq: float | None, wanted: list[str] | None) -> Recording:
        first, *others = read_recording(self.tail, None, sfreq, NAME, wanted=wanted).recordings
        if others:
            raise ValueError("The chunks have several ids in their index. Use a Monitor for each.")
        return first

    def cut(
        self, source: Recording, size: Extent, step: Extent, resample: float | None
    ) -> tuple[list[Cut], "Live"]:
        """The new windows of the `recording`, and what is kept after them."""
        clock, state = source.clock, self
        is_timed = bool(resample) or isinstance(size, float) or isinstance(step, float)
        if is_timed and clock.stamps is not None:
            is_unknown = not clock.sfreq or clock.uneven_at is not None
            if is_unknown and source.length < _STAMPS_TO_JUDGE:
                return [], self
            if clock.uneven_at is not None:
                raise irregular(source, clock.uneven_at)
        rate = resampled(source, resample).clock.sfreq  # which may refuse
        size, step = in_samples("size", size, rate, NAME), in_samples("step", step, rate, NAME)
        resampler = Resampler(1, 1)
        if clock.sfreq and resample:
            resampler = Resampler.between(clock.sfreq, resample)
        enough = min(_SAMPLES_TO_CONFIRM, size * resampler.down / resampler.up)

        cuts, received = [], self.origin + source.length
        holes = [self.origin + hole for hole in source.run_bounds()[1:-1].tolist()]
        for end in [*(hole for hole in holes if hole > self.run_start), received]:
            is_over = received - end >= enough
            count = (resampler.count if is_over else resampler.settled)(end - state.run_start)
            if starts := range(state.next_start, count - size + 1, step):
                run = _Run(source, state.run_start - self.origin, end - self.origin, resampler)
                cuts.append(run.cut(starts, size, rate))
                state = state._replace(next_start=starts[-1] + step, sfreq=clock.sfreq)
            if not is_over:
                break
            state = state._replace(run_start=end, next_start=0)

        needed = state.run_start + resampler.needs(state.next_start, state.next_start + 1)[0]
        spare = 1 if clock.stamps is None else _STAMPS_KEPT
        return cuts, state._since(max(min(needed, received - spare), self.origin))

    def _since(self, position: int) -> "Live":
        first, tail = position - self.origin, self.tail
        tail = tail[..., first:] if isinstance(tail, np.ndarray) else tail.iloc[first:]
        return self._replace(tail=tail.copy(), origin=position)


class _Run(NamedTuple):
    """An unbroken run of samples, whose start may lie before the first that `source` still has."""

    source: Recording
    start: int
    end: int
    resampler: Resampler

    def cut(self, starts: range, size: int, rate: float | None) -> Cut:
        """Windows whose starts count from that of the run, and at the new rate."""
        source, (up, down, _), clock, offset = self.source, self.resampler, Clock(rate), 0
        if source.clock.stamps is not None:  # only the latest samples have stamps any more
            offset = starts[0]
            before, part = np.divmod(np.arange(offset, starts[-1] + size) * down, up)
            stamps = source.clock.stamps[self.start + before]
            if up != down:
                stamps = source.clock.stamps_after(self.start + before, part / up)
            clock = Clock(rate, stamps=stamps, step=source.clock.step * down / up)

        def read(first: int, last: int) -> np.ndarray:
            low, high = self.resampler.needs(first + offset, last + offset)
            samples = source.read(self.start + low, min(self.start + high, self.end))
            return self.resampler.apply(samples, low, first + offset, last + offset)

        own = range(starts.start - offset, starts.stop - offset, starts.step)
        return Cut(replace(source, length=own[-1] + size, read=read, clock=clock), own, size)


def stand_in(source: Recording, size: Extent, resample: float | None) -> Cut | None:
    """A window of zeros like those to come, from which a model can name its columns.

    None while the rate is not known.
    """
    rate = resample or source.clock.sfreq
    if not rate and (source.clock.stamps is not None or isinstance(size, float)):
        return None
    zeros = replace(
        source, clock=Clock(rate), read=lambda a, b: np.zeros((source.n_channels, b - a))
    )
    size = in_samples("size", size, rate, NAME)
    return Cut(replace(zeros, length=size), range(1), size)


def _as_container(chunk: Any) -> Any:
    """A copy as a pandas table, or as an array."""
    import pandas as pd

    from .tables import columns_of

    if is_raw(chunk):
        table = pd.DataFrame(chunk.get_data().T, columns=chunk.ch_names)
        table.attrs["sfreq"] = chunk.info["sfreq"]
        return table
    if is_frame(chunk) or (library_of(chunk) == "pandas" and isinstance(chunk, pd.Series)):
        return chunk.copy() if library_of(chunk) == "pandas" else pd.DataFrame(columns_of(chunk))
    return np.array(load(as_numbers(chunk, "the chunk")), np.float64, ndmin=1)


def _joined(tail: Any, chunk: Any) -> Any:
    import pandas as pd

    if isinstance(tail, np.ndarray):
        if isinstance(chunk, np.ndarray) and chunk.shape[:-1] == tail.shape[:-1]:
            return np.concatenate([tail, chunk], axis=-1)
        shape = f"({len(tail)}, n_times)" if tail.ndim > 1 else "(n_times,)"
        raise ValueError(
            f"The chunk is a {type(chunk).__name__} of shape {chunk.shape}, but the earlier ones "
            f"were arrays of shape {shape}. Pass the same channels, with time last."
        )
    names = set(getattr(tail, "columns", ()))
    if type(chunk) is not type(tail) or names != set(getattr(chunk, "columns", ())):
        raise ValueError(
            f"The earlier chunks were each a {type(tail).__name__} with the columns "
            f"{listed(list(getattr(tail, 'columns', ())))}, and this one is not. Pass the same."
        )
    return pd.concat([tail, chunk]) if len(chunk) else tail
