"""`EntropySelector`: what it keeps, and that it computes nothing else."""

import pickle

import numpy as np
import pandas as pd
import pytest
from sklearn.ensemble import ExtraTreesClassifier, ExtraTreesRegressor
from sklearn.feature_selection import (
    RFE,
    SelectFromModel,
    SelectKBest,
    SequentialFeatureSelector,
    VarianceThreshold,
)
from sklearn.linear_model import RidgeClassifier
from sklearn.model_selection import GridSearchCV, cross_val_score
from sklearn.pipeline import FeatureUnion, make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import check_estimator

import skentropy as se
from skentropy._engine.store import STORE

from .catalog import noise, undefined_allowed

y = np.arange(24) % 2
X = np.random.default_rng(0).standard_normal((24, 3, 128))
X[y == 1, 1] = np.cumsum(X[y == 1, 1], axis=1)  # only this channel tells the classes apart
SMALL = se.Multiscale(se.PermEnTransformer(), 2)


class Keep(VarianceThreshold):
    """Keeps a random share of the columns, given by `threshold`."""

    def fit(self, X, y=None):
        self.kept_ = np.random.default_rng(0).random(X.shape[1]) < self.threshold
        return self

    def _get_support_mask(self):
        return self.kept_


@pytest.fixture
def seen():
    """A list, and a measure that adds to it each series that it is given."""
    series = []
    return series, se.FunctionMeasure(lambda x: series.append(x.copy()) or x.std(), name="sd")


@pytest.mark.parametrize("share", [0.03, 0.5])
@pytest.mark.parametrize(
    "features",
    [
        se.EntropyBank(sfreq=100),
        se.Cached(se.EntropyBank()),
        se.make_entropy_features(4),
        FeatureUnion(
            [
                ("a", se.Windowed(SMALL, 64, summary=None)),
                ("none", "drop"),
                ("b", se.Cached(se.FrequencyBands(SMALL, [0, 0.1, 0.5], n_jobs=2))),
                ("c", se.MutualInfoTransformer()),
            ],
            transformer_weights={"b": 0.3},
        ),
    ],
    ids=["bank", "cached", "fitted", "union"],
)
def test_gives_exactly_the_kept_columns(features, share):
    new = noise(3, 3, 128)
    with undefined_allowed():
        best = se.EntropySelector(features, selector=Keep(share))
        trained = best.fit_transform(X)
        support, whole = best.get_support(), best.features_
        found = pickle.loads(pickle.dumps(best)).transform(new)
        np.testing.assert_array_equal(found, whole.transform(new)[:, support])
        np.testing.assert_array_equal(trained, whole.transform(X)[:, support])
    assert list(best.get_feature_names_out()) == list(whole.get_feature_names_out()[support])
    assert best.get_support(indices=True).tolist() == np.flatnonzero(support).tolist()
    assert not hasattr(features, "n_channels_")


def test_the_default_finds_the_channel_that_matters():
    # With few rows, some of the 200 columns of noise would fit the labels by chance.
    labels, rows = np.arange(200) % 2, np.random.default_rng(0).standard_normal((200, 3, 128))
    rows[labels == 1, 1] = np.cumsum(rows[labels == 1, 1], axis=1)
    best = se.EntropySelector(random_state=0).fit(rows, labels)
    assert isinstance(best.features_, se.EntropyBank)
    is_right = np.array([name.startswith("ch1_") for name in best.get_feature_names_out()])
    assert is_right.size == 30
    assert is_right.all()
    assert best.scores_[best.get_support()].min() >= best.scores_[~best.get_support()].max()


def test_computes_only_the_kept_columns_of_the_channels_that_they_need(seen):
    series, measure = seen
    best = se.EntropySelector(se.Multiscale(measure, [1, 2]), 1, random_state=0).fit(X, y)
    (name,) = best.get_feature_names_out()
    series.clear()
    best.transform(np.where([[True], [False], [True]], np.nan, X))
    assert [x.size for x in series] == [128 // int(name[-1])] * len(X)


def test_a_search_with_cached_computes_each_row_once(seen):
    series, measure = seen
    STORE.clear()
    model = make_pipeline(se.EntropySelector(se.Cached(measure)), RidgeClassifier())
    GridSearchCV(model, {"entropyselector__n_features": [1, 2]}, cv=2).fit(X, y)
    assert len(series) == X[..., 0].size


def test_a_search_ranks_all_columns_once_for_each_fold(monkeypatch):
    widths, fit = [], ExtraTreesClassifier.fit
    monkeypatch.setattr(
        ExtraTreesClassifier, "fit", lambda *a, **k: widths.append(a[1].shape[1]) or fit(*a, **k)
    )
    features = se.Cached(se.Multiscale(se.SVDEnTransformer(), 4))
    model = make_pipeline(se.EntropySelector(features, random_state=0), RidgeClassifier())
    grid = {"entropyselector__n_features": [1, 2], "ridgeclassifier__alpha": [1, 2, 3]}
    GridSearchCV(model, grid, cv=2, refit=False).fit(X, y)
    assert sorted(widths) == [4, 4, 8, 8, 12, 12]  # and each shortlist once


def test_nothing_leaks_across_folds():
    white = np.random.default_rng(1).standard_normal((60, 8, 64))
    labels, selector = np.arange(60) % 2, se.EntropySelector(selector=SelectKBest(k=20))
    rest = make_pipeline(StandardScaler(), RidgeClassifier())
    assert cross_val_score(rest, selector.fit_transform(white, labels), labels).mean() > 0.75
    assert cross_val_score(make_pipeline(selector, rest), white, labels).mean() < 0.65


@pytest.mark.parametrize(
    ("target", "regresses"),
    [(y + 0.5, True), (np.arange(24) + 50 * y, True), (y * 1.0, False), (y.astype(str), False)],
)
def test_classes_or_a_numeric_target(target, regresses, monkeypatch):
    fits, fit = [], ExtraTreesRegressor.fit
    monkeypatch.setattr(ExtraTreesRegressor, "fit", lambda *a, **k: fits.append(1) or fit(*a, **k))
    best = se.EntropySelector(SMALL, 2, random_state=0).fit(X, pd.Series(target))
    assert bool(fits) == regresses
    assert list(best.get_feature_names_out()) == ["ch1_permen_scale1", "ch1_permen_scale2"]


@pytest.mark.parametrize(
    "selector",
    [
        SelectKBest(k=1),
        VarianceThreshold(1e-3),
        SelectFromModel(RidgeClassifier(), max_features=1),
        RFE(RidgeClassifier(), n_features_to_select=1),
        SequentialFeatureSelector(RidgeClassifier(), n_features_to_select=1, cv=2),
    ],
    ids=lambda selector: type(selector).__name__,
)
def test_any_selector_decides_and_gives_scores(selector):
    best = se.EntropySelector(se.PermEnTransformer(), selector=selector).fit(X, y)
    assert best.get_support().tolist() == [False, True, False]
    assert (best.scores_.shape, best.scores_.argmax()) == ((3,), 1)
    assert not hasattr(selector, "n_features_in_")


def test_keeps_all_columns_if_there_are_few():
    assert se.EntropySelector(SMALL, 100).fit_transform(X, y).shape == (24, 6)


def test_undefined_values_do_not_stop_the_selection():
    flat = X.copy()
    flat[:, 0] = flat[0, 1] = 0
    best = se.EntropySelector(se.DiffEnTransformer(), selector=RFE(RidgeClassifier()))
    with pytest.warns(se.UndefinedEntropyWarning) as caught:
        found = best.fit_transform(flat, y)
    assert (len(caught), best.get_support().tolist()) == (1, [False, True, False])
    assert np.flatnonzero(np.isnan(found)).tolist() == [0]


def test_columns_by_name_are_the_only_ones_computed(seen):
    series, measure = seen
    features, names = se.Multiscale(measure, 3), ["ch0_sd_scale2", "ch2_sd_scale1"]
    whole = pd.DataFrame(features.fit_transform(X), columns=features.get_feature_names_out())
    series.clear()
    best = se.EntropySelector(features, columns=names).fit(X)
    assert series == []
    np.testing.assert_array_equal(best.transform(X), whole[names])
    assert len(series) == 2 * len(X)
    assert best.get_feature_names_out().tolist() == names
    np.testing.assert_array_equal(best.fit_transform(X), whole[names])


@pytest.mark.parametrize(
    ("arguments", "target", "message"),
    [
        ({"features": StandardScaler()}, y, "features must be None, a skentropy transformer"),
        ({"n_features": 0}, y, "n_features must be an integer"),
        ({"selector": RidgeClassifier()}, y, "selector must be None, or a scikit-learn selector"),
        ({"selector": Keep(0)}, y, "kept none of the columns"),
        ({"columns": ["ch0_permen_scale9"]}, None, r"scale9'\], which .*'ch0_permen_scale2'"),
        ({"columns": "ch0_permen_scale1"}, None, "columns must be None, or a list"),
        ({"columns": ["ch0_permen_scale1"], "selector": Keep(1)}, None, "Pass only one"),
        ({}, None, "requires y"),
        ({}, 0 * y, "only one class"),
        ({}, y[1:], "inconsistent numbers of samples"),
    ],
)
def test_refusals(arguments, target, message):
    with pytest.raises(ValueError, match=message):
        se.EntropySelector(**{"features": SMALL, **arguments}).fit(X, target)


@pytest.mark.filterwarnings("ignore:Skipping check check_array_api_input")
@pytest.mark.filterwarnings("ignore::skentropy.UndefinedEntropyWarning")
@pytest.mark.parametrize(
    "best",
    [
        se.EntropySelector(SMALL, selector=Keep(0.5)),
        pytest.param(se.EntropySelector(), marks=pytest.mark.slow),
    ],
)
def test_check_estimator(best):
    check_estimator(best)
