"""The labels of windows: the rules, the annotations that count, and what is warned of."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import skentropy as se

from .catalog import noise
from .recordings import make_raw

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
