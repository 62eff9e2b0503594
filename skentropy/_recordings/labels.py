"""The label of each window, from those of its record or of its samples."""

from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any

import numpy as np

from .._arguments import ArgumentError, refusal
from .._engine.report import tell
from .._input.mne_objects import is_bad
from .._input.numbers import is_sequence, library_of
from .._warnings import SuspectEntropyWarning
from .label_rules import OUTSIDE, Runs, rank_as_event
from .recording import Recording, Span

_NEARLY = 0.1  # so many labels too few or too many, as a share, were meant to be one per sample
_MANY_OUTPUTS = 16


def from_annotations(
    recordings: list[Recording], events: tuple[str, ...] | None, rule: str
) -> list[Runs]:
    """Where annotations overlap, the one that starts later holds, and any other before BAD."""
    if lacking := [each.name for each in recordings if each.annotations is None]:
        raise ValueError(
            f'y="annotations" needs MNE Raw recordings, but {lacking[0]} is not one. Pass a label '
            "per record or per sample."
        )
    if events:
        _check_events(events, {text for each in recordings for *_, text in each.annotations or ()})
    least = 1 if events and rule == "any" else 0  # the samples of an event without a duration
    chosen = [
        [
            (first, max(last, first + least), text)
            for first, last, text in each.annotations or ()
            if (not events or text in events) and first < last + least
        ]
        for each in recordings
    ]
    if not any(chosen):
        tell(
            f"No annotation {'in events ' * bool(events)}has a duration, so every label is "
            f'"{OUTSIDE}". Give the annotations the durations of what they mark, or name them in '
            'events and pass label="any".',
            SuspectEntropyWarning,
        )
    if rule == "mean":
        raise ArgumentError('label="mean" needs numbers, but annotations are text. Pass another.')
    return [_from_spans(spans) for spans in chosen]


def _from_spans(spans: list[Span]) -> Runs:
    firsts = np.unique([0, *(edge for span in spans for edge in span[:2])])
    labels = np.full(len(firsts), OUTSIDE, object)
    for first, last, description in sorted(spans, key=lambda span: not is_bad(span[2])):
        labels[slice(*np.searchsorted(firsts, [first, last]))] = description
    return Runs.of(labels.astype(str), firsts)


def read_events(events: Any, y: Any) -> tuple[str, ...] | None:
    """The argument `events`."""
    if events is None:
        return None
    if not (isinstance(y, str) and y == "annotations"):
        raise ArgumentError(
            'events names annotations of MNE recordings, so y must be "annotations".'
        )
    names = (
        list(events) if isinstance(events, Iterable) and not isinstance(events, str) else [events]
    )
    if not names or not all(isinstance(name, str) for name in names):
        raise refusal("events", events, "None, or the descriptions of one or more annotations")
    return tuple(map(str, names))


def _check_events(events: tuple[str, ...], descriptions: set[str]) -> None:
    """Warn of events that no recording has, and of annotations that nearly are events."""
    if absent := [name for name in events if name not in descriptions]:
        tell(
            f"No annotation is called {' or '.join(map(repr, absent))}. The recordings have "
            f"{sorted(descriptions)[:20]}; events must spell them exactly.",
            SuspectEntropyWarning,
        )
    plain = {_plain(name) for name in events if name not in absent}
    if near := sorted(text for text in descriptions - set(events) if _plain(text) in plain):
        tell(
            f"The annotations {near} label nothing, since they differ from events in case or "
            "spaces. Rename them with raw.annotations.rename, or add them to events.",
            SuspectEntropyWarning,
        )


def _plain(text: str) -> str:
    return "".join(text.split()).casefold()


def check_rule(rule: str, known: list[Runs]) -> None:
    """Refuse a rule that means nothing for these labels of samples."""
    import pandas as pd

    if rule not in ("any", "mean"):
        return
    distinct = pd.unique(np.concatenate([runs.values for runs in known]))
    if rule == "mean" and (odd := [v for v in distinct.tolist() if not isinstance(v, Real | None)]):
        raise ValueError(
            f'label="mean" needs labels that are numbers, but one is {odd[0]!r}. For classes, pass '
            'label="majority".'
        )
    if rule == "any" and len(distinct) > 1 and all(map(rank_as_event, distinct)):
        raise ValueError(
            f'label="any" must know the background, but none of the labels {distinct[:8].tolist()} '
            f'is 0, False or "{OUTSIDE}". Give the samples outside events such a label.'
        )


def from_rows(labels: np.ndarray, recordings: list[Recording]) -> list[Runs]:
    """From a label for each row of the table that holds the recordings."""
    return [Runs.of(labels[np.asarray(each.rows)]) for each in recordings]


def from_sequence(y: Any, recordings: list[Recording], size: int) -> list[Runs] | np.ndarray:
    """The runs of each recording if `y` has a label per sample; otherwise a row per recording."""
    count = len(recordings)
    items = _items(y)
    if count == 1 and not any(map(is_sequence, items[:1])) and _fits(len(items), recordings[0]):
        items = [y]
    if len(items) != count:
        raise ValueError(
            f"y must hold one label for each of the {count} records, or one for each sample, but "
            f"its length is {len(items):,}."
        )
    if all(np.ndim(item) == 1 for item in items):
        pairs = list(zip(map(len, items), recordings, strict=True))
        if all(_fits(*pair) for pair in pairs):
            return [Runs.of(np.asarray(item)) for item in items]
        _check_outputs(pairs, size, isinstance(y, list | tuple))
    elif recordings[0].length > _MANY_OUTPUTS and recordings[0].length in np.shape(items[0]):
        raise ValueError(
            f"y has the shape {np.shape(items[0])} for {recordings[0].name}, but a sample can have "
            "only one label. Call make_windows once for each output."
        )
    return np.asarray(y)


def by_id(y: Any, recordings: list[Recording]) -> list[Runs] | np.ndarray:
    """Like `from_sequence`, for the recordings of a long table."""
    n_rows = sum(each.length for each in recordings)
    ids = [each.key[0] if len(each.key) == 1 else each.key for each in recordings]
    if not isinstance(y, Mapping) and np.ndim(y) == 1 and len(y) == n_rows:
        return from_rows(np.asarray(y), recordings)
    if isinstance(y, Mapping) or library_of(y) == "pandas":
        known = y if isinstance(y, Mapping) else dict(zip(y.index, y.to_numpy(), strict=True))
        lacking = [each for each, own in zip(recordings, ids, strict=True) if own not in known]
        if not lacking and len(known) == len(y):
            return np.asarray([known[own] for own in ids])
        problem = f"has no label for {lacking[0].name}" if lacking else "repeats an id"
    elif len(_items(y)) != len(ids):
        problem = f"has {len(_items(y)):,} labels, for {len(ids):,} ids and {n_rows:,} rows"
    elif np.all(np.diff([each.rows[0] for each in recordings]) > 0):
        return np.asarray(y)
    else:
        problem = "could be in the order of the ids, or in that of their first rows"
    raise ValueError(
        f"y {problem}. For a long table, pass the name of a column, a label per row, or a dict or "
        "Series from id to label."
    )


def _items(y: Any) -> Any:
    if not is_sequence(y):
        return []
    return y if isinstance(y, list | tuple) else np.asarray(y)


def _fits(count: int, recording: Recording) -> bool:
    """Whether so many labels are one per sample, with or without those of any padding."""
    return count == recording.length or (
        1 < count < recording.length and count == recording.unpadded().length
    )


def _check_outputs(pairs: list[tuple[int, Recording]], size: int, is_list: bool) -> None:
    """Several outputs per record are fine, unless they were meant to be one per sample."""
    count, recording = next(pair for pair in pairs if not _fits(*pair))
    facts = f"y has {count:,} labels for {recording.name}, which has {recording.length:,} samples."
    is_ragged = is_list and len({count for count, _ in pairs}) > 1
    is_many = count > _MANY_OUTPUTS
    if is_ragged or (is_many and abs(count - recording.length) <= _NEARLY * recording.length):
        raise ValueError(f"{facts} Pass one label per sample, or one per record.")
    if is_many and count >= size:
        tell(
            f"{facts} Each of its windows gets all of them, as the outputs of the record. To "
            "label the windows one by one, pass exactly one label per sample.",
            SuspectEntropyWarning,
        )
