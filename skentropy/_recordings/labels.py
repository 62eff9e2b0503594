"""The label of each window, from those of its record or of its samples."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from .._engine.report import tell
from .._input.mne_objects import is_bad
from .._input.numbers import is_sequence, library_of
from .._warnings import SuspectEntropyWarning
from .cutting import Cut
from .recording import Recording

OUTSIDE = "none"  # the label of samples that no annotation covers
_NEARLY = 0.1  # so many labels too few or too many, as a share, were meant to be one per sample
_MANY_OUTPUTS = 16


class Runs(NamedTuple):
    """The labels of a recording's samples, as runs of equal ones."""

    firsts: np.ndarray  # where each run starts
    codes: np.ndarray  # equal for runs with equal labels
    values: np.ndarray

    @classmethod
    def of(cls, labels: np.ndarray, firsts: np.ndarray | None = None) -> "Runs":
        """From the label of each sample, or of the samples from each of `firsts` on."""
        import pandas as pd

        codes = pd.factorize(labels)[0]
        changes = np.flatnonzero(np.r_[True, codes[1:] != codes[:-1]])
        return cls(changes if firsts is None else firsts[changes], codes[changes], labels[changes])

    def label(self, cut: Cut, rule: str) -> tuple[np.ndarray, np.ndarray]:
        """The label of each window, and whether all its samples have that one."""
        starts = cut.positions
        offsets = (0, cut.size // 2, cut.size - 1)
        first, chosen, last = (
            np.searchsorted(self.firsts, starts + i, "right") - 1 for i in offsets
        )
        for window in np.flatnonzero(first < last) if rule == "majority" else ():
            runs = np.arange(first[window], last[window] + 1)
            edges = np.r_[0, self.firsts[runs[1:]] - starts[window], cut.size]
            classes = np.unique(self.codes[runs], return_inverse=True)[1]
            votes = np.bincount(classes, np.diff(edges))[classes]
            winners = runs[votes == votes.max()]
            chosen[window] = winners[np.abs(winners - chosen[window]).argmin()]
        return self.values[chosen], first == last


def from_annotations(recordings: list[Recording]) -> list[Runs]:
    """Where annotations overlap, the one that starts later holds, and any other before BAD."""
    if lacking := [each.name for each in recordings if each.annotations is None]:
        raise ValueError(
            f'y="annotations" needs MNE Raw recordings, but {lacking[0]} is not one. Pass a label '
            "per record or per sample."
        )
    if not any(each.annotations for each in recordings):
        tell(
            f'No annotation has a duration, so every label is "{OUTSIDE}". Give the annotations '
            "the durations of what they mark.",
            SuspectEntropyWarning,
        )
    found = []
    for recording in recordings:
        spans = sorted(recording.annotations or (), key=lambda s: not is_bad(s[2]))
        firsts = np.unique([0, *(edge for span in spans for edge in span[:2])])
        labels = np.full(len(firsts), OUTSIDE, object)
        for first, last, description in spans:
            labels[slice(*np.searchsorted(firsts, [first, last]))] = description
        found.append(Runs.of(labels.astype(str), firsts))
    return found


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
