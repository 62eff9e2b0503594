import pickle
import re
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from pandas.testing import assert_frame_equal
from sklearn import config_context
from sklearn.base import clone
from sklearn.calibration import CalibratedClassifierCV
from sklearn.compose import make_column_transformer
from sklearn.ensemble import BaggingClassifier, GradientBoostingClassifier, VotingClassifier
from sklearn.exceptions import NotFittedError
from sklearn.linear_model import LogisticRegression, Ridge
from sklearn.model_selection import GridSearchCV, GroupKFold, cross_val_score
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline, make_union
from sklearn.preprocessing import FunctionTransformer, StandardScaler
from sklearn.svm import SVC, OneClassSVM

import skentropy as se
from skentropy._recordings import batches

from .catalog import noise
from .recordings import CHANNELS, machines, make_raw, stamped

pytestmark = pytest.mark.filterwarnings("error::skentropy.SuspectEntropyWarning")

PERMEN = se.PermEnTransformer()
MARKS = [(8, 8, "seizure")]


@pytest.fixture(autouse=True)
def _small_batches(monkeypatch):
    monkeypatch.setattr(batches, "_MOST_SAMPLES", 2000)


def classifier():
    return make_pipeline(clone(PERMEN), StandardScaler(), LogisticRegression())


@pytest.mark.parametrize(("size", "step"), [(100, None), (100, 7), (50, 333), (1000, 1)])
@pytest.mark.parametrize("n_jobs", [None, 2])
def test_each_window_gets_its_value(size, step, n_jobs):
    x = noise(2, 1000)
    found = se.over_time(PERMEN, x, size, step, n_jobs=n_jobs)
    starts = list(range(0, 1001 - size, step or size))
    assert (found.index.tolist(), found.index.name) == (starts, "sample")
    assert found.columns.tolist() == ["ch0_permen", "ch1_permen"]
    assert_array_equal(found, [se.permutation_entropy(x[:, a : a + size]) for a in starts])
    assert not hasattr(PERMEN, "n_channels_")


def test_the_index_is_in_seconds_where_the_rate_is_known():
    found = se.over_time(PERMEN, noise(500).tolist(), "2s", "1.5s", sfreq=100)
    assert (found.index.tolist(), found.index.name) == ([0, 1.5, 3], "time")
    assert found.columns.tolist() == ["permen"]


def test_stored_recordings(tmp_path):
    h5py, da, mne = map(pytest.importorskip, ["h5py", "dask.array", "mne"])
    raw = make_raw()
    expected = se.over_time(PERMEN, raw, "2s", "1s")
    raw.save(tmp_path / "a_raw.fif", fmt="double", verbose=False)
    lazy = mne.io.read_raw_fif(tmp_path / "a_raw.fif", verbose=False)
    assert_frame_equal(se.over_time(PERMEN, lazy, "2s", "1s", n_jobs=2), expected)
    assert not lazy.preload
    with h5py.File(tmp_path / "a.h5", "w") as file:
        file["x"] = raw.get_data()
        for stored in (file["x"], da.from_array(raw.get_data(), chunks=(2, 300))):
            assert_array_equal(se.over_time(PERMEN, stored, 200, 100, n_jobs=2), expected)


@pytest.mark.parametrize("step", [250, 100_000])
def test_memory_is_bounded_by_the_batch(tmp_path, monkeypatch, step):
    monkeypatch.setattr(batches, "_MOST_SAMPLES", 2**15)
    np.save(tmp_path / "x.npy", np.random.default_rng(0).integers(-999, 999, 10**6, np.int16))
    x = np.load(tmp_path / "x.npy", mmap_mode="r")
    se.over_time(PERMEN, x[:1000], 1000)  # compiles
    tracemalloc.start()
    se.over_time(PERMEN, x, 1000, step)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 3e6  # the samples take 8 MB as float64, and their windows 32


@pytest.mark.parametrize(
    "model",
    [
        se.Cached(se.MultiscaleEntropy(2, r=0.6)),
        se.MCSampEn(r=0.6, random_state=0),
        make_union(PERMEN, se.DispEnTransformer()),
        make_pipeline(PERMEN, FunctionTransformer(np.exp, feature_names_out="one-to-one")),
        make_column_transformer((PERMEN, ["Pz", "Fz"])),
        clone(PERMEN).set_output(transform="pandas"),
    ],
    ids=lambda model: type(model).__name__,
)
def test_what_has_nothing_to_learn_need_not_be_fitted(model):
    X, _, _ = se.make_windows(make_raw(), None, "4s", as_frame=True)
    fitted = clone(model).fit(X)
    for each in (model, fitted):
        found = se.over_time(each, make_raw(), "4s")
        assert_array_equal(found, fitted.transform(X))
        assert_array_equal(found.columns, fitted.get_feature_names_out())


@pytest.mark.parametrize(
    "model",
    [
        se.Multiscale(se.SampEnTransformer(r_mode="fitted")),
        make_union(PERMEN, se.SampEnTransformer(r_mode="fitted")),
        make_pipeline(PERMEN, StandardScaler()),
        classifier(),
    ],
)
def test_what_learns_must_be_fitted(model):
    with pytest.raises(NotFittedError, match="learns from data"):
        se.over_time(model, noise(500), 100)


@pytest.mark.parametrize(
    "wrap",
    [
        lambda model: model,
        lambda model: GridSearchCV(model, {"standardscaler__with_std": [True]}, cv=2),
        lambda model: CalibratedClassifierCV(model, cv=2),
        lambda model: VotingClassifier([("one", model)], voting="soft"),
    ],
)
@pytest.mark.parametrize("form", ["frame", "epochs"])
def test_a_model_gets_its_own_channels_in_its_own_order(wrap, form):
    mne = pytest.importorskip("mne")
    raw = make_raw(0, MARKS)
    X, y, _ = se.make_windows(raw, "annotations", "2s", as_frame=form == "frame")
    X = X if form == "frame" else mne.EpochsArray(X, raw.info, verbose=False)
    model = wrap(classifier()).fit(X, y)
    before = pickle.dumps(model)
    extra = make_raw(1).rename_channels(str.lower)
    other = raw.copy().add_channels([extra]).reorder_channels(["Pz", "cz", "Fz", "Cz"])
    found = se.over_time(model, other, "2s", method="predict_proba")
    assert pickle.dumps(model) == before
    assert found.columns.tolist() == ["none", "seizure"]
    assert_allclose(found, model.predict_proba(X))
    assert_allclose(se.over_time(model, raw.get_data(), 200, method="predict_proba"), found)


@pytest.mark.parametrize(
    "form",
    [
        lambda X: X,
        list,
        lambda X: X[:, np.newaxis],
        lambda X: pd.DataFrame(X).add_prefix("t"),
        lambda X: pd.DataFrame({"x": list(X)}),
    ],
)
def test_a_model_of_one_channel_gets_the_form_it_was_fitted_on(form):
    table = stamped(range(0, 10_000, 10))
    X = form(table.x.to_numpy().reshape(10, 100))
    model = make_pipeline(clone(PERMEN), Ridge()).fit(X, range(10))
    for recording in (table, table.x, table.x.to_numpy()):
        assert_allclose(se.over_time(model, recording, 100).prediction, model.predict(X))


def test_a_model_need_not_start_with_entropy():
    X = noise(1000).reshape(10, 100)
    model = make_pipeline(StandardScaler(), clone(PERMEN), Ridge()).fit(X, range(10))
    found = se.over_time(model, pd.DataFrame({"x": noise(1000)}), 100)
    assert_allclose(found.prediction, model.predict(X))


def test_a_model_takes_its_columns_from_a_long_table():
    table = machines().assign(state=lambda t: np.where(t.machine == "fan", "ok", "very worn"))
    X, y, _ = se.make_windows(table, "state", "5s", by="machine", as_frame=True)
    model = make_pipeline(clone(PERMEN), KNeighborsClassifier(1)).fit(X, y)
    found = se.over_time(model, table.iloc[:, ::-1], "5s", by="machine")
    assert found.prediction.tolist() == y.tolist()
    assert found.index.equals(X.index)


@pytest.mark.parametrize(
    ("last", "y", "method", "columns"),
    [
        (SVC(), list("ab") * 6, "decision_function", ["decision_function"]),
        (SVC(), list("abc") * 4, "decision_function", ["a", "b", "c"]),
        (
            SVC(decision_function_shape="ovo"),
            list("abc") * 4,
            "decision_function",
            [f"decision_function{i}" for i in range(3)],
        ),
        (OneClassSVM(), None, "score_samples", ["score_samples"]),
        (Ridge(), noise(12, 2), None, ["prediction0", "prediction1"]),
        (
            KNeighborsClassifier(),
            [[0, 1], [1, 2]] * 6,
            "predict_proba",
            ["output0_0", "output0_1", "output1_1", "output1_2"],
        ),
        (FunctionTransformer(), None, None, ["feature"]),
    ],
)
def test_the_columns_of_each_method(last, y, method, columns):
    model = make_pipeline(clone(PERMEN), last).fit(noise(1200).reshape(12, 100), y)
    assert se.over_time(model, noise(1200), 100, method=method).columns.tolist() == columns


def test_a_recording_unlike_those_of_fit():
    X, y, _ = se.make_windows(make_raw(0, MARKS), "annotations", "2s", as_frame=True)
    model = classifier().fit(X, y)
    with pytest.raises(ValueError, match=r"\['Cz'\] of the model are missing"):
        se.over_time(model, make_raw().drop_channels("Cz"), "2s")
    with pytest.raises(ValueError, match="fitted on 3"):
        se.over_time(model, noise(2, 500), 200)
    with pytest.warns(se.SuspectEntropyWarning, match=r"\['C3'\] are taken in their place"):
        se.over_time(model, make_raw().rename_channels({"Cz": "C3"}), "2s")
    for recording in (make_raw(sfreq=50), noise(3, 2000)):
        with pytest.warns(se.SuspectEntropyWarning, match="50 Hz") as caught:
            se.over_time(model, recording, "2s", sfreq=50)
        assert len(caught) == 1
    with pytest.raises(ValueError, match="fitted on windows of 100 samples"):
        se.over_time(clone(PERMEN).fit(noise(2, 100)), noise(500), 200)


def test_machines_may_differ_in_rate():
    parts = {"fast": stamped(range(0, 4000, 10)), "slow": stamped(range(0, 4000, 20))}
    found = se.over_time(PERMEN, pd.concat(parts, names=["machine"]), "2s")
    for name, table in parts.items():
        expected = se.permutation_entropy(table.x.to_numpy().reshape(2, -1))
        assert_array_equal(found.x_permen[name], expected)


def test_bad_spans_are_gaps_or_are_named():
    raw = make_raw(0, [(5, 0.5, "bad blink")])
    before = raw.get_data()
    with pytest.warns(se.SuspectEntropyWarning, match="1 of 10 windows .* first at 4 s"):
        se.over_time(PERMEN, raw, "2s")
    samples = raw.get_data(reject_by_annotation="NaN", verbose=False)
    for policy in ("omit", "propagate"):
        model = se.Multiscale(se.PermEnTransformer(nan_policy=policy), 2)
        found = se.over_time(model, raw, "2s")
        assert_array_equal(found, se.over_time(model, samples, 200))
        assert found.isna().any(axis=1).sum() == (policy == "propagate")
    assert_array_equal(raw.get_data(), before)
    assert found.columns[0] == f"{CHANNELS[0]}_permen_scale1"


@pytest.mark.parametrize("n_jobs", [None, 2])
def test_a_message_names_the_window_and_comes_once(n_jobs):
    x = noise(8000)
    x[3000:3100] = x[7000:7100] = x[7500:7600] = np.nan
    with pytest.raises(ValueError, match="NaN at the window at 30 s of the recording"):
        se.over_time(PERMEN, x, "1s", sfreq=100, n_jobs=n_jobs)
    with pytest.warns(se.UndefinedEntropyWarning, match="first at the window at 30 s") as caught:
        se.over_time(se.PermEnTransformer(nan_policy="omit"), x, "1s", sfreq=100, n_jobs=n_jobs)
    assert [warning.filename for warning in caught] == [__file__]


def test_the_progress_bar(capsys):
    se.over_time(PERMEN, noise(5000), 100, verbose=True)
    assert "over_time: 100%" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("model", "recording", "arguments", "message"),
    [
        (se.sample_entropy, noise(500), {}, "FunctionMeasure"),
        (se.SampEnTransformer, noise(500), {}, "model must be"),
        (PERMEN, noise(500), {"method": "predict"}, r"\['transform'\]"),
        (PERMEN, noise(500), {"method": "fit_transform"}, "method must be"),
        (PERMEN, noise(500), {"n_jobs": 0}, "n_jobs must be"),
        (PERMEN, noise(500, 3), {}, "time must be the last axis"),
        (PERMEN, noise(2, 2, 500), {}, r"\(channel, time\)"),
        (PERMEN, [stamped(range(500))] * 2, {}, "one recording at a time"),
        (PERMEN, ["a"] * 500, {}, "text"),
    ],
)
def test_errors(model, recording, arguments, message):
    with pytest.raises(ValueError, match=message):
        se.over_time(model, recording, 100, **arguments)


def test_from_annotated_recordings_to_a_prediction_a_second():
    def patient(seed):
        raw = make_raw(seed, MARKS, sfreq=256, seconds=24)
        rhythm = 20 * np.sin(2 * np.pi * 3 * raw.times) * (abs(raw.times - 12) < 4)
        return raw.apply_function(lambda x: x + rhythm, picks="Cz")

    X, y, groups = se.make_windows(
        [patient(i) for i in range(5)], "annotations", "4s", as_frame=True
    )
    selector = se.EntropySelector(se.EntropyBank(sfreq=256), 30, random_state=0)
    model = make_pipeline(selector, StandardScaler(), SVC())
    assert cross_val_score(model, X, y, groups=groups, cv=GroupKFold(2)).min() == 1
    assert len(model.fit(X, y)[0].get_feature_names_out()) == 30
    found = se.over_time(model, patient(5).reorder_channels(CHANNELS[::-1]), "4s", "1s").prediction
    assert found.index.tolist() == list(range(21))
    assert found[::4].tolist() == ["none", "none", "seizure", "seizure", "none", "none"]
    with pytest.raises(NotFittedError, match="learns from data"):
        se.over_time(clone(selector), patient(5), "4s")


@pytest.mark.parametrize("channels", [0, slice(None)])
def test_a_transformer_learns_the_rate_from_the_recording(channels):
    x = noise(2, 1000)[channels]
    found = se.over_time(se.DiffEnTransformer("eeg"), x, "5s", sfreq=100)
    expected = se.DiffEnTransformer("eeg", sfreq=100).fit_transform([x[..., :500], x[..., 500:]])
    assert_array_equal(found, expected)


def test_many_short_windows_are_not_taken_for_a_transposed_table(monkeypatch):
    monkeypatch.undo()
    assert len(se.over_time(se.PermEnTransformer(m=2), noise(6000), 20)) == 300


def test_a_step_of_the_user_gets_the_frame_that_it_was_fitted_on():
    def bipolar(X):
        assert X.attrs == {"sfreq": 100}
        return np.stack(X["Fz"] - X["Cz"])

    raw = make_raw()
    X, _, _ = se.make_windows(raw, None, "4s", as_frame=True)
    model = make_pipeline(FunctionTransformer(bipolar), clone(PERMEN)).fit(X)
    found = se.over_time(model, raw.reorder_channels(CHANNELS[::-1]), "4s")
    assert_array_equal(found, model.transform(X))


@pytest.mark.parametrize("method", ["predict", "predict_proba", "decision_function"])
@pytest.mark.parametrize("dead", [slice(400, 1400), slice(None)])
def test_windows_that_the_model_cannot_take_are_nan(method, dead):
    X, y, _ = se.make_windows(make_raw(0, MARKS), "annotations", "2s", as_frame=True)
    model = make_pipeline(se.DiffEnTransformer(), LogisticRegression()).fit(X, y)
    raw = make_raw()
    expected = se.over_time(model, raw, "2s", method=method)
    raw[1, dead] = 0
    first = dead.start or 0
    with pytest.warns(se.UndefinedEntropyWarning) as caught:
        found = se.over_time(model, raw, "2s", method=method, n_jobs=2)
    (warning,) = caught
    assert re.search(f"rows are NaN.* at {first // 100} s .*channel 'Cz'", str(warning.message))
    is_dead = (found.index >= first / 100) & (found.index < (dead.stop or 2000) / 100)
    assert found.columns.equals(expected.columns)
    assert found[is_dead].isna().all(axis=None)
    assert_frame_equal(found[~is_dead], expected[~is_dead], check_dtype=False)


def test_only_the_nan_that_reaches_the_model_costs_a_row():
    first_column = FunctionTransformer(lambda values: values[:, :1])
    model = make_pipeline(se.DiffEnTransformer(nan_policy="propagate"), first_column, Ridge())
    x = noise(2, 500)
    model.fit(noise(4, 2, 100), range(4))
    x[0, 150] = x[1, 250] = np.nan
    with pytest.warns(se.UndefinedEntropyWarning, match="1 of 5 windows.*sample 100.*'ch0'"):
        assert se.over_time(model, x, 100).prediction.isna().tolist() == [0, 1, 0, 0, 0]


def test_resampling_and_windows_on_the_clock():
    raw = make_raw(sfreq=256)
    for arguments in ({"resample": 100}, {"cut": "clock"}):
        X, _, _ = se.make_windows(raw, None, "1.3s", as_frame=True, **arguments)
        fitted = clone(PERMEN).fit(X)
        for model in (fitted, PERMEN):
            found = se.over_time(model, raw, "1.3s", **arguments)
            assert_array_equal(found, fitted.transform(X))
            assert_array_equal(found.index, X.index.get_level_values(-1))


def test_heart_beats_in_windows_of_a_minute():
    intervals = 0.8 + 0.02 * noise(900)
    beats = pd.Series(intervals, pd.to_timedelta(np.cumsum(intervals), "s"))
    found = se.over_time(PERMEN, beats, "1min", cut="clock")
    assert_array_equal(
        found.permen, beats.groupby(beats.index.floor("1min")).agg(se.permutation_entropy)
    )


def test_threads_keep_the_configuration_of_scikit_learn():
    by_name = make_column_transformer((StandardScaler(), ["Cz_permen"]))
    X, y, _ = se.make_windows(make_raw(0, MARKS), "annotations", "2s", as_frame=True)
    with config_context(transform_output="pandas"):
        model = make_pipeline(clone(PERMEN), by_name, LogisticRegression()).fit(X, y)
        found = se.over_time(model, make_raw(), "2s", n_jobs=2)
        assert_array_equal(found.prediction, model.predict(X))


@pytest.mark.parametrize(
    "model",
    [GradientBoostingClassifier(n_estimators=2), BaggingClassifier(classifier(), n_estimators=2)],
)
def test_an_ensemble_that_was_fitted_on_a_table_gets_one(model):
    table = stamped(range(0, 20_000, 10))
    X = table.x.to_numpy().reshape(20, 100)
    model = clone(model).fit(X, [0, 1] * 10)
    assert_array_equal(se.over_time(model, table, 100).prediction, model.predict(X))


def test_scores_of_pairs_of_classes_are_not_named_after_the_classes():
    grid = {"svc__decision_function_shape": ["ovo"]}
    search = GridSearchCV(make_pipeline(clone(PERMEN), SVC()), grid, cv=2)
    search.fit(noise(12, 100), list("abc") * 4)
    found = se.over_time(search, noise(500), 100, method="decision_function")
    assert found.columns.tolist() == [f"decision_function{i}" for i in range(3)]


def test_a_model_whose_columns_change_is_refused():
    model = FunctionTransformer(lambda windows: windows[:, : len(windows)])
    with pytest.raises(ValueError, match="the same columns for all"):
        se.over_time(model, noise(2500), 100)
