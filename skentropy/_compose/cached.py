"""Features that are computed once per series, however often a search asks for them."""

import copy
from collections.abc import Iterator
from typing import Any

import numpy as np
from sklearn.base import BaseEstimator, TransformerMixin, clone
from sklearn.pipeline import FeatureUnion
from sklearn.utils.validation import check_is_fitted

from .._arguments import ArgumentError
from .._base import EntropyTransformer
from .._saving import SavedByName
from .members import named_members, transform_together


class Cached(SavedByName, TransformerMixin, BaseEstimator):
    """Remember a transformer's features, so that a search computes each series only once.

    Results are kept per process, in a store of 128 MiB that drops the least recently used. A
    result is found again only for the same samples, parameters and fitted values, so it is never
    stale. The store is shared by all instances and threads, and is not part of a pickle.

    Columns are stored one by one, so `scales=9` after `scales=10` computes nothing. The members of
    a union are computed together, and share what work they can.

    With `r_mode="fitted"` each fold learns another SD, so results are shared only between the
    candidates of one fold. `MCSampEn` needs an integer `random_state` to share any.

    Parameters
    ----------
    transformer : skentropy transformer or FeatureUnion of them
        What to compute. It is cloned, not modified.

    Attributes
    ----------
    transformer_ : transformer
        The fitted clone.
    n_features_in_ : int
        That of `transformer_`.
    feature_names_in_ : ndarray of str
        Those of `transformer_`.

    Examples
    --------
    >>> from sklearn.model_selection import GridSearchCV
    >>> from sklearn.pipeline import make_pipeline
    >>> from sklearn.svm import SVC
    >>> from skentropy import Cached, MultiscaleEntropy
    >>> from skentropy.datasets import make_bearing_faults
    >>> X, y = make_bearing_faults(40, random_state=0)
    >>> model = make_pipeline(Cached(MultiscaleEntropy(scales=3)), SVC())
    >>> search = GridSearchCV(model, {"svc__C": [1, 10, 100]}).fit(X, y)  # 40 rows, once each
    >>> search.best_estimator_[0].get_feature_names_out().tolist()
    ['mse_scale1', 'mse_scale2', 'mse_scale3']
    """

    def __init__(self, transformer: Any) -> None:
        self.transformer = transformer

    def fit(self, X: Any, y: Any = None) -> "Cached":
        """Fit a clone of `transformer`.

        Parameters
        ----------
        X : array-like or list
            The signals, as `transformer` takes them.
        y : None
            Ignored.

        Returns
        -------
        self
            The fitted transformer.
        """
        for member, _ in members_of(self.transformer):
            if not isinstance(member, EntropyTransformer):
                raise ArgumentError(
                    "transformer must be a skentropy transformer or a FeatureUnion of them, since "
                    f"others may not treat each series on its own; got {member!r}. Put Cached "
                    "around the entropy step alone."
                )
        self.transformer_ = clone(self.transformer).fit(X)
        for member, _ in members_of(self.transformer_):
            member._cached = True
        return self

    def transform(self, X: Any) -> np.ndarray:
        """Look up or compute the features of each signal.

        Parameters
        ----------
        X : array-like or list
            The signals, as `transformer` takes them.

        Returns
        -------
        ndarray of shape (n_series, n_features_out)
            What `transformer` gives.
        """
        check_is_fitted(self)
        members = [member for member, _ in members_of(self.transformer_)]
        if len(members) < 2:
            return self.transformer_.transform(X)
        values = transform_together(members, X, type(self).__name__)
        ends = np.cumsum([len(member._plan()[0]) for member in members])
        answers = dict(zip(map(id, members), np.split(values, ends[:-1], axis=1), strict=True))
        return _answered(self.transformer_, X, answers).transform(X)

    def get_feature_names_out(self, input_features: Any = None) -> np.ndarray:
        """Name the columns of the output.

        Parameters
        ----------
        input_features : sequence of str, default=None
            For input with channels, their names.

        Returns
        -------
        ndarray of str objects
            The names that `transformer` gives.
        """
        check_is_fitted(self)
        return self.transformer_.get_feature_names_out(input_features)

    @property
    def n_features_in_(self) -> int:
        return self.transformer_.n_features_in_

    @property
    def feature_names_in_(self) -> np.ndarray:
        return self.transformer_.feature_names_in_

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.three_d_array = True
        tags.input_tags.allow_nan = all(
            isinstance(member, EntropyTransformer)
            and member.__sklearn_tags__().input_tags.allow_nan
            for member, _ in members_of(self.transformer)
        )
        return tags


def members_of(transformer: Any, weight: float = 1) -> Iterator[tuple[Any, float]]:
    """The transformers inside any unions and `Cached`, fitted if those are, with their weights."""
    if isinstance(transformer, FeatureUnion):
        for _, member, own_weight in named_members(transformer):
            yield from members_of(member, weight * own_weight)
    elif isinstance(transformer, Cached):
        inner = vars(transformer).get("transformer_", transformer.transformer)
        yield from members_of(inner, weight)
    else:
        yield transformer, weight


def _answered(transformer: Any, X: Any, answers: dict[int, np.ndarray]) -> Any:
    """A copy whose members give their `answers` for `X`.

    The union then still applies its own weights and `set_output`, which it has no way to tell.
    """
    twin = copy.copy(transformer)
    if isinstance(transformer, FeatureUnion):
        members = transformer.transformer_list
        twin.transformer_list = [(name, _answered(own, X, answers)) for name, own in members]
        twin.n_jobs = None
    elif isinstance(transformer, Cached):
        twin.transform = _answered(transformer.transformer_, X, answers).transform
    elif id(transformer) in answers:
        answer, compute = answers[id(transformer)], transformer._features
        twin._features = lambda given: answer if given is X else compute(given)
    return twin
