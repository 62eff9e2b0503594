"""`cut="clock"`: windows that start at multiples of the step, and may differ in length."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import skentropy as se

from .catalog import noise
from .recordings import machines, make_raw

pytestmark = pytest.mark.filterwarnings("error::skentropy.SuspectEntropyWarning")


def beats(seed=0, mean=0.8):
    intervals = mean + 0.05 * np.random.default_rng(seed).standard_normal(2000)
    intervals[700] = 2.5
    return pd.Series(intervals, pd.to_timedelta(np.cumsum(intervals), unit="s"), name="rr")


def test_five_minutes_of_heart_beats():
    people = [beats(0), beats(1, mean=1.0)]
    expected = [
        (i, start, own.to_numpy())
        for i, rr in enumerate(people)
        for start, own in rr.groupby(rr.index.floor("5min"))
    ]
    X, y, groups = se.make_windows(people, ["a", "b"], "5min", cut="clock")
    frame = se.make_windows(people, ["a", "b"], "5min", cut="clock", as_frame=True)[0]
    assert frame.index.tolist() == [each[:2] for each in expected]
    assert (y.tolist(), frame.attrs) == (["ab"[i] for i in groups], {})
    values = [se.permutation_entropy(each[2]) for each in expected]
    for windows in (X, frame):
        assert_allclose(se.PermEnTransformer().fit_transform(windows)[:, 0], values)


@pytest.mark.parametrize("seed", range(12))
def test_windows_equal_a_plain_loop(seed):
    rng = np.random.default_rng(seed)
    steps = rng.integers(1, 9, 300) * np.where(rng.random(300) < 0.02, 100, 1)
    seconds = np.cumsum(steps) - 500
    size, step = rng.integers(10, 60), rng.integers(5, 60)
    table = pd.DataFrame({"x": noise(300), "z": noise(300, seed=1), "load": rng.random(300)})
    table.index = pd.TimedeltaIndex(seconds.astype("m8[s]")).as_unit(["s", "ms", "ns"][seed % 3])
    starts = range(seconds[0] // step * step, seconds[-1] + 1, step)
    expected = {a: table[(a <= seconds) & (seconds < a + size)] for a in starts}
    expected = {a: own for a, own in expected.items() if len(own) > 1}
    arguments = {"size": f"{size}s", "step": f"{step}s", "cut": "clock", "label": "mean"}
    X, y, _ = se.make_windows(table, "load", **arguments)
    for window, load, own in zip(X, y, expected.values(), strict=True):
        assert_array_equal(window, own[["x", "z"]].T)
        assert load == pytest.approx(own.load.mean())
    frame = se.make_windows(table, "load", **arguments, as_frame=True)[0]
    assert frame.loc[0].index.total_seconds().tolist() == list(expected)


def test_machines_that_started_apart_line_up():
    table = machines()
    table = table[(table.machine == "fan") | (table.time > table.time[66])]
    for resample, length in [(None, 100), (5, 50)]:
        arguments = {"by": "machine", "cut": "clock", "resample": resample, "as_frame": True}
        X = se.make_windows(table, None, "10s", **arguments)[0]
        starts = pd.date_range(table.time.min(), periods=7, freq="10s").tolist()
        assert X.loc["fan"].index.tolist() == X.loc["pump"].index.tolist() == starts
        assert X.x["fan"].map(len).tolist() == [length] * 6 + [length // 2]


def test_days_start_at_local_midnight():
    index = pd.date_range("2024-05-01 20:00", periods=52, freq="h", tz="Asia/Kolkata")
    X = se.make_windows(pd.Series(noise(52), index), None, "1D", cut="clock", as_frame=True)[0]
    assert X.loc[0].index.tolist() == index.normalize().unique().tolist()
    assert X.ch0.map(len).tolist() == [4, 24, 24]


def test_a_rate_is_a_clock_too():
    X = se.make_windows([np.arange(17361)], None, "10s", sfreq=173.61, cut="clock")[0]
    assert [window[0] for window in X] == [-(-17361 * k // 10) for k in range(10)]
    table = pd.DataFrame({"time": 1500 + np.arange(350) * 10, "x": noise(350)})
    X = se.make_windows(table, None, "1s", sfreq=100, cut="clock", as_frame=True)[0]
    assert X.x[0].map(len).to_dict() == {1000: 50, 2000: 100, 3000: 100, 4000: 100}


def test_no_window_spans_a_joint():
    mne = pytest.importorskip("mne")
    raw = mne.concatenate_raws([make_raw(0, seconds=5), make_raw(1, seconds=5)], verbose=False)
    X = se.make_windows(raw, None, "2s", cut="clock")[0]
    assert_array_equal(X, [raw.get_data()[:, a : a + 200] for a in (0, 200, 600, 800)])


@pytest.mark.parametrize(
    ("records", "arguments", "message"),
    [
        (beats(), {"size": 300, "cut": "clock"}, "must be durations"),
        (beats(), {"size": "100ms", "cut": "clock"}, "holds two samples"),
        (beats(), {"size": "5min", "cut": "time"}, "cut must be"),
        (beats().to_numpy(), {"size": "5min", "cut": "clock"}, "needs the times"),
        (
            beats().set_axis(beats().index.total_seconds()),
            {"size": "5min", "cut": "clock"},
            "to_timedelta",
        ),
    ],
)
def test_errors(records, arguments, message):
    with pytest.raises(ValueError, match=message):
        se.make_windows(records, **arguments)
