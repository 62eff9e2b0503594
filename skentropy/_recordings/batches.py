"""The batches of windows that a model gets, and its outputs for them."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from .._engine.report import Messages, held_back
from .cuts import Cut

_MOST_SAMPLES = 2**21  # in the windows that a model gets at once; 16 MB
_MOST_WINDOWS = 2**13  # since a model may make thousands of features of each
_PLACE = re.compile(r"\b[Rr]ow (?P<row>\d+)(, (?P<word>channels?) (?P<channels>\d+( and \d+)?))?\b")


class Output(NamedTuple):
    values: np.ndarray
    columns: list[Any] | None  # None if the model could take none of the windows
    warnings: Messages


def kind_of(cut: Cut) -> tuple[int, float | None]:
    """What the windows of one batch have in common."""
    return cut.size, cut.recording.clock.sfreq


def divide(cuts: list[Cut], most: int) -> Iterator[list[Cut]]:
    """The same windows in order, in batches of bounded size."""
    batch: list[Cut] = []
    room = 0
    for cut in cuts:
        starts = cut.starts
        each = cut.recording.n_channels * max(cut.size, starts.step)
        while starts:
            if not room or kind_of(cut) != kind_of(batch[0]):
                yield from [batch] if batch else []
                batch, room = [], max(min(_MOST_SAMPLES // each, _MOST_WINDOWS, most), 1)
            batch.append(cut._replace(starts=starts[:room]))
            starts, room = starts[room:], room - len(starts[:room])
    yield batch


def join(outputs: Iterator[Output], counts: list[int]) -> Output:
    """Fill one array as the batches arrive, so that the result is never held twice."""
    values, columns, skipped = np.empty((sum(counts), 0)), None, []
    messages: dict[type[Warning], list[list[str]]] = {}
    for output, count, end in zip(outputs, counts, accumulate(counts), strict=True):
        for category, own in output.warnings.items():
            messages.setdefault(category, []).append(own)
        if output.columns is None:
            skipped.append(slice(end - count, end))
            continue
        if columns is None:
            kind = output.values.dtype if output.values.dtype.kind in "biuf" else object
            values, columns = np.empty((sum(counts), len(output.columns)), kind), output.columns
        if output.columns != columns or len(output.values) != count:
            raise ValueError(
                "The model must give a row per window, and the same columns for all. If those "
                "depend on the rate, resample the recordings to one rate, or pass one at a time."
            )
        values = values.astype(np.result_type(values, output.values), copy=False)
        values[end - count : end] = output.values
    for rows in skipped:
        values = values.astype(with_nan(values.dtype), copy=False)
        values[rows] = np.nan
    return Output(values, columns, {kind: _summary(own, counts) for kind, own in messages.items()})


def with_nan(dtype: np.dtype) -> Any:
    """The type that holds such values, and NaN."""
    return float if dtype.kind in "biuf" else object


def _summary(by_batch: list[list[str]], counts: list[int]) -> list[str]:
    """What several batches say alike, which is about the input, and the first of the rest."""
    repeats = Counter(message for own in by_batch for message in dict.fromkeys(own))
    alike = [message for message, count in repeats.items() if count > 1]
    others = [rest for own in by_batch if (rest := [m for m in own if repeats[m] == 1])]
    if len(counts) == 1 or not others:
        return alike + by_batch[0]
    note = f"{len(others):,} of the {len(counts):,} batches had such values."
    return [*alike, *others[0], f"That counts one batch of windows; {note}"]


@contextmanager
def in_users_terms(batch: list[Cut]) -> Iterator[Messages]:
    """A model speaks of the rows of a batch, which the user never sees. This names their windows.

    It does so in an error, and in the warnings, which are in the yielded dict after the block.
    """
    told: Messages = {}
    with held_back() as messages:
        try:
            yield told
        except Exception as error:
            if error.args and isinstance(error.args[0], str):
                # A classifier refuses NaN without knowing why a feature was undefined.
                causes = [f"Before that: {own[0]}" for own in messages.values()]
                error.args = (_renamed("\n".join([error.args[0], *causes]), batch), *error.args[1:])
            raise
    told.update({kind: [_renamed(m, batch) for m in own] for kind, own in messages.items()})


def _renamed(message: str, batch: list[Cut]) -> str:
    def place(found: re.Match[str]) -> str:
        row = int(found["row"])
        for recording, starts, _ in batch:
            if row < len(starts):
                window = (
                    f"the window at {recording.clock.describe(starts[row])} of {recording.name}"
                )
                if found["channels"] is None or not recording.has_channels:
                    return window
                names = dict(enumerate(recording.channel_names or ()))
                numbers = map(int, found["channels"].split(" and "))
                shown = " and ".join(repr(names.get(number, number)) for number in numbers)
                return f"{window}, {found['word']} {shown}"
            row -= len(starts)
        return found[0]

    return _PLACE.sub(place, message)
