"""Classification beside other features, and what `EntropySelector` and `Cached` save."""

import warnings
from functools import partial

import numpy as np
from sklearn.model_selection import GridSearchCV, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

import skentropy as se
from skentropy._engine.store import STORE
from skentropy.plot import plot_multiscale

from . import baselines, contest
from .output import duration, new_figure, ratio, write_figure, write_table
from .scoring import BANK, balanced_score, bank, ridge, write_scores
from .tasks import NAMES, tasks
from .timing import take_turns

STARTER, SELECTOR = "`make_entropy_features()`", "Its best 30 columns"


def selector_score(task):
    best = se.EntropySelector(se.Cached(se.EntropyBank()), 30, random_state=0)
    return balanced_score(task, SVC(C=10), features=best)


def _score_of_starter(task, model):
    with warnings.catch_warnings():  # its fitted r and ten scales do not suit every task
        warnings.simplefilter("ignore", se.SuspectEntropyWarning)
        warnings.simplefilter("ignore", se.UndefinedEntropyWarning)
        return balanced_score(task, model, features=se.Cached(se.make_entropy_features()))


def columns(options):
    """What the bank's log band powers and its waveform entropies score, each without the other."""
    by_task, shares = {}, []
    for task in tasks(options):
        fitted = se.EntropyBank().fit(task.X)
        values, measure = fitted.transform(task.X), se.describe_features(fitted)["measure"]
        is_power = measure.isin(["diffen", "reldiffen"]).to_numpy()
        is_waveform = ~is_power & (measure != "logmi").to_numpy()
        by_task[task.name] = {
            BANK: balanced_score(task, ridge(), values),
            "Its power columns": balanced_score(task, ridge(), values[:, is_power]),
            "Its waveform entropies": balanced_score(task, ridge(), values[:, is_waveform]),
            STARTER: _score_of_starter(task, ridge()),
        }
        shares.append(is_power.mean())
    note = (
        f"The power columns are {min(shares):.0%} to {max(shares):.0%} of a task's columns, and "
        f"{np.mean(shares):.0%} on average."
    )
    write_scores(options, "accuracy_columns", by_task, note)


def svc(options):
    by_task = {
        task.name: {
            BANK: balanced_score(task, SVC(C=10), bank(task.X)),
            SELECTOR: selector_score(task),
            "Band powers": balanced_score(task, SVC(C=10), baselines.band_powers(task.X)),
            STARTER: _score_of_starter(task, SVC(C=10)),
        }
        for task in tasks(options)
    }
    write_scores(options, "accuracy_svc", by_task, "With `SVC(C=10)`.")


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
    "scores": contest.scores,
    "times": contest.times,
    "feature_times": contest.feature_times,
    "columns": columns,
    "svc": svc,
    "prediction": prediction,
    "small_sets": small_sets,
    "curves": curves,
    "cached": cached,
}
