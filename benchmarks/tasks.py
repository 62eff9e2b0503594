"""The classification tasks: eleven real ones if there is a folder of them, else a simulated one."""

from typing import NamedTuple

import numpy as np
from sklearn.model_selection import PredefinedSplit, StratifiedKFold

import skentropy as se
from skentropy.datasets import make_bearing_faults

from .signals import load

FOLDS = StratifiedKFold(5, shuffle=True, random_state=0)

# Files under tasks/, whose own folds keep each person or machine setting on one side.
FILES = {
    "siena": "Siena EEG, seizure or not",
    "adhd": "EEG, ADHD or control",
    "af_ecg": "ECG, three rhythms",
    "rr_chf": "Heart beats, heart failure or not",
    "myo_emg": "EMG, seven gestures",
    "cwru_2ch": "CWRU, three faults, one size left out",
    "hit_mfs": "HIT bearings, one speed left out",
    "hydraulic_pump": "Hydraulic pump, three leaks",
}
NAMES = ["seizure", "five sets", "bearing", *FILES]


class ListedFolds(NamedTuple):
    """A splitter for the given pairs of training and test rows."""

    folds: list[tuple[np.ndarray, np.ndarray]]

    def split(self, X=None, y=None, groups=None):
        return iter(self.folds)

    def get_n_splits(self, X=None, y=None, groups=None):
        return len(self.folds)


class Task(NamedTuple):
    name: str
    X: np.ndarray
    y: np.ndarray
    cv: StratifiedKFold | PredefinedSplit | ListedFolds


def real_task(options, name):
    """One of NAMES."""
    if name in FILES:
        file = load(options, f"tasks/{name}")
        X = file["X"].astype(float) * file["scale"]
        return Task(FILES[name], X, file["y"], PredefinedSplit(file["fold"]))
    if name == "bearing":
        cwru = load(options, "cwru_de")
        faulty = cwru["y"] != "normal"
        records = cwru["X"][faulty, : 30 * 2048] * cwru["scale"][faulty, np.newaxis]
        X, y, record = se.make_windows(records, cwru["y"][faulty], 2048)
        by_load = PredefinedSplit(cwru["load"][faulty][record])
        return Task("CWRU, nine faults, one load left out", X, y, by_load)
    bonn = load(options, "bonn")
    if name == "seizure":
        return Task("Bonn EEG, seizure or not", bonn["X"].astype(float), bonn["y"] == "S", FOLDS)
    return Task("Bonn EEG, five sets", bonn["X"].astype(float), bonn["y"], FOLDS)


def tasks(options, names=NAMES):
    """The named tasks, each loaded when its turn comes."""
    if options.data is None:
        signals = make_bearing_faults(40 if options.quick else 400, random_state=0)
        yield Task("Simulated bearing faults", *signals, FOLDS)
    else:
        yield from (real_task(options, name) for name in names[: 1 if options.quick else None])


def with_a_rare_class(task):
    """In each fold another class, in turn, keeps a random tenth of its training rows."""
    rng, classes, folds = np.random.default_rng(0), np.unique(task.y), []
    for number, (train, test) in enumerate(task.cv.split(task.X, task.y)):
        rows = rng.permutation(train[task.y[train] == classes[number % len(classes)]])
        folds.append((np.setdiff1d(train, rows[max(len(rows) // 10, 1) :]), test))
    return task._replace(cv=ListedFolds(folds))
