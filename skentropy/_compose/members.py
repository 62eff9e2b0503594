"""Fitted features, which may be a union: what their columns mean, and computing some of them."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from .._base import EntropyTransformer
from .._engine.report import one_report, report
from .._engine.run import Settings, run
from .._input import Signals, read_rows
from .._plan.plan import Plan
from .meanings import describe
from .unions import has_own_transform, is_union, named_members

Kept = np.ndarray | None  # the rising positions of some columns; None for all


def members_of(features: Any) -> list[Any]:
    """The transformers inside any unions."""
    if not is_union(features):
        return [features]
    return [each for member in named_members(features) for each in members_of(member.transformer)]


def compute(features: Any, signals: Signals, kept: Kept, label: str) -> np.ndarray:
    """The kept columns, and no others. `label` is that of the progress bar."""
    members = members_of(features)
    with one_report():
        if all(map(has_plan, members)):
            values = transform_together(members, signals, label, kept)
        else:
            each = [_compute_alone(*pair, signals, label) for pair in divide(members, kept)]
            values = np.hstack(each)
    if not is_union(features):
        return values
    return values * (_weights(features) if kept is None else _weights(features)[kept])


def has_plan(member: Any) -> bool:
    """Whether its plan gives just what its `transform` does."""
    return isinstance(member, EntropyTransformer) and not has_own_transform(member)


def divide(members: list[Any], kept: Kept) -> Iterator[tuple[Any, Kept]]:
    """Each member that has any of the kept columns, with their positions among its own."""
    first = 0
    for member in members:
        if kept is None or len(members) == 1:
            yield member, kept
            continue
        last = first + _width(member)
        if (own := kept[(first <= kept) & (kept < last)] - first).size:
            yield member, own
        first = last


def _compute_alone(member: Any, kept: Kept, signals: Signals, label: str) -> np.ndarray:
    if has_plan(member):
        return transform_together([member], signals, label, kept)
    if not has_own_transform(member):
        return member._compute(signals, kept)
    values = np.asarray(member.transform(signals.source), np.float64)
    if values.shape != (signals.n_rows, _width(member)):
        raise ValueError(
            f"{type(member).__name__}.transform gives the shape {values.shape}, but it names "
            f"{_width(member):,} columns. Override its get_feature_names_out too."
        )
    return values if kept is None else values[:, kept]


def _width(member: Any) -> int:
    return len(member._plan()[0] if has_plan(member) else describe(member))


def _weights(features: Any) -> np.ndarray:
    if not is_union(features):
        return np.ones(_width(features))
    return np.concatenate([_weights(own) * weight for _, own, weight in named_members(features)])


def transform_together(
    members: Sequence[EntropyTransformer], X: Any, label: str, kept: Kept = None
) -> np.ndarray:
    """The kept columns of the members in turn, from one plan, so that they share their work."""
    signals = read_rows(X, members[0]._function)
    plans = tuple((*member._plan(signals.sfreq), member._cached) for member in members)
    runs = _runs(plans, None if kept is None else tuple(kept.tolist()))
    needed = frozenset().union(*(plan.channels for plan, *_ in runs))
    for member in members:  # all have the same channels, so only the first changes their order
        signals = member._like_fit(signals, needed)
    values = np.empty((signals.n_rows, sum(len(plan) for plan, *_ in runs)))
    with one_report():
        for plan, settings, uses_store, places in runs:
            own = signals.under(settings.nan_policy)
            result = run(plan, own, settings, label, uses_store)
            report(plan, result, own)
            values[:, places] = result.values
    return values


@lru_cache(maxsize=64)
def _runs(
    members: tuple[tuple[Plan, Settings, bool], ...], kept: tuple[int, ...] | None
) -> list[tuple[Plan, Settings, bool, np.ndarray]]:
    """A plan for the members that have the same settings, and where its outputs belong."""
    whole = Plan.beside([plan for plan, _, _ in members])
    owners = np.repeat(np.arange(len(members)), [len(plan) for plan, _, _ in members])
    wanted = np.arange(len(whole)) if kept is None else np.array(kept, np.intp)
    runs = []
    for how in dict.fromkeys(member[1:] for member in members):
        alike = [i for i, member in enumerate(members) if member[1:] == how]
        places = np.flatnonzero(np.isin(owners[wanted], alike))
        if places.size:
            runs.append((whole.keep(wanted[places]), *how, places))
    return runs
