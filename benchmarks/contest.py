"""`EntropyClassifier` and the bank beside other methods: their scores, and their times."""

from collections import Counter
from functools import partial

import numpy as np
from sklearn.base import clone
from sklearn.ensemble import ExtraTreesClassifier
from sklearn.metrics import balanced_accuracy_score, log_loss
from sklearn.model_selection import cross_val_predict
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.class_weight import compute_sample_weight

import skentropy as se

from . import baselines
from .output import duration, figure, write_table
from .scoring import BANK, balanced_score, bank, ridge, write_scores
from .tasks import tasks, with_a_rare_class
from .timing import seconds

CLASSIFIER = "`EntropyClassifier`"
FEATURES = {BANK: bank, **baselines.INSTALLED}
_LEAST_PROBABILITY = 0.001  # or a single row without any tree's vote would decide the log loss


def accuracy_and_loss(task, model, values=None):
    """The balanced accuracy and the class-balanced log loss, as means over the folds."""
    X, found = task.X if values is None else values, []
    for train, test in task.cv.split(X, task.y):
        fitted, y = clone(model).fit(X[train], task.y[train]), task.y[test]
        chances = fitted.predict_proba(X[test]).clip(_LEAST_PROBABILITY)
        chances /= chances.sum(axis=1, keepdims=True)
        weights = compute_sample_weight("balanced", y)
        loss = log_loss(y, chances, sample_weight=weights, labels=fitted.classes_)
        found.append((balanced_accuracy_score(y, fitted.classes_[chances.argmax(axis=1)]), loss))
    return np.mean(found, axis=0)


def of_classifier(task, seed=0):
    return accuracy_and_loss(task, se.EntropyClassifier(random_state=seed))


def of_trees(task, values, seed=0):
    trees = ExtraTreesClassifier(200, class_weight="balanced", random_state=seed)
    return accuracy_and_loss(task, trees, values)


def scores(options):
    """Features that need no labels are computed once for all folds."""
    seeds = range(1 if options.quick else 3)
    usual, rare, losses, by_seed = {}, {}, {}, []
    for task in tasks(options):
        cut = with_a_rare_class(task)
        accuracies, own_losses = np.transpose([of_classifier(task, seed) for seed in seeds])
        by_seed.append(accuracies)
        usual[task.name] = {CLASSIFIER: accuracies.mean()}
        rare[task.name] = {CLASSIFIER: of_classifier(cut)[0]}
        for name, compute in FEATURES.items():
            values = compute(task.X)
            usual[task.name][name] = balanced_score(task, ridge(), values)
            rare[task.name][name] = balanced_score(cut, ridge(), values)
        values = bank(task.X)
        rare[task.name][f"{BANK}, no class weights"] = balanced_score(cut, ridge(None), values)
        of_its_trees = np.mean([of_trees(task, values, seed)[1] for seed in seeds])
        losses[task.name] = {CLASSIFIER: own_losses.mean(), "Extra trees alone": of_its_trees}
    means = ", ".join(f"{mean:.3f}" for mean in np.mean(by_seed, axis=0))
    note = f"The classifier's mean for each seed: {means}.{baselines.MISSING}"
    write_scores(options, "accuracy_scores", usual, note)
    write_scores(options, "accuracy_rare", rare, "One seed.")
    write_scores(options, "accuracy_log_loss", losses, "Lower is better.", "Log loss", np.less)


def times(options):
    """What a user waits for: each model is fitted from the signals in every fold."""
    models = {
        CLASSIFIER: se.EntropyClassifier(random_state=0),
        f"{BANK} and ridge": make_pipeline(se.EntropyBank(), StandardScaler(), ridge()),
    }
    if "MiniRocket" in baselines.INSTALLED:
        rocket = baselines.rocket("MiniRocket")
        models["MiniRocket and ridge"] = make_pipeline(rocket, StandardScaler(), ridge())
    spent = Counter()
    for task in tasks(options):
        few = np.unique(task.y, return_index=True)[1]
        for name, model in models.items():
            clone(model).fit(task.X[few], task.y[few]).predict(task.X[few])  # imports and compiles
            spent[name] += seconds(partial(cross_val_predict, model, task.X, task.y, cv=task.cv))[0]
    header = ["Model", "Time to fit and predict all folds of all tasks", "Beside the classifier's"]
    _write_times(options, "accuracy_model_time", header, spent)


def feature_times(options):
    """On every fifth row, since MultiRocket takes minutes for all of them."""
    spent = Counter()
    for task in tasks(options):
        for name, compute in FEATURES.items():
            compute(task.X[:2])  # imports and compiles
            spent[name] += seconds(partial(compute, task.X[::5].copy()))[0]
    header = ["Features", "Time to fit and transform a fifth of the rows", "Beside the bank's"]
    _write_times(options, "accuracy_time", header, spent)


def _write_times(options, name, header, spent):
    first = next(iter(spent.values()))
    rows = [[label, duration(own), figure(own / first)] for label, own in spent.items()]
    write_table(options, name, header, rows, "One run.")
