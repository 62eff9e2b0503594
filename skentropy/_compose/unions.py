"""What scikit-learn's `FeatureUnion` means by its arguments."""

import copy
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from sklearn.pipeline import FeatureUnion
from sklearn.preprocessing import FunctionTransformer

from .._arguments import ArgumentError


class Member(NamedTuple):
    name: str | None  # None if the union keeps it out of the names of its columns
    transformer: Any
    weight: Any


def has_own_transform(transformer: Any) -> bool:
    """Whether a user's subclass has overridden it, so that only a call gives the right values."""
    methods = [getattr(type(transformer), name, None) for name in ("transform", "fit_transform")]
    modules = [getattr(method, "__module__", "") for method in methods]
    return not all(module.startswith(("skentropy.", "sklearn.")) for module in modules)


def is_union(transformer: Any) -> bool:
    return isinstance(transformer, FeatureUnion) and not has_own_transform(transformer)


def named_members(union: FeatureUnion) -> list[Member]:
    """Those that are not dropped."""
    weights = union.transformer_weights or {}
    _check_names(tuple(name for name, _ in union.transformer_list), tuple(weights))
    return [
        Member(
            name if union.verbose_feature_names_out else None,
            member,
            1 if weights.get(name) is None else weights[name],
        )
        for name, member in union.transformer_list
        if not (isinstance(member, str) and member == "drop")
    ]


@lru_cache(maxsize=64)
def _check_names(names: tuple[str, ...], weighted: tuple[str, ...]) -> None:
    """Let scikit-learn judge them, on a union that has nothing to fit."""
    dropped = [(name, "drop") for name in names]
    try:
        FeatureUnion(dropped, transformer_weights=dict.fromkeys(weighted)).fit(None)
    except ValueError as error:
        raise ArgumentError(f"The FeatureUnion is not valid: {error}") from None


def as_output_of(union: FeatureUnion, values: np.ndarray, X: Any) -> Any:
    """The union's values for `X`, in the container that its `set_output` asks for.

    scikit-learn has no public way to read that setting, so a copy of the union applies it.
    """
    answer = FunctionTransformer(
        lambda _: values, feature_names_out=lambda *_: union.get_feature_names_out()
    )
    stand_in = copy.copy(union).set_params(
        transformer_list=[("answer", answer)],
        transformer_weights=None,
        verbose_feature_names_out=False,
        n_jobs=None,
    )
    return stand_in.transform(X)
