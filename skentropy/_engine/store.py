"""The per-process store behind `Cached`: the columns known of each series, by their steps."""

import os
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from .._plan.result import Result
from .._plan.step import Step

_ENTRY_OVERHEAD = 700  # bytes for the key, two array headers and the dictionary's slot
_MOST_COLUMNS = 2**13  # of other steps that a series keeps beside the latest


class _Contents:
    """Which columns an entry holds, each as the step that gives it alone. Entries share these."""

    def __init__(self, columns: Sequence[Step]) -> None:
        self.position = {column: i for i, column in enumerate(columns)}


class _Entry(NamedTuple):
    contents: _Contents
    values: np.ndarray
    problems: np.ndarray

    @property
    def size(self) -> int:
        return self.values.nbytes + self.problems.nbytes + _ENTRY_OVERHEAD


class _Lookup(NamedTuple):
    """How entries with certain contents serve a step."""

    missing: list[int]  # the columns of the step that they lack
    kept: list[int]  # their columns that stay, ahead of those
    contents: _Contents  # afterwards
    places: list[int]  # of the step's columns, afterwards


_EMPTY = _Entry(_Contents([]), np.empty(0), np.empty(0, np.uint8))


@lru_cache(maxsize=256)
def _look_up(contents: _Contents, step: Step) -> _Lookup:
    wanted = [step.keep([i]) for i in range(step.width)]
    missing = {column: i for i, column in enumerate(wanted) if column not in contents.position}
    kept = list(contents.position)
    if missing and len(kept) > _MOST_COLUMNS:
        kept = [column for column in dict.fromkeys(wanted) if column not in missing]
    new = sorted(missing.values())
    after = _Contents([*kept, *(wanted[i] for i in new)]) if new else contents
    return _Lookup(
        new,
        [contents.position[column] for column in kept],
        after,
        [after.position[column] for column in wanted],
    )


class Store:
    """The least recently used series go first."""

    def __init__(self, capacity: int) -> None:
        self.capacity = capacity  # bytes
        self.clear()

    def clear(self) -> None:
        self._lock = threading.Lock()
        self._entries: OrderedDict[Hashable, _Entry] = OrderedDict()
        self.size = 0

    def fetch(
        self, keys: Sequence[Hashable], step: Step, compute: Callable[[Step, list[int]], Result]
    ) -> Result:
        """A step's result for the series with these keys. `compute` gives what is not stored."""
        entries = self._get(keys)
        alike: dict[_Contents, list[int]] = {}
        for row, entry in enumerate(entries):
            alike.setdefault(entry.contents, []).append(row)
        result = Result.missing(len(keys), step.width)
        for contents, rows in alike.items():
            lookup = _look_up(contents, step)
            _, values, problems = zip(*(entries[row] for row in rows), strict=True)
            known = Result(np.array(values), np.array(problems))
            if lookup.missing:
                computed = compute(step.keep(lookup.missing), rows)
                known = Result.join([known.columns(lookup.kept), computed], 1)
                for row, own, own_problems in zip(rows, *known, strict=True):
                    self._put(keys[row], _Entry(lookup.contents, own.copy(), own_problems.copy()))
            result.put(rows, known.columns(lookup.places))
        return result

    def _get(self, keys: Sequence[Hashable]) -> list[_Entry]:
        with self._lock:
            entries = [self._entries.get(key, _EMPTY) for key in keys]
            for key, entry in zip(keys, entries, strict=True):
                if entry is not _EMPTY:
                    self._entries.move_to_end(key)
            return entries

    def _put(self, key: Hashable, entry: _Entry) -> None:
        with self._lock:
            if key in self._entries:
                self.size -= self._entries.pop(key).size
            self._entries[key] = entry
            self.size += entry.size
            while self.size > self.capacity:
                self.size -= self._entries.popitem(last=False)[1].size


STORE = Store(128 * 2**20)
if hasattr(os, "register_at_fork"):
    # Another thread may have held the lock, with the entries half changed, at the fork.
    os.register_at_fork(after_in_child=STORE.clear)
