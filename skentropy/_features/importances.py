"""How `EntropySelector` chooses among columns: by extra trees, or by the user's selector."""

from typing import Any, NamedTuple

import numpy as np
from sklearn.base import clone

from .._arguments import make_generator

_SHORTLIST = 4  # times as many columns as are wanted
_MOST_SURE_CLASSES = 20


class Choice(NamedTuple):
    selector: Any  # fitted, if it is the user's
    support: np.ndarray
    scores: np.ndarray


def by_trees(values: np.ndarray, y: Any, count: int, random_state: Any) -> Choice:
    """The `count` columns that extra trees find most important, in two rounds.

    Among thousands of columns each is tried too seldom for its importance to be sure. A second
    round on a shortlist tries each often, and favours those that add something to the others.
    """
    from sklearn.ensemble import ExtraTreesClassifier, ExtraTreesRegressor  # slow to import
    from sklearn.feature_selection import SelectFromModel

    if (np.asarray(y) == np.asarray(y)[0]).all():
        raise ValueError("y has only one class or value, so no column can tell anything about it.")
    kind = ExtraTreesRegressor if _is_quantity(np.asarray(y)) else ExtraTreesClassifier
    seed = int(make_generator(random_state).integers(2**31))

    def best(most: int, n_trees: int) -> SelectFromModel:
        trees = kind(n_trees, max_features="sqrt", random_state=seed)
        return SelectFromModel(trees, threshold=-np.inf, max_features=min(most, values.shape[1]))

    first, second = best(_SHORTLIST * count, 100), best(count, 300)  # few columns make trees cheap
    second.fit(first.fit_transform(values, y), y)
    listed = first.get_support()
    support, scores = listed.copy(), np.zeros(listed.size)
    support[listed], scores[listed] = second.get_support(), _scores_of(second)
    return Choice(None, support, scores)


def by_selector(values: np.ndarray, y: Any, selector: Any) -> Choice:
    """The columns that a clone of `selector` keeps."""
    fitted = clone(selector).fit(values, y)
    if not fitted.get_support().any():
        raise ValueError(f"{selector!r} kept none of the columns. Make it less strict.")
    return Choice(fitted, fitted.get_support(), _scores_of(fitted))


def _is_quantity(y: np.ndarray) -> bool:
    """Whole numbers may be either. Ages seldom repeat, whereas classes do."""
    if y.dtype.kind not in "iuf":
        return False
    distinct = np.unique(y)
    return bool((distinct != distinct.round()).any()) or (
        distinct.size > max(_MOST_SURE_CLASSES, y.size / 2)
    )


def fill_undefined(values: np.ndarray) -> np.ndarray:
    """A copy with each column's median in place of its NaN, or 0 if it has nothing else."""
    filled = values.copy()
    for column in np.flatnonzero(np.isnan(values).any(axis=0)):
        undefined = np.isnan(values[:, column])
        filled[undefined, column] = 0 if undefined.all() else np.median(values[~undefined, column])
    return filled


def _scores_of(selector: Any) -> np.ndarray:
    """A score for each column, from whatever a fitted selector has; higher is better."""
    if hasattr(selector, "ranking_"):  # its estimator has seen only the kept columns
        return 1 / selector.ranking_
    model = getattr(selector, "estimator_", selector)
    for name in ("scores_", "variances_", "feature_importances_"):
        if hasattr(model, name):
            return np.asarray(getattr(model, name), float)
    if hasattr(model, "coef_"):
        return np.abs(np.atleast_2d(model.coef_)).sum(axis=0)
    return selector.get_support().astype(float)
