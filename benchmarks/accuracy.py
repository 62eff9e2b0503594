"""Classification beside other features, and what `EntropySelector` and `Cached` save."""

import warnings
from functools import partial

import numpy as np
from sklearn.linear_model import RidgeClassifierCV
from sklearn.model_selection import GridSearchCV, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

import skentropy as se
from skentropy._engine.store import STORE
from skentropy.plot import plot_multiscale

from . import baselines
from .output import duration, figure, new_figure, ratio, write_figure, write_table
from .tasks import NAMES, tasks
from .timing import seconds, take_turns

BANK, STARTER, SELECTOR = "`EntropyBank`", "`make_entropy_features()`", "Its best 30 columns"
RIDGE = RidgeClassifierCV(alphas=np.logspace(-3, 3, 10))


def balanced_score(task, model, values=None, features="passthrough"):
    """The mean over folds, for `values` that are computed already or `features` that learn."""
    pipeline = make_pipeline(features, StandardScaler(), model)
    X = task.X if values is None else np.asarray(values, float)
    settings = {"cv": task.cv, "scoring": "balanced_accuracy", "error_score": "raise"}
    return cross_val_score(pipeline, X, task.y, **settings).mean()


def bank(X):
    return se.EntropyBank().fit_transform(X)


def selector_score(task):
    best = se.EntropySelector(se.Cached(se.EntropyBank()), 30, random_state=0)
    return balanced_score(task, SVC(C=10), features=best)


def _score_of_starter(task, model):
    with warnings.catch_warnings():  # its fitted r and ten scales do not suit every task
        warnings.simplefilter("ignore", se.SuspectEntropyWarning)
        warnings.simplefilter("ignore", se.UndefinedEntropyWarning)
        return balanced_score(task, model, features=se.Cached(se.make_entropy_features()))


def scores(options):
    """Features that need no labels are computed once for all folds."""
    contestants = {BANK: bank, **baselines.INSTALLED}
    by_ridge, by_svc, times = {}, {}, {}
    for task in tasks(options):
        values, times[task.name] = {}, {}
        for name, compute in contestants.items():
            compute(task.X[:2])  # imports and compiles
            times[task.name][name], values[name] = seconds(partial(compute, task.X))
        by_ridge[task.name] = {
            **{name: balanced_score(task, RIDGE, own) for name, own in values.items()},
            STARTER: _score_of_starter(task, RIDGE),
        }
        by_svc[task.name] = {
            BANK: balanced_score(task, SVC(C=10), values[BANK]),
            SELECTOR: selector_score(task),
            "Band powers": balanced_score(task, SVC(C=10), values["Band powers"]),
            STARTER: _score_of_starter(task, SVC(C=10)),
        }
    missing = "".join(f" {name} is not installed." for name in baselines.MISSING)
    _write_scores(options, "accuracy_ridge", by_ridge, f"With a ridge classifier.{missing}")
    _write_scores(options, "accuracy_svc", by_svc, "With `SVC(C=10)`.")
    _write_times(options, times)


def _columns(by_task):
    """The names of the contestants, and an array with a column for each."""
    rows = list(by_task.values())
    return list(rows[0]), np.array([list(row.values()) for row in rows])


def _write_scores(options, name, by_task, note):
    names, found = _columns(by_task)
    labelled = zip([*by_task, "**Mean**"], [*found, found.mean(axis=0)], strict=True)
    rows = [[label, *(f"{score:.3f}" for score in own)] for label, own in labelled]
    ahead = (found[:, :1].round(3) > found[:, 1:].round(3)).sum(axis=0)
    rows.append(["Tasks on which the bank is ahead", "", *ahead])
    write_table(options, name, ["Balanced accuracy", *names], rows, note)


def _write_times(options, by_task):
    names, spent = _columns(by_task)
    total = spent.sum(axis=0)
    rows = [
        [name, duration(own), figure(own / total[0])]
        for name, own in zip(names, total, strict=True)
    ]
    header = ["Features", "Time to fit and transform all tasks", "Beside the bank's"]
    write_table(options, "accuracy_time", header, rows, "One run.")


def prediction(options):
    """What the selector saves once it is fitted."""
    rows = []
    for task in tasks(options, ["siena", "bearing"]):
        best = se.EntropySelector(random_state=0).fit(task.X, task.y)
        calls = {"all": best.features_.transform, "best": best.transform}
        calls = {name: partial(call, task.X) for name, call in calls.items()}
        times, found = take_turns(calls, 1 if options.quick else 3)
        if not np.array_equal(found["all"][:, best.get_support()], found["best"]):
            raise SystemExit(f"EntropySelector changed the values of {task.name}")
        both = [duration(np.median(own) / len(task.X)) for own in times.values()]
        rows.append(
            [task.name, f"{len(best.scores_):,}", *both, ratio(times["all"] / times["best"])]
        )
    header = ["Task", "Columns", f"{BANK}, per row", SELECTOR, "Ratio (range)"]
    write_table(options, "prediction", header, rows, "The values are identical.")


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


def small_sets(options):
    rows = [
        [t.name, f"{search_score(t):.3f}", f"{starter_score(t):.3f}"]
        for t in tasks(options, NAMES[:3])
    ]
    header = ["Task", "`MultiscaleEntropy`, better `r_mode`", "`make_entropy_features()`"]
    write_table(options, "accuracy", header, rows)


def cached(options):
    task = next(tasks(options))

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
    write_table(options, "cached", header, rows, f"{task.name}; identical scores.")


def curves(options):
    task = next(tasks(options))
    labels = np.where(task.y, "seizure", "other") if options.data else task.y
    source = "Bonn EEG (Andrzejak et al. 2001)" if options.data else task.name
    drawing, panels = new_figure(1, 2, figsize=(9, 3.4), sharey=True)
    for panel, r_mode in zip(panels, ("relative", "fitted"), strict=True):
        plot_multiscale(se.MultiscaleEntropy(r_mode=r_mode), task.X, labels, ax=panel)
        panel.set_title(f'r_mode="{r_mode}"')
    drawing.suptitle(source)
    write_figure(options, "multiscale_curves", drawing)


PARTS = {
    "scores": scores,
    "prediction": prediction,
    "small_sets": small_sets,
    "curves": curves,
    "cached": cached,
}
