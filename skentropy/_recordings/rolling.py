"""Sample entropy of a window that follows live data."""

from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from .._arguments import SHARED_RULES, ArgumentError
from .._input import as_signal, to_samples
from .._input.samples import check_samples
from .._kernels.rolling import slide
from .._saving import SavedByName
from .._warnings import warn

_STEPS_PER_PIECE = 2**28


@dataclass(frozen=True, eq=False)
class RollingSampEn(SavedByName):
    """Sample entropy of the latest `size` samples, updated sample by sample.

    Each sample brings one template in and takes one out, so it costs time in proportion to `size`
    rather than to its square. The values equal those of `sample_entropy` on each window. The
    settings cannot be changed; the object can be pickled part-way, to go on later.

    Parameters
    ----------
    size : int
        The samples in the window, at least m * delay + 2.
    m : int, default=2
        The template length, also called the embedding dimension.
    r : float
        The tolerance in the signal's own unit, since a relative one would change with each
        sample. 0.2 times the SD of a stretch of normal signal is usual.
    delay : int, default=1
        The step, in samples, from one coordinate of a template to the next.
    undefined : {"bound", "nan", "raise"}, default="bound"
        What to do when nothing matches at length m + 1: use ln(n (n - 1) / 2) for n templates,
        use NaN, or raise. The first two warn.
    nan_policy : {"raise", "omit", "propagate"}, default="raise"
        What to do with gaps: raise, leave out each template that touches one, or give NaN while
        one is in the window.

    See Also
    --------
    Windowed : Any measure on the windows of finished recordings.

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
    """

    size: int
    m: int = 2
    _: KW_ONLY
    r: float
    delay: int = 1
    undefined: str = "bound"
    nan_policy: str = "raise"

    def __post_init__(self) -> None:
        state = vars(self)
        state.update({name: SHARED_RULES[name](name, value) for name, value in state.items()})
        if self.size < self.m * self.delay + 2:
            raise ArgumentError(
                f"size must be at least m * delay + 2 = {self.m * self.delay + 2}, to hold two "
                f"templates; got size={self.size}."
            )
        # The window starts as gaps, which match nothing.
        state.update(_window=np.full(self.size, np.nan), _counts=np.zeros(3, np.int64), _seen=0)

    def update(self, samples: Any) -> np.ndarray:
        """Take in new samples. After an error, none of them has been taken in.

        Parameters
        ----------
        samples : array-like of shape (n_samples,), or a number
            The next samples, any number of them.

        Returns
        -------
        ndarray of shape (n_samples,)
            The sample entropy of the window that ends at each; NaN until the first is full.
        """
        raw = as_signal(samples, "samples")
        check_samples(raw[np.newaxis], self.nan_policy, lambda _, i: f"sample {i}")
        state = vars(self)
        stream = np.concatenate([state["_window"], to_samples(raw)])
        counts = [state["_counts"][np.newaxis].copy()]
        step = max(_STEPS_PER_PIECE // (self.size * (self.m + 1)), 1)
        for first in range(0, raw.size, step):
            piece = stream[first : first + step + self.size]
            counts.append(slide(piece, self.size, self.m, self.delay, self.r, counts[-1][-1]))
        history = np.concatenate(counts)

        wanted = state["_seen"] + np.arange(1, raw.size + 1) >= self.size
        if self.nan_policy == "propagate":
            gaps_so_far = np.cumsum(np.isnan(stream))
            wanted &= gaps_so_far[self.size :] == gaps_so_far[: raw.size]
        values = self._values(history[1:], wanted)
        window, seen = stream[-self.size :].copy(), state["_seen"] + raw.size
        state.update(_window=window, _counts=history[-1].copy(), _seen=seen)
        return values

    def _values(self, counts: np.ndarray, wanted: np.ndarray) -> np.ndarray:
        short, long, n = counts.T
        with np.errstate(divide="ignore", invalid="ignore"):
            bound = np.log(n * (n - 1) / 2) if self.undefined == "bound" else np.nan
            values = np.where(long > 0, np.log(short / long), bound)
        failed = wanted & (long == 0)
        if failed.any():
            message = (
                f"{np.count_nonzero(failed):,} of {failed.size:,} values are undefined, first at "
                f"sample {failed.argmax()}: no two templates in the window match at length m + 1. "
                "Raise r or size, or lower m."
            )
            if self.undefined == "raise":
                raise ValueError(message)
            stand_in = "the upper bound" if self.undefined == "bound" else "NaN"
            warn(f"{message} They are set to {stand_in}.")
        return np.where(wanted & (n >= 2), values, np.nan)
