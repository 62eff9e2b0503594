"""A fitted forest as plain arrays, since scikit-learn's trees do not open in its other versions."""

from typing import Any

import numpy as np
from sklearn.utils import gen_batches

Forest = dict[str, np.ndarray]

_ROWS_AT_ONCE = 512


def export_forest(fitted: Any) -> Forest:
    """The nodes of all trees, numbered throughout. A leaf has a negative `column`."""
    trees = [each.tree_ for each in fitted.estimators_]
    sizes = [tree.node_count for tree in trees]
    roots = np.cumsum(sizes) - sizes
    children = np.vstack([np.column_stack([t.children_left, t.children_right]) for t in trees])
    return {
        "roots": roots,
        "children": children + np.repeat(roots, sizes)[:, np.newaxis],
        "column": np.concatenate([tree.feature for tree in trees]),
        "threshold": np.concatenate([tree.threshold for tree in trees]),
        "shares": np.vstack([tree.value[:, 0] for tree in trees], dtype=np.float32),
    }


def forest_proba(forest: Forest, table: np.ndarray) -> np.ndarray:
    """What the forest's `predict_proba` gives for a table without NaN."""
    batches = gen_batches(len(table), _ROWS_AT_ONCE)
    leaves = (_find_leaves(forest, table[rows].astype(np.float32)) for rows in batches)
    return np.vstack([forest["shares"][own].mean(axis=1, dtype=float) for own in leaves])


def _find_leaves(forest: Forest, table: np.ndarray) -> np.ndarray:
    """The leaf of each row in each tree. All take a step down at once."""
    n_trees = len(forest["roots"])
    nodes = np.tile(forest["roots"], len(table))
    moving = np.arange(nodes.size)
    while (moving := moving[forest["column"][nodes[moving]] >= 0]).size:
        at = nodes[moving]
        goes_right = table[moving // n_trees, forest["column"][at]] > forest["threshold"][at]
        nodes[moving] = forest["children"][at, goes_right.astype(int)]
    return nodes.reshape(len(table), n_trees)
