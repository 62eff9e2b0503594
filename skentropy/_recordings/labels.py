"""The label of each window, from those of its record or of its samples."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from .._arguments import ArgumentError, refusal
from .._engine.report import tell
from .._input.mne_objects import is_bad
from .._input.numbers import is_sequence, library_of
from .._warnings import SuspectEntropyWarning
from .label_checks import check_events
from .label_rules import OUTSIDE, Runs
from .recording import Recording, Span

_NEARLY = 0.1  # so many labels too few or too many, as a share, were meant to be one per sample
_MANY_OUTPUTS = 16
_PER_WINDOW = (
    "If they are one per window or epoch, as in a hypnogram, give each sample its label, as with "
    "numpy.repeat(labels, samples_per_epoch)."
)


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
        check_events(events, {text for each in recordings for *_, text in each.annotations or ()})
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


def as_labels(y: Any) -> np.ndarray:
    """An array that scikit-learn takes, also from the nullable types of any version of pandas."""
    if library_of(y) == "pandas" and np.ndim(y) == 2 and any(map(_plain_type, y.dtypes)):
        return np.column_stack([as_labels(column) for _, column in y.items()])
    if not (kind := _plain_type(getattr(y, "dtype", None))):
        return np.asarray(y)
    return y.to_numpy(np.float64, na_value=np.nan) if y.isna().any() else y.to_numpy(kind)


def _plain_type(kind: Any) -> str | None:
    """The name of NumPy's type for a nullable one of numbers or booleans."""
    plain = getattr(kind, "numpy_dtype", None)
    return plain.name if plain is not None and plain.kind in "biuf" else None


def in_row_order(y: Any, table: Any) -> Any:
    """A Series with a label per row of a table, in the order of that table. Lists go by pairs."""
    if isinstance(y, list | tuple) and isinstance(table, list | tuple) and len(y) == len(table):
        return list(map(in_row_order, y, table))
    if not (library_of(y) == library_of(table) == "pandas" and hasattr(y, "index") and y.ndim == 1):
        return y
    own, wanted = y.index, table.index
    if len(own) != len(wanted) or own.equals(wanted) or not wanted.isin(own).all():
        return y
    remedy = "Put the labels in a column of the table, or pass y.to_numpy() to go by position."
    if not (own.is_unique and wanted.is_unique):
        tell(
            "y has the index of the table in another order, as if one was sorted without the "
            f"other. Since that index has repeats, y is taken by position. {remedy}",
            SuspectEntropyWarning,
        )
        return y
    found = y.reindex(wanted)
    # Rows that are merely numbered may have been numbered after the table was sorted.
    if np.array_equal(own, np.arange(len(own))) and not found.set_axis(own).equals(y):
        tell(
            f"y is matched to the table by its index, which is in another order. {remedy}",
            SuspectEntropyWarning,
        )
    return found


def from_rows(labels: np.ndarray, recordings: list[Recording]) -> list[Runs]:
    """From a label for each row of the table that holds the recordings."""
    return [Runs.of(labels[np.asarray(each.rows)]) for each in recordings]


def from_sequence(
    y: Any, recordings: list[Recording], size: int, n_windows: np.ndarray
) -> list[Runs] | np.ndarray:
    """The runs of each recording if `y` has a label per sample; otherwise a row per recording."""
    count = len(recordings)
    items = _items(y)
    if count == 1 and not any(map(is_sequence, items[:1])) and _fits(len(items), recordings[0]):
        items = [y]
    if len(items) != count:
        hint = f" {_PER_WINDOW}" if len(items) == n_windows.sum() else ""
        raise ValueError(
            f"y must hold one label for each of the {count} records, or one for each sample, but "
            f"its length is {len(items):,}.{hint}"
        )
    if all(np.ndim(item) == 1 for item in items):
        pairs = list(zip(map(len, items), recordings, strict=True))
        if all(_fits(*pair) for pair in pairs):
            return [Runs.of(as_labels(item)) for item in items]
        _check_outputs(pairs, size, n_windows, isinstance(y, list | tuple))
    elif recordings[0].length > _MANY_OUTPUTS and recordings[0].length in np.shape(items[0]):
        raise ValueError(
            f"y has the shape {np.shape(items[0])} for {recordings[0].name}, but a sample can have "
            "only one label. Call make_windows once for each output."
        )
    return as_labels(y)


def by_id(y: Any, recordings: list[Recording]) -> list[Runs] | np.ndarray:
    """Like `from_sequence`, for the recordings of a long table."""
    n_rows = sum(each.length for each in recordings)
    ids = [each.key[0] if len(each.key) == 1 else each.key for each in recordings]
    if not isinstance(y, Mapping) and np.ndim(y) == 1 and len(y) == n_rows:
        return from_rows(as_labels(y), recordings)
    if isinstance(y, Mapping) or library_of(y) == "pandas":
        known = y if isinstance(y, Mapping) else dict(zip(y.index, as_labels(y), strict=True))
        lacking = [each for each, own in zip(recordings, ids, strict=True) if own not in known]
        if not lacking and len(known) == len(y):
            return np.asarray([known[own] for own in ids])
        problem = f"has no label for {lacking[0].name}" if lacking else "repeats an id"
    elif len(_items(y)) != len(ids):
        problem = f"has {len(_items(y)):,} labels, for {len(ids):,} ids and {n_rows:,} rows"
    elif np.all(np.diff([each.rows[0] for each in recordings]) > 0):
        return as_labels(y)
    else:
        problem = "could be in the order of the ids, or in that of their first rows"
    raise ValueError(
        f"y {problem}. For a long table, pass the name of a column, a label per row, or a dict or "
        "Series from id to label."
    )


def _items(y: Any) -> Any:
    if not is_sequence(y):
        return []
    return y if isinstance(y, list | tuple) else as_labels(y)


def _fits(count: int, recording: Recording) -> bool:
    """Whether so many labels are one per sample, with or without those of any padding."""
    return count == recording.length or (
        1 < count < recording.length and count == recording.unpadded().length
    )


def _check_outputs(
    pairs: list[tuple[int, Recording]], size: int, n_windows: np.ndarray, is_list: bool
) -> None:
    """Several outputs per record are fine, unless they were meant for samples or windows."""
    count, recording = next(pair for pair in pairs if not _fits(*pair))
    facts = f"y has {count:,} labels for {recording.name}, which has {recording.length:,} samples."
    counts = np.array([count for count, _ in pairs])
    is_many = count > _MANY_OUTPUTS
    is_near = is_many and abs(count - recording.length) <= _NEARLY * recording.length
    if is_near or (is_list and np.ptp(counts)):
        raise ValueError(f"{facts} Pass one label per sample, or one per record. {_PER_WINDOW}")
    fits_windows = count > 1 and np.abs(counts - n_windows).max() <= is_many
    if fits_windows or (is_many and (count >= size or recording.length % count == 0)):
        tell(
            f"{facts} Each of its windows gets all of them, as the outputs of the record. "
            f"{_PER_WINDOW}",
            SuspectEntropyWarning,
        )
