"""`Monitor` gives the rows of `over_time`, however the samples arrive."""

import pickle
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline, make_union

import skentropy as se

from .catalog import noise, undefined_allowed
from .recordings import as_polars, machines, make_raw

pytestmark = pytest.mark.filterwarnings("error::skentropy.SuspectEntropyWarning")

BOTH = make_union(se.DiffEnTransformer(), se.PermEnTransformer())
FEATURES = se.PoolChannels(se.Baseline(BOTH, "4s", gap="2s"))


@pytest.fixture(scope="module")
def model():
    X, y, _ = se.make_windows(make_raw(0, [(8, 8, "seizure")]), "annotations", "1s", as_frame=True)
    return make_pipeline(FEATURES, LogisticRegression()).fit(X, y)


def chunks_of(recording, seed, count=25):
    is_array = isinstance(recording, np.ndarray)
    length = recording.shape[-1] if is_array else len(recording)
    edges = [0, 1, 1, 2, *np.sort(np.random.default_rng(seed).integers(2, length, count)), length]
    return [recording[..., a:b] if is_array else recording[a:b] for a, b in pairwise(edges)]


def feed(monitor, chunks):
    rows = []
    for number, chunk in enumerate(chunks):
        rows.append(monitor.update(chunk))
        if number % 7 == 0:
            saved = pickle.dumps(monitor)
            assert b"skentropy._" not in saved
            monitor = pickle.loads(saved)
    return pd.concat(rows)


@pytest.mark.parametrize(("sfreq", "resample"), [(100, None), (256, 100), (173.61, 100), (60, 100)])
@pytest.mark.parametrize(
    ("step", "method"), [(None, None), (37, "predict_proba"), ("3s", "decision_function")]
)
def test_any_chunks_give_the_rows_of_over_time(model, sfreq, resample, step, method):
    x = noise(4, round(15.7 * sfreq), seed=1)
    arguments = {"sfreq": sfreq, "resample": resample, "method": method}
    expected = se.over_time(model, x, "1s", step, **arguments)
    found = feed(se.Monitor(model, "1s", step, **arguments), chunks_of(x, round(sfreq)))
    assert_frame_equal(found, expected.iloc[: len(found)], rtol=0, atol=1e-9)
    assert len(found) >= np.count_nonzero(expected.index + 1 <= 15.7 - (0.2 if resample else 0))


@pytest.mark.parametrize(
    "features", [se.PermEnTransformer(), se.Baseline(BOTH, 300, trailing=False)]
)
@pytest.mark.parametrize("channels", [0, slice(None)])
def test_a_transformer_that_is_not_fitted(features, channels):
    x = noise(2, 900)[channels]
    expected = se.over_time(features, x, 100, 50)
    assert_frame_equal(se.Monitor(features, 100, 50).update(x[..., :5]), expected.iloc[:0])
    assert_frame_equal(feed(se.Monitor(features, 100, 50), chunks_of(x, 0)), expected)


@pytest.mark.parametrize("resample", [None, 8])
@pytest.mark.parametrize("form", [lambda t: t.set_index("time"), lambda t: t, as_polars])
def test_tables_with_time_stamps_and_a_hole(form, resample):
    table = form(machines().query("machine == 'pump'").drop(columns="machine"))
    features = se.Baseline(BOTH, "9s", gap="2s")
    expected = se.over_time(features, table, "4s", "3s", resample=resample)
    found = feed(se.Monitor(features, "4s", "3s", resample=resample), chunks_of(table, 1, 40))
    assert_frame_equal(found, expected.iloc[: len(found)], rtol=0, atol=1e-9, check_freq=False)
    assert len(found) >= len(expected) - bool(resample)


def test_the_memory_is_bounded(model):
    monitor, sizes = se.Monitor(model, "1s", sfreq=256, resample=100), []
    for chunk in np.split(noise(3, 256 * 60), 30, axis=1):
        monitor.update(chunk)
        sizes.append(len(pickle.dumps(monitor)))
    assert max(sizes[10:]) < sizes[5] + 100


def fussy(x):
    if x.max() > 1e3:
        raise ValueError("too large")
    return x.std()


def test_a_bad_chunk_leaves_it_as_it_was():
    features = make_union(se.Baseline(BOTH, "3s", gap="1s"), se.FunctionMeasure(fussy))
    x, rows = noise(2, 1200), []
    monitor = se.Monitor(features, "1s", sfreq=100)
    for chunk in np.split(x, 8, axis=1):
        rows.append(monitor.update(chunk))
        for bad, message in [
            (noise(3, 9), r"arrays of shape \(2, n_times\)"),
            (pd.DataFrame(noise(9, 2)), "were arrays"),
            ([[0, 1], [np.nan, 1]], "NaN at channel 1, sample 0 of the chunk"),
            ([[0, np.inf], [0, 1]], "infinity at channel 0, sample 1"),
            ([["a"], ["b"]], "holds text"),
            (1e6 * noise(2, 900), "too large"),
        ]:
            with pytest.raises(ValueError, match=message):
                monitor.update(bad)
    assert_frame_equal(pd.concat(rows), se.over_time(features, x, "1s", sfreq=100))


def test_bad_tables():
    table = machines().query("machine == 'fan'").drop(columns="machine").set_index("time")
    monitor = se.Monitor(BOTH, "4s")
    first = monitor.update(table[:100])
    for bad, message in [(table[50:60], "not sorted"), (table[100:][["x"]], "with the columns")]:
        with pytest.raises(ValueError, match=message):
            monitor.update(bad)
    rest = monitor.update(table[100:][["z", "x"]])
    assert_frame_equal(pd.concat([first, rest]), se.over_time(BOTH, table, "4s"), check_freq=False)


def test_dead_channels_and_windows_without_a_score(model):
    x = noise(3, 1500)
    x[0], x[1:, 400:700] = np.nan, 0
    with undefined_allowed():
        expected = se.over_time(model, x, "1s", sfreq=100, method="predict_proba")
        found = feed(se.Monitor(model, "1s", sfreq=100, method="predict_proba"), chunks_of(x, 2))
    assert np.flatnonzero(expected.seizure.isna()).tolist() == [4, 5, 6]
    assert_frame_equal(found, expected, rtol=0, atol=1e-9)


def test_the_chunk_is_copied():
    x = noise(200)
    monitor, buffer = se.Monitor(se.PermEnTransformer(), 200), x[:100].copy()
    monitor.update(buffer)
    buffer[:] = x[100:]
    assert monitor.update(buffer).permen.item() == se.permutation_entropy(x)


def test_a_speed_that_is_missing_costs_only_its_windows():
    table = pd.DataFrame({"x": noise(8000), "rpm": 1500.0}, pd.to_timedelta(range(8000), "ms"))
    table.iloc[2500:3500, 1] = np.nan
    orders = se.FaultOrders({"outer": 3.58}, rpm_channel="rpm")
    for features in (orders, se.PoolChannels(orders, "max")):
        with undefined_allowed():
            expected = se.over_time(features, table, "2s")
            found = feed(se.Monitor(features, "2s"), chunks_of(table, 0, 9))
        assert expected.isna().all(axis=1).tolist() == [False, True, False, False]
        assert_frame_equal(found, expected, check_freq=False)


def test_chunks_of_mne_are_matched_by_name_and_doubts_are_told_once():
    raw = make_raw()
    fitted = se.PermEnTransformer().fit(se.make_windows(raw, None, "2s", as_frame=True)[0])
    halves = [raw.copy().crop(0, 9.99), raw.copy().crop(10)]
    monitor = se.Monitor(fitted, "2s")
    rows = [monitor.update(half.copy().reorder_channels(["Pz", "Fz", "Cz"])) for half in halves]
    assert_frame_equal(pd.concat(rows), se.over_time(fitted, raw, "2s"))
    monitor, renamed = se.Monitor(fitted, "2s"), [h.rename_channels({"Cz": "O1"}) for h in halves]
    with pytest.warns(se.SuspectEntropyWarning, match="taken in their place"):
        monitor.update(renamed[0])
    assert len(monitor.update(renamed[1])) == 5


def test_streams_that_it_cannot_follow():
    with pytest.raises(ValueError, match="a Monitor for each"):
        se.Monitor(BOTH, 50).update(machines().set_index(["machine", "time"]))
    beats = np.random.default_rng(0).uniform(0.4, 1.2, 200)
    with pytest.raises(ValueError, match="irregular"):
        se.Monitor(BOTH, "1min").update(pd.Series(beats, pd.to_timedelta(beats.cumsum(), "s")))
