"""The windows of `Windowed` beneath their signal."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from sklearn.base import clone

from .._arguments import ArgumentError, number
from .._compose.cached import Cached
from .._compose.meanings import describe
from .._compose.windowed import Windowed
from .._input import as_signal
from .._input.durations import in_samples, read_extent
from ._axes import BESIDE, check_axes, entropy_label, two_axes

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from numpy.typing import ArrayLike

_TRACE_BINS = 4000  # more than a figure has pixels across


def plot_windowed(
    transformer: Windowed | Cached,
    x: ArrayLike,
    *,
    fs: float | None = None,
    ax: Axes | Sequence[Axes] | np.ndarray | None = None,
) -> tuple[Axes, Axes]:
    """Plot a signal, and beneath it the entropy of each window at the window's centre.

    Parameters
    ----------
    transformer : Windowed
        The measure and the windows; it may be inside `Cached`. Its `summary` is ignored, and each
        column of its measure gets a line. A clone is fitted on `x`.
    x : array-like of shape (n_times,)
        One signal, which is read into memory. Of several channels, pass one at a time. Gaps
        need ``nan_policy="omit"`` on `transformer`.
    fs : float, default=None
        The sampling rate in Hz, for a time axis in seconds rather than samples.
    ax : matplotlib Axes or a pair of them, default=None
        Where to draw. A pair takes the signal and the entropy. A single one is hidden, except for
        its title, and two new ones share its place. A new figure by default.

    Returns
    -------
    signal_ax : matplotlib Axes
        The axes of the signal.
    entropy_ax : matplotlib Axes
        The axes of the entropy.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> import numpy as np
    >>> from skentropy import SampEnTransformer, Windowed
    >>> from skentropy.datasets import make_mix
    >>> from skentropy.plot import plot_windowed
    >>> x = np.concatenate([make_mix(1000, p, random_state=0) for p in (0.1, 0.9)])
    >>> signal_ax, entropy_ax = plot_windowed(Windowed(SampEnTransformer(), size=500), x, fs=100)
    >>> entropy_ax.lines[0].get_xdata().round(1)
    array([ 2.5,  7.5, 12.5, 17.5])
    >>> plt.close(signal_ax.figure)
    """
    check_axes(ax, pair=True)
    rate = number(0, np.inf, None, above=True)("fs", fs) or 1.0
    signal = as_signal(x, "x")
    fitted = windowed = clone(transformer, safe=False)
    while isinstance(windowed, Cached):
        windowed = windowed.transformer
    if not isinstance(windowed, Windowed):
        raise ArgumentError(
            "transformer must be a Windowed, such as Windowed(SampEnTransformer(), size=1000); "
            f"got {transformer!r}."
        )
    sfreq = windowed.sfreq or fs
    size = in_samples("size", read_extent("size", windowed.size), sfreq, "x")
    step = windowed.size if windowed.step is None else windowed.step
    step = in_samples("step", read_extent("step", step), sfreq, "x")
    if signal.size < size:
        raise ValueError(f"x has {signal.size:,} samples, fewer than a window of size={size:,}.")
    centres = (np.arange(0, signal.size - size + 1, step) + (size - 1) / 2) / rate
    windowed.set_params(size=size, step=step, summary=None)
    values = np.asarray(fitted.fit_transform([signal])).reshape(len(centres), -1)
    first_window = [feature.meaning for feature in describe(fitted)[: values.shape[1]]]
    names = [meaning._replace(traits=meaning.traits[:-1]).name for meaning in first_window]

    upper, lower = two_axes(ax)
    positions, samples = _trace(signal)
    upper.plot(positions / rate, samples, color="0.35", linewidth=0.6)
    upper.set(ylabel="Signal")
    for column, name in zip(values.T, names, strict=True):
        # Without a marker, a window between two undefined ones would not show.
        lower.plot(centres, column, marker=".", markersize=3, label=name)
    lower.set(xlabel="Sample" if fs is None else "Time (s)", ylabel=entropy_label(names))
    if len(names) > 1:
        lower.legend(ncols=-(-len(names) // 10), **BESIDE)
    for axes in (upper, lower):
        axes.set_xlim(0, signal.size / rate)
    return upper, lower


def _trace(signal: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Positions and samples to draw: of a long signal, only the extremes of each short stretch."""
    if signal.size <= 2 * _TRACE_BINS:
        return np.arange(signal.size), signal
    starts = np.linspace(0, signal.size, _TRACE_BINS, endpoint=False).astype(np.int64)
    extremes = [np.fmin.reduceat(signal, starts), np.fmax.reduceat(signal, starts)]
    return np.repeat(starts, 2), np.column_stack(extremes).ravel()
