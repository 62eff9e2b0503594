"""Transformers that hold fitted features, and work on the table of their columns."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any, ClassVar

import numpy as np
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.pipeline import FeatureUnion
from sklearn.utils import get_tags
from sklearn.utils.validation import check_is_fitted

from .._arguments import ArgumentError, refusal
from .._base import EntropyTransformer
from .._engine.report import watched
from .._input import Signals, read_rows
from .._plan.traits import Feature
from .._saving import SavedByName
from .meanings import describe
from .members import Kept, compute, divide, has_plan, members_of
from .unions import has_own_transform, named_members


class Holder(SavedByName, TransformerMixin, BaseEstimator):
    """By default it passes on the columns of its features. Holders nest in any order.

    Unlike a wrapper, a holder is no part of a plan, so it may use `y` or relate rows to each other.
    """

    _holds: ClassVar[str] = "features"  # the argument; its fitted clone has an underscore more
    _takes_any_channels: ClassVar[bool] = False

    @property
    def _held(self) -> Any:
        check_is_fitted(self)
        return getattr(self, f"{self._holds}_")

    @property
    def _learns(self) -> bool:
        """Whether `fit` takes more from the data than its features do."""
        return False

    def _transform(self, X: Any) -> np.ndarray:
        check_is_fitted(self)
        return watched(self, self._compute(read_rows(X), None))

    def _describe(self) -> list[Feature]:
        return describe(self._held)

    def _compute(self, signals: Signals, kept: Kept) -> np.ndarray:
        """The kept columns, with no work on others."""
        return compute(self._held, signals, self._needs(kept), type(self).__name__)

    def _needs(self, kept: Kept) -> Kept:
        """The columns of its features from which it makes the kept ones."""
        return kept

    @property
    def n_features_in_(self) -> int:
        return getattr(self, f"{self._holds}_").n_features_in_

    @property
    def feature_names_in_(self) -> np.ndarray:
        return getattr(self, f"{self._holds}_").feature_names_in_

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.three_d_array = True
        with suppress(ArgumentError):  # which is for fit to raise
            members = members_of(getattr(self, self._holds))
            tags.input_tags.allow_nan = all(
                is_ours(member) and get_tags(member).input_tags.allow_nan for member in members
            )
        return tags


def is_ours(transformer: Any) -> bool:
    return isinstance(transformer, EntropyTransformer | Holder)


def inside(features: Any) -> Iterator[Any]:
    """The transformer and all in its unions and holders, at any depth; fitted ones if it is."""
    yield features
    if isinstance(features, FeatureUnion):
        for member in named_members(features):
            yield from inside(member.transformer)
    elif isinstance(features, Holder):
        held = vars(features).get(f"{features._holds}_", getattr(features, features._holds))
        yield from () if held is None else inside(held)


def check_features(features: Any, allowed: str = "") -> None:
    """Refuse an argument `features` that is not ours. `allowed` lists what else it may be."""
    members = [each for each in inside(features) if not isinstance(each, FeatureUnion)]
    if not (members and all(map(is_ours, members))):
        allowed += "a skentropy transformer such as EntropyBank(), or a FeatureUnion of them"
        raise refusal("features", features, allowed)


def channels_read(features: Any, kept: Kept = None) -> frozenset[int] | None:
    """The positions, in `fit`, of the channels that the kept columns need; None for all."""
    found: set[int] = set()
    for member, own in divide(members_of(features), kept):
        channels = None
        if has_plan(member):
            plan = member._plan()[0]
            channels = (plan if own is None else plan.keep(own)).channels
        elif isinstance(member, Holder) and not (
            has_own_transform(member) or member._takes_any_channels
        ):
            channels = channels_read(member._held, member._needs(own))
        if channels is None:
            return None
        found |= channels
    return frozenset(found)
