"""The scores that the manual reports, on the real recordings."""

from types import SimpleNamespace

import numpy as np
import pytest
from sklearn.svm import SVC

from benchmarks import accuracy, contest, tasks
from benchmarks.scoring import balanced_score, bank, ridge

pytestmark = pytest.mark.slow


@pytest.fixture
def options(data_folder):
    return SimpleNamespace(data=data_folder, quick=False)


def bank_score(task):
    return balanced_score(task, SVC(C=10), bank(task.X))


@pytest.mark.filterwarnings("error::skentropy.SuspectEntropyWarning")
@pytest.mark.parametrize(
    ("score", "task", "floor"),
    [
        (accuracy.search_score, "seizure", 0.95),
        (accuracy.search_score, "bearing", 0.90),
        (accuracy.starter_score, "seizure", 0.985),
        (accuracy.starter_score, "five sets", 0.85),
        (accuracy.starter_score, "bearing", 0.95),
        (bank_score, "five sets", 0.92),
        (bank_score, "bearing", 0.99),
    ],
)
def test_score(options, score, task, floor):
    assert score(tasks.real_task(options, task)) >= floor


def test_the_mean_over_all_tasks(options):
    """An undefined value would fail this too, with its warning."""
    found = [
        (
            balanced_score(task, ridge(None), bank(task.X)),
            accuracy.selector_score(task),
        )
        for task in tasks.tasks(options)
    ]
    of_bank, of_selector = np.mean(found, axis=0)
    assert of_bank >= 0.825
    assert of_selector >= 0.805


def test_the_classifier_over_all_tasks(options):
    """With one seed, beside the bank with a plain ridge classifier, and beside trees alone."""
    scores, losses = [], []
    for task in tasks.tasks(options):
        values, (score, loss) = bank(task.X), contest.of_classifier(task)
        assert score >= balanced_score(task, ridge(None), values) - 0.04, task.name
        scores.append(score)
        losses.append((loss, contest.of_trees(task, values)[1]))
    assert np.mean(scores) >= 0.845
    of_classifier, of_trees = np.mean(losses, axis=0)
    assert of_classifier <= of_trees


@pytest.mark.parametrize("name", ["five sets", "rr_chf"])
def test_the_classifier_with_a_rare_class(options, name):
    task = tasks.with_a_rare_class(tasks.real_task(options, name))
    assert contest.of_classifier(task)[0] > balanced_score(task, ridge(None), bank(task.X))
