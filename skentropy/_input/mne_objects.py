"""What MNE's containers know besides their samples. MNE itself is never imported."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .numbers import library_of
from .setups import Setup, compare
from .signals import Signals
from .view import ALL


def annotated_spans(raw: Any) -> list[tuple[int, int, str]]:
    """The first sample of each annotation, the one after its last, and its description."""
    marks = raw.annotations
    starts = np.asarray(marks.onset) - raw.first_time
    edges = np.rint(np.array([starts, starts + marks.duration]) * raw.info["sfreq"])
    firsts, lasts = edges.clip(0, raw.n_times).astype(np.int64).tolist()
    return list(zip(firsts, lasts, map(str, marks.description), strict=True))


def is_bad(description: str) -> bool:
    return description.upper().startswith("BAD")


def bad_spans(recording: Any) -> list[tuple[int, int]]:
    """From and up to which samples a `Raw` is annotated as bad. Nothing is read."""
    if library_of(recording) != "mne" or not hasattr(recording, "first_time"):
        return []
    spans = annotated_spans(recording)
    return [(first, last) for first, last, text in spans if first < last and is_bad(text)]


def describe(signals: Signals, items: Sequence[Any]) -> None:
    """Note what the one MNE object behind each view knows, and give all the first's channels."""
    signals.sfreq = float(items[0].info["sfreq"])
    signals.bad_spans = [(i, *span) for i, item in enumerate(items) for span in bad_spans(item)]
    if signals.layout != "channels":
        return
    first = _setup(items[0], 0)
    signals.channel_names = first.channels
    for row, item in enumerate(items[1:], 1):
        order, notes = compare(_setup(item, row), first)
        if order:
            signals.views[row] = signals.views[row].select(ALL, order)
        if notes and not signals.doubts:  # one such row is enough to name
            signals.doubt(" ".join(notes))


def _setup(item: Any, row: int) -> Setup:
    names = tuple(map(str, item.ch_names))
    return Setup(f"row {row}", len(names), names, float(item.info["sfreq"]))
