"""Fitted features on other channels than those of `fit`, and the channels that hold no signal."""

import copy
from collections.abc import Hashable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from sklearn.pipeline import FeatureUnion

from .._base import EntropyTransformer
from .._compose.holder import inside
from .._compose.meanings import describe
from .._compose.unions import named_members
from .._engine.run import Settings, run
from .._input import Signals
from .._input.mistakes import find_dead
from .._plan.batch import Batch
from .._plan.plan import Plan
from .._plan.result import Result
from .._plan.step import Step
from .._plan.traits import Meaning
from .._work import Work
from .selector import EntropySelector


def on_channels_of(features: Any, signals: Signals) -> Any:
    """A shallow copy of fitted features that gives the same kinds of column for these channels."""
    if isinstance(features, EntropySelector):  # its choice is one of kinds, which the caller makes
        return on_channels_of(features.features_, signals)
    if isinstance(features, EntropyTransformer):
        return features._on_channels_of(signals)
    adapted = copy.copy(features)
    if isinstance(features, FeatureUnion):
        adapted.transformer_list = [
            (name, member if isinstance(member, str) else on_channels_of(member, signals))
            for name, member in features.transformer_list
        ]
    else:
        setattr(adapted, f"{features._holds}_", on_channels_of(features._held, signals))
    return adapted


def columns_by_meaning(features: Any) -> dict[Meaning, list[int]]:
    """The positions of the columns that differ only in their channels. Never change the result.

    Describing thousands of columns takes longer than a live window does, so this is remembered.
    """
    found = _remembered(tuple(map(_what_decides_columns, inside(features))))
    if not found:
        groups: dict[Meaning, list[int]] = {}
        for position, feature in enumerate(describe(features)):
            groups.setdefault(feature.meaning, []).append(position)
        found.append(groups)
    return found[0]


@lru_cache(maxsize=32)
def _remembered(key: tuple[Hashable, ...]) -> list[dict[Meaning, list[int]]]:
    return []


def _what_decides_columns(transformer: Any) -> Any:
    if isinstance(transformer, EntropyTransformer):
        return transformer._plan()[0]
    if isinstance(transformer, FeatureUnion):
        return tuple(member.name for member in named_members(transformer))
    if isinstance(transformer, EntropySelector):
        return transformer.get_support().tobytes()
    return type(transformer), repr(getattr(transformer, "summary", None))


def with_absent_marked(signals: Signals) -> Signals:
    """The same signals, in which flat, dead and wholly missing series are to give no values."""
    plan = Plan.whole(_IsFlat(), signals.n_channels)
    marked = copy.copy(signals)
    marked.absent = run(plan, signals, Settings("omit", None, False), "").values != 0
    # With one channel, it would judge a row by the other rows of its batch.
    if signals.n_channels > 1 and (dead := find_dead(signals)) is not None:
        marked.absent |= dead
    return marked


@dataclass(frozen=True)
class _IsFlat(Step):
    """1 for a series that varies at most by rounding. The engine gives NaN for one of only gaps."""

    @property
    def width(self) -> int:
        return 1

    def evaluate(self, batch: Batch, work: Work) -> Result:
        is_flat = batch.flat if batch.dead is None else batch.flat | batch.dead
        return Result.of(is_flat.astype(float)[:, np.newaxis])
