"""Classification of the real recordings, and what `Cached` saves in a search."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np
from sklearn.model_selection import GridSearchCV, LeaveOneGroupOut, StratifiedKFold, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

import skentropy as se
from skentropy._engine.store import STORE
from skentropy.datasets import make_bearing_faults
from skentropy.plot import plot_multiscale

from .output import duration, machine, new_figure, ratio, write_figure, write_table
from .signals import load
from .timing import take_turns

FOLDS = StratifiedKFold(5, shuffle=True, random_state=0)


class Task(NamedTuple):
    name: str
    X: np.ndarray
    y: np.ndarray
    cv: Any


def real_tasks(options):
    bonn, cwru = load(options, "bonn"), load(options, "cwru_de")
    faulty = cwru["y"] != "normal"
    records = cwru["X"][faulty, : 30 * 2048] * cwru["scale"][faulty, np.newaxis]
    X, y, record = se.make_windows(records, cwru["y"][faulty], 2048)
    by_load = list(LeaveOneGroupOut().split(X, y, cwru["load"][faulty][record]))
    return {
        "seizure": Task("Bonn, seizure against the rest", bonn["X"], bonn["y"] == "S", FOLDS),
        "five sets": Task("Bonn, five sets", bonn["X"], bonn["y"], FOLDS),
        "bearing": Task("CWRU, nine faults, one load left out", X, y, by_load),
    }


def tasks(options):
    if options.data:
        return list(real_tasks(options).values())
    signals = make_bearing_faults(40 if options.quick else 400, random_state=0)
    return [Task("Simulated bearing faults", *signals, FOLDS)]


def classifier(features):
    return make_pipeline(features, StandardScaler(), SVC(C=10))


def search_score(task):
    grid = {"multiscaleentropy__r_mode": ["relative", "fitted"]}
    search = GridSearchCV(
        classifier(se.MultiscaleEntropy(scales=10)), grid, cv=task.cv, refit=False
    )
    return search.fit(task.X, task.y).best_score_


def starter_score(task):
    model = classifier(se.Cached(se.make_entropy_features()))
    return cross_val_score(model, task.X, task.y, cv=task.cv).mean()


def scores(options):
    rows = [[t.name, f"{search_score(t):.3f}", f"{starter_score(t):.3f}"] for t in tasks(options)]
    header = ["Task", "`MultiscaleEntropy`, better `r_mode`", "`make_entropy_features()`"]
    write_table(options, "accuracy", header, rows)


def cached(options):
    task = tasks(options)[0]

    def search(features):
        STORE.clear()
        fitted = GridSearchCV(classifier(features), {"svc__C": [0.1, 1, 10, 100]}, cv=task.cv)
        return fitted.fit(task.X, task.y).cv_results_["mean_test_score"].tolist()

    rows = []
    for name, measure in (
        ("sample", se.SampEnTransformer()),
        ("dispersion", se.DispEnTransformer()),
    ):
        features = se.Multiscale(measure, scheme="refined_composite")
        calls = {"plain": partial(search, features), "cached": partial(search, se.Cached(features))}
        times, found = take_turns(calls, 1 if options.quick else 3)
        if found["plain"] != found["cached"]:
            raise SystemExit(f"Cached changed the scores: {found}")
        both = [duration(np.median(own)) for own in times.values()]
        label = f"Refined composite {name} entropy"
        rows.append([label, *both, ratio(times["plain"] / times["cached"])])
    header = ["Features", "Plain", "With `Cached`", "Ratio (range)"]
    write_table(options, "cached", header, rows, f"{task.name}; identical scores. {machine()}")


def curves(options):
    task = tasks(options)[0]
    labels = np.where(task.y, "seizure", "other") if options.data else task.y
    source = "Bonn EEG (Andrzejak et al. 2001)" if options.data else task.name
    drawing, panels = new_figure(1, 2, figsize=(9, 3.4), sharey=True)
    for panel, r_mode in zip(panels, ("relative", "fitted"), strict=True):
        plot_multiscale(se.MultiscaleEntropy(r_mode=r_mode), task.X, labels, ax=panel)
        panel.set_title(f'r_mode="{r_mode}"')
    drawing.suptitle(source)
    write_figure(options, "multiscale_curves", drawing)


PARTS = {"scores": scores, "curves": curves, "cached": cached}
