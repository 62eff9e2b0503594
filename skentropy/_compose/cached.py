"""Features that are computed once per series, however often a search asks for them."""

from typing import Any

import numpy as np
from sklearn.base import clone
from sklearn.pipeline import FeatureUnion

from .._arguments import ArgumentError
from .._base import EntropyTransformer
from .holder import Holder, inside, is_ours
from .members import members_of
from .unions import as_output_of, has_own_transform, is_union


class Cached(Holder):
    """Remember a transformer's features, so that a search computes each series only once.

    Results are kept per process, in a cache of 128 MiB that drops the least recently used. A
    result is reused only for the same samples, parameters and fitted values, so it is never
    stale. The cache is shared by all instances and threads, and is not part of a pickle.

    Columns are stored one by one, so `scales=9` after `scales=10` computes nothing. The members of
    a union are computed together, and share what work they can.

    With `r_mode="fitted"` each fold learns another standard deviation, so results are shared only
    between the candidates of one fold. `MCSampEn` needs an integer `random_state` to share any.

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

    _holds = "transformer"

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
        for each in inside(self.transformer):
            if not (is_ours(each) or isinstance(each, FeatureUnion)) or _learns(each):
                raise ArgumentError(
                    "transformer must be a skentropy transformer or a FeatureUnion of them, since "
                    f"others may not treat each series on its own; got {each!r}. Put Cached "
                    "around the entropy step alone."
                )
        self.transformer_ = clone(self.transformer).fit(X)
        for each in inside(self.transformer_):
            if isinstance(each, EntropyTransformer):
                each._cached = True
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
        held = self._held
        if not is_union(held) or any(map(has_own_transform, members_of(held))):
            return held.transform(X)
        return as_output_of(held, self._transform(X), X)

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
        return self._held.get_feature_names_out(input_features)


def _learns(transformer: Any) -> bool:
    return isinstance(transformer, Holder) and transformer._learns
