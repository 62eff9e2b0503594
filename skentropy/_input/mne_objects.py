"""What MNE's containers know besides their samples. MNE itself is never imported."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .numbers import library_of
from .signals import Signals, is_same_rate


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


def order_of(names: Sequence[str], wanted: Sequence[str]) -> list[int] | None:
    """The position in `names` of each of `wanted`; None unless they are the same channels."""
    position = {name: i for i, name in enumerate(names)}
    return [position[name] for name in wanted] if position.keys() == set(wanted) else None


def align(items: Sequence[Any], arrays: list[Any], known: Sequence[str] | None) -> list[str]:
    """Put the channels of each recording's array in one order, and return their names.

    That is the order of the first recording or, if they differ among themselves, the `known` one.
    """
    names = [list(map(str, item.ch_names)) for item in items]
    if all(own == names[0] for own in names):
        return names[0]
    wanted = list(known) if known and order_of(names[0], known) else names[0]
    for row, own in enumerate(names):
        if own != wanted and (order := order_of(own, wanted)):
            arrays[row] = arrays[row][order]
    return wanted


def describe(signals: Signals, items: Sequence[Any]) -> None:
    """Note the rate and the bad spans of the one MNE object behind each view, and any mismatch."""
    signals.sfreq = float(items[0].info["sfreq"])
    signals.bad_spans = [(i, *span) for i, item in enumerate(items) for span in bad_spans(item)]
    for row, item in enumerate(items):
        if set(item.ch_names) != set(items[0].ch_names):
            signals.doubt(
                f"Row {row} has {other_channels(item.ch_names, items[0].ch_names, 'row 0')}"
            )
            break
    for row, item in enumerate(items):
        if note := other_rate(item.info["sfreq"], signals.sfreq, "row 0"):
            signals.doubt(f"Row {row} has {note}")
            break


def other_channels(names: Sequence[str], expected: Sequence[str], where: str) -> str:
    new, lost = ([n for n in a if n not in b] for a, b in ((names, expected), (expected, names)))
    return (
        f"other channels than {where}, such as {new[0]!r} where that has {lost[0]!r}. They are "
        "measured by position. Pick the same channels, or rename them if they are the same."
    )


def other_rate(sfreq: float | None, expected: float | None, where: str) -> str | None:
    if not (sfreq and expected) or is_same_rate(sfreq, expected):
        return None
    return (
        f"a rate of {sfreq:g} Hz, but {where} has {expected:g} Hz. Entropy depends on the rate, "
        f"and bands are still placed for {expected:g} Hz. Resample the recording first."
    )
