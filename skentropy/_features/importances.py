"""What `EntropySelector` asks of scikit-learn: its default selector, and any selector's scores."""

from typing import Any

import numpy as np
from sklearn.feature_selection import SelectFromModel

from .._arguments import make_generator

_TREES = 200
_MOST_SURE_CLASSES = 20


def tree_selector(y: Any, count: int, random_state: Any) -> SelectFromModel:
    """Keeps the `count` columns that extra trees find most important."""
    from sklearn.ensemble import ExtraTreesClassifier, ExtraTreesRegressor  # slow to import

    kind = ExtraTreesRegressor if _is_quantity(np.asarray(y)) else ExtraTreesClassifier
    seed = int(make_generator(random_state).integers(2**31))
    trees = kind(_TREES, max_features="sqrt", random_state=seed)
    return SelectFromModel(trees, threshold=-np.inf, max_features=count)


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


def scores_of(selector: Any) -> np.ndarray:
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
