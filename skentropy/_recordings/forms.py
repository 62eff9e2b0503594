"""Windows as a frame, and the index that says where each of them starts."""

from itertools import groupby
from typing import Any

import numpy as np

from .cutting import Cut


def as_nested(windows: np.ndarray, names: Any, sfreq: float | None, index: Any = None) -> Any:
    """A DataFrame with a column per channel and, in each cell, a view of one window."""
    import pandas as pd

    count, n_channels, size = windows.shape
    cells = np.fromiter(windows.reshape(-1, size), object, count * n_channels)
    names = [f"ch{i}" for i in range(n_channels)] if names is None else list(names)
    frame = pd.DataFrame(cells.reshape(count, n_channels), index, names, object, copy=False)
    if sfreq:
        frame.attrs["sfreq"] = sfreq
    return frame


def index_of(cuts: list[Cut], id_names: list[Any]) -> Any:
    """The start of each window, after the ids of its recording if there are any."""
    import pandas as pd

    times, keys = [], []
    for recording, own in groupby(cuts, lambda cut: cut.recording):
        starts = _joined([cut.positions for cut in own])
        times.append(pd.Index(recording.clock.times(starts), copy=False))
        keys.append(recording.key)
    index = times[0].append(times[1:]) if len(times) > 1 else times[0]
    index = index.rename(cuts[0].recording.clock.axis_name)
    if not id_names:
        return index
    counts = [len(own) for own in times]
    ids = [
        pd.Index(values, tupleize_cols=False).repeat(counts) for values in zip(*keys, strict=True)
    ]
    return pd.MultiIndex.from_arrays([*ids, index], names=[*id_names, index.name])


def _joined(arrays: list[np.ndarray]) -> np.ndarray:
    return arrays[0] if len(arrays) == 1 else np.concatenate(arrays)
