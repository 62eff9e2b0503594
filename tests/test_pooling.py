"""`PoolChannels`: its values, and that it takes any montage."""

import dask.array as da
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.base import clone
from sklearn.ensemble import ExtraTreesClassifier
from sklearn.pipeline import make_pipeline, make_union
from sklearn.utils.estimator_checks import check_estimator

import skentropy as se

from .catalog import noise, undefined_allowed
from .recordings import make_raw

pytestmark = pytest.mark.filterwarnings("error::skentropy.SuspectEntropyWarning")

X = noise(3, 5, 128)
ORDER = se.PermEnTransformer()
BOTH = se.WaveletBands(make_union(ORDER, se.MutualInfoTransformer()), "db2", 1)
SUMMARIES = {"mean": np.mean, "std": np.std, "min": np.min, "max": np.max, "median": np.median}


def plain_pool(features, rows):
    """From the features of these very channels, by the name of each pooled column."""
    fitted = clone(features).fit(rows)
    values, table = fitted.transform(rows), se.describe_features(fitted)
    starts = table.channel + ("-" + table.partner).fillna("") + "_"
    kinds = np.array([name.replace(start, "", 1) for name, start in starts.items()])
    return {
        f"{kind}_{name}": summarise(values[:, kinds == kind], axis=1)
        for name, summarise in SUMMARIES.items()
        for kind in dict.fromkeys(kinds)
    }


@pytest.mark.parametrize(
    "features",
    [se.EntropyBank(), BOTH, se.Cached(make_union(ORDER, se.CrossSampEnTransformer(r=1)))],
    ids=["bank", "wrapper", "union"],
)
@pytest.mark.parametrize("count", [5, 2, 7])
def test_the_values_for_any_number_of_channels(features, count):
    pooled, rows = se.PoolChannels(features, list(SUMMARIES)).fit(X), noise(2, count, 128, seed=1)
    expected = plain_pool(features, rows)
    assert pooled.get_feature_names_out().tolist() == list(expected)
    assert_allclose(pooled.transform(rows).T, list(expected.values()), atol=1e-12)


def test_the_bank_keeps_its_columns_beyond_64_channels():
    pooled = se.PoolChannels(se.EntropyBank(), "max").fit(X[..., :64])
    rows = noise(1, 66, 64)
    is_single = se.describe_features(pooled).measure != "logmi"
    halves = np.maximum(pooled.transform(rows[:, :33]), pooled.transform(rows[:, 33:]))
    assert_array_equal(pooled.transform(rows)[:, is_single], halves[:, is_single])


@pytest.mark.parametrize("features", [se.EntropyBank(), BOTH], ids=["bank", "wrapper"])
def test_one_channel_has_no_pairs(features):
    pooled = se.PoolChannels(features).fit(X)
    table = se.describe_features(pooled)
    for rows in (X[:, :1], X[:, 0], list(X[:, 0])):
        with pytest.warns(se.UndefinedEntropyWarning, match="pairs needs two channels"):
            found = pooled.transform(rows)
        assert_array_equal(np.isnan(found).all(axis=0), table.measure.str.endswith("mi"))
        assert np.nanmax(found[:, table.pooled == "std"]) == 0


@pytest.mark.parametrize("dead", [0, 3.3, np.nan, 5 + 1e-15 * noise(128), 1e-20 * noise(128)])
def test_flat_and_missing_channels_are_left_out(dead):
    rows = X.copy()
    rows[1, 2] = dead
    pooled = se.PoolChannels(se.EntropyBank())
    found = pooled.fit_transform(rows)
    assert_array_equal(found[::2], pooled.transform(X[::2]))
    assert_allclose(found[1:2], pooled.transform(X[1:2, [0, 1, 3, 4]]), atol=1e-12)


def test_gaps_and_rows_without_any_channel():
    rows = X.copy()
    rows[1, 2, 9] = np.nan
    with pytest.raises(ValueError, match="NaN at row 1, channel 2, sample 9"):
        se.PoolChannels(ORDER).fit(X).transform(rows)
    for policy, kept in [("omit", rows[1]), ("propagate", X[1, [0, 1, 3, 4]])]:
        found = se.PoolChannels(se.PermEnTransformer(nan_policy=policy), "mean").fit_transform(rows)
        assert found[1, 0] == pytest.approx(se.permutation_entropy(kept, nan_policy="omit").mean())
    rows[1] = 0
    with pytest.warns(se.UndefinedEntropyWarning, match="row 1.*all channels are flat"):
        assert np.isnan(se.PoolChannels(ORDER).fit_transform(rows)).any(axis=1).tolist() == [
            0,
            1,
            0,
        ]


def test_containers_names_and_threads():
    pooled = se.PoolChannels(BOTH).fit(pd.DataFrame(map(list, X), columns=list("abcde")))
    expected = pooled.transform(X)
    renamed = pd.DataFrame(map(list, X[:, ::-1]), columns=list("vwxab"))
    for container in (list(X), da.from_array(X, chunks=(2, 2, 50)), renamed):
        assert_allclose(pooled.transform(container), expected, atol=1e-12)
    many = np.tile(X, (30, 1, 1))
    assert_array_equal(
        clone(pooled).set_params(features__n_jobs=2).fit_transform(many)[-3:], expected
    )
    with pytest.warns(se.SuspectEntropyWarning, match="windows of 64 samples"):
        pooled.transform(X[:, :2, :64])


def test_a_selector_computes_only_what_it_needs():
    sizes = []
    measure = se.Multiscale(
        se.FunctionMeasure(lambda x: sizes.append(x.size) or x.std(), name="sd"), 3
    )
    windows, _, _ = se.make_windows(make_raw(), None, "6s", as_frame=True)
    pooled = se.PoolChannels(se.Baseline(measure))
    expected = pooled.fit_transform(windows)[:, [1, 10]]
    for features in (
        se.EntropySelector(pooled, columns=["sd_scale2_mean", "sd_scale2_max"]),
        se.PoolChannels(
            se.EntropySelector(pooled.features, columns=["Cz_sd_scale2"]), ["mean", "max"]
        ),
    ):
        features.fit(windows)
        sizes.clear()
        assert_array_equal(features.transform(windows), expected)
        assert sizes == [300] * 9


def test_a_model_takes_any_recording():
    X, y, _ = se.make_windows(make_raw(0, [(8, 8, "seizure")]), "annotations", "2s", as_frame=True)
    trees = ExtraTreesClassifier(10, random_state=0)
    model = make_pipeline(se.PoolChannels(se.Baseline(BOTH)), trees).fit(X, y)
    other = make_raw().reorder_channels(["Pz", "Fz", "Cz"]).rename_channels(lambda name: name[0])
    found = se.over_time(model, other, "2s", method="predict_proba")
    assert_array_equal(found, model.predict_proba(X))
    with undefined_allowed():
        lone = se.over_time(model, other.get_data()[0], "2s", sfreq=100, method="predict_proba")
    assert_allclose(lone.sum(axis=1, skipna=False), 1)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"summary": "sum"}, "summary must be"),
        ({"summary": None}, "summary must be"),
        ({"features": None}, "features must be"),
        ({"features": se.SampEnTransformer(r_mode="fitted")}, "an SD for each channel"),
        ({"features": se.MvPermEnTransformer()}, "all channels together"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(ValueError, match=message):
        se.PoolChannels(**{"features": ORDER, **arguments}).fit(X)


@pytest.mark.filterwarnings("ignore:Skipping check check_array_api_input")
def test_check_estimator():
    with undefined_allowed():
        check_estimator(se.PoolChannels(se.PermEnTransformer(m=2)))


class Doubled(se.PermEnTransformer):
    def transform(self, X):
        return np.tile(super().transform(X), 2)


def test_a_subclass_with_its_own_columns():
    with pytest.raises(ValueError, match="overrides transform"):
        se.PoolChannels(Doubled()).fit(X)
    with pytest.raises(ValueError, match="Override its get_feature_names_out"):
        se.EntropySelector(Doubled()).fit(X, [0, 1, 0])


def test_beside_features_that_need_their_own_channels():
    windows, _, _ = se.make_windows(make_raw(), None, "5s", as_frame=True)
    one = se.EntropySelector(ORDER, columns=["Cz_permen"])
    union = make_union(se.PoolChannels(ORDER), one).fit(windows)
    assert_array_equal(se.over_time(union, make_raw(), "5s"), union.transform(windows))
