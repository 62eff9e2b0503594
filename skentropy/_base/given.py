"""The checked arguments of an estimator or a function."""

from collections.abc import Callable, Mapping
from dataclasses import fields
from functools import cache, lru_cache
from operator import attrgetter, itemgetter
from typing import Any

from .._arguments import SHARED_RULES, Rule
from .._engine.run import Settings
from .._plan.context import Context
from .._plan.step import Step


class Given:
    """The checked arguments of one kind of estimator, as attributes. Equal ones share a plan."""

    def __init__(self, kind: Any, arguments: dict[str, Any]) -> None:
        self.kind, self.arguments = kind, arguments
        self._key = (kind, *arguments.values())
        self._hash = hash(self._key)
        self.label = kind.__name__.lstrip("_")  # for messages
        self._settings: Settings | None = None

    @classmethod
    def check(cls, kind: Any, raw: Mapping[str, Any]) -> "Given":
        return _check(kind, _getter(itemgetter, kind)(raw))

    @classmethod
    def of(cls, estimator: Any) -> "Given":
        kind: Any = type(estimator)
        return _check(kind, _getter(attrgetter, kind)(estimator))

    def __getattr__(self, name: str) -> Any:
        try:
            return vars(self)["arguments"][name]
        except KeyError:
            raise AttributeError(name) from None

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Given) and self._key == other._key

    def but(self, **changes: Any) -> "Given":
        return Given(self.kind, self.arguments | changes) if changes else self

    def settings(self) -> Settings:
        if self._settings is None:
            self._settings = self.kind._settings(self)
        return self._settings

    def rates(self) -> list[float]:
        """Its `sfreq`, if it has one, and those of all that it wraps."""
        inner = [self.arguments.get("measure"), *self.arguments.get("members", ())]
        own = [self.sfreq] if self.arguments.get("sfreq") else []
        return own + [rate for each in inner if each for rate in each.rates()]

    def build(self, context: Context) -> Step:
        """What the estimator computes. Its `sfreq`, if any, holds for all that it wraps."""
        sfreq = self.arguments.get("sfreq")
        return self.kind._step(self, context._replace(sfreq=sfreq) if sfreq else context)


@cache
def _rules_of(kind: Any) -> dict[str, Rule]:
    """An argument that a user's subclass adds has no rule, and is none of our business."""
    rules = SHARED_RULES | kind._rules
    return {field.name: rules[field.name] for field in fields(kind) if field.name in rules}


@cache
def _getter(by: Any, kind: Any) -> Callable[[Any], tuple]:
    """What takes the arguments that have rules, by key or by attribute."""
    return by(*_rules_of(kind))


def _check(kind: Any, values: tuple) -> Given:
    """Checking takes as long as measuring a short series, so what cannot change is remembered."""
    is_immutable = _IMMUTABLE.issuperset(map(type, values))
    return (_apply_rules_once if is_immutable else _apply_rules)(kind, *values)


def _apply_rules(kind: Any, *values: Any) -> Given:
    pairs = zip(_rules_of(kind).items(), values, strict=True)
    return Given(kind, {name: rule(name, value) for (name, rule), value in pairs})


_IMMUTABLE = frozenset({bool, int, float, str, type(None)})
_apply_rules_once = lru_cache(maxsize=256, typed=True)(_apply_rules)
