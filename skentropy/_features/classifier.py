"""A classifier with nothing to tune."""

from collections.abc import Callable
from typing import Any

import numpy as np
from sklearn.base import BaseEstimator, ClassifierMixin, clone
from sklearn.utils import get_tags
from sklearn.utils.validation import check_is_fitted

from .._arguments import job_count, make_generator, refusal
from .._compose.meanings import describe
from .._compose.members import members_of
from .._plan.traits import Feature
from .._saving import SavedByName
from .bank import EntropyBank
from .blend import Blend, as_shares
from .labelled import Labels, distinct_rows, read_labels
from .shape import WindowShape

_TREES = 200
_TRIAL_TREES = 40  # enough to tell which of two sets of columns is the better
_SHAPE_PENALTY = 0.03  # on the squared weight of the shape, in units of the Brier score
_SHARPNESS = 1.75
_VOTE_NOISE = 0.01  # a smaller share of the votes means little


class EntropyClassifier(SavedByName, ClassifierMixin, BaseEstimator):
    """A classifier of signals, with probabilities and nothing to tune.

    1. It computes the columns of `EntropyBank`, or of `features`, and standardises them.
    2. Extra trees and a ridge regression are fitted to them, and their votes are averaged.
    3. Without `features`, a second such pair is fitted to the shape of the window. For that, each
       channel is cut into 32 equal segments (16 for 2 to 8 channels, and 8 for more). The columns
       are the segments' means (`mean_segment0`), those of the standardised signal (`zmean`), and
       the differences of the latter (`zdiff`).
    4. The shape gets the weight that best predicts held-out training rows, which is 0 where it adds
       nothing. The rows are held out by their DC offset, so that an offset gains little by merely
       telling the recordings of a class apart. With only one or two recordings per class, nothing
       can tell such an offset from a real one, so subtract each window's mean if it means nothing.
    5. The vote is sharpened by a fixed power, since an average of votes is too cautious.

    An undefined (NaN) value speaks for no class: it is filled in from training rows of every class
    in turn. So is any other value of that row that lies outside the training range, such as the
    entropies of a flat channel. A row with no defined value gets about the prior probabilities.

    Parameters
    ----------
    features : transformer, default=None
        What turns the signals into columns, such as a measure, a `FeatureUnion` or an
        `EntropySelector`. It is cloned, not modified. None means `EntropyBank()` and the shape of
        the window; otherwise there are no shape columns. For signals with gaps, pass
        `EntropyBank(nan_policy="omit")`.
    class_weight : "balanced", dict or None, default="balanced"
        With "balanced", the probabilities are those that would hold if all classes were equally
        common, which suits balanced accuracy and rare events. With None, the classes are taken to
        be as common as in `y`. A dict multiplies those frequencies by a weight for each class.
    n_jobs : int, default=None
        The number of threads for the trees and for the default features; -1 means all cores.
    random_state : int, Generator or RandomState, default=None
        Seeds the trees. With an integer, the same data give the same probabilities.

    Attributes
    ----------
    classes_ : ndarray of shape (n_classes,)
        The sorted classes.
    features_ : transformer
        The fitted clone of `features`, or the fitted bank.
    shape_weight_ : float
        The share of the vote that goes to the shape columns, from 0 to 1.
    feature_importances_ : ndarray of shape (n_columns,)
        The trees' impurity-based importance of each column of `features_`, and then of each shape
        column if there are any. The two sets count by their shares of the vote.
        `describe_features` of the classifier says what each column holds.
    n_features_in_ : int
        The length of the rows of a 2-D `X`, or the number of channels if there is a channel axis.
    feature_names_in_ : ndarray of str
        The column names, if `X` was a DataFrame whose columns are named by strings.

    See Also
    --------
    EntropyBank : The default features, for a pipeline of your own.
    skentropy.plot.plot_importances : Which measures, bands and channels mattered.

    References
    ----------
    Geurts, Ernst and Wehenkel, Mach. Learn. 63 (2006), for extra trees.

    Breiman, Mach. Learn. 24 (1996), for weights from held-out predictions.

    Examples
    --------
    >>> from skentropy import EntropyClassifier
    >>> from skentropy.datasets import make_bearing_faults
    >>> X, y = make_bearing_faults(80, random_state=0)
    >>> model = EntropyClassifier(random_state=0).fit(X[:60], y[:60])
    >>> model.predict_proba(X[60:]).shape
    (20, 4)
    >>> model.score(X[60:], y[60:]) > 0.8
    True
    """

    def __init__(
        self,
        features: Any = None,
        *,
        class_weight: Any = "balanced",
        n_jobs: int | None = None,
        random_state: Any = None,
    ) -> None:
        self.features = features
        self.class_weight = class_weight
        self.n_jobs = n_jobs
        self.random_state = random_state

    def fit(self, X: Any, y: Any, sample_weight: Any = None) -> "EntropyClassifier":
        """Compute the columns, and learn the classes from them.

        Parameters
        ----------
        X : array-like of shape (n_series, n_times) or (n_series, n_channels, n_times), or list
            The signals, in any form that `features` takes.
        y : array-like of shape (n_series,)
            The class of each signal. One signal is enough for a class.
        sample_weight : array-like of shape (n_series,), default=None
            A weight of 2 counts as two copies of a row. Balanced classes stay balanced, so the
            weights then act within each class. They are not passed on to `features`.

        Returns
        -------
        self
            The fitted classifier.
        """
        seed = int(make_generator(self.random_state).integers(2**31))
        forest = {"random_state": seed, "n_jobs": job_count("n_jobs", self.n_jobs)}
        features = self._new_features()
        classes, given = read_labels(y, sample_weight, self.class_weight)

        values = _columns(features.fit_transform, X, classes[given.codes])
        if len(values) != len(given.codes):
            raise ValueError(
                f"X and y have inconsistent numbers of samples: {len(values):,} signals, but "
                f"{len(given.codes):,} labels. Pass a class for each signal."
            )
        shape = WindowShape.like(features) if self.features is None else None
        tables = [values] if shape is None else [values, shape.columns_of(X)]
        rows, labels = distinct_rows(np.hstack(tables), given)
        tables = [table[rows] for table in tables]

        weight = 0.0
        if shape is not None:
            weight = _weigh_shape(tables, labels, shape.offsets(tables[1]), forest)
        shares = [1 - weight, weight][: len(tables)]
        blends = [
            Blend.fit(table, labels, n_estimators=_TREES, **forest) if share else None
            for table, share in zip(tables, shares, strict=True)
        ]
        importances = [
            share * blend.importances if blend else np.zeros(table.shape[1])
            for table, share, blend in zip(tables, shares, blends, strict=True)
        ]

        self.classes_, self.features_, self.shape_weight_ = classes, features, weight
        self.feature_importances_, self._prior = np.concatenate(importances), given.prior
        # As dicts, so that a saved file names no private class.
        self._blends = [blend._asdict() if blend else {} for blend in blends]
        return self

    def predict_proba(self, X: Any) -> np.ndarray:
        """Estimate the probability of each class.

        With `class_weight="balanced"` these are the probabilities for equally common classes. So
        0.7 for one of two classes means that such a signal is 7/3 times as likely in that class as
        in the other, however rare the class is. It does not mean that 70% of such alarms are true.

        Parameters
        ----------
        X : array-like or list
            The signals, in any form that the fitted features take.

        Returns
        -------
        ndarray of shape (n_series, n_classes)
            The probabilities, in the order of `classes_`.
        """
        check_is_fitted(self)
        values, weight = _columns(self.features_.transform, X), self.shape_weight_
        learned = self._prior > 0
        votes = np.zeros((len(values), len(self.classes_)))
        if weight < 1:
            votes[:, learned] += (1 - weight) * Blend(**self._blends[0]).vote(values)
        if weight > 0:
            shape = WindowShape.like(self.features_).columns_of(X)
            votes[:, learned] += weight * Blend(**self._blends[1]).vote(shape)
        return _sharpen(votes, self._prior)

    def predict(self, X: Any) -> np.ndarray:
        """Give the class that has the highest probability.

        Parameters
        ----------
        X : array-like or list
            The signals, in any form that the fitted features take.

        Returns
        -------
        ndarray of shape (n_series,)
            One of `classes_` for each signal.
        """
        best = self.predict_proba(X).argmax(axis=1)
        return self.classes_[best]

    def get_feature_names_out(self, input_features: Any = None) -> np.ndarray:
        """Name the columns of `feature_importances_`.

        Parameters
        ----------
        input_features : sequence of str, default=None
            For input with channels, their names.

        Returns
        -------
        ndarray of str objects
            The names that `features_` gives, and then those of any shape columns.
        """
        names = [each.get_feature_names_out(input_features) for each in self._transformers()]
        return np.concatenate(names)

    @property
    def n_features_in_(self) -> int:
        return self.features_.n_features_in_

    @property
    def feature_names_in_(self) -> np.ndarray:
        return self.features_.feature_names_in_

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.three_d_array = True
        tags.input_tags.allow_nan = all(
            isinstance(member, BaseEstimator) and get_tags(member).input_tags.allow_nan
            for member in members_of(self.features)
        )
        # scikit-learn scores on rows of two samples, which have a shape but no entropy.
        tags.classifier_tags.poor_score = self.features is not None
        return tags

    def _describe(self) -> list[Feature]:
        return [feature for each in self._transformers() for feature in describe(each)]

    def _transformers(self) -> list[Any]:
        """What gives the columns of `feature_importances_`."""
        check_is_fitted(self)
        has_shape = len(self._blends) > 1
        return [self.features_, WindowShape.like(self.features_)] if has_shape else [self.features_]

    def _new_features(self) -> Any:
        if self.features is None:
            return EntropyBank(n_jobs=self.n_jobs)
        if not (isinstance(self.features, BaseEstimator) and hasattr(self.features, "transform")):
            allowed = "None, or a transformer such as EntropyBank() or a FeatureUnion"
            raise refusal("features", self.features, allowed)
        return clone(self.features)


def _columns(transform: Callable[..., Any], *data: Any) -> np.ndarray:
    """What a transformer's method gives, whatever its `set_output`, with NaN for infinity."""
    try:
        values = np.asarray(transform(*data), float)
    except ValueError as error:
        if "nan_policy" not in str(error):
            raise
        raise ValueError(
            f"{error} That is an argument of the features, as in "
            'EntropyClassifier(EntropyBank(nan_policy="omit")).'
        ) from None
    return np.where(np.isinf(values), np.nan, values)


def _sharpen(votes: np.ndarray, prior: np.ndarray) -> np.ndarray:
    """Probabilities that lie `_SHARPNESS` times as far from the prior as the votes, in log odds.

    A mean of many votes is less sure than it has reason to be. The power is not learnt, since
    held-out rows of the training recordings would make it too bold for other recordings.
    """
    votes = votes + _VOTE_NOISE * prior  # a class without a vote is not impossible
    evidence = (votes + _VOTE_NOISE) / (prior + _VOTE_NOISE)
    return as_shares(votes * evidence ** (_SHARPNESS - 1))


def _weigh_shape(
    tables: list[np.ndarray], labels: Labels, offsets: np.ndarray, forest: dict[str, Any]
) -> float:
    """The share of the second table's vote that gives held-out rows the best Brier score.

    The penalty settles a near tie for the first table, whose columns ignore offset and timing.
    """
    truth = labels.one_hot
    votes = np.stack([truth, truth])  # a row that is never held out favours neither
    for held in _halves(labels, offsets):
        for own, table in zip(votes, tables, strict=True):
            trial = Blend.fit(table[~held], labels.take(~held), n_estimators=_TRIAL_TREES, **forest)
            own[held] = trial.vote(table[held])
    error, change = truth - votes[0], votes[1] - votes[0]
    gain = np.average((error * change).sum(axis=1), weights=labels.weights)
    cost = np.average((change**2).sum(axis=1), weights=labels.weights) + _SHAPE_PENALTY
    return float(np.clip(gain / cost, 0, 1))


def _halves(labels: Labels, offsets: np.ndarray) -> list[np.ndarray]:
    """Masks of the rows with the lower offsets of each class, and of those with the higher.

    Windows of one recording share its offset. The cut is at the widest gap near the middle, so they
    stay together, and what is learnt from some recordings is tried on others.
    """
    halves = np.zeros((2, len(offsets)), bool)
    for rows in labels.rows_by_class:
        if len(rows) > 1:
            rising, quarter = rows[np.argsort(offsets[rows], kind="stable")], len(rows) // 4
            cut = quarter + 1 + np.diff(offsets[rising[quarter : len(rows) - quarter]]).argmax()
            halves[0, rising[:cut]] = halves[1, rising[cut:]] = True
    return [half for half in halves if half.any()]
