"""What MNE's containers know besides their samples. MNE itself is never imported."""

import math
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


def is_joint_mark(description: str) -> bool:
    """Whether it is how EEGLAB or BrainVision marks a joint. Its duration covers no samples."""
    return description.lower() == "boundary" or description.lower().startswith("new segment")


def joints(raw: Any) -> list[int]:
    """The first sample after each place at which a `Raw` was joined or interrupted."""
    found = set()
    onsets = (np.asarray(raw.annotations.onset) - raw.first_time) * raw.info["sfreq"]
    for (first, last, text), onset in zip(annotated_spans(raw), onsets.tolist(), strict=True):
        if is_joint_mark(text):
            found.add(math.floor(onset + 0.75))  # EEGLAB puts it halfway between two samples
        elif text.lower().startswith(("edge", "bad_acq_skip", "bad boundary")):
            found |= {first, last}
    return sorted(found)


def stimulus_channels(item: Any) -> list[str]:
    """The names of the channels that hold event codes."""
    kinds = zip(item.ch_names, item.get_channel_types(), strict=True)
    return [str(name) for name, kind in kinds if kind == "stim"]


def note_on_triggers(names: Sequence[str]) -> str:
    return (
        f"The channels {list(names)} hold event codes, but are taken as signals. Call "
        'pick("data") or drop_channels first.'
    )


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
    if triggers := stimulus_channels(items[0]):
        signals.doubt(note_on_triggers(triggers))
    if signals.layout != "channels":
        return
    first = _setup(items[0], 0)
    signals.channel_names = first.channels
    n_doubts = len(signals.doubts)
    for row, item in enumerate(items[1:], 1):
        order, notes = compare(_setup(item, row), first)
        if order:
            signals.views[row] = signals.views[row].select(ALL, order)
        if notes and len(signals.doubts) == n_doubts:  # one such row is enough to name
            signals.doubt(" ".join(notes))


def _setup(item: Any, row: int) -> Setup:
    names = tuple(map(str, item.ch_names))
    return Setup(f"row {row}", len(names), names, float(item.info["sfreq"]))
