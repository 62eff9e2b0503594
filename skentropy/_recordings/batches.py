"""The batches of windows that a model gets, and its outputs for them."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np

from .._engine.report import held_back
from .cutting import Cut

_MOST_SAMPLES = 2**21  # in the windows that a model gets at once; 16 MB
_MOST_WINDOWS = 2**13  # since a model may make thousands of features of each


class Output(NamedTuple):
    values: np.ndarray
    columns: list[Any]
    warnings: dict[type[Warning], str]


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
    filled = 0
    messages: dict[type[Warning], list[str]] = {}
    for output, count in zip(outputs, counts, strict=True):
        if not filled:
            kind = output.values.dtype if output.values.dtype.kind in "biuf" else object
            values, columns = np.empty((sum(counts), len(output.columns)), kind), output.columns
        if output.columns != columns or len(output.values) != count:
            raise ValueError(
                "The model must give a row per window, and the same columns for all. If those "
                "depend on the rate, resample the recordings to one rate, or pass one at a time."
            )
        values = values.astype(np.result_type(values, output.values), copy=False)
        values[filled : filled + count] = output.values
        filled += count
        for category, message in output.warnings.items():
            messages.setdefault(category, []).append(message)
    return Output(values, columns, {kind: _summary(own, counts) for kind, own in messages.items()})


def _summary(messages: list[str], counts: list[int]) -> str:
    if len(counts) == 1:
        return messages[0]
    return (
        f"{messages[0]} That counts one batch of windows; {len(messages):,} of the "
        f"{len(counts):,} batches had such values."
    )


@contextmanager
def in_users_terms(batch: list[Cut]) -> Iterator[dict[type[Warning], str]]:
    """A model speaks of the rows of a batch, which the user never sees. This names their windows.

    It does so in an error, and in the warnings, which are in the yielded dict after the block.
    """
    told: dict[type[Warning], str] = {}
    with held_back() as messages:
        try:
            yield told
        except Exception as error:
            if error.args and isinstance(error.args[0], str):
                # A classifier refuses NaN without knowing why a feature was undefined.
                causes = [f"Before that: {own[0]}" for own in messages.values()]
                error.args = (_renamed("\n".join([error.args[0], *causes]), batch), *error.args[1:])
            raise
    told.update({category: _renamed(" ".join(own), batch) for category, own in messages.items()})


def _renamed(message: str, batch: list[Cut]) -> str:
    def place(found: re.Match[str]) -> str:
        row = int(found["row"])
        for recording, starts, _ in batch:
            if row < len(starts):
                window = (
                    f"the window at {recording.clock.describe(starts[row])} of {recording.name}"
                )
                if found["channel"] is None or not recording.has_channels:
                    return window
                names = dict(enumerate(recording.channel_names or ()))
                number = int(found["channel"])
                return f"{window}, channel {names.get(number, number)!r}"
            row -= len(starts)
        return found[0]

    return re.sub(r"\b[Rr]ow (?P<row>\d+)(, channel (?P<channel>\d+))?\b", place, message)
