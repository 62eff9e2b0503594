"""How tables with time down the rows are read: ids, time stamps, and what is no signal."""

import io

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from pandas.testing import assert_frame_equal

import skentropy as se
from skentropy._kernels.groups import _SLOTS
from skentropy._recordings.ids import group_rows

from .catalog import noise
from .recordings import as_polars, machines, stamped

pytestmark = pytest.mark.filterwarnings("error::skentropy.SuspectEntropyWarning")


def windows(table, size, **arguments):
    return se.make_windows(table, None, size, as_frame=True, **arguments)[0]


def milliseconds(X):
    starts = X.index.get_level_values(-1)
    return ((starts - pd.Timestamp("2024-05-01")) / pd.Timedelta("1ms")).tolist()


FORMS = {
    "columns": (lambda table: table, "machine"),
    "polars": (as_polars, "machine"),
    "time index": (lambda table: table.set_index("time"), "machine"),
    "both in the index": (lambda table: table.set_index(["machine", "time"]), None),
    "time first": (lambda table: table.set_index(["time", "machine"]), "machine"),
    "categories": (lambda table: table.astype({"machine": "category"}), ["machine"]),
    "one after the other": (lambda table: table.sort_values(["machine", "time"]), "machine"),
}


@pytest.mark.parametrize("form", FORMS)
def test_over_time_equals_a_plain_loop(form):
    table, expected = machines(), {}
    for machine, own in table.groupby("machine"):
        for _, run in own.groupby((own.time.diff() > pd.Timedelta("100ms")).cumsum()):
            for first in range(0, len(run) - 99, 100):
                window = run.iloc[first : first + 100]
                values = {f"{c}_sampen": se.sample_entropy(window[c], r=0.6) for c in "xz"}
                expected[machine, window.time.iloc[0]] = values
    convert, by = FORMS[form]
    found = se.over_time(se.SampEnTransformer(r=0.6), convert(table), "10s", by=by)
    assert found.to_dict("index") == expected
    assert found.index.tolist() == list(expected)
    assert found.index.names == ["machine", "time"]
    assert str(found.index.levels[1].tz) == "Europe/Berlin"
    assert_frame_equal(table, machines())


def test_several_ids():
    table = pd.concat([machines().assign(site=site) for site in (2, 1)])
    X, _, groups = se.make_windows(table, None, "25s", by=["site", "machine"], as_frame=True)
    assert X.index.names == ["site", "machine", "time"]
    assert [key[:2] for key in X.index[::2]] == [(1, "fan"), (1, "pump"), (2, "fan"), (2, "pump")]
    assert groups.tolist() == [0, 0, 1, 1, 2, 2, 3, 3]


@pytest.mark.parametrize("size", [100, "1s"])
def test_one_missing_sample_is_a_hole(size):
    table = stamped(np.delete(np.arange(500) * 10, 150))
    assert milliseconds(windows(table, size)) == [0, 1510, 2510, 3510]


@pytest.mark.parametrize(
    ("stamps", "sfreq"),
    [
        (np.arange(2000) * 1000 // 256, 256),
        (np.arange(2001) * 5 // 2, 400),
        (np.arange(2000) / 12, 12000),
        (np.arange(2000) * 10 + np.random.default_rng(0).uniform(-1, 1, 2000), 100),
        (np.arange(2000) * 2000, 0.5),
    ],
    ids=["rounded", "coarsely rounded", "no whole nanoseconds", "jitter", "slow"],
)
def test_the_rate_is_found(stamps, sfreq):
    X = windows(stamped(stamps), pd.Timedelta(seconds=200 / sfreq))
    assert (len(X), X.attrs["sfreq"]) == (10, sfreq)


@pytest.mark.parametrize(
    ("index", "size", "name"),
    [
        (pd.timedelta_range(0, periods=300, freq="min"), "100min", "time"),
        (pd.period_range("2020-01-01", periods=300, freq="D"), "100D", "time"),
        (pd.Index(np.arange(300) / 7, name="depth"), 100, "depth"),
        (pd.Index(np.arange(300) * 5, name="Time"), 100, "Time"),
    ],
)
def test_other_time_stamps(index, size, name):
    X = windows(pd.Series(noise(300), index).drop(index[120]), size).loc[0]
    expected = index.to_timestamp() if isinstance(index, pd.PeriodIndex) else index
    assert (X.index.tolist(), X.index.name) == (expected[[0, 121]].tolist(), name)


def test_row_numbers_are_no_time_stamps():
    table = pd.DataFrame({"x": noise(300)}).sample(frac=1, random_state=0)
    assert windows(table, 100).loc[0].index.tolist() == [0, 100, 200]
    table.attrs["sfreq"] = 50
    assert windows(table, "2s").loc[0].index.tolist() == [0, 2, 4]


@pytest.mark.parametrize(
    ("stamps", "message"),
    [
        ([0, 10, 30, 20, 40], r"not sorted: .*00\.020000 comes after .*00\.030000"),
        ([0, 10, 10, 20, 30], r"00\.010000 is repeated in the recording"),
        ([0, 10, np.nan, 30], "sample 2 of the recording is missing"),
    ],
)
def test_disorder_is_named(stamps, message):
    with pytest.raises(ValueError, match=message):
        windows(stamped(stamps), 2)


@pytest.mark.parametrize(
    ("steps", "place"),
    [
        ([10] * 600 + [20] * 400, r"06\.020000"),
        ([10] * 600 + [12] * 400, r"06\.012000"),
        ([10] * 600 + [3, 7] + [10] * 400, r"06\.003000"),
        (np.random.default_rng(0).exponential(10, 1000), r"00\.0"),
        (np.random.default_rng(0).uniform(5, 15, 1000), r"00\.0"),
    ],
    ids=["halved", "slower", "an extra sample", "at random", "wandering"],
)
def test_an_irregular_rate_allows_no_duration(steps, place):
    with pytest.raises(ValueError, match=f"irregular, as at 2024-05-01 00:00:{place}"):
        windows(stamped(np.cumsum([0, *steps])), "1s")


def test_irregular_stamps_allow_samples_and_have_holes():
    steps = np.random.default_rng(0).exponential(10, 1000)
    steps[250] = 1000
    table = stamped(np.cumsum(steps))
    X = windows(table, 100)
    assert X.loc[0].index.equals(table.index[[0, 100, *range(250, 900, 100)]])
    assert X.attrs == {}


def test_samples_that_get_no_window_are_reported():
    with pytest.raises(ValueError, match=r"100% .* first hole ends at .*00\.510000"):
        windows(stamped(np.delete(np.arange(200) * 10, [50, 100, 150])), 100)
    with pytest.warns(UserWarning, match="1 of 2 recordings .* 'pump' has 577 samples"):
        assert len(windows(machines(), 600, by="machine")) == 1


@pytest.mark.parametrize(
    ("change", "by", "message"),
    [
        (lambda t: t, None, "'machine' holds text.* by='machine'"),
        (lambda t: t.drop(columns="machine"), None, "repeated.*`by`"),
        (lambda t: t.astype({"time": str}), "machine", "'time' holds text[^.]*. If .*to_datetime"),
        (lambda t: t, "unit", "by must name a column"),
        (lambda t: t.assign(ok=True), "machine", "'ok' holds True or False"),
        (lambda t: t.assign(kind=pd.Categorical(t.x > 0)), "machine", "'kind' holds labels"),
        (lambda t: t.assign(sent=t.time), "machine", "'time', 'sent'"),
        (lambda t: t.assign(machine=t.machine.mask(t.index == 7)), "machine", "missing in row 7"),
        (lambda t: t.rename(columns={"z": "x"}), "machine", "Several columns are named 'x'"),
        (lambda t: t[["time", "machine"]], "machine", "No column"),
        (lambda t: t[:0], "machine", "no rows"),
        (lambda t: t[::-1], "machine", "machine 'fan' are not sorted"),
    ],
)
def test_bad_tables(change, by, message):
    with pytest.raises(ValueError, match=message):
        windows(change(machines()), 100, by=by)


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("Unnamed: 0", np.random.default_rng(0).permutation(600)),
        ("clock", 1.7e9 + np.arange(600) / 100),
        ("cycle", np.arange(600) % 200),
        ("life_left", np.arange(600)[::-1]),
        ("unit", np.arange(600) // 100),
        ("taking_turns", np.arange(600) % 5),
        ("fault", noise(600) % 1 > 0.5),
    ],
)
def test_numbers_that_are_no_signal_are_named(name, values):
    table = pd.DataFrame({"x": noise(600), name: values * 1})
    with pytest.warns(se.SuspectEntropyWarning, match=f"1 of 2 columns .*'{name}'"):
        windows(table, 100)


def test_coarse_or_idle_signals_are_signals():
    idle = np.r_[np.zeros(5000), noise(1000)]
    table = pd.DataFrame({"counts": np.round(noise(6000)).astype("int16"), "idle": idle})
    table["nullable"] = pd.array([None, *table.counts[1:]], "Int64")
    assert_array_equal(se.make_windows(table, None, 6000)[0][0], table.astype(float).T)


@pytest.mark.parametrize(
    "ids",
    [
        np.tile([30, 10, 20], 20),
        np.tile([30, 10, 20], 20)[:-1],
        np.tile([30, 10, 10, 20], 15),
        np.repeat([30, 10, 20], 20),
        np.repeat([30, 10, 30, 20], 15),
        np.random.default_rng(0).choice([30, 10, 20], 60),
        np.full(60, 10),
    ],
)
@pytest.mark.parametrize(
    "kind",
    [
        np.asarray,
        lambda ids: ids / 4,
        pd.Categorical,
        lambda ids: [f"unit {i}" for i in ids],  # equal, but each an object of its own
        lambda ids: [{10: "a", 20: "b", 30: "c"}[i] for i in ids],
    ],
)
def test_each_id_gets_its_own_rows(ids, kind):
    table = pd.DataFrame({"unit": kind(ids), "x": noise(len(ids))})
    X, _, groups = se.make_windows(table, None, 2, 1, by="unit")
    expected = [(unit, x) for unit, own in table.groupby("unit", observed=True) for x in own.x[:-1]]
    assert list(zip(groups, X[:, 0, 0], strict=True)) == expected


@pytest.mark.parametrize("seed", range(20))
def test_rows_are_grouped_as_a_plain_loop_groups_them(seed):
    rng = np.random.default_rng(seed)
    count, distinct = rng.integers(1, 3000), rng.integers(2, 400)
    draws = rng.integers(distinct, size=(3, count))
    table = pd.DataFrame(
        {
            "sharing slots": (draws[0] - 200) * _SLOTS + draws[0] % 2,
            "unsigned": np.iinfo(np.uint64).max - (draws[1] % 5).astype(np.uint64),
            "text": np.array([f"unit {i}" for i in range(distinct)], object)[draws[2]],
            "flag": draws[2] % 3 == 0,
        }
    )[:: 1 + seed % 2]
    ids = [table[name] for name in rng.permutation(table.columns)[: 1 + seed % 3]]
    expected = {}
    for row, key in enumerate(zip(*ids, strict=True)):
        expected.setdefault(key, []).append(row)
    found = [(key, list(rows)) for key, rows in group_rows(ids, len(table))]
    assert found == sorted(expected.items())


@pytest.mark.parametrize("name", ["rpm", "shaft_speed", "MotorRPM", "Speed (1/min)", "tacho1"])
def test_a_speed_is_a_channel(name):
    table = pd.DataFrame({"x": noise(600), name: 1797})
    assert windows(table, 100).columns.tolist() == ["x", name]
    with pytest.warns(se.SuspectEntropyWarning, match="'attached' holds a few"):
        windows(table.rename(columns={name: "attached"}), 100)


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (["0,5", "-1,25", "3"], r"'x' holds text.*'0,5', in row 0.*decimal=\",\""),
        (
            ["m/s2", "0.5", "1.25"],
            r"'x' holds text.*'m/s2', in row 0.*row of units.*skiprows=\[1\]",
        ),
        (["0.5", "1.25", "ERR"], r"'x' holds text.*'ERR', in row 2.*na_values"),
        (["0.5", "1.25", "3"], "stored as text"),
        (["on", "off", "on"], r"by='x'.*'on', in row 0"),
    ],
)
def test_text_shows_its_first_bad_cell_and_its_cause(cells, message):
    with pytest.raises(ValueError, match=message):
        windows(pd.DataFrame({"z": noise(3), "x": cells}), 2)


def saved(change=str, **arguments):
    """The table of two machines, with labels, as a file that was changed and read back."""
    table = machines().assign(time=lambda t: t.time.dt.tz_convert(None), state="good")
    return pd.read_csv(io.StringIO(change(table.to_csv(index=False, **arguments))), index_col=0)


@pytest.mark.parametrize(
    "table",
    [
        lambda: saved(date_format="%d.%m.%Y %H:%M:%S.%f"),
        lambda: saved(date_format="%m/%d/%Y %I:%M:%S.%f %p"),
        lambda: saved(lambda text: text.replace("\n", "\r\n\r\n")),
    ],
)
def test_a_saved_table_gives_the_same_windows(table):
    expected = se.make_windows(machines(), None, "10s", by="machine")[0]
    np.testing.assert_allclose(se.make_windows(table(), "state", "10s", by="machine")[0], expected)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (lambda: saved(sep=";"), "sep=';'"),
        (lambda: pd.read_csv(io.StringIO("time;machine;x;state\n0;fan;0,5;ok")), "sep=';'"),
        (lambda: saved(sep="\t"), r"sep='\\t'"),
        (lambda: saved(decimal=","), "decimal commas"),
        (lambda: saved(lambda text: text.replace(",", ", ")), "' state' differs from it in case"),
        (lambda: saved(lambda text: "Pumps,,,,\n" + text), "title above its header"),
        (lambda: saved(lambda text: text.replace("\n", "\n,,g,g,\n", 1)), "row of units"),
        (lambda: saved(lambda text: text + ",,,,\n"), "missing in row 1227. Drop such rows"),
        (lambda: saved(lambda text: text + "Sum,fan,1,1,\n").reset_index(), "'Sum' in row 1227"),
    ],
)
def test_a_table_that_was_misread_names_the_cause(table, message):
    with pytest.raises(ValueError, match=message):
        se.make_windows(table(), "state", "10s", by="machine")


@pytest.mark.parametrize(("rows_each", "size"), [(1, "1s"), (2, "1s"), (3, 100)])
def test_ids_that_tell_nothing_apart_are_refused_at_once(rows_each, size):
    table = stamped(range(3000)).assign(serial=np.arange(3000) // rows_each)
    with pytest.raises(ValueError, match=rf"\['serial'\] divides .* into {3000 // rows_each:,}"):
        windows(table, size, by="serial")


def test_many_ids_are_refused_only_if_they_hold_no_window():
    in_turn = stamped(range(3000)).assign(serial=np.arange(3000) % 1500)
    with pytest.raises(ValueError, match=r"divides .* further apart than size"):
        windows(in_turn, "1s", by="serial")
    table = stamped(range(3000)).assign(serial=np.arange(3000) // 10)
    with pytest.raises(ValueError, match=r"divides .* fewer than size"):
        windows(table.reset_index(drop=True), "11ms", by="serial", sfreq=1000)
    with pytest.raises(ValueError, match="the rate of the table is unknown"):
        windows(table.reset_index(drop=True).assign(time=range(3000)), "1s", by="serial")
    for size, cut in [("10ms", "samples"), ("10.4ms", "samples"), ("1s", "clock")]:
        assert len(se.make_windows(table, None, size, by="serial", cut=cut)[0]) == 300


def test_ids_that_differ_only_in_case_or_spaces():
    table = stamped(range(20)).assign(machine=["fan 1"] * 10 + ["Fan 1 "] * 10)
    with pytest.warns(se.SuspectEntropyWarning, match=r"ids \['Fan 1 ', 'fan 1'\] differ only"):
        assert len(windows(table, 10, by="machine")) == 2


def test_an_id_from_an_array_of_text_is_named_plainly():
    table = stamped(range(10)).assign(machine=np.array([np.str_("fan")] * 10, object))
    with pytest.raises(ValueError, match="Machine 'fan' has 10 samples"):
        windows(table, 20, by="machine")


def test_a_typographic_minus_is_not_blanked():
    table = pd.DataFrame({"x": ["1.5", "\N{MINUS SIGN}2.5", *["3"] * 200]})
    with pytest.raises(ValueError, match="typographic"):
        se.make_windows(table, None, 100)
