"""The rows of a long table that belong to each id."""

from typing import Any

import numpy as np
import pandas as pd

Rows = range | np.ndarray  # a range where they are adjacent


def group_rows(ids: list[Any], n_rows: int) -> list[tuple[tuple, Rows]]:
    """Each combination of the values of the id columns, in rising order, with its rows."""
    if not ids:
        return [((), range(n_rows))]
    codes = _ranks(ids[0])
    for ranks in map(_ranks, ids[1:]):
        codes = _ranks(pd.Series(codes.astype(np.int64) * (int(ranks.max()) + 1) + ranks))
    order = np.argsort(codes, kind="stable")
    firsts = np.searchsorted(
        codes, np.arange(int(codes.max()) + 1, dtype=codes.dtype), sorter=order
    )
    keys = zip(*(values.take(order[firsts]).tolist() for values in ids), strict=True)
    return [
        (key, range(rows[0], rows[-1] + 1) if rows[-1] - rows[0] < len(rows) else rows)
        for key, rows in zip(keys, np.split(order, firsts[1:]), strict=True)
    ]


def as_index(rows: Rows) -> slice | np.ndarray:
    return slice(rows.start, rows.stop) if isinstance(rows, range) else rows


def _ranks(values: Any) -> np.ndarray:
    """The place of each value among the distinct ones, in a small type, which sorts faster."""
    stand_ins, codes = values, np.s_[:]
    if values.dtype == object or getattr(values.dtype, "storage", None) == "python":
        # Hashing each string would take longer than the entropy. Most rows share a few objects,
        # so these are first told apart by their addresses, which is what such an array stores.
        objects = np.asarray(values)
        codes, addresses = pd.factorize(np.frombuffer(objects.tobytes(), np.intp), size_hint=64)
        rows = np.empty(len(addresses), np.intp)
        rows[codes] = np.arange(len(codes))
        stand_ins = objects[rows]
    ranks, distinct = pd.factorize(stand_ins, sort=True, size_hint=64)
    if ranks.min() < 0:
        raise ValueError(
            f"The id {values.name!r} is missing in row {ranks[codes].argmin()}. Drop such rows, or "
            "fill in their ids."
        )
    return ranks.astype(np.min_scalar_type(len(distinct)))[codes]
