"""The rows of a long table that belong to each id.

Hashing a string per row would take longer than the entropy. Most rows share a few objects, so
these are first told apart by their addresses, which is what an array of objects stores.
"""

from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from .._kernels.groups import find_examples, sort_by_rank

Rows = range | np.ndarray

_GLANCE = 4096  # rows in which ids that take turns must come round


def group_rows(ids: list[Any], n_rows: int) -> list[tuple[tuple, Rows]]:
    """Each combination of the values of the id columns, in rising order, with its rows."""
    if not ids:
        return [((), range(n_rows))]
    marks = [_marks(values) for values in ids]
    groups = _evenly_spaced(ids[0], marks[0]) if len(ids) == 1 else None
    groups = groups or _sorted_apart(ids, marks)
    firsts = [rows[0] for rows in groups]
    keys = zip(*(values.take(firsts).tolist() for values in ids), strict=True)
    return list(zip(keys, groups, strict=True))


def as_index(rows: Rows) -> slice | np.ndarray:
    return slice(rows.start, rows.stop, rows.step) if isinstance(rows, range) else rows


def _evenly_spaced(values: Any, marks: np.ndarray) -> list[Rows] | None:
    """The rows of ids that come one after the other or take turns, which need no sorting."""
    count = len(values)
    turn = int((marks[1:_GLANCE] == marks[0]).argmax()) + 1 if count > 1 else 1
    if turn > 1 and np.array_equal(marks[turn:], marks[:-turn]):
        groups = [range(first, count, turn) for first in range(turn)]
    else:
        is_new = marks[1:] != marks[:-1]
        if 2 * np.count_nonzero(is_new) > count:
            return None
        changes = np.flatnonzero(is_new) + 1
        groups = [range(*ends) for ends in pairwise([0, *changes.tolist(), count])]
    ranks, distinct = pd.factorize(values.take([rows[0] for rows in groups]), sort=True)
    return [groups[i] for i in np.argsort(ranks)] if len(distinct) == len(groups) else None


def _sorted_apart(ids: list[Any], marks: list[np.ndarray]) -> list[Rows]:
    (codes, ranks), *others = map(_rank, ids, marks)
    for inner_codes, inner_ranks in others:
        both = ranks[codes] * (inner_ranks.max() + 1) + inner_ranks[inner_codes]
        codes, ranks = _rank(both, both)
    order = np.empty_like(codes)
    ends = sort_by_rank(codes, ranks, order)
    return list(np.split(order, ends[:-1]))


def _marks(values: Any) -> np.ndarray:
    """A number for each row. Rows with equal numbers have equal ids, but not only those."""
    if values.dtype == object or getattr(values.dtype, "storage", None) == "python":
        return np.frombuffer(np.ascontiguousarray(values).data.toreadonly(), np.intp)
    if isinstance(values.dtype, np.dtype) and values.dtype.kind in "iub":
        return np.asarray(values)
    return pd.factorize(values, size_hint=64)[0]


def _rank(values: Any, marks: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A code for each row, and for each code the place of its id among the distinct ones."""
    codes = np.empty(len(marks), np.int64)
    examples = find_examples(marks.astype(np.int64, copy=False), codes)
    ranks = pd.factorize(values.take(examples), sort=True)[0].astype(np.int64)
    if ranks.min() < 0:
        raise ValueError(
            f"The id {values.name!r} is missing in row {examples[ranks.argmin()]}. Drop such rows, "
            "or fill in their ids."
        )
    return codes, ranks
