"""Sample entropy of a window that follows live data."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from itertools import product
from typing import Any

import numpy as np

from .._arguments import SHARED_RULES, ArgumentError
from .._input import to_samples
from .._input.numbers import as_numbers, is_frame, is_sequence
from .._input.samples import check_samples
from .._input.view import load
from .._kernels.rolling import slide
from .._saving import SavedByName
from .._warnings import warn

_STEPS_PER_PIECE = 2**28


@dataclass(frozen=True, eq=False)
class RollingSampEn(SavedByName):
    """Sample entropy of the latest `size` samples, updated sample by sample.

    A template, or embedding vector, is m samples that lie a time delay apart. Each new sample adds
    one template to the sliding window and removes one, so an update costs time in proportion to
    `size` rather than to its square. The values equal those of `sample_entropy` on each window,
    with an absolute tolerance. The parameters cannot be changed. The object can be pickled
    part-way, to go on later.

    The shape of the first samples decides whether it follows one signal or several channels.

    Parameters
    ----------
    size : int
        The number of samples in the window, at least m * delay + 2.
    m : int, default=2
        The embedding dimension, which is the length of a template.
    r : float or sequence of float
        The tolerance in the signal's own unit, since a relative one would change with each
        sample. 0.2 times the SD of a stretch of normal signal is usual. Several channels may
        have one each.
    delay : int, default=1
        The time delay (lag) between the coordinates of a template, in samples.
    undefined : {"bound", "nan", "raise"}, default="bound"
        What to do when nothing matches at length m + 1: use ln(n (n - 1) / 2) for n templates,
        use NaN, or raise. The first two warn.
    nan_policy : {"raise", "omit", "propagate"}, default="raise"
        What to do with gaps: raise, leave out each template that touches one, or give NaN while
        one is in the window.

    See Also
    --------
    over_time : Any measure or model on the windows of a finished recording.
    Windowed : Summaries of those windows, as features.

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import RollingSampEn
    >>> x = np.random.RandomState(0).standard_normal(602)
    >>> monitor = RollingSampEn(600, r=0.2)
    >>> monitor.update(x[:600])[-2:].round(3)
    array([  nan, 2.214])
    >>> monitor.update(x[600:]).shape
    (2,)
    >>> RollingSampEn(300, r=[0.2, 0.3]).update(x.reshape(2, -1)).shape
    (2, 301)
    """

    size: int
    m: int = 2
    _: KW_ONLY
    r: float | Sequence[float]
    delay: int = 1
    undefined: str = "bound"
    nan_policy: str = "raise"

    def __post_init__(self) -> None:
        state = vars(self)
        rules = {**SHARED_RULES, "r": _tolerances}
        state.update({name: rules[name](name, value) for name, value in state.items()})
        if self.size < self.m * self.delay + 2:
            raise ArgumentError(
                f"size must be at least m * delay + 2 = {self.m * self.delay + 2}, to hold two "
                f"templates; got size={self.size}."
            )
        state.update(self._empty(np.shape(self.r)))

    def _empty(self, channels: tuple[int, ...]) -> dict[str, Any]:
        """The state before the first sample. The window starts as gaps, which match nothing."""
        window, counts = np.full((*channels, self.size), np.nan), np.zeros((*channels, 3), np.int64)
        return {"_window": window, "_counts": counts, "_seen": 0}

    def update(self, samples: Any) -> np.ndarray:
        """Take in new samples. After an error, none of them has been taken in.

        Parameters
        ----------
        samples : array-like of shape (n_samples,) or (n_channels, n_samples), or a number
            The next samples, any number of them.

        Returns
        -------
        ndarray of shape (n_samples,) or (n_channels, n_samples)
            The sample entropy of the window that ends at each; NaN until the first is full.
        """
        raw = self._checked(samples)
        channels, count = raw.shape[:-1], raw.shape[-1]
        state = vars(self) if vars(self)["_seen"] else self._empty(channels)
        stream = np.concatenate([state["_window"], to_samples(raw)], axis=-1)
        history = np.empty((*channels, count + 1, 3), np.int64)
        history[..., 0, :] = state["_counts"]
        tolerances = np.broadcast_to(self.r, channels)
        step = max(_STEPS_PER_PIECE // (self.size * (self.m + 1)), 1)
        for channel, first in product(np.ndindex(channels), range(0, count, step)):
            piece, own = stream[channel][first : first + step + self.size], history[channel]
            r = float(tolerances[channel])
            own[first + 1 :][:step] = slide(piece, self.size, self.m, self.delay, r, own[first])

        wanted = state["_seen"] + np.arange(1, count + 1) >= self.size
        if self.nan_policy == "propagate":
            gaps_so_far = np.cumsum(np.isnan(stream), axis=-1)
            wanted = wanted & (gaps_so_far[..., self.size :] == gaps_so_far[..., :count])
        values = self._values(history[..., 1:, :], wanted)
        window, counts = stream[..., -self.size :].copy(), history[..., -1, :].copy()
        vars(self).update(_window=window, _counts=counts, _seen=state["_seen"] + count)
        return values

    def _checked(self, samples: Any) -> np.ndarray:
        if is_frame(samples):
            raise ValueError(
                "samples must be one signal, or have the shape (channel, time). Of a DataFrame "
                "with a column per channel, pass to_numpy().T."
            )
        raw = np.atleast_1d(load(as_numbers(samples, "samples")))
        known = vars(self)["_window"].shape[:-1]
        is_settled = vars(self)["_seen"] or known
        if raw.ndim > 2 or 0 in raw.shape[:-1] or (is_settled and raw.shape[:-1] != known):
            expected = "one signal" if is_settled else "one signal, or of shape (channel, time)"
            expected = f"of shape ({known[0]}, time), even for one sample" if known else expected
            raise ValueError(f"samples must be {expected}, but it has shape {raw.shape}.")
        check_samples(np.atleast_2d(raw), self.nan_policy, lambda *at: _place(at[-raw.ndim :]))
        return raw

    def _values(self, counts: np.ndarray, wanted: np.ndarray) -> np.ndarray:
        short, long, n = counts[..., 0], counts[..., 1], counts[..., 2]
        with np.errstate(divide="ignore", invalid="ignore"):
            bound = np.log(n * (n - 1) / 2) if self.undefined == "bound" else np.nan
            values = np.where(long > 0, np.log(short / long), bound)
        failed = wanted & (long == 0)
        if failed.any():
            message = (
                f"{np.count_nonzero(failed):,} of {failed.size:,} values are undefined, first at "
                f"{_place(np.argwhere(failed)[0])}: no two templates in the window match at length "
                "m + 1. Raise r or size, or lower m."
            )
            if self.undefined == "raise":
                raise ValueError(message)
            stand_in = "the upper bound" if self.undefined == "bound" else "NaN"
            warn(f"{message} They are set to {stand_in}.")
        return np.where(wanted & (n >= 2), values, np.nan)


def _tolerances(name: str, value: Any) -> float | tuple[float, ...]:
    if is_sequence(value) and len(value):
        return tuple(SHARED_RULES["r"](name, each) for each in value)
    return SHARED_RULES["r"](name, value)


def _place(index: Sequence[int]) -> str:
    return f"channel {index[0]}, " * (len(index) > 1) + f"sample {index[-1]}"
