"""From an estimator's arguments to its plan, which is built once for given arguments."""

from collections.abc import Callable, Mapping
from dataclasses import fields
from functools import cache, lru_cache
from operator import attrgetter, itemgetter
from typing import Any

import numpy as np
from sklearn.exceptions import NotFittedError

from .._arguments import SHARED_RULES, Rule
from .._engine.run import Settings, run
from .._input import Signals
from .._plan.context import Context
from .._plan.plan import Plan
from .._plan.step import Step
from .._plan.unknown import Training, Unknown, fill_in, find_unknowns


class Given:
    """The checked arguments of one kind of estimator, as attributes. Equal ones share a plan."""

    def __init__(self, kind: Any, arguments: dict[str, Any]) -> None:
        self.kind, self.arguments = kind, arguments
        self._key = (kind, *arguments.values())
        self._hash = hash(self._key)
        self.label = kind.__name__.lstrip("_")  # for messages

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
        return self.kind._settings(self)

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


class Draft:
    """A plan, but for the values that `fit` learns."""

    def __init__(self, step: Step, n_channels: int, settings: Settings) -> None:
        self.step, self.n_channels, self.settings = step, n_channels, settings
        self._asked: dict[type[Unknown], list[Unknown]] = {}
        for unknown in dict.fromkeys(find_unknowns(step)):
            self._asked.setdefault(type(unknown), []).append(unknown)
        self._latest: tuple[dict[Unknown, Any], Plan] | None = None

    def learn(self, signals: Signals, label: str) -> dict[str, Any]:
        """The fitted attributes, by name."""
        if not self._asked:
            return {}

        def run_step(step: Step) -> np.ndarray:
            result = run(Plan.whole(step, self.n_channels), signals, self.settings, f"{label}.fit")
            return result.values.reshape(signals.n_rows, self.n_channels, -1)

        return {
            kind.attribute: kind.learn(asked, Training(signals, run_step))
            for kind, asked in self._asked.items()
        }

    def plan(self, fitted: Mapping[str, Any]) -> Plan:
        """The plan for these fitted attributes."""
        if self._latest and not self._asked:
            return self._latest[1]
        answers: dict[Unknown, Any] = {}
        for kind, asked in self._asked.items():
            stored = fitted.get(kind.attribute)
            found = () if stored is None else kind.recall(stored, self.n_channels)
            if len(found) != len(asked):
                raise NotFittedError("The parameters have changed since fit. Call fit again.")
            answers.update(zip(asked, found, strict=True))
        latest = self._latest
        if latest is None or latest[0] != answers:
            step = fill_in(self.step, answers) if answers else self.step
            latest = self._latest = answers, Plan.whole(step, self.n_channels)
        return latest[1]


@lru_cache(maxsize=256)
def draft(
    given: Given,
    n_channels: int,
    channel_names: tuple[str, ...] | None,
    sfreq: float | None,
    length: int | None,
) -> Draft:
    """That of an estimator, for input of which this much is known."""
    settings = given.settings()
    context = Context(n_channels, channel_names, sfreq, length, settings.nan_policy)
    return Draft(given.build(context), n_channels, settings)
