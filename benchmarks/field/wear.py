"""Alarms and trends on bearings that were run to failure, with a snapshot each minute."""

import numpy as np
import pandas as pd

import skentropy as se
from skentropy.datasets import make_bearing_faults

from ..output import write_table
from ..signals import load

SFREQ, LENGTH = 25_600, 2560
SPAN = "10min"
HEALTHY = 0.05, 0.3  # the part of a life that sets the levels for the other bearings
PERCENTILES, RELEASE = (99.9, 99), 90
READINGS = 2  # that an alarm waits for


def _snapshots(options):
    """Those of each bearing, from its first minute to its last."""
    if options.data is None:
        return {f"simulated {i}": _simulated(40 if options.quick else 200, i) for i in range(4)}
    file = load(options, "field/femto")
    names = np.unique(file["bearing"])[-4 if options.quick else 0 :]
    return {name: file["X"][file["bearing"] == name] * file["scale"] for name in names}


def _simulated(minutes, seed):
    """Noise at a level of its own, and knocks that grow in the last fifth of the life."""
    X, y = make_bearing_faults(4 * minutes, LENGTH, sfreq=SFREQ, random_state=seed)
    damage = np.linspace(-12, 3, minutes).clip(0)[:, np.newaxis]
    return (1 + seed) * (X[y == "healthy"] + damage * X[y == "outer_race"])


def _windows(options):
    """A row for each snapshot, indexed by its bearing and its time."""
    logs = {}
    for name, snapshots in _snapshots(options).items():
        seconds = np.add.outer(60 * np.arange(len(snapshots)), np.arange(LENGTH) / SFREQ)
        time = pd.Index(seconds.ravel(), name="time")
        logs[name] = pd.DataFrame({"x": snapshots.ravel()}, time)
    return se.make_windows(pd.concat(logs), None, LENGTH, sfreq=SFREQ, as_frame=True)[0]


def _measured(features, X):
    return features.set_output(transform="pandas").fit_transform(X)


def _share_of_life(index):
    time = pd.Series(index.get_level_values(-1), index)
    return time / time.groupby(level=0).transform("max")


def _source(options, X):
    kind = "simulated" if options.data is None else "real"
    return f"{len(X):,} {kind} snapshots of {len(X.index.unique(0))} bearings."


def _scores(X):
    """Each is a function from the healthy rows, which may set a scale, to a score for each row."""

    def rise(features):
        return _measured(se.Baseline(features, SPAN, trailing=False), X)

    plain = X["x"].map(np.std)
    level, permen = (
        rise(features).squeeze(axis=1)
        for features in (se.DiffEnTransformer(), se.Envelope(se.PermEnTransformer()))
    )
    octaves = rise(se.WaveletBands(se.DiffEnTransformer(), levels=5)).max(axis=1)
    return {
        "The recipe: RMS over its baseline": lambda _: level,
        "RMS, without a baseline": lambda _: plain,
        "The octave band that has risen most": lambda _: octaves,
        "`permen_envelope` over its baseline": lambda _: permen,
        "The recipe plus `permen_envelope`": lambda healthy: (
            level / level[healthy].std() + permen / permen[healthy].std()
        ),
    }


def _outcome(score, threshold, release):
    """The minutes of warning, NaN without an alarm at failure, and whether an alarm was early."""
    events = se.find_events(score, threshold, release=release, min_duration=f"{READINGS}min")
    failure = score.index[-1]
    raised = events["onset"] + 60 * (READINGS - 1)
    lasting = raised[events["onset"] + events["duration"] > failure]
    return (failure - lasting.min()) / 60, (raised < failure / 2).any()


def _left_out(scorer, index, percentile):
    """The outcome for each bearing, with levels from the healthy part of the others."""
    is_healthy, bearings = _share_of_life(index).between(*HEALTHY), index.get_level_values(0)
    for bearing in bearings.unique():
        known = is_healthy & (bearings != bearing)
        score = scorer(known)
        yield _outcome(score[bearing], *np.percentile(score[known], [percentile, RELEASE]))


def alarms(options):
    X, rows = _windows(options), []
    scores = _scores(X)
    for percentile in PERCENTILES:
        for name, scorer in scores.items():
            warning, is_early = map(
                pd.Series, zip(*_left_out(scorer, X.index, percentile), strict=True)
            )
            caught = warning.dropna()
            median = f"{caught.median():g} min" if len(caught) else "none"
            rows.append(
                [
                    name,
                    f"{percentile:g}%",
                    len(caught),
                    is_early.sum(),
                    median,
                    (caught >= 10).sum(),
                ]
            )
    header = [
        "Score",
        "Threshold",
        "Failures caught",
        "Early alarms",
        "Median warning",
        "Warned 10 min ahead",
    ]
    write_table(options, "field_wear", header, rows, _source(options, X))


def _trends(table):
    """Spearman's correlation of each column with time, for each bearing."""
    return table.groupby(level=0).apply(
        lambda own: own.corrwith(pd.Series(range(len(own)), own.index), method="spearman")
    )


def trends(options):
    X = _windows(options)
    table = _measured(se.EntropyBank(), X).rename(columns=lambda name: name.removeprefix("x_"))
    table["RMS"] = X["x"].map(np.std)
    whole, late = _trends(table), _trends(table[_share_of_life(X.index) >= 0.5])
    ranks = whole.median().abs().rank(ascending=False, method="first").astype(int)
    rows = [
        [
            name if name == "RMS" else f"`{name}`",
            ranks[name],
            (whole[name] > 0).sum(),
            *(f"{each[name].median():.2f}" for each in (whole, late)),
        ]
        for name in dict.fromkeys([*ranks.nsmallest(3).index, "sampen", "RMS"])
    ]
    header = ["Column", f"Rank of {len(ranks)}", "Rises in", "Trend", "Trend in the second half"]
    write_table(options, "field_wear_trends", header, rows, _source(options, X))
