"""`find_events`, against a plain loop."""

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import skentropy as se


def plain_events(times, scores, threshold, release, shortest, nearest):
    """For windows that are usually 2 apart."""
    events, is_on = [], False
    for i, (time, score) in enumerate(zip(times, scores, strict=True)):
        is_on = is_on and score > release and time - times[i - 1] <= 3
        if not is_on and score > threshold:
            events.append([time, None, score])
            is_on = True
        if is_on:
            follows = i + 1 < len(times) and times[i + 1] - time <= 3
            events[-1][1:] = times[i + 1] if follows else time + 2, max(events[-1][2], score)
    merged = []
    for onset, end, peak in events:
        if end - onset < shortest:
            continue
        if merged and onset - merged[-1][1] < nearest:
            merged[-1][1:] = end, max(merged[-1][2], peak)
        else:
            merged.append([onset, end, peak])
    return [(onset, end - onset, peak) for onset, end, peak in merged]


@pytest.mark.parametrize("seed", range(40))
def test_the_definition_in_samples_seconds_and_stamps(seed):
    rng = np.random.default_rng(seed)
    times = np.cumsum(rng.choice([2, 3, 4, 30], 80, p=[0.85, 0.05, 0.05, 0.05]))
    scores = np.where(rng.random(80) < 0.05, np.nan, rng.integers(0, 10, 80))
    release, shortest, nearest = rng.integers(0, 7, 3).tolist()
    expected = plain_events(times, scores, 6, release, shortest, nearest)
    found = se.find_events(
        pd.Series(scores, times), 6, release=release, min_duration=shortest, merge=nearest
    )
    assert list(found.itertuples(index=False)) == expected

    arguments = {"release": release, "min_duration": f"{shortest}00ms", "merge": f"{nearest}00ms"}
    in_seconds = se.find_events(pd.Series(scores, times * 0.1), 6, **arguments)
    assert_frame_equal(in_seconds, found * [0.1, 0.1, 1])
    start, tenth = pd.Timestamp("2024-05-01", tz="Asia/Tokyo"), pd.Timedelta("100ms")
    stamped = se.find_events(pd.Series(scores, start + pd.Index(times) * tenth), 6, **arguments)
    assert list(stamped.itertuples(index=False)) == [
        (start + onset * tenth, duration * tenth, peak) for onset, duration, peak in expected
    ]


def test_each_id_has_its_own_events():
    parts = {("b", 1): pd.Series([0, 0, 0.9], [0.0, 5, 10]), ("a", 2): pd.Series([0.8], [15.0])}
    scores = pd.concat(parts, names=["ward", "bed", "time"]).to_frame("seizure")
    found = se.find_events(scores.iloc[[2, 3, 0, 1]], merge="1min")
    assert found.columns.tolist() == ["ward", "bed", "onset", "duration", "peak"]
    assert found.to_numpy().tolist() == [["b", 1, 10, 5, 0.9], ["a", 2, 15, 5, 0.8]]
    assert_frame_equal(se.find_events(scores, 1), found.iloc[:0])


def test_arrays_and_comparisons():
    assert se.find_events([False, True, True]).to_numpy().tolist() == [[1, 2, 1]]
    assert se.find_events([]).columns.tolist() == ["onset", "duration", "peak"]


STAMPED = pd.Series([0, 1], pd.date_range("2024-05-01", periods=2))


@pytest.mark.parametrize(
    ("scores", "arguments", "message"),
    [
        (pd.DataFrame({"none": [0], "seizure": [1]}), {}, "Pass the one that marks"),
        (["seizure"], {}, "pass a comparison"),
        (np.zeros((2, 2)), {}, "scores must be"),
        (pd.Series([0], ["a"]), {}, "start of each window"),
        (pd.Series([0, 1], [5, 5]), {}, "several rows for 5"),
        ([0, 1], {"release": 0.6}, "release must be"),
        ([0, 1], {"threshold": np.nan}, "threshold must be"),
        ([0, 1], {"merge": "10s"}, "counts samples"),
        ([0, 1], {"merge": -1}, "merge must be"),
        (STAMPED, {"min_duration": 10}, "has time stamps"),
    ],
)
def test_refusals(scores, arguments, message):
    with pytest.raises(ValueError, match=message):
        se.find_events(scores, **arguments)


@pytest.mark.parametrize("resample", [None, 50])
def test_a_time_column_in_milliseconds(resample):
    gain = np.repeat([1, 9, 1], [2000, 300, 700])
    table = pd.DataFrame({"time": 10 * np.arange(3000), "x": np.sin(np.arange(3000)) * gain})
    rise, how = (
        se.Baseline(se.DiffEnTransformer(), "9s", gap="3s"),
        {"sfreq": 100, "resample": resample},
    )
    scores = se.over_time(rise, table, "1s", **how)
    X, _, _ = se.make_windows(table, None, "1s", as_frame=True, **how)
    np.testing.assert_array_equal(scores, rise.fit_transform(X))
    np.testing.assert_allclose(
        scores,
        se.Monitor(rise, "1s", **how)
        .update(pd.concat([table, table.assign(time=table.time + 30_000)]))
        .iloc[:30],
        atol=0.01,
    )
    for shortest, count in [("3s", 1), ("4s", 0), (3000, 1), (4000, 0)]:
        found = se.find_events(scores.x_diffen, 1, min_duration=shortest)
        assert found[["onset", "duration"]].to_numpy().tolist() == [[20_000, 3000]] * count


def test_a_duration_that_no_event_could_reach():
    snapshots = pd.Series(1.0, [0, 0.05, 60, 60.05, 120, 120.05])
    with pytest.warns(se.SuspectEntropyWarning, match="No event can last"):
        assert se.find_events(snapshots, min_duration="2min").empty
