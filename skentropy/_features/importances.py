"""How `EntropySelector` chooses among columns: by extra trees, or by the user's selector."""

from functools import lru_cache
from typing import Any, NamedTuple

import joblib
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
    if (np.asarray(y) == np.asarray(y)[0]).all():
        raise ValueError("y has only one class or value, so no column can tell anything about it.")
    seed = int(make_generator(random_state).integers(2**31))
    listed = _best(_importances(values, y, 100, seed), _SHORTLIST * count)
    support, scores = listed.copy(), np.zeros(listed.size)
    scores[listed] = _importances(values[:, listed], y, 300, seed)  # few columns make trees cheap
    support[listed] = _best(scores[listed], count)
    return Choice(None, support, scores)


def _best(scores: np.ndarray, count: int) -> np.ndarray:
    """A mask of the highest scores."""
    return np.isin(np.arange(scores.size), np.argsort(-scores, kind="stable")[:count])


def _importances(values: np.ndarray, y: Any, n_trees: int, seed: int) -> np.ndarray:
    """They are remembered, since each candidate of a search asks again for those of each fold."""
    from sklearn.ensemble import ExtraTreesClassifier, ExtraTreesRegressor  # slow to import

    target = np.asarray(y)
    remembered = _slot(joblib.hash((values, target.tolist(), target.dtype.kind, n_trees, seed)))
    if not remembered:
        kind = ExtraTreesRegressor if _is_quantity(target) else ExtraTreesClassifier
        trees = kind(n_trees, max_features="sqrt", random_state=seed).fit(values, y)
        remembered.append(trees.feature_importances_)
    return remembered[0]


@lru_cache(maxsize=256)
def _slot(digest: str) -> list[np.ndarray]:
    """An empty list the first time. A cache of the arguments themselves would keep the tables."""
    return []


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
