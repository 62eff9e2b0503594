"""A user's function inside a plan: how it is called, and when it counts as the same."""

import uuid
from collections import OrderedDict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from .._arguments import refusal
from .._plan.batch import Batch
from .._work import Work
from .fingerprint import fingerprint

_PLAIN_ERRORS = (ValueError, TypeError, ZeroDivisionError, ArithmeticError, IndexError, MemoryError)

# What a function changes by itself, such as a log of its calls, does not make it another. So each
# fingerprint that its own calls have led to stands for the one before them.
_EARLIER: OrderedDict[bytes, bytes] = OrderedDict()
_MOST_EARLIER = 4096


@dataclass(frozen=True, eq=False)
class Unique:
    """An argument that equals no other, so that no earlier call's plan is taken for its own."""

    value: Any


def function_rule(name: str, value: Any) -> Unique:
    if not callable(value):
        raise refusal(name, value, "a function that takes one series")
    return Unique(value)


class UserFunction:
    """Two are equal only if they are sure to act alike, since equal steps share stored values."""

    def __init__(self, func: Callable[..., Any], kw_args: Mapping[str, Any] | None = None) -> None:
        self._func, self._kw_args = func, dict(kw_args or {})
        self.name = _name_of(func)
        found = fingerprint((self._func, self._kw_args))
        self._is_known = found is not None
        self._key = uuid.uuid4().bytes if found is None else _EARLIER.get(found, found)

    def __hash__(self) -> int:
        return hash(self._key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, UserFunction) and self._key == other._key

    def on_each(self, batch: Batch, work: Work) -> Iterator[tuple[int, str, Any]]:
        """For each series without gaps: its row, its place for messages, and what is returned."""
        for row, _ in work.in_turn(range(len(batch)), len(batch)):
            x = batch.values[row] / batch.unit[row]  # a copy, which the function may change
            if not (batch.gaps and np.isnan(x).any()):
                place = f"{batch.naming(batch.numbers[row])}a series of {x.size:,} samples"
                yield row, place, self._call(x, place)
        self._note_own_changes()

    def _call(self, x: np.ndarray, place: str) -> Any:
        try:
            return self._func(x, **self._kw_args)
        except Exception as error:
            # Callers may be catching its type; only some are sure to take one message.
            kind = next((k for k in _PLAIN_ERRORS if isinstance(error, k)), RuntimeError)
            raise kind(f"The function {self.name!r} failed at {place}: {error!r}") from error

    def _note_own_changes(self) -> None:
        found = fingerprint((self._func, self._kw_args)) if self._is_known else None
        if found is not None and found != self._key:
            _EARLIER[found] = self._key
            if len(_EARLIER) > _MOST_EARLIER:
                _EARLIER.popitem(last=False)


def _name_of(func: Any) -> str:
    if isinstance(func, partial):
        return _name_of(func.func)
    return str(getattr(func, "__name__", type(func).__name__)).strip("<>")
