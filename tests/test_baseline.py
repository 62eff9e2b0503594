"""`Baseline`, against a plain loop over the windows."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from pandas.testing import assert_frame_equal
from sklearn.base import clone
from sklearn.compose import make_column_transformer
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import GridSearchCV, GroupKFold
from sklearn.pipeline import make_pipeline, make_union

import skentropy as se
from skentropy._kernels.medians import moving_medians
from skentropy._recordings import batches

from .catalog import noise, undefined_allowed
from .recordings import machines, make_raw

pytestmark = pytest.mark.filterwarnings("error::skentropy.SuspectEntropyWarning")

FIRST = se.FunctionMeasure(lambda x: x[0], name="first", nan_policy="propagate")
POWER = se.DiffEnTransformer()


def plain_baseline(times, values, span, gap, trailing):
    found = []
    for t, value in zip(times, values, strict=True):
        since = times - times[0]
        if trailing:
            is_early = (times <= t - gap) | ((since < gap) & (times <= t))
            chosen = is_early & (times >= t - gap - span)
            if not chosen.any():
                chosen = is_early & (times >= times[is_early].max() - span)
            if np.isnan(values[chosen]).all():
                chosen = (times >= times[chosen].min()) & (times <= t)
        else:
            chosen = (since < span) & (times <= t)
        known = values[chosen & ~np.isnan(values)]
        found.append(value - np.median(known) if known.size else np.nan)
    return np.array(found)


def frame_of(values, index):
    return pd.DataFrame({"x": [np.array([value, value]) for value in values]}, index)


@pytest.mark.parametrize("seed", range(40))
def test_the_definition(seed):
    rng = np.random.default_rng(seed)
    span, gap, trailing = int(rng.integers(3, 20)), int(rng.integers(0, 12)), seed % 4 > 0
    times = 100 + np.cumsum(rng.choice([1, 2, 9, 40], 60, p=[0.8, 0.1, 0.05, 0.05]))
    values = np.where(rng.random(60) < seed % 3 * 0.3, np.nan, rng.integers(0, 9, 60))
    expected = plain_baseline(times, values, span, gap, trailing)
    in_tenths = f"{span}00ms", f"{gap}00ms"
    for starts, (own_span, own_gap) in [
        (pd.Index(times, name="sample"), (span, gap)),
        (pd.Index(times * 0.1, name="time"), in_tenths),
        (
            pd.Timestamp("2024-05-01", tz="Asia/Tokyo") + pd.to_timedelta(times * 100, "ms"),
            in_tenths,
        ),
    ]:
        X = pd.concat({"a": frame_of(values, starts), "b": frame_of(2 * values + 7, starts)})
        order = rng.permutation(len(X))
        with undefined_allowed():
            baseline = se.Baseline(FIRST, own_span, gap=own_gap, trailing=trailing)
            found = baseline.fit_transform(X.iloc[order])
        assert_array_equal(found[:, 0], np.r_[expected, 2 * expected][order])


@pytest.mark.parametrize("seed", range(20))
def test_the_kernel_for_any_ranges(seed):
    rng = np.random.default_rng(seed)
    columns = np.where(rng.random((3, 40)) < 0.3, np.nan, rng.integers(0, 9, (3, 40)))
    firsts, lasts = np.sort(rng.integers(0, 41, (2, 30)), axis=0)
    if seed % 2:
        firsts, lasts = np.sort(firsts), np.sort(lasts)
    found = np.empty((3, 30))
    moving_medians(columns, firsts, lasts, found)
    table = pd.DataFrame(columns.T)
    expected = [table.iloc[a:b].median() for a, b in zip(firsts, lasts, strict=True)]
    assert_array_equal(found.T, expected)


def test_the_gain_drops_out_and_no_value_looks_ahead():
    X, _, _ = se.make_windows(make_raw(), None, "1s", as_frame=True)
    baseline = se.Baseline(se.EntropyBank(), "5s", gap="2s").fit(X)
    expected = baseline.transform(X)
    assert_allclose(baseline.transform(X * 1e6), expected, atol=1e-9)
    assert_array_equal(baseline.transform(X.iloc[:7]), expected[:7])
    assert se.describe_features(baseline).baseline.all()


def short(features=POWER, **arguments):
    return se.Baseline(features, "6s", gap="2s", **arguments)


@pytest.mark.parametrize(
    "features",
    [
        short(),
        short(trailing=False),
        short(short(se.Cached(POWER))),
        se.Cached(se.PoolChannels(short())),
        short(se.PoolChannels(POWER)),
        se.EntropySelector(short(), columns=["z_diffen"]),
        make_union(POWER, short(), n_jobs=1),
        make_column_transformer((short(), ["z"])),
    ],
    ids=lambda features: repr(features)[:24],
)
def test_over_time_does_not_depend_on_batches_or_threads(features, monkeypatch):
    table = machines()  # one of which has a hole that is longer than the span
    X, _, _ = se.make_windows(table, None, "2s", "1s", by="machine", as_frame=True)
    fitted = clone(features).fit(X)
    expected = fitted.transform(X)
    for most, n_jobs, model in [(40, None, fitted), (300, 2, features), (2**21, 2, fitted)]:
        monkeypatch.setattr(batches, "_MOST_SAMPLES", most)
        found = se.over_time(model, table, "2s", "1s", by="machine", n_jobs=n_jobs)
        assert_array_equal(found, expected)
    assert_array_equal(fitted.transform(X.iloc[50:]), clone(features).fit_transform(X.iloc[50:]))


def test_over_time_on_arrays():
    da, x = pytest.importorskip("dask.array"), noise(2, 3000)
    X, _, _ = se.make_windows([x], None, 100, sfreq=100, as_frame=True)
    expected = short().fit_transform(X)
    for recording in (x, da.from_array(x, chunks=(1, 700))):
        assert_array_equal(se.over_time(short(), recording, "1s", sfreq=100), expected)
    assert_array_equal(se.over_time(se.Baseline(POWER, 600, gap=200), x[0], 100), expected[:, :1])


def test_a_search_with_groups():
    marks = [(12, 8, "seizure")]
    raws = [make_raw(i, marks).apply_function(lambda x, i=i: 9**i * x) for i in range(4)]
    for raw in raws:
        raw.apply_function(lambda x, raw=raw: x * np.where(raw.times < 12, 1, 30))
    X, y, groups = se.make_windows(raws, "annotations", "1s", as_frame=True)
    model = make_pipeline(se.Baseline(POWER), LogisticRegression())
    search = GridSearchCV(model, {"baseline__gap": ["8s"]}, cv=GroupKFold(2), error_score="raise")
    assert search.fit(X, y, groups=groups).best_score_ == 1
    found = se.over_time(search, raws[3], "1s", n_jobs=2)
    assert_frame_equal(found, pd.DataFrame({"prediction": y[:20]}, X.index[:20].droplevel(0)))


@pytest.mark.parametrize("X", [noise(4, 50), list(noise(4, 50)), pd.DataFrame(noise(4, 50))])
def test_input_without_times_is_refused(X):
    with pytest.raises(ValueError, match=r"make_windows\(\.\.\., as_frame=True\)"):
        short().fit(X)
    with pytest.raises(ValueError, match="start time"):
        short().fit(frame_of([1, 2], [0.0, 1.0])).transform(X)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "span='5min' needs the sampling rate"),
        ({"span": 0}, "span must be a duration"),
        ({"span": 9, "gap": "-1s"}, "gap must be"),
        ({"trailing": None}, "trailing must be"),
        ({"features": LogisticRegression()}, "features must be"),
    ],
)
def test_bad_arguments(arguments, message):
    X, _, _ = se.make_windows([noise(500)], None, 100, as_frame=True)
    with pytest.raises(ValueError, match=message):
        se.Baseline(**{"features": POWER, **arguments}).fit(X)


def test_times_that_probably_mean_something_else():
    with pytest.warns(se.SuspectEntropyWarning, match="same recording and start"):
        short(FIRST).fit_transform(frame_of([1, 2, 3], [0.0, 1.0, 0.0]))
    with pytest.warns(se.SuspectEntropyWarning, match="Raise span"):
        short(FIRST).fit_transform(frame_of([1, 2, 3], [0.0, 1000.0, 2000.0]))


def test_a_span_in_samples_and_a_first_span_without_values():
    X, _, _ = se.make_windows([noise(2000)], None, "1s", sfreq=100, as_frame=True)
    assert_array_equal(se.Baseline(POWER, 600, gap=200).fit_transform(X), short().fit_transform(X))
    late = frame_of([np.nan, np.nan, 1], [0.0, 5.0, 10.0])
    with pytest.warns(se.UndefinedEntropyWarning, match="row 2: .*first span"):
        assert np.isnan(short(FIRST, trailing=False).fit_transform(late)).all()
    with pytest.raises(ValueError, match="time of row 1 is missing"):
        short().fit(frame_of([1, 2], [0.0, np.nan]))
