"""Scores over the folds of a task, and tables with a row for each task."""

import numpy as np
from sklearn.linear_model import RidgeClassifierCV
from sklearn.model_selection import cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import skentropy as se

from .output import write_table

BANK = "`EntropyBank`"


def bank(X):
    return se.EntropyBank().fit_transform(X)


def ridge(class_weight="balanced"):
    return RidgeClassifierCV(alphas=np.logspace(-3, 3, 10), class_weight=class_weight)


def balanced_score(task, model, values=None, features="passthrough"):
    """The mean over folds, for `values` that are computed already or `features` that learn."""
    pipeline = make_pipeline(features, StandardScaler(), model)
    X = task.X if values is None else np.asarray(values, float)
    settings = {"cv": task.cv, "scoring": "balanced_accuracy", "error_score": "raise"}
    return cross_val_score(pipeline, X, task.y, **settings).mean()


def write_scores(options, name, by_task, note, what="Balanced accuracy", better=np.greater):
    """`by_task` holds a dict of each contestant's score for each task."""
    names = list(next(iter(by_task.values())))
    found = np.array([list(row.values()) for row in by_task.values()])
    labelled = zip([*by_task, "**Mean**"], [*found, found.mean(axis=0)], strict=True)
    rows = [[label, *(f"{score:.3f}" for score in own)] for label, own in labelled]
    ahead = better(found[:, :1].round(3), found[:, 1:].round(3)).sum(axis=0)
    rows.append([f"Tasks on which {names[0]} is ahead", "", *ahead])
    write_table(options, name, [what, *names], rows, note)
