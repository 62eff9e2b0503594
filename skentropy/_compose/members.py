"""Running the fitted members of a `FeatureUnion` as one plan, so that they share their work."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from sklearn.pipeline import FeatureUnion

from .._base import EntropyTransformer
from .._engine.report import one_report, report
from .._engine.run import Settings, run
from .._input import read_rows
from .._plan.plan import Plan


def named_members(union: FeatureUnion) -> list[tuple[str, Any, Any]]:
    """The name, the transformer and the weight of each member that is not dropped."""
    weights = union.transformer_weights or {}
    return [
        (name, member, weights.get(name, 1))
        for name, member in union.transformer_list
        if not (isinstance(member, str) and member == "drop")
    ]


def transform_together(
    members: Sequence[EntropyTransformer], X: Any, label: str, kept: np.ndarray | None = None
) -> np.ndarray:
    """The columns of each fitted member in turn, or only those at the rising positions `kept`."""
    signals = read_rows(X, members[0]._function, members[0]._channel_names)
    plans = []
    for member in members:
        plans.append((*member._plan(), member._cached))
        member._check_like_fit(X, signals)
    runs = _runs(tuple(plans), None if kept is None else tuple(kept.tolist()))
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
