"""The labels of windows: the rules, the annotations that count, and what is warned of."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from sklearn.utils.multiclass import type_of_target

import skentropy as se

from .catalog import noise
from .recordings import machines, make_raw

pytestmark = pytest.mark.filterwarnings("error::skentropy.SuspectEntropyWarning")


def labels(y, size, step=None, **arguments):
    return se.make_windows([noise(len(y))], [y], size, step, **arguments)[1].tolist()


def annotated(marks, **arguments):
    return se.make_windows(make_raw(0, marks), "annotations", "4s", **arguments)[1].tolist()


@pytest.mark.parametrize("seed", range(10))
def test_rules_equal_a_plain_loop(seed):
    rng = np.random.default_rng(seed)
    y = np.repeat(rng.choice([0, 0, 1, 2], 30), rng.integers(1, 12, 30))
    size, step = int(rng.integers(2, 12)), int(rng.integers(1, 9))
    windows = [y[a : a + size].tolist() for a in range(0, y.size - size + 1, step)]
    assert labels(y, size, step, label="last") == [own[-1] for own in windows]
    assert labels(y, size, step, label="center") == [own[size // 2] for own in windows]
    assert_allclose(labels(y, size, step, label="mean"), np.mean(windows, axis=1))
    assert labels(y > 0, size, step, label="any") == [any(own) for own in windows]
    for found, own in zip(labels(y, size, step, label="any"), windows, strict=True):
        assert own.count(found) == (max(own.count(1), own.count(2)) or size)
        assert bool(found) == any(own)


def test_only_events_are_classes():
    marks = [(3.9, 12.1, "seizure"), (8, 4, "nurse enters"), (17, 0, "spike")]
    assert annotated(marks) == ["none", "seizure", "nurse enters", "seizure", "none"]
    assert annotated(marks, events="seizure") == ["none", *["seizure"] * 3, "none"]
    assert annotated(marks, events=["seizure", "spike"], label="any") == [*["seizure"] * 4, "spike"]


def test_any_sees_an_event_that_is_shorter_than_a_resampled_sample():
    y = np.arange(3000) == 1503
    assert labels(y, "1s", sfreq=1000, resample=20, label="any") == [False, True, False]


def test_events_that_are_misspelt_are_named():
    with pytest.warns(se.SuspectEntropyWarning, match=r"called 'siezure'.*\['seizure'\]"):
        annotated([(4, 4, "seizure")], events=["siezure"])
    with pytest.warns(se.SuspectEntropyWarning, match=r"\['Seizure '\] label nothing"):
        annotated([(4, 4, "seizure"), (12, 4, "Seizure ")], events=["seizure"])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"label": "any"}, "must know the background"),
        ({"label": "mean"}, "needs labels that are numbers, but one is 'rest'"),
        ({"events": ["task"]}, 'y must be "annotations"'),
    ],
)
def test_rules_that_do_not_suit_the_labels(arguments, message):
    with pytest.raises(ValueError, match=message):
        labels(np.repeat(["rest", "task"], 20), 10, **arguments)


@pytest.mark.parametrize("events", [[], [1], 3])
def test_bad_events(events):
    with pytest.raises(ValueError, match="events must be"):
        annotated([(4, 4, "seizure")], events=events)


@pytest.mark.parametrize(("n_stages", "size"), [(120, "30s"), (120, "10s"), (4, "15min")])
def test_a_hypnogram_is_not_taken_for_outputs_in_silence(n_stages, size):
    x, stages = noise(36_000), np.arange(n_stages) % 4
    with pytest.warns(se.SuspectEntropyWarning, match=r"gets all of them.*numpy\.repeat"):
        se.make_windows([x], [stages], size, sfreq=10)
    with pytest.raises(ValueError, match=r"numpy\.repeat"):
        se.make_windows([x, x[:18_000]], [stages, stages[: n_stages // 2]], size, sfreq=10)


def test_a_class_without_a_window_is_named():
    trials = [(1, 4, "left"), (10, 4.5, "right"), (15, 0.1, "BAD")]
    with pytest.warns(
        se.SuspectEntropyWarning, match="label 'left' or 'right'. Lower size or step"
    ):
        annotated(trials, label="pure")
    assert {"left", "right"} < set(annotated(trials, label="pure", step="1s"))
    with pytest.warns(se.SuspectEntropyWarning, match='No window has the label 1.*"any"'):
        labels(np.repeat([0, 1, 0], [140, 20, 140]), 100)


def test_a_continuous_target_is_not_put_to_a_vote_in_silence():
    ramp = np.r_[0, 0, np.linspace(5, 10, 198)]
    with pytest.warns(se.SuspectEntropyWarning, match='continuous target.*"mean"'):
        assert labels(ramp, 100)[0] == 0
    assert labels(ramp, 100, label="last") == [ramp[99], 10]
    loads = np.linspace(0.5, 9.5, 40)
    assert labels(np.repeat(loads, 50), 50) == loads.tolist()


def test_labels_in_a_series_follow_their_rows():
    shuffled = machines().sample(frac=1, random_state=0)
    table, late = shuffled.sort_values("time"), shuffled.time > shuffled.time[700]

    def found(table, y):
        return se.make_windows(table, y, "20s", by="machine")[1].tolist()

    expected = found(table.assign(late=late), "late")
    assert found(table, late) == expected == [False, False, True, False, True]
    fan = table.x[table.machine == "fan"].set_axis(table.time[table.machine == "fan"])
    y = pd.Series(np.arange(650) // 220, fan.index)[::-1]
    assert se.make_windows([fan], [y], 200)[1].tolist() == [0, 1, 2]
    with pytest.warns(se.SuspectEntropyWarning, match="matched to the table by its index"):
        assert (
            found(shuffled.reset_index(drop=True).sort_values("time"), late.reset_index(drop=True))
            == expected
        )
    with pytest.warns(se.SuspectEntropyWarning, match="taken by position"):
        found(table.set_index("time"), late.set_axis(shuffled.time))


@pytest.mark.parametrize(
    ("other", "message"),
    [
        ("Worn ", r"\['worn', 'Worn '\] differ only in case or spaces"),
        (" ", "1 of 2 windows have an empty or missing label"),
        (None, "1 of 2 windows have an empty or missing label"),
    ],
)
def test_sloppy_labels_are_named(other, message):
    with pytest.warns(se.SuspectEntropyWarning, match=message):
        labels(np.repeat(["worn", other], 50), 50)
    with pytest.warns(se.SuspectEntropyWarning, match=message):
        se.make_windows(noise(2, 50), ["worn", other], 50)


@pytest.mark.parametrize("kind", ["Int64", "boolean", "Float64", "string", "category"])
def test_nullable_labels_suit_scikit_learn(kind):
    table = pd.DataFrame({"x": noise(200), "y": pd.Series(np.arange(200) // 100).astype(kind)})
    by_record = table.y[[0, 100]]
    for records, y in [(table, "y"), (table.x, table.y), (noise(2, 100), by_record)]:
        assert type_of_target(se.make_windows(records, y, 50)[1]) == "binary"


@pytest.mark.parametrize(
    "y", [[{"a"}, {"a", "b"}], np.float16([1, 2]), [b"a", b"b"], np.array([1, 2], "M8[D]")]
)
def test_labels_of_any_type_pass_the_checks(y):
    assert se.make_windows(noise(2, 50), y, 50)[1].tolist() == np.asarray(y).tolist()


def test_nullable_outputs():
    y = pd.DataFrame({"a": [0, 1], "b": [1, 0]}, dtype="Int64")
    assert type_of_target(se.make_windows(noise(2, 50), y, 50)[1]) == "multilabel-indicator"
