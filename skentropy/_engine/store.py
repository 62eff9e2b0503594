"""The per-process store behind `Cached`: results by key, least recently used out first."""

import os
import threading
from collections import OrderedDict
from collections.abc import Hashable

from .._plan.result import Result

_ENTRY_OVERHEAD = 700  # bytes for the key, two array headers and the dictionary's slot


class Store:
    def __init__(self, capacity: int) -> None:
        self.capacity = capacity  # bytes
        self.clear()

    def clear(self) -> None:
        self._lock = threading.Lock()
        self._entries: OrderedDict[Hashable, Result] = OrderedDict()
        self.size = 0

    def get(self, key: Hashable) -> Result | None:
        with self._lock:
            if key in self._entries:
                self._entries.move_to_end(key)
            return self._entries.get(key)

    def put(self, key: Hashable, result: Result) -> None:
        with self._lock:
            if key not in self._entries:
                self._entries[key] = result
                self.size += _size(result)
            while self.size > self.capacity:
                self.size -= _size(self._entries.popitem(last=False)[1])


def _size(result: Result) -> int:
    return result.values.nbytes + result.problems.nbytes + _ENTRY_OVERHEAD


STORE = Store(128 * 2**20)
if hasattr(os, "register_at_fork"):
    # Another thread may have held the lock, with the entries half changed, at the fork.
    os.register_at_fork(after_in_child=STORE.clear)
