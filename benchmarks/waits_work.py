"""The work that `waits` times. As a program, it answers each line of input with a time."""

import importlib
import itertools
import json
import sys
import time
import warnings
from functools import cache, partial
from pathlib import Path
from types import SimpleNamespace

import numpy as np
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import skentropy as se
from skentropy._engine.store import STORE

from . import signals

LIVE_BATCH = 32
SAMPLE_ROWS = [(n, kind) for kind in ("integers", "floats") for n in (256, 512, 1024, 2048)]
BANK_ROWS = {
    "rows of 256": (256,),
    "rows of 1,024": (1024,),
    "rows of 4,097": (4097,),
    "17 channels of 625": (17, 625),
}
# For each, the module and the label of a row of the speed benchmark.
PEER_ROWS = {
    "`FrequencyBands` of permutation entropy": ("frequencies", "Permutation entropy in five bands"),
    "Wavelet entropy": ("frequencies", "Wavelet entropy"),
    "Gaussian mutual information, 64 channels": ("channels", "Gaussian mutual information"),
}
_SEEDS = itertools.count()  # a new one for each search, so that it inherits no ranking
AT_LEAST = 0.15  # seconds, for which quick work is repeated

options = SimpleNamespace()


def eeg(samples, *shape):
    """Rows of a shape, with about so many samples in all."""
    size = np.prod(shape)
    rows = max(samples // (10 if options.quick else 1) // size, 2)
    return signals.bonn(options).values.ravel()[: rows * size].reshape(rows, *shape)


def transforming(transformer, X):
    return partial(transformer.fit(X).transform, X)


def first(name):
    X = np.random.default_rng(0).standard_normal((4, 4, 1024))
    if name == "sample":
        return partial(se.sample_entropy, X[0, 0])
    return partial(se.EntropyBank().fit_transform, X)


def live(windows):
    X = np.resize(signals.bonn(options).values, (windows, 17, 625))
    return transforming(se.EntropyBank(sfreq=125), X)


def search(values, is_seeded):
    X = eeg(120 * 4 * 512, 4, 512) if not options.quick else eeg(300 * 256, 256)
    y = np.arange(len(X)) * 2 // len(X)
    model = make_pipeline(
        se.EntropySelector(se.Cached(se.EntropyBank())), StandardScaler(), LogisticRegression()
    )
    grid = {
        "entropyselector__n_features": [20, 10, 5][:values],
        "logisticregression__C": [1, 0.1, 10][:values],
    }

    def run():
        STORE.clear()
        model.set_params(entropyselector__random_state=next(_SEEDS) if is_seeded else None)
        GridSearchCV(model, grid, cv=3, refit=False, error_score="raise").fit(X, y)

    return run


def sample(length, kind):
    X = eeg(1_000_000, length)
    if kind == "floats":  # no two samples are equal
        X = X + np.random.default_rng(0).uniform(-0.5, 0.5, X.shape)
    return transforming(se.SampEnTransformer(), X)


def bank(shape):
    return transforming(se.EntropyBank(), eeg(500_000, *BANK_ROWS[shape]))


def raced(label):
    module, own = PEER_ROWS[label]
    rows = importlib.import_module(f"benchmarks.rows.{module}").rows(options)
    row = next(row for row in rows if row.label == own)
    return row, row.data.values[: 4 if options.quick else None]


def ours(label):
    row, X = raced(label)
    return transforming(row.transformer, X)


def peer(label):
    row, X = raced(label)
    (function,) = (row.batch_peers or row.peers).values()
    return partial(function, X) if row.batch_peers else lambda: list(map(function, X))


WORK = {work.__name__: work for work in (first, live, search, sample, bank, ours, peer)}


@cache
def prepared(name, *arguments):
    call = WORK[name](*arguments)
    if name == "search":  # too slow to do once more, so a part of it warms up
        WORK[name](1, False)()
    elif name != "first":
        call()
    return call


def seconds(call):
    """The processor's time for one call, which other programs disturb less than the clock's."""
    start, count = time.process_time(), 0
    while (spent := time.process_time() - start) < AT_LEAST:
        call()
        count += 1
    return spent / count


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    given = json.loads(sys.argv[1])
    options.data, options.quick = given["data"] and Path(given["data"]), given["quick"]
    for line in sys.stdin:
        print(seconds(prepared(*json.loads(line))), flush=True)
