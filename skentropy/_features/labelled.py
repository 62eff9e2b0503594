"""The classes and the weights of a classifier's training rows."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from sklearn.utils import assert_all_finite, check_array, column_or_1d
from sklearn.utils.class_weight import compute_class_weight
from sklearn.utils.multiclass import check_classification_targets

from .._arguments import ArgumentError, number, refusal


class Labels(NamedTuple):
    """The class of each row, numbered from 0, and its weight."""

    codes: np.ndarray
    weights: np.ndarray

    @property
    def prior(self) -> np.ndarray:
        """The share of the weight that each class has."""
        return np.bincount(self.codes, self.weights) / self.weights.sum()

    @property
    def one_hot(self) -> np.ndarray:
        return np.eye(self.codes.max() + 1)[self.codes]

    @property
    def rows_by_class(self) -> list[np.ndarray]:
        return [np.flatnonzero(self.codes == code) for code in range(self.codes.max() + 1)]

    def take(self, rows: np.ndarray) -> "Labels":
        """Some rows, with the same prior. Each class must keep one."""
        own = Labels(self.codes[rows], self.weights[rows])
        return Labels(own.codes, own.weights * (self.prior / own.prior)[own.codes])


def read_labels(y: Any, sample_weight: Any, class_weight: Any) -> tuple[np.ndarray, Labels]:
    """The sorted classes, and labels whose weights are the product of both kinds."""
    if y is None:
        raise ArgumentError(
            "EntropyClassifier requires y to be passed, but the target y is None. Pass a class for "
            "each signal."
        )
    y = column_or_1d(y, warn=True)
    assert_all_finite(y, input_name="y")
    if y.dtype == object and any(label is None for label in y):
        raise ValueError("y contains None. Drop the signals that have no class, or give them one.")
    check_classification_targets(y)
    classes, codes = np.unique(y, return_inverse=True)
    weights = _read_sample_weight(sample_weight, len(y))
    totals = np.bincount(codes, weights)
    factors = _class_factors(class_weight, classes, totals)
    if (count := np.count_nonzero(totals * factors)) < 2:
        raise ValueError(
            f"y has {count} class(es) with a weight above zero, but a classifier needs more than "
            "one class. Pass signals of at least two."
        )
    return classes, Labels(codes, weights * factors[codes])


def _read_sample_weight(sample_weight: Any, n_rows: int) -> np.ndarray:
    if sample_weight is None:
        return np.ones(n_rows)
    weights = check_array(sample_weight, ensure_2d=False, dtype=float, input_name="sample_weight")
    if weights.shape != (n_rows,) or (weights < 0).any():
        raise refusal("sample_weight", sample_weight, f"{n_rows:,} numbers of at least 0")
    return weights


def _class_factors(class_weight: Any, classes: np.ndarray, totals: np.ndarray) -> np.ndarray:
    if class_weight is None:
        return np.ones(len(classes))
    if isinstance(class_weight, Mapping):
        checked = {key: number(0)(f"class_weight[{key!r}]", w) for key, w in class_weight.items()}
        return compute_class_weight(checked, classes=classes, y=classes)
    if isinstance(class_weight, str) and class_weight == "balanced":
        return np.divide(1, totals, out=np.zeros(len(totals)), where=totals > 0)
    raise refusal("class_weight", class_weight, '"balanced", None, or a dict of weights by class')


def distinct_rows(values: np.ndarray, labels: Labels) -> tuple[np.ndarray, Labels]:
    """The position of each distinct row that has any weight, and labels for those rows.

    Copies of a row, as from oversampling, become one row with all their weight. Otherwise they
    would confirm each other when rows are held out. Classes that have no weight get no number.
    """
    rows = np.flatnonzero(labels.weights)
    table = np.column_stack([labels.codes, np.nan_to_num(values, nan=np.inf)])[rows]
    _, firsts, copy_of = np.unique(table, axis=0, return_index=True, return_inverse=True)
    codes = np.unique(labels.codes[rows[firsts]], return_inverse=True)[1]
    return rows[firsts], Labels(codes, np.bincount(copy_of.ravel(), labels.weights[rows]))
