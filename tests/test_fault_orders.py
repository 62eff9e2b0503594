"""The fault orders of a bearing, and the lines of the envelope at them."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.base import clone
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import GroupKFold, cross_val_score
from sklearn.pipeline import make_pipeline, make_union
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import check_estimator

import skentropy as se
from benchmarks.field.rigs import knocks
from skentropy.datasets import make_bearing_faults

from . import order_oracles
from .channel_catalog import quietly

pytestmark = pytest.mark.filterwarnings("error::skentropy.SuspectEntropyWarning")

ORDERS = {"outer": 3.585, "inner": 5.415}
SFREQ, LENGTH = 2000, 2000


def tone(rpm, depth=0.5, order=3.585, sfreq=SFREQ, length=LENGTH, noise=0.0, seed=0):
    """A tone that swells `order` times in each turn."""
    turns = np.cumsum(np.broadcast_to(rpm, length)) / 60 / sfreq
    swell = 1 + depth * np.cos(2 * np.pi * order * turns + 1)
    hiss = noise * np.random.default_rng(seed).standard_normal(length)
    return swell * np.sin(1.7 * np.arange(length)) + hiss


def rows(count=4):
    """Two sensors with the speed between them, which differs by row and rises within each."""
    speeds = [np.linspace(900, 1200, LENGTH) + 100 * row for row in range(count)]
    return np.array(
        [
            [tone(rpm, noise=0.2, seed=row), rpm, tone(rpm, 0.3, 5.415, noise=0.1, seed=row)]
            for row, rpm in enumerate(speeds)
        ]
    )


def tracked(**changes):
    return se.FaultOrders(ORDERS, rpm_channel=1, sfreq=SFREQ).set_params(**changes)


def steady(**changes):
    return se.FaultOrders(ORDERS, 1200, sfreq=SFREQ).set_params(**changes)


def test_the_orders_of_two_published_bearings():
    """Those of the CWRU Bearing Data Center's 6205, and of the IMS rig's Rexnord ZA-2115."""
    expected = {"outer": 3.5848, "inner": 5.4152, "ball": 4.7135, "cage": 0.39828}
    assert se.bearing_orders(9, 0.3126, 1.537) == pytest.approx(expected, rel=1e-4)
    in_hz = [order * 2000 / 60 for order in se.bearing_orders(16, 0.331, 2.815, 15.17).values()]
    assert in_hz == pytest.approx([236.4, 296.9, 279.8, 14.8], abs=0.06)


@pytest.mark.parametrize(
    ("geometry", "message"),
    [
        ((9, 39.04, 7.94), "less than pitch_diameter"),
        ((16, 7.94, 39.04), "at most 15 balls"),
        ((9.5, 7.94, 39.04), "n_balls must be"),
        ((9, 0, 39.04), "ball_diameter must be"),
        ((9, 7.94, np.nan), "pitch_diameter must be"),
        ((9, 7.94, 39.04, 91), "contact_angle must be"),
    ],
)
def test_impossible_geometry_is_refused(geometry, message):
    with pytest.raises(ValueError, match=message):
        se.bearing_orders(*geometry)


@pytest.mark.parametrize("seed", range(12))
def test_the_values_are_those_of_the_oracle(seed):
    rng = np.random.default_rng(seed)
    length, sfreq = rng.integers(300, 1500), rng.uniform(800, 3000)
    rpm = rng.uniform(600, 1800) * (1 + seed % 3 * 0.2 * np.sin(np.arange(length) / 200))
    orders = {"cage": rng.uniform(0.35, 0.45), "race": rng.uniform(3, 9)}
    x = 7 + tone(rpm, 0.4, orders["race"] * 1.01, sfreq, length, noise=0.5, seed=seed)
    settings = {"sfreq": sfreq, "slip": rng.choice([0, 0.02, 0.1]), "whiten": seed % 2 == 1}
    with quietly():  # some rows have too few turns for the cage
        found = se.FaultOrders(orders, rpm_channel=0, **settings).fit_transform([[rpm, x]])
    expected = order_oracles.fault_orders(x, orders, rpm, **settings)
    assert_allclose(found[0], expected, rtol=0.004, atol=0.1 if settings["whiten"] else 3e-4)


@pytest.mark.parametrize("slip", [0, 0.02])
@pytest.mark.parametrize(
    ("sfreq", "length", "rpm"),
    [(1000, 997, 3000), (12_000, 2048, 1797), (25_600, 51_200, 613), (97_656, 30_011, 1500)],
)
def test_a_modulated_tone_gives_its_depth(sfreq, length, rpm, slip):
    depths = [0.02, 0.3, 0.9]
    X = [tone(rpm, depth, sfreq=sfreq, length=length) for depth in depths]
    found = steady(rpm=rpm, sfreq=sfreq, slip=slip).fit_transform(X)
    assert_allclose(found[:, 0], depths, rtol=0.004)
    assert (found[:, 1] < 0.002).all()


def test_a_line_counts_only_within_the_slip():
    X = [tone(1200, order=3.585 * share, length=20_000) for share in (0.981, 1.019, 1.04)]
    assert_allclose(steady().fit_transform(X)[:, 0], [0.5, 0.5, 0], atol=0.002)


@pytest.mark.parametrize("whiten", [False, True])
def test_a_run_up_is_as_clear_as_a_steady_speed(whiten):
    def line(true, told):
        rng = np.random.default_rng(0)
        x = [knocks(true, 3.585, rng) for _ in range(10)]
        X = np.stack(np.broadcast_arrays(x, told), axis=1)
        found = tracked(sfreq=12_000, whiten=whiten).fit_transform(X)[:, 0].mean()
        return 10 ** (found / 20) if whiten else found

    level, rising = np.full(12_000, 1500), np.linspace(1000, 2000, 12_000)
    assert line(rising, rising) == pytest.approx(line(level, level), rel=0.15)
    assert line(rising, level) < 0.5 * line(level, level)


@pytest.mark.parametrize("whiten", [False, True])
@pytest.mark.parametrize("unit", [1e-200, -9.81, 1e200])
def test_the_unit_and_the_offset_do_not_matter(unit, whiten):
    X = rows(2)
    other = X.copy()
    other[:, ::2] = unit * (X[:, ::2] + 3)
    measure = tracked(whiten=whiten)
    assert_allclose(measure.fit_transform(other), measure.fit_transform(X), rtol=1e-8)


def test_a_constant_channel_is_a_steady_speed():
    x = rows()[:, 0]
    rpm = 1200 + 1e-12 * np.sin(np.arange(LENGTH))  # as after a filter, but it is no dead channel
    for speed in (1200, rpm):
        X = np.stack(np.broadcast_arrays(x, speed, 100 * x), axis=1)
        assert_allclose(tracked().fit_transform(X)[:, :2], steady().fit_transform(x))


def test_the_columns_are_named_after_the_keys_and_the_speed_has_none():
    X = rows()
    frame = pd.DataFrame({name: list(X[:, i]) for i, name in enumerate(["de", "rpm", "fe"])})
    found = tracked(rpm_channel="RPM").set_output(transform="pandas").fit_transform(frame)
    assert list(found) == ["de_outer_depth", "de_inner_depth", "fe_outer_depth", "fe_inner_depth"]
    assert_allclose(found, [[0.5, 0, 0, 0.3]] * 4, atol=0.04)
    assert_array_equal(found, tracked(rpm_channel=-2).fit_transform(X))
    names = steady(whiten=True).fit(X[:, 0]).get_feature_names_out()
    assert names.tolist() == ["outer_height", "inner_height"]


def test_containers_threads_and_pickles_change_nothing():
    X = rows(40)
    fitted = tracked().fit(X)
    expected = fitted.transform(X)
    assert_array_equal(pickle.loads(pickle.dumps(fitted)).transform(X), expected)
    assert_array_equal(tracked(n_jobs=2).fit_transform(X), expected)
    assert_array_equal(fitted.transform([X[0, :, :1500], *X[1:]])[1:], expected[1:])
    lazy = pytest.importorskip("dask.array").from_array(X, chunks=(7, 1, 900))
    assert_array_equal(tracked().fit_transform(lazy), expected)


@pytest.mark.filterwarnings("ignore:Skipping check check_array_api_input")
def test_check_estimator():
    with quietly():
        check_estimator(steady())


@pytest.mark.parametrize("nan_policy", ["raise", "omit", "propagate"])
@pytest.mark.parametrize("wrap", [clone, se.Cached])
def test_a_row_without_a_speed_gives_nan_and_one_warning(nan_policy, wrap):
    X = rows(40)
    expected = tracked().fit_transform(X)
    X[1, 1], X[2, 1], X[3, 1], X[38, 1, 700], X[39, 1, -5:] = 0, -900, np.nan, np.nan, np.nan
    X[1, 0] = 0
    expected[[1, 2, 3, 38, 39]] = np.nan
    with pytest.warns(se.UndefinedEntropyWarning, match="20 of 160.*row 1.*speed is zero") as told:
        found = wrap(tracked(nan_policy=nan_policy)).fit_transform(X)
    assert len(told) == 1
    assert_array_equal(found, expected)


def test_a_missing_speed_excuses_no_other_bad_sample():
    X = rows()
    fitted = tracked().fit(X)
    X[0, 1] = np.nan
    with pytest.raises(ValueError, match="NaN at row 0, channel 1"):
        se.Windowed(make_union(tracked(), se.MutualInfoTransformer()), 1000).fit_transform(X)
    X[2, 2, 5] = np.nan
    for call in (fitted.transform, tracked().fit):
        with pytest.raises(ValueError, match="NaN at row 2, channel 2, sample 5"):
            call(X)
    X[1, 1, 3] = np.inf
    with pytest.raises(ValueError, match="infinity at row 1, channel 1, sample 3"):
        fitted.transform(X)


def test_gaps_in_the_vibration():
    X = rows()
    whole, shorter = tracked().fit_transform(X), tracked().fit_transform(X[2:3, :, :1500])
    X[0, 0, 800:1100] = X[1, :, 800:1100] = X[2, :, 1500:] = np.nan
    omitted = tracked(nan_policy="omit").fit_transform(X)
    assert_allclose(omitted[:2, [0, 3]], whole[:2, [0, 3]], atol=0.02)
    assert_array_equal(omitted[2:], [shorter[0], whole[3]])
    whole[0, :2] = whole[1:3] = np.nan
    assert_array_equal(tracked(nan_policy="propagate").fit_transform(X), whole)


@pytest.mark.parametrize("whiten", [False, True])
def test_a_flat_series_is_undefined(whiten):
    with pytest.warns(se.UndefinedEntropyWarning, match="flat"):
        assert np.isnan(steady(whiten=whiten).fit_transform(np.full((1, LENGTH), 0.1))).all()


@pytest.mark.parametrize(
    ("orders", "needed"), [({"a": 3.585}, 3), ({"a": 0.4}, 8), ({"a": 4.75, "b": 5.0}, 8)]
)
def test_too_few_turns_warn(orders, needed):
    measure = steady(orders=orders)  # a turn is 100 samples
    measure.fit_transform([tone(1200, length=100 * needed + 1)])
    with pytest.warns(se.SuspectEntropyWarning, match=f"too few turns.*'a' needs {needed}"):
        assert np.isfinite(measure.transform([tone(1200, length=100 * needed - 60)])).all()


def test_an_order_above_the_nyquist_frequency_is_undefined():
    measure = tracked(orders={"outer": 3.585, "mesh": 45})
    with pytest.warns(se.UndefinedEntropyWarning, match="Nyquist.*'mesh' up to 1,333 rpm"):
        found = measure.fit_transform(rows())
    assert_array_equal(np.isnan(found), [[False] * 4] * 2 + [[False, True] * 2] * 2)


@pytest.mark.parametrize("rpm", [5e-324, 1e-300, 1e-14, 1e300])
def test_an_absurd_speed_gives_only_our_warning(rpm):
    X = rows(1)
    X[0, 1] = rpm
    with pytest.warns((se.UndefinedEntropyWarning, se.SuspectEntropyWarning)) as told:
        tracked().fit_transform(X)
    assert len(told) == 1


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"orders": [3.5]}, "orders must be a dict"),
        ({"orders": {}}, "orders must be a dict"),
        ({"orders": {"outer": -1}}, r"orders\['outer'\] must be"),
        ({"rpm": 1200}, "one of two ways"),
        ({"rpm_channel": None}, "one of two ways"),
        ({"rpm": 0, "rpm_channel": None}, "rpm must be"),
        ({"rpm": np.full(4, 900), "rpm_channel": None}, "pass rpm_channel"),
        ({"rpm_channel": 3}, "positions 0 to 2"),
        ({"rpm_channel": "rpm"}, "'ch0', 'ch1', 'ch2'"),
        ({"rpm_channel": 1.0}, "rpm_channel must be"),
        ({"sfreq": None}, "needs the sampling rate"),
        ({"slip": 2}, "slip must be"),
    ],
)
def test_bad_arguments_are_refused(changes, message):
    with pytest.raises(ValueError, match=message):
        tracked(**changes).fit(rows())


def test_a_speed_alone_is_refused():
    with pytest.raises(ValueError, match="at least one channel of vibration"):
        tracked(rpm_channel=0).fit(rows()[:, 1])


def test_wrappers_keep_the_meaning_of_a_steady_speed():
    x = tone(600, length=8000)[np.newaxis]
    measure = steady(rpm=600, orders={"outer": 3.585})
    for wrapped in (
        se.Multiscale(measure, [1, 2], scheme="time_shift"),
        se.Windowed(measure, 2000, summary="mean"),
        se.FrequencyBands(measure, [300, 800], sfreq=SFREQ),
    ):
        assert_allclose(wrapped.fit_transform(x), 0.5, atol=0.01)


def test_only_windows_wrap_a_speed_channel():
    X = rows()
    halves = [tracked().fit_transform(half) for half in np.split(X, 2, axis=2)]
    found = se.Windowed(tracked(), 1000, 1000, summary="mean").fit_transform(X)
    assert_allclose(found, np.mean(halves, axis=0))
    for wrapper in (se.Envelope, se.Multiscale, se.Hierarchical, se.WaveletBands):
        with pytest.raises(ValueError, match=f"{wrapper.__name__} cannot wrap FaultOrders"):
            wrapper(tracked()).fit(X)


def test_the_selector_and_the_cache_give_the_same_values():
    X, y = rows(12), np.arange(12) % 2
    X[y == 1, 2] = X[y == 1, 0]
    union = make_union(tracked(), tracked(whiten=True))
    expected = clone(union).fit_transform(X)
    selector = se.EntropySelector(se.Cached(union), n_features=2, random_state=0).fit(X, y)
    assert all("ch2_" in name for name in selector.get_feature_names_out())
    assert_array_equal(selector.transform(X), expected[:, selector.get_support()])
    X[:, 1] *= 1.2  # only the speed is new
    assert_array_equal(se.Cached(union).fit_transform(X), union.fit_transform(X))


def classifier(features):
    return make_pipeline(features, StandardScaler(), LogisticRegression())


def test_one_fitted_model_serves_another_machine():
    X, y = make_bearing_faults(40, 6000, rpm=1800, random_state=0)
    features = se.FaultOrders(se.bearing_orders(9, 7.94, 39.04), 1800, sfreq=12_000)
    model = classifier(features).fit(list(X), y)
    names = features.get_feature_names_out()
    orders = dict(reversed(se.bearing_orders(13, 3.5, 25.6).items()))
    other = {"orders": orders, "rpm": 1400, "sfreq": 16_000}
    X, y = make_bearing_faults(40, 9000, **other, random_state=1)
    assert model.score(list(X), y) < 0.5
    features.set_params(**other)
    assert model.score(list(X), y) > 0.9
    assert_array_equal(features.get_feature_names_out(), names)


def log(machine, rpm, sfreq=SFREQ):
    """Eight seconds of a long table, with another fault in each half."""
    halves = [tone(rpm, 0.5, order, sfreq, 4 * sfreq, noise=0.1) for order in ORDERS.values()]
    columns = {"x": np.concatenate(halves), "rpm": rpm, "state": np.repeat(list(ORDERS), 4 * sfreq)}
    time = pd.date_range("2024-05-01", periods=8 * sfreq, freq=pd.Timedelta(1 / sfreq, "s"))
    return pd.DataFrame({"machine": machine, **columns}, time)


def test_the_speed_is_a_column_of_a_long_table():
    table = pd.concat([log("pump", 900), log("fan", 1500)])
    X, y, machine = se.make_windows(table, "state", "1s", by="machine", as_frame=True)
    features = se.FaultOrders(ORDERS, rpm_channel="rpm")
    model = classifier(features)
    assert cross_val_score(model, X, y, groups=machine, cv=GroupKFold(2)).min() == 1

    signals = table.drop(columns="state")
    unfitted = se.over_time(features, signals, "1s", by="machine")
    assert list(unfitted) == ["x_outer_depth", "x_inner_depth"]
    assert_array_equal(unfitted, clone(features).fit_transform(X))
    predicted = se.over_time(model.fit(X, y), signals[["rpm", "machine", "x"]], "1s", by="machine")
    assert_array_equal(predicted["prediction"], y)
    faster = log("mill", 2400, sfreq=5000)
    predicted = se.over_time(model, faster[["x", "rpm"]], "500ms")
    assert_array_equal(predicted["prediction"], faster["state"][::2500])


@pytest.mark.parametrize("speed", [0, np.nan])
def test_a_stop_in_a_long_table(speed):
    table = log("pump", 900.1)[["x", "rpm"]]
    table.iloc[500:1500, 1] = speed
    with pytest.warns(se.UndefinedEntropyWarning, match="speed is zero"):
        found = se.over_time(se.FaultOrders(ORDERS, rpm_channel="rpm"), table, "1s")
    assert found.isna().any(axis=1).tolist() == [True] + [False] * 7
    assert_allclose(found.max(axis=1)[1:], 0.5, atol=0.03)


def test_orders_for_each_machine_are_refused_with_the_remedy():
    with pytest.raises(ValueError, match=r"one machine.*its own orders"):
        se.FaultOrders({"fan": ORDERS, "pump": ORDERS}, rpm_channel=1, sfreq=SFREQ).fit(rows())


def test_another_machine_through_the_fitted_features_of_a_classifier():
    def machine(order):
        X = [tone(1200, depth, order, noise=0.1, seed=i) for i, depth in enumerate([0, 0.5] * 8)]
        return np.array(X), np.tile(["healthy", "outer"], 8)

    features = se.FaultOrders({"outer": 3.585}, 1200, sfreq=SFREQ)
    model = se.EntropyClassifier(features, random_state=0).fit(*machine(3.585))
    assert model.score(*machine(7.1)) == 0.5
    model.features_.set_params(orders={"outer": 7.1})
    assert model.score(*machine(7.1)) == 1


def test_a_row_without_enough_samples_and_a_dead_sensor_beside_a_speed():
    orders = se.FaultOrders({"outer": 3.58}, 1800, sfreq=1000, nan_policy="omit").fit([np.ones(9)])
    for row, message in [(np.ones(1), "too short"), (np.r_[np.full(900, np.nan), 1], "gaps")]:
        with pytest.warns(se.UndefinedEntropyWarning, match=message):
            assert np.isnan(orders.transform([row])).all()
    X = np.random.default_rng(0).standard_normal((1, 3, 2000)) * [[1], [1e-20], [0]] + [
        [0],
        [0],
        [1800],
    ]
    with pytest.warns(se.SuspectEntropyWarning, match="channel 1.*rounding"):
        se.FaultOrders({"outer": 3.58}, rpm_channel=2, sfreq=1000).fit_transform(X)
