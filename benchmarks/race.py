"""One measure beside its peers, as a batch and as one call, with the values checked."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import numpy as np
from sklearn.base import BaseEstimator, clone

from . import peers
from .output import duration, megabytes, ratio
from .signals import Signal
from .timing import peak_bytes, seconds, take_turns

BATCH_HEADER = [
    "Work",
    "Ours, per row",
    "Fastest peer",
    "Its time",
    "Ratio (range)",
    "Peak memory",
]
CALL_HEADER = ["Work", "Ours", "Fastest peer", "Its time", "Ratio (range)"]
PEER_ROWS = 10
TRIAL_LENGTH = 1024
PATIENCE = 1  # seconds, after which a slow peer gets no third round
PEER_SECONDS = 0.1  # a slow peer gets fewer rows, so that a round takes about this long


@dataclass
class Row:
    """A line of the table of batches and, if it has a function, one of the table of calls."""

    label: str  # the name and the length of the data are added to it
    transformer: BaseEstimator
    function: Callable | None  # gives the transformer's values for one row
    data: Signal  # its values have shape (row, time) or (row, channel, time)
    peers: dict[str, Callable]  # by library; each takes one row, and there may be none
    batch_peers: dict[str, Callable] = field(default_factory=dict)  # each takes all rows at once
    call_length: int = 1024  # the samples in one call
    slack: dict[str, float] = field(default_factory=dict)  # for a peer whose definition is near


def rounds(options):
    return 1 if options.quick else 5


def as_batch(options, row):
    """The cells for `transform` on all rows, beside each peer's loop or its own call for many."""
    X = row.data.values[:10, ..., : row.call_length] if options.quick else row.data.values
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        fitted = clone(row.transformer).fit(X)
        calls = {"ours": (partial(fitted.transform, X), slice(None)), **_loops(options, row, X)}
        for name, function in peers.available(row.batch_peers).items():
            calls[f"{name}, 2-D"] = partial(function, X), slice(None)
        cells = _race(options, row, calls, X)
        return [*cells, megabytes(peak_bytes(lambda: fitted.transform(X)))]


def as_call(options, row):
    """The cells for a loop of our function, beside the same loop of each peer's."""
    rows = _spread(row.data.values, 1 if options.quick else PEER_ROWS)
    X = np.ascontiguousarray(rows[..., : row.call_length])
    ours = partial(peers.over_rows, row.function, X), slice(None)
    return _race(options, row, {"ours": ours, **_loops(options, row, X)}, X)


def _spread(X, count):
    return X[:: -(-len(X) // count)]


def _loops(options, row, X):
    """For each peer that may be the fastest: its loop over a spread of rows, and which rows."""
    functions = list(peers.available(row.peers).items())[: 1 if options.quick else None]
    short, trial = X[:1, ..., : 256 if options.quick else TRIAL_LENGTH], {}
    for name, function in functions:
        peers.over_rows(function, X[:1, ..., :256])  # imports and compiles
        trial[name] = seconds(partial(peers.over_rows, function, short))[0]
    calls = {}
    for name, function in functions:
        if trial[name] <= 6 * min(trial.values()):
            at_most = trial[name] * (X.shape[-1] / short.shape[-1]) ** 2
            count = 1 if options.quick else np.clip(PEER_SECONDS // at_most, 1, PEER_ROWS)
            chosen = _spread(np.arange(len(X)), int(count))
            calls[name] = partial(peers.over_rows, function, X[chosen]), chosen
    return calls


def _race(options, row, calls, X):
    timed = {name: call for name, (call, _) in calls.items()}
    at_least, warm = 0 if options.quick else 0.03, row.peers.keys()
    times, values = take_turns(timed, rounds(options), at_least, warm, PATIENCE)
    times = {name: own / len(values[name]) for name, own in times.items()}
    ours = times.pop("ours")
    for name in times:
        chosen = calls[name][1]
        _check_agreement(row, name, X[chosen], np.asarray(values["ours"])[chosen], values[name])
    cells = ["none", "", ""]
    if times:
        best = min(times, key=lambda name: np.median(times[name]))
        cells = [best, duration(np.median(times[best])), ratio(times[best] / ours)]
    return [f"{row.label}, {row.data.name}, {X.shape[-1]:,}", duration(np.median(ours)), *cells]


def _check_agreement(row, name, X, ours, theirs):
    if name == "mne-features" and hasattr(row.transformer, "r"):  # it always takes 0.2 sample SDs
        r = 0.2 * np.sqrt(X.shape[-1] / (X.shape[-1] - 1))
        ours = clone(row.transformer).set_params(r=r).fit_transform(X)
    theirs = np.reshape(theirs, ours.shape)
    defined = np.isfinite(theirs)  # where nothing matches they give infinity, and we a bound
    slack = row.slack.get(name.removesuffix(", 2-D"), 1e-9)
    if not (defined.any() and np.allclose(ours[defined], theirs[defined], rtol=0, atol=slack)):
        raise SystemExit(f"{name} disagrees on {row.label}:\n{theirs.T}\n{ours.T}")
