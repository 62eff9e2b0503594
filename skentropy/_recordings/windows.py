"""Cutting recordings into labelled windows."""

from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .._arguments import SHARED_RULES
from .._input import read_rows, to_samples
from .._input.samples import unpadded_lengths


def make_windows(
    records: Any, y: Any, size: int, step: int | None = None
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Cut recordings into windows, and say which recording each came from.

    Windows of one recording resemble each other. If they sit on both sides of a split, the score
    is too good. Pass `groups` to a splitter such as `GroupKFold` to keep them together.

    Parameters
    ----------
    records : array-like or list
        The recordings, as a transformer takes them. NaN at the end of one is padding.
    y : array-like of shape (n_records,)
        The label of each recording.
    size : int
        The samples in a window. Samples after the last whole window are left out.
    step : int, default=None
        The samples from one window's start to the next; `size` by default.

    Returns
    -------
    X : ndarray of shape (n_windows, size) or (n_windows, n_channels, size)
        The windows, as float64.
    y : ndarray of shape (n_windows,)
        The label of each window.
    groups : ndarray of shape (n_windows,)
        The position in `records` of each window's recording.

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import make_windows
    >>> X, y, groups = make_windows([np.arange(10), np.arange(5)], ["a", "b"], size=4)
    >>> X.shape, y.tolist(), groups.tolist()
    ((3, 4), ['a', 'a', 'b'], [0, 0, 1])
    """
    size = SHARED_RULES["size"]("size", size)
    step = SHARED_RULES["step"]("step", step) or size
    signals = read_rows(records, None)
    labels = np.asarray(y)
    if labels.shape[:1] != (signals.n_rows,):
        raise ValueError(
            f"y must hold one label for each of the {signals.n_rows} records, but its shape "
            f"is {labels.shape}."
        )
    windows: list[np.ndarray] = []
    for view in signals.views:
        for row in range(view.shape[0]):
            channels = to_samples(view.select(slice(row, row + 1), slice(None)).read())
            length = unpadded_lengths(channels).max()
            if length < size:
                raise ValueError(
                    f"Record {len(windows)} has {length:,} samples, fewer than size={size:,}. "
                    "Lower size or drop the record; time must be the last axis."
                )
            own = sliding_window_view(channels[:, :length], size, axis=1)[:, ::step]
            windows.append(own.swapaxes(0, 1) if signals.layout == "channels" else own[0])
    groups = np.repeat(np.arange(len(windows)), [len(own) for own in windows])
    return np.concatenate(windows), labels[groups], groups
