"""Windows of a recording, and reading them.

Windows of one length are read as an array of shape (window, channel, time). Those of several
lengths are *ragged*: an array of objects, with an array of shape (channel, time) for each window.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .recording import Recording
from .slots import Slots


class Cut(NamedTuple):
    """Windows of one recording: evenly spaced in samples, or else on the clock."""

    recording: Recording
    starts: range | Slots
    size: int  # of windows on the clock, the most samples that any window of the call has

    @property
    def positions(self) -> np.ndarray:
        if isinstance(self.starts, Slots):
            return self.starts.firsts
        return np.arange(self.starts.start, self.starts.stop, self.starts.step)

    @property
    def ends(self) -> np.ndarray:
        """The sample after each window's last."""
        return self.starts.ends if isinstance(self.starts, Slots) else self.positions + self.size

    @property
    def times(self) -> Any:
        """When each window starts."""
        if isinstance(self.starts, Slots):
            return self.starts.times
        return self.recording.clock.times(self.positions)

    @property
    def original_spans(self) -> tuple[np.ndarray, np.ndarray]:
        """From and up to which sample each window lies in the recording as it was given."""
        starts, ends = map(self.recording.original_positions, (self.positions, self.ends))
        return np.minimum(starts, ends - 1).clip(0), ends.clip(1)

    def typical(self) -> "Cut":
        """The first window of the median length."""
        lengths = self.ends - self.positions
        first = int(np.argmax(lengths == np.quantile(lengths, 0.5, method="higher")))
        return self._replace(starts=self.starts[first : first + 1])

    def read(self, blank_bad: bool = False) -> np.ndarray:
        """Views of the samples. With `blank_bad`, bad spans are NaN."""
        origin, end = self.starts[0], int(self.ends[-1])
        samples = self.recording.read(origin, end)
        for first, last in self.recording.bad_between(origin, end) if blank_bad else ():
            samples[:, max(first - origin, 0) : last - origin] = np.nan
        if isinstance(self.starts, range):
            windows = sliding_window_view(samples, self.size, axis=1)[:, :: self.starts.step]
            return windows.swapaxes(0, 1)
        spans = zip(self.positions - origin, self.ends - origin, strict=True)
        return _regular([samples[:, first:last] for first, last in spans])

    def touch_bad(self) -> np.ndarray:
        """Whether each window has samples in a bad span, or one without a duration inside it."""
        firsts, lasts = self.recording.bad_edges
        return np.searchsorted(firsts, self.ends) > np.searchsorted(lasts, self.positions, "right")


def read_windows(cuts: list[Cut], blank_bad: bool = False) -> np.ndarray:
    """Copies of all the windows. With `blank_bad`, bad spans are NaN."""
    if isinstance(cuts[0].starts, Slots):
        return _regular([window.copy() for cut in cuts for window in cut.read(blank_bad)])
    ends = np.cumsum([len(cut.starts) for cut in cuts])
    windows = np.empty((ends[-1], cuts[0].recording.n_channels, cuts[0].size))
    for cut, end in zip(cuts, ends, strict=True):
        windows[end - len(cut.starts) : end] = cut.read(blank_bad)
    return windows


def only_channel(windows: np.ndarray) -> np.ndarray:
    """Windows of one channel, without that axis."""
    if windows.ndim == 3:
        return windows[:, 0]
    return np.fromiter((window[0] for window in windows), object, len(windows))


def _regular(windows: list[np.ndarray]) -> np.ndarray:
    """One array if the windows are equally long, and otherwise ragged."""
    if len({window.shape for window in windows}) == 1:
        return np.stack(windows)
    return np.fromiter(windows, object, len(windows))
