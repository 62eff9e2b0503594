import datetime
from collections import Counter

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from sklearn.model_selection import GroupKFold

import skentropy as se

from .catalog import noise
from .recordings import CHANNELS, as_polars, machines, make_raw, stamped

pytestmark = pytest.mark.filterwarnings("error::skentropy.SuspectEntropyWarning")


def test_windows_labels_and_groups():
    records = [np.arange(7, dtype=np.uint8), np.array([10, 11, 12, 13, np.nan, np.nan])]
    X, y, groups = se.make_windows(records, ["a", "b"], 3, 2)
    assert X.tolist() == [[0, 1, 2], [2, 3, 4], [4, 5, 6], [10, 11, 12]]
    assert (y.tolist(), groups.tolist()) == (["a", "a", "a", "b"], [0, 0, 0, 1])


def test_channels_stay_together_and_records_apart():
    records = noise(4, 2, 50)
    X, y, groups = se.make_windows(records, [0, 1, 0, 1], 20)
    np.testing.assert_array_equal(X[3], records[1, :, 20:40])
    assert not np.shares_memory(X, records)
    for train, test in GroupKFold(2).split(X, y, groups):
        assert len(set(train // 2) | set(test // 2)) == len(set(train // 2)) + len(set(test // 2))


@pytest.mark.parametrize(
    ("y", "size", "message"),
    [
        ([0], 5, "one label for each of the 2"),
        ([0, 1], 30, "Record 1 has 20"),
        ([0, 1], 0.5, "size must"),
    ],
)
def test_errors(y, size, message):
    with pytest.raises(ValueError, match=message):
        se.make_windows([noise(40), noise(20)], y, size)


@pytest.mark.parametrize("seed", range(20))
def test_labels_per_sample_follow_each_rule(seed):
    rng = np.random.default_rng(seed)
    labels = np.repeat(rng.choice(list("abc"), 30), rng.integers(1, 12, 30))
    x, size, step = np.arange(labels.size), int(rng.integers(2, 8)), int(rng.integers(1, 9))
    windows = {a: labels[a : a + size].tolist() for a in range(0, x.size - size + 1, step)}

    _, centre, _ = se.make_windows([x], [labels], size, step, label="centre")
    assert centre.tolist() == [own[size // 2] for own in windows.values()]
    X, pure, groups = se.make_windows([x], [labels], size, step, label="pure")
    expected = [(a, own[0], 0) for a, own in windows.items() if len(set(own)) == 1]
    assert list(zip(X[:, 0], pure, groups, strict=True)) == expected
    _, majority, _ = se.make_windows([x], [labels], size, step)
    for found, middle, own in zip(majority, centre, windows.values(), strict=True):
        votes = Counter(own)
        assert votes[found] == max(votes.values())
        assert found == middle or votes[found] > votes[middle]


@pytest.mark.parametrize("wrap", [np.asarray, list, pd.Series, lambda x: np.array([x, x])])
def test_one_recording_needs_no_list(wrap):
    X, y, groups = se.make_windows(wrap(noise(600)), np.arange(600) // 300, 100)
    assert_array_equal(X.reshape(6, -1)[:, :100], noise(600).reshape(6, 100))
    assert (y.tolist(), groups.tolist()) == ([0, 0, 0, 1, 1, 1], [0] * 6)


def test_labels_may_leave_out_the_padding():
    records = np.array([[1, 2, 3, 4, 5, 6], [1, 2, 3, 4, np.nan, np.nan]])
    assert se.make_windows(records, [list("aabbcc"), list("ddee")], 2)[1].tolist() == list("abcde")


def test_several_outputs_per_record_and_no_labels():
    outputs = np.arange(6).reshape(2, 3)
    assert_array_equal(se.make_windows(noise(2, 40), outputs, 20)[1], outputs[[0, 0, 1, 1]])
    X, y, groups = se.make_windows(noise(2, 40), size=20)
    assert (X.shape, y, groups.tolist()) == ((4, 20), None, [0, 0, 1, 1])


def test_labels_that_miss_being_one_per_sample():
    with pytest.raises(ValueError, match="599 labels for record 0, which has 600"):
        se.make_windows([noise(600)], [np.zeros(599)], 100)
    with pytest.warns(se.SuspectEntropyWarning, match="gets all of them"):
        se.make_windows([noise(600)], [np.zeros(300)], 100)


@pytest.mark.parametrize(
    "size",
    [
        2 * 55.0,
        1.1 * 100,
        np.float32(110),
        "1.1s",
        "1100 ms",
        pd.Timedelta("1.1s"),
        np.timedelta64(1100, "ms"),
        datetime.timedelta(seconds=1.102),
    ],
)
def test_sizes(size):
    assert se.make_windows([noise(330)], None, size, "550ms", sfreq=100)[0].shape == (5, 110)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"size": None}, "size must"),
        ({"size": 20.5}, "whole number of samples"),
        ({"size": "20", "sfreq": 10}, "positive duration"),
        ({"size": "soon", "sfreq": 10}, "positive duration"),
        ({"step": "-1s", "sfreq": 10}, "step must"),
        ({"size": "2s"}, "rate of record 0 is unknown. Pass sfreq"),
        ({"size": "10ms", "sfreq": 10}, "at least 2 sample"),
        ({"label": "middle"}, "label must"),
        ({"by": "id"}, "needs one long table"),
        ({"y": "annotations"}, "needs MNE Raw"),
        ({"y": [np.zeros((40, 2))]}, "only one label"),
        ({"y": "state"}, "name a column of a table"),
        ({"y": [np.arange(40) % 2], "label": "pure"}, "No window has one label"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(ValueError, match=message):
        se.make_windows([noise(40)], **{"size": 10, **arguments})


def test_as_frame_carries_names_and_times_to_the_features():
    raws = [make_raw(0), make_raw(1, seconds=10)]
    X, _, _ = se.make_windows(raws, None, "4s", as_frame=True)
    found = se.PermEnTransformer().set_output(transform="pandas").fit_transform(X)
    assert X.attrs == {"sfreq": 100}
    assert found.columns.tolist() == [f"{name}_permen" for name in CHANNELS]
    assert found.index.names == ["record", "time"]
    assert found.index.tolist() == [(0, 0), (0, 4), (0, 8), (0, 12), (0, 16), (1, 0), (1, 4)]
    assert_array_equal(found.loc[1, 4], se.permutation_entropy(raws[1].get_data()[:, 400:800]))


@pytest.mark.parametrize("first_samp", [0, 700])
def test_annotations(first_samp):
    marks = [(3.5, 10, "seizure"), (8, 2, "spasm"), (17, 0, "click")]
    raw = make_raw(0, marks, first_samp=first_samp)
    expected = ["none"] * 2 + ["seizure"] * 2 + ["spasm"] + ["seizure"] * 2 + ["none"] * 3
    assert se.make_windows(raw, "annotations", "2s")[1].tolist() == expected
    _, y, groups = se.make_windows([make_raw(), raw], "annotations", "2s", label="pure")
    assert y[groups == 1].tolist() == [expected[i] for i in (0, 2, 3, 4, 5, 7, 8, 9)]
    with pytest.warns(se.SuspectEntropyWarning, match="No annotation has a duration"):
        se.make_windows(make_raw(0, marks[2:]), "annotations", "2s")


def test_a_raw_with_a_label_per_channel_is_a_record_per_channel():
    X, y, _ = se.make_windows(make_raw(), CHANNELS, 1000)
    assert (X.shape, y.tolist()) == ((6, 1000), np.repeat(CHANNELS, 2).tolist())


def test_channels_are_aligned_by_name():
    raw = make_raw()
    X, _, _ = se.make_windows([raw, raw.copy().reorder_channels(["Pz", "Fz", "Cz"])], [0, 1], 500)
    assert_array_equal(X[:4], X[4:])
    table = raw.to_data_frame()
    X, _, _ = se.make_windows([table, table.iloc[:, ::-1]], None, 500)
    assert X.shape == (8, 3, 500)
    assert_array_equal(X[:4], X[4:])


def test_recordings_that_differ():
    raw = make_raw()
    with pytest.warns(se.SuspectEntropyWarning, match=r"\['Cz'\] of record 0 .* record 1.*'C3'"):
        se.make_windows([raw, raw.copy().rename_channels({"Cz": "C3"})], [0, 1], 500)
    with pytest.raises(ValueError, match=r"2 channel.* record 1"):
        se.make_windows([raw, raw.copy().drop_channels("Cz")], [0, 1], 500)
    with pytest.warns(se.SuspectEntropyWarning, match="100 Hz in record 0, but 50 Hz in record 1"):
        se.make_windows([raw, make_raw(sfreq=50)], [0, 1], 500)
    with pytest.raises(ValueError, match="Resample"):
        se.make_windows([raw, make_raw(sfreq=50)], [0, 1], "5s")
    with pytest.raises(ValueError, match="has a rate of 100 Hz"):
        se.make_windows([raw], [0], "5s", sfreq=256)


def test_bad_spans_are_named_or_left_out():
    raw = make_raw(0, [(7.99, 4.01, "BAD_muscle"), (10, 10, "seizure")])
    with pytest.warns(se.SuspectEntropyWarning, match="3 of 10 windows .* first at 6 s"):
        _, y, _ = se.make_windows([raw], "annotations", "2s")
    assert y[3:6].tolist() == ["none", "BAD_muscle", "seizure"]
    X, _, _ = se.make_windows([raw], ["a"], "2s", label="pure", as_frame=True)
    assert X.loc[0].index.tolist() == [0, 2, 4, 12, 14, 16, 18]


def test_no_window_spans_a_joint_and_triggers_are_named():
    mne = pytest.importorskip("mne")
    raw = mne.concatenate_raws([make_raw(0, seconds=5), make_raw(1, seconds=5)], verbose=False)
    assert se.make_windows(raw, None, "2s", as_frame=True)[0].loc[0].index.tolist() == [0, 2, 5, 7]
    raw.set_channel_types({"Pz": "stim"}, on_unit_change="ignore")
    with pytest.warns(se.SuspectEntropyWarning, match=r"\['Pz'\] hold event codes"):
        se.make_windows(raw, None, "2s")


@pytest.mark.parametrize("convert", [pd.DataFrame, as_polars])
def test_a_long_table(convert):
    table = machines()
    table["state"] = np.where(table.time < table.time[700], "good", "worn")
    X, y, groups = se.make_windows(convert(table), "state", "20s", by="machine", as_frame=True)
    assert groups.tolist() == ["fan"] * 3 + ["pump"] * 2
    assert y.tolist() == ["good", "good", "worn", "good", "worn"]
    assert (X.columns.tolist(), X.attrs) == (["x", "z"], {"sfreq": 10})
    pump = table[table.machine == "pump"]
    assert X.index[-1] == ("pump", pump.time.iloc[250])
    assert_array_equal(X.z.iloc[-1], pump.z[250:450])


def test_labels_by_id_or_by_row():
    table = machines()
    states = {"pump": "worn", "fan": "good"}
    for y in (states, pd.Series(states), table.machine.map(states)):
        found = se.make_windows(table, y, "20s", by="machine")[1]
        assert found.tolist() == ["good"] * 3 + ["worn"] * 2
    _, y, groups = se.make_windows(table, "machine", "20s", by="machine")
    assert_array_equal(y, groups)
    for y, message in [
        (["worn", "good"], "could be in the order"),
        ({"fan": 0}, "no label for machine 'pump'"),
        ([0, 1, 2], "3 labels, for 2 ids"),
        ("status", "y must name a column"),
    ]:
        with pytest.raises(ValueError, match=message):
            se.make_windows(table, y, "20s", by="machine")


def test_a_frame_with_a_label_per_row_is_a_record_per_row():
    wide = pd.DataFrame(noise(3, 40))
    assert_array_equal(se.make_windows(wide, [0, 1, 2], 20)[0], noise(3, 40).reshape(6, 20))
    assert se.make_windows([wide, wide], [0, 1], 20)[0].shape == (4, 3, 20)
    tall = pd.DataFrame(noise(50, 6), stamped(range(50)).index)
    with pytest.warns(se.SuspectEntropyWarning, match="If time runs down"):
        se.make_windows(tall, np.zeros(50), 4)
    with pytest.raises(ValueError, match="put the frame in a list"):
        se.make_windows(tall, np.zeros(50), 25)
    assert se.make_windows([tall], [np.zeros(50)], 25)[0].shape == (2, 6, 25)


def test_a_list_of_tables():
    tables = [stamped(range(0, 3000, 10)), stamped(range(0, 2000, 10))]
    X, y, _ = se.make_windows(tables, ["a", "b"], "1s")
    assert (X.shape, y.tolist()) == ((5, 1, 100), list("aaabb"))
    labelled = [table.assign(state=name) for table, name in zip(tables, "ab", strict=True)]
    assert se.make_windows(labelled, "state", "1s")[1].tolist() == list("aaabb")


def test_series_in_a_list_keep_their_windows_whatever_their_index():
    for index in (pd.bdate_range("2024-01-01", periods=60), stamped(np.arange(60) // 4).index):
        with pytest.warns(se.SuspectEntropyWarning, match="so it is ignored") as caught:
            X, _, _ = se.make_windows([pd.Series(noise(60), index)] * 2, [0, 1], 30)
        assert [warning.filename for warning in caught] == [__file__]
        assert_array_equal(X[:2].ravel(), noise(60))
    by_id = machines().set_index(["machine", "time"]).x.groupby("machine")
    assert se.make_windows([x for _, x in by_id], [0, 1], 200)[1].tolist() == [0, 0, 0, 1, 1]


def test_a_long_heart_beat_is_no_hole_in_a_listed_series():
    intervals = 0.8 + 0.05 * np.random.default_rng(0).standard_normal(600)
    intervals[310] = 2.5
    beats = pd.Series(intervals, pd.to_timedelta(np.cumsum(intervals), unit="s"))
    with pytest.warns(se.SuspectEntropyWarning, match="uneven, so it is ignored"):
        X, _, _ = se.make_windows([beats], [0], 100)
    np.testing.assert_array_equal(X, intervals.reshape(6, 100))


@pytest.mark.parametrize("size", ["0,5s", "1,25 s", "0,500s", ",5s", "1 5s", "00:00:01,5"])
def test_a_decimal_comma_is_not_dropped(size):
    with pytest.raises(ValueError, match="decimal point"):
        se.make_windows([noise(4000)], None, size, sfreq=10)


@pytest.mark.parametrize("size", ["61,000ms", "61 000 ms", "1min, 1s", "0 days, 00:01:01"])
def test_other_commas_and_spaces_are_read(size):
    assert se.make_windows([noise(700)], None, size, sfreq=10)[0].shape == (1, 610)
