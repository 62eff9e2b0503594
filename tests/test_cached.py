import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from sklearn.base import clone
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

import skentropy as se
from skentropy._engine.job import Job
from skentropy._engine.store import STORE
from skentropy._plan.batch import PIECE_SAMPLES
from skentropy.datasets import make_bearing_faults

from .catalog import noise

X = noise(6, 300) * np.arange(1, 7)[:, np.newaxis]


@pytest.fixture(autouse=True)
def computed(monkeypatch):
    """The sizes of the batches that were really computed."""
    STORE.clear()
    sizes, compute = [], Job._compute
    monkeypatch.setattr(
        Job,
        "_compute",
        lambda job, step, rows, *a: sizes.append(len(rows)) or compute(job, step, rows, *a),
    )
    return sizes


def search(features, n_jobs=None):
    signals, y = make_bearing_faults(24, 1024, random_state=0)
    model = make_pipeline(features, StandardScaler(), SVC())
    fitted = GridSearchCV(model, {"svc__C": [0.1, 1, 10]}, cv=3, n_jobs=n_jobs).fit(signals, y)
    return fitted.cv_results_["mean_test_score"].tolist()


def test_a_search_computes_each_series_once_and_scores_the_same(computed):
    scores = search(se.Cached(se.MultiscaleEntropy(3)))
    assert sum(computed) == 24
    assert search(se.MultiscaleEntropy(3)) == scores
    assert search(se.Cached(se.MultiscaleEntropy(3)), n_jobs=-1) == scores


def test_a_union_with_a_fitted_member(computed):
    union = se.make_entropy_features(2)
    cached = se.Cached(union).fit(X)
    np.testing.assert_array_equal(cached.transform(X), clone(union).fit_transform(X))
    assert cached.get_feature_names_out()[2] == "fitted__mse_scale1"
    computed.clear()
    cached.transform(X[::-1])
    assert computed == []


def test_it_is_never_stale():
    rows = X.copy()
    sampled = {"n_templates": 150, "n_draws": 3}
    for transformer in [
        se.ApEnTransformer(),
        se.ApEnTransformer(r=0.3),
        se.SampEnTransformer(r=0.3),
        se.ApEnTransformer(r_mode="fitted"),
        se.MultiscaleEntropy(2, r=0.4, r_mode="fitted"),
        se.Multiscale(se.PermEnTransformer(), 2),
        se.Multiscale(se.PermEnTransformer(4), 2),
        se.Multiscale(se.PermEnTransformer(4), 2, scheme="composite"),
        se.Windowed(se.PermEnTransformer(), 100, summary=None),
        *(se.MCSampEn(r=0.5, **sampled, random_state=seed) for seed in (0, 1)),
    ]:
        for train in (slice(0, 3), slice(2, 6)):
            expected = clone(transformer).fit(rows[train]).transform(rows)
            found = se.Cached(transformer).fit(rows[train]).transform(rows)
            np.testing.assert_array_equal(found, expected)
            found[:] = 0
            rows[0, 150] += 1


def test_the_same_bytes_in_another_type_are_another_series():
    rows = (X * 1000).astype("<i2")
    cached = se.Cached(se.ApEnTransformer())
    for dtype in ("<i2", ">i2", "<u2", "i1", "<i4"):
        expected = se.ApEnTransformer().fit_transform(rows.view(dtype))
        np.testing.assert_array_equal(cached.fit_transform(rows.view(dtype)), expected)


def test_the_layout_of_the_rows_does_not_hide_them(computed):
    cached = se.Cached(se.ApEnTransformer())
    expected = cached.fit_transform(X)
    np.testing.assert_array_equal(cached.transform(np.asfortranarray(X)), expected)
    assert sum(computed) == len(X)


def test_channels_with_the_same_samples_keep_their_own_fitted_sd():
    measure = se.ApEnTransformer(r_mode="fitted")
    train, same = X.reshape(3, 2, 300), np.stack([X, X], axis=1)
    found = se.Cached(measure).fit(train).transform(same)
    np.testing.assert_array_equal(found, measure.fit(train).transform(same))


def test_long_series_are_kept_too(monkeypatch):
    rows = noise(1, PIECE_SAMPLES + 1)
    cached = se.Cached(se.Windowed(se.PermEnTransformer(), 1000))
    expected = cached.fit_transform(rows)
    assert (cached.transform(rows[:, ::-1]) != expected).all()
    monkeypatch.delattr(Job, "_compute_stream")
    np.testing.assert_array_equal(cached.transform(rows), expected)


def test_warnings_repeat(computed):
    cached = se.Cached(se.SampEnTransformer()).fit(X)
    for _ in range(2):
        with pytest.warns(se.UndefinedEntropyWarning, match="too short"):
            cached.transform([X[0, :3]])
    assert computed == [1]


def test_the_store_is_bounded_and_safe_in_threads(monkeypatch):
    monkeypatch.setattr(STORE, "capacity", 20_000)
    rows = noise(100, 60)
    cached = se.Cached(se.PermEnTransformer()).fit(rows)
    orders = [np.random.default_rng(seed).permutation(100)[:40] for seed in range(60)]
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(lambda order: cached.transform(rows[order])[:, 0], orders))
    np.testing.assert_array_equal(results, se.permutation_entropy(rows)[np.array(orders)])
    assert 10_000 < STORE.size <= 20_000


def test_the_store_stays_out_of_pickles():
    cached = se.Cached(se.PermEnTransformer()).fit(X)
    before = pickle.dumps(cached)
    cached.transform(X)
    assert STORE.size > 0
    assert pickle.dumps(cached) == before


def test_other_transformers_are_refused():
    with pytest.raises(ValueError, match="around the entropy step alone"):
        se.Cached(StandardScaler()).fit(X)


def test_a_series_keeps_a_bounded_number_of_columns(computed, monkeypatch):
    monkeypatch.setattr("skentropy._engine.store._MOST_COLUMNS", 2)
    for scales in ([1, 2, 3], [3, 4], [4, 3], [1]):
        features = se.Multiscale(se.SVDEnTransformer(), scales)
        expected, found = features.fit_transform(X), se.Cached(features).fit_transform(X)
        np.testing.assert_array_equal(found, expected)
    assert len(computed) == 4 + 3  # only the third search finds all its columns
