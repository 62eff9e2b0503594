"""The best columns of a set of features, and only those computed."""

from collections.abc import Collection, Sequence
from difflib import get_close_matches
from typing import Any

import numpy as np
from sklearn.base import clone
from sklearn.utils import check_consistent_length
from sklearn.utils.validation import check_is_fitted

from .._arguments import MAX_COLUMNS, ArgumentError, refusal, whole
from .._compose.holder import Holder, check_features
from .._compose.meanings import describe
from .._compose.members import Kept, compute
from .._engine.report import one_report
from .._input import read_rows
from .._input.setups import listed
from .._plan.traits import Feature
from .bank import EntropyBank
from .importances import Choice, by_selector, by_trees, fill_undefined


class EntropySelector(Holder):
    """Feature selection that keeps the most informative columns, and then computes only those.

    `fit` computes all columns and fits a selector to them, so in a pipeline the selection sees only
    the training fold. `transform` then computes the kept columns alone, and reads only the channels
    that they need. Their values and names are exactly those of `features`.

    For the selection, an undefined value is replaced by its column's median. In the output it stays
    NaN.

    Parameters
    ----------
    features : skentropy transformer or FeatureUnion of them, default=None
        What to choose from; None means `EntropyBank()`. It is cloned, not modified. Put `Cached`
        around it, and a search over `n_features` computes each row once.
    n_features : int, default=30
        How many columns the default selector keeps; all of them, if there are fewer.
    selector : scikit-learn selector, default=None
        Any estimator with `get_support`, such as `SelectKBest(k=10)`. It then decides how many
        columns are kept, and `n_features` and `random_state` are not used. None ranks by the
        feature importances of extra trees (extremely randomised trees), first for a shortlist of
        four times `n_features`, and then within that. The trees do regression if the target has
        fractions, or more than 20 different numbers and on average fewer than two rows for each.
        Otherwise they do classification.
    columns : list of str, default=None
        The names of the columns to keep, in place of a selection. `fit` then computes none and
        needs no `y`, and `n_features` is not used. They stay in the order of `features`.
    random_state : int, Generator or RandomState, default=None
        Seeds the trees. Pass an integer for the same columns in every run. The candidates of a
        search then share the ranking of each fold.

    Attributes
    ----------
    features_ : transformer
        The fitted clone of `features`, whose `get_feature_names_out` names all columns.
    selector_ : estimator or None
        The fitted clone of `selector`. The default's trees are not kept, so a saved file is small.
    scores_ : ndarray of shape (n_columns,)
        A score for each column of `features_`; higher is better. By default it is the importance
        within the shortlist, and 0 outside it. Otherwise it is the selector's scores, importances
        or variances, the size of its coefficients, or the inverse of its ranks; if it has none of
        these, kept columns score 1 and the others 0.
    n_features_in_ : int
        The length of the rows of a 2-D `X`, or the number of channels if there is a channel axis.
    feature_names_in_ : ndarray of str
        The column names, if `X` was a DataFrame whose columns are named by strings.

    See Also
    --------
    EntropyBank : The default features.
    skentropy.plot.plot_importances : Which measures, bands and channels mattered.

    Examples
    --------
    >>> from skentropy import EntropyBank, EntropySelector
    >>> from skentropy.datasets import make_bearing_faults
    >>> X, y = make_bearing_faults(40, random_state=0)
    >>> best = EntropySelector(EntropyBank(sfreq=12_000), 5, random_state=0).fit(X, y)
    >>> best.transform(X).shape
    (40, 5)
    >>> best.scores_.shape == best.features_.get_feature_names_out().shape
    True
    """

    columns: Sequence[str] | None = None  # for files of earlier formats

    def __init__(
        self,
        features: Any = None,
        n_features: int = 30,
        *,
        selector: Any = None,
        columns: Sequence[str] | None = None,
        random_state: Any = None,
    ) -> None:
        self.features = features
        self.n_features = n_features
        self.selector = selector
        self.columns = columns
        self.random_state = random_state

    def fit(self, X: Any, y: Any = None) -> "EntropySelector":
        """Compute all columns, and choose among them.

        Parameters
        ----------
        X : array-like or list
            The signals, as `features` takes them.
        y : array-like of shape (n_series,), default=None
            A class or a number for each signal. It is not needed with `columns`, nor for a
            selector that needs none.

        Returns
        -------
        self
            The fitted transformer.
        """
        self._fit(X, y)
        return self

    def fit_transform(self, X: Any, y: Any = None) -> np.ndarray:
        """Fit, and give the kept columns without computing them again.

        Parameters
        ----------
        X : array-like or list
            The signals, as `features` takes them.
        y : array-like of shape (n_series,), default=None
            A class or a number for each signal.

        Returns
        -------
        ndarray of shape (n_series, n_features_out)
            The kept columns.
        """
        with one_report():
            values = self._fit(X, y)
            return self._transform(X) if values is None else values[:, self._support]

    def transform(self, X: Any) -> np.ndarray:
        """Compute the kept columns of each signal.

        Parameters
        ----------
        X : array-like or list
            The signals. If their channels have names, only those that the kept columns need must be
            there; otherwise all that `fit` saw.

        Returns
        -------
        ndarray of shape (n_series, n_features_out)
            The kept columns, in the order that they have in `features`.
        """
        return self._transform(X)

    def get_support(self, indices: bool = False) -> np.ndarray:
        """Say which columns of `features` are kept.

        Parameters
        ----------
        indices : bool, default=False
            Whether to give their positions rather than a mask.

        Returns
        -------
        ndarray
            A mask over all columns, or the sorted indices of those that are kept.
        """
        check_is_fitted(self)
        return np.flatnonzero(self._support) if indices else self._support.copy()

    def get_feature_names_out(self, input_features: Any = None) -> np.ndarray:
        """Name the columns of the output.

        Parameters
        ----------
        input_features : sequence of str, default=None
            For input with channels, their names.

        Returns
        -------
        ndarray of str objects
            The names that `features` gives the kept columns.
        """
        support = self.get_support()
        return self.features_.get_feature_names_out(input_features)[support]

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.target_tags.required = self.selector is None and self.columns is None
        return tags

    @property
    def _learns(self) -> bool:
        return self.columns is None

    def _describe(self) -> list[Feature]:
        described = describe(self._held)
        return [described[i] for i in self.get_support(indices=True)]

    def _needs(self, kept: Kept) -> Kept:
        positions = self.get_support(indices=True)
        return positions if kept is None else positions[kept]

    @one_report()
    def _fit(self, X: Any, y: Any) -> np.ndarray | None:
        """All columns, if they had to be computed."""
        features = EntropyBank() if self.features is None else self.features
        count = whole(1, MAX_COLUMNS)("n_features", self.n_features)
        check_features(features, "None, ")
        self._check_choice(y)
        features, values = clone(features).fit(X, y), None
        if self.columns is not None:
            choice = _by_name(features.get_feature_names_out().tolist(), list(self.columns))
        else:
            values = compute(features, read_rows(X), None, type(self).__name__)
            check_consistent_length(values, y)
            if self.selector is None:
                choice = by_trees(fill_undefined(values), y, count, self.random_state)
            else:
                choice = by_selector(fill_undefined(values), y, self.selector)
        self.features_ = features
        self.selector_, self._support, self.scores_ = choice
        return values

    def _check_choice(self, y: Any) -> None:
        if not (self.selector is None or hasattr(self.selector, "get_support")):
            allowed = "None, or a scikit-learn selector such as SelectKBest(k=10)"
            raise refusal("selector", self.selector, allowed)
        if self.columns is not None:
            is_list = isinstance(self.columns, Collection) and not isinstance(self.columns, str)
            names = list(self.columns) if is_list else []
            if not (names and all(isinstance(name, str) for name in names)):
                raise refusal("columns", self.columns, "None, or a list of names of columns")
            if self.selector is not None:
                raise ArgumentError("Both columns and selector choose the columns. Pass only one.")
        elif self.selector is None and y is None:
            raise ArgumentError(
                "EntropySelector requires y to be passed, but the target y is None. Pass a class "
                "or a number for each signal, or name the columns to keep."
            )


def _by_name(names: list[str], wanted: list[str]) -> Choice:
    known = set(names)
    if unknown := [name for name in wanted if name not in known]:
        alike = get_close_matches(unknown[0], names, 3) or names
        raise ArgumentError(
            f"columns has {listed(unknown)}, which features does not give for this input. Its "
            f"get_feature_names_out() lists the names, such as {listed(alike)}."
        )
    support = np.isin(names, wanted)
    return Choice(None, support, support.astype(float))
