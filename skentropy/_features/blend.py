"""Extra trees and a ridge regression on one table of columns, whose votes count alike."""

import math
from typing import Any, NamedTuple

import numpy as np
from sklearn.linear_model import RidgeCV
from sklearn.preprocessing import StandardScaler

from .forest import Forest, export_forest, forest_proba
from .labelled import Labels

_MOST_SDS = 6  # so that one wild value cannot outvote all other columns in the ridge regression
_ALPHAS = np.logspace(-1, 5, 13)
_LIGHTEST_LEAF = 0.01  # of an average row, so that a row of next to no weight gets no leaf
_DONORS = 16
_FAR = 2  # SDs; a row that is so far from all donors favours none


class Blend(NamedTuple):
    """Trees find thresholds in a few columns, and the ridge adds up weak signs from many.

    The fields are saved with the classifier, so they hold arrays alone.
    """

    mean: np.ndarray
    scale: np.ndarray  # 0 for a column that was constant or undefined throughout
    limits: np.ndarray  # the lowest and the highest standardised value of each column
    trees: Forest
    importances: np.ndarray
    coef: np.ndarray
    intercept: np.ndarray
    class_factors: np.ndarray  # the mean weight of a row of each class
    donors: np.ndarray  # standardised training rows, which stand in for undefined values
    donor_shares: np.ndarray

    @classmethod
    def fit(cls, values: np.ndarray, labels: Labels, **forest: Any) -> "Blend":
        """Each class needs a row. `forest` holds the arguments of the trees."""
        from sklearn.ensemble import ExtraTreesClassifier  # slow to import

        y, weights = labels.codes, labels.weights / labels.weights.mean()
        mean, scale = _mean_and_scale(values)
        table = np.nan_to_num(_standardise(values, mean, scale))
        # A full-grown tree has one class in each leaf, so weights would barely change its vote.
        # The weights of the classes are therefore left out here, and applied to the votes.
        factors = np.bincount(y, weights) / np.bincount(y)
        trees = ExtraTreesClassifier(min_weight_fraction_leaf=_LIGHTEST_LEAF / len(y), **forest)
        trees.fit(table, y, weights / factors[y])
        # These divide 0 by 0 if no split has gained anything, or if one of two rows is left out.
        with np.errstate(invalid="ignore"):
            importances = np.nan_to_num(trees.feature_importances_)
            ridge = RidgeCV(_ALPHAS).fit(table, labels.one_hot, weights)
        rows, shares = _choose_donors(labels)
        return cls(
            mean=mean,
            scale=scale,
            limits=np.stack([table.min(axis=0), table.max(axis=0)]),
            trees=export_forest(trees),
            importances=importances,
            coef=ridge.coef_,
            intercept=ridge.intercept_,
            class_factors=factors,
            donors=table[rows],
            donor_shares=shares,
        )

    def vote(self, values: np.ndarray) -> np.ndarray:
        """The share of each class, for each row."""
        table = _standardise(values, self.mean, self.scale)
        votes = self._vote(np.nan_to_num(table))
        if (incomplete := np.isnan(table).any(axis=1)).any():
            votes[incomplete] = self._vote_with_donors(table[incomplete])
        return votes

    def _vote_with_donors(self, table: np.ndarray) -> np.ndarray:
        """The mean vote for rows whose undefined values are taken from each donor in turn.

        Any one value, such as the mean, would speak for the class that lies nearest to it. A donor
        counts the more, the closer it is in the defined columns.

        What leaves some columns undefined makes others degenerate: a flat channel has no log power,
        and entropies of 0. So in these rows, a value beyond all of `fit` counts as undefined too.
        """
        undefined = np.isnan(table) | (table < self.limits[0]) | (table > self.limits[1])
        n_defined = np.maximum((~undefined).sum(axis=1, keepdims=True), 1)
        total = np.zeros((len(table), len(self.class_factors)))
        for donor, share in zip(self.donors, self.donor_shares, strict=True):
            completed = np.where(undefined, donor, table)
            squares = np.minimum((completed - donor) ** 2, _FAR**2)
            closeness = np.exp(-2 * squares.sum(axis=1, keepdims=True) / n_defined)
            total += share * closeness * self._vote(completed)
        return as_shares(total)

    def _vote(self, table: np.ndarray) -> np.ndarray:
        by_trees = forest_proba(self.trees, table) * self.class_factors
        by_ridge = (table @ self.coef.T + self.intercept).clip(0, 1)
        return (as_shares(by_trees) + as_shares(by_ridge)) / 2


def as_shares(scores: np.ndarray) -> np.ndarray:
    """The scores, scaled to add up to 1 along the last axis."""
    return scores / scores.sum(axis=-1, keepdims=True)


def _mean_and_scale(values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Of each column's defined values. The means of segments may have any unit and magnitude."""
    peak = np.fmax.reduce(np.abs(values))
    relative = np.divide(values, peak, out=np.zeros(values.shape), where=peak > 0)
    scaler, peak = StandardScaler().fit(relative), np.nan_to_num(peak)
    return scaler.mean_ * peak, np.where(scaler.var_ > 0, scaler.scale_ * peak, 0)


def _standardise(values: np.ndarray, mean: np.ndarray, scale: np.ndarray) -> np.ndarray:
    """A column that told nothing in `fit` is 0 throughout, so that it is never missed."""
    table = np.divide(values - mean, scale, out=np.zeros(values.shape), where=scale > 0)
    return table.clip(-_MOST_SDS, _MOST_SDS)


def _choose_donors(labels: Labels) -> tuple[np.ndarray, np.ndarray]:
    """Equally many rows from each class, spread by weight, and shares that add up to the prior."""
    count = math.ceil(_DONORS / len(labels.prior))
    quantiles = (np.arange(count) + 0.5) / count
    rows = [
        own[np.searchsorted(as_shares(labels.weights[own]).cumsum(), quantiles)]
        for own in labels.rows_by_class
    ]
    return np.concatenate(rows), np.repeat(labels.prior / count, count)
