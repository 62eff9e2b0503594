"""A seizure detector that is trained at one hospital, on recordings from others."""

import tempfile
import warnings
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import mne
import numpy as np
from sklearn.ensemble import ExtraTreesClassifier
from sklearn.model_selection import GroupKFold, cross_val_predict
from sklearn.pipeline import make_pipeline
from timescoring.annotations import Annotation
from timescoring.scoring import EventScoring

import skentropy as se

from ..output import duration, megabytes, ratio, write_table
from ..signals import load, rhythm
from ..timing import peak_bytes, seconds, take_turns

SIZE, RATE = 5, 100  # of a window, in seconds and in Hz
THRESHOLD, SHORTEST, MERGED = 0.7, 10, 90  # the one rule for all recordings; seconds
# An alarm counts only if it overlaps the seizure. The clips are too short for any tolerance.
SCORING = EventScoring.Parameters(toleranceStart=0, toleranceEnd=0)


class Sites(NamedTuple):
    """Each recording is an MNE Raw, with its seizures annotated."""

    training: list
    patients: np.ndarray  # of each training recording
    children: list
    hour: object
    onset: object


def _raw(samples, sfreq, channels=None, marks=()):
    info = mne.create_info(list(channels) if channels is not None else len(samples), sfreq, "eeg")
    raw = mne.io.RawArray(samples, info, verbose=False)
    return raw.set_annotations(mne.Annotations(*zip(*marks, strict=True))) if marks else raw


def _sites(options):
    if options.data is None or options.quick:
        return _simulated()
    files = "tasks/siena", "field/children", "chbmit_chb01_01", "seizure_onset"
    siena, children, hour, onset = (load(options, file) for file in files)
    is_seizure = siena["y"] == "seizure"
    firsts = np.flatnonzero(~is_seizure & np.r_[True, is_seizure[:-1]])
    training = []
    for first, last in pairwise([*firsts, len(is_seizure)]):
        # Each clip has lost its mean, so the joints are marked, and the filter stays within them.
        marks = [(SIZE * i, 0, "EDGE boundary") for i in range(1, last - first)]
        count = is_seizure[first:last].sum()
        marks.append((SIZE * (last - first - count), SIZE * count, "seizure"))
        clips = np.hstack(siena["X"][first:last]) * siena["scale"]
        training.append(_raw(clips, siena["fs"], siena["channels"], marks))
    each_child = np.split(children["X"], np.cumsum(children["lengths"])[:-1], axis=1)
    rest = (onset["X"].shape[1] - 1) / onset["fs"] - onset["onset"]
    return Sites(
        training,
        siena["groups"][firsts],
        [_raw(x, children["fs"], children["channels"]) for x in each_child],
        _raw(hour["X"][np.newaxis], hour["fs"]),
        _raw(onset["X"], onset["fs"], onset["channels"], [(onset["onset"], rest, "seizure")]),
    )


def _simulated():
    def recording(seed, n_channels, sfreq, has_seizure):
        time = np.arange(100 * sfreq) / sfreq
        spikes = 200 * np.sin(3 * np.pi * time) ** 8 * (time >= 60) * has_seizure
        marks = [(60, 40, "seizure")] * has_seizure
        return _raw(rhythm((n_channels, time.size), seed) + spikes, sfreq, marks=marks)

    training = [recording(seed, 3, 125, True) for seed in range(5)]
    others = recording(5, 4, 128, False), recording(6, 1, 256, False), recording(7, 2, 100, True)
    return Sites(training, np.arange(5), [others[0]], *others[1:])


def _models(X):
    bank = se.Cached(se.EntropyBank())
    columns = se.describe_features(se.EntropyBank().fit(X))
    powers = se.EntropySelector(bank, columns=list(columns.index[columns.measure == "diffen"]))
    classifier = partial(se.EntropyClassifier, random_state=0)
    relative = se.PoolChannels(se.Baseline(bank))
    return {
        "The bank, pooled": classifier(se.PoolChannels(bank)),
        "The bank less its baseline, pooled": classifier(relative),
        "Its band powers alone, likewise": classifier(se.PoolChannels(se.Baseline(powers))),
        "The second row, with 100 extra trees": make_pipeline(
            relative, ExtraTreesClassifier(random_state=0)
        ),
    }


def _events(chance):
    return se.find_events(chance, THRESHOLD, min_duration=SHORTEST, merge=MERGED)


def _scored(raw, events):
    seizures = [mark for mark in raw.annotations if mark["description"] == "seizure"]
    truth = [(mark["onset"], mark["onset"] + mark["duration"]) for mark in seizures]
    found = list(zip(events.onset, events.onset + events.duration, strict=True))
    length = round(10 * raw.n_times / raw.info["sfreq"])
    return EventScoring(Annotation(truth, 10, length), Annotation(found, 10, length), SCORING)


def _left_out(model, sites, X, y, records):
    """The seizures found in patients that were left out, the early alarms, and the median delay."""
    folds = {"groups": sites.patients[records], "cv": GroupKFold(5)}
    chance = cross_val_predict(model, X, y, method="predict_proba", **folds)[:, 1]
    events = _events(X.iloc[:, :0].assign(seizure=chance))
    found, early, delays = 0, 0, []
    for number, raw in enumerate(sites.training):
        own = events[events.record == number]
        onset = raw.annotations.onset[raw.annotations.description == "seizure"][0]
        found += _scored(raw, own).tp
        early += (own.onset < onset).any()
        delays += [first + SHORTEST - onset for first in own.onset[:1] if first >= onset]
    return f"{found} of {len(sites.training)}", early, f"{np.median(delays or [np.nan]):.0f} s"


def _chance(model, raw):
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*pairs needs two channels")
        return se.over_time(model, raw, f"{SIZE}s", resample=RATE, method="predict_proba").seizure


def detector(options):
    sites, rows = _sites(options), []
    X, y, records = se.make_windows(
        sites.training, "annotations", f"{SIZE}s", events="seizure", resample=RATE, as_frame=True
    )
    for label, model in _models(X).items():
        left_out = _left_out(model, sites, X, y, records)
        model.fit(X, y)
        raws = [*sites.children, sites.hour, sites.onset]
        chances = [_chance(model, raw) for raw in raws]
        false = [_scored(raw, _events(own)).fp for raw, own in zip(raws, chances, strict=True)]
        first = _events(chances[-1]).onset.min() + SHORTEST
        unscored = sum(own.isna().sum() for own in chances)
        rows.append(
            [label, *left_out, f"{sum(false[:-2])}, {false[-2]}", f"{first:.0f} s", unscored]
        )
    header = ["Features", "Seizures found", "Alarms before them", "Median delay"]
    header += ["False alarms: children, CHB-MIT", "First alarm in the onset recording"]
    kind = "simulated" if options.data is None or options.quick else "real"
    note = f"Trained on {len(X):,} {kind} windows; the other sites have {sum(map(len, chances)):,}."
    write_table(options, "field_seizures", [*header, "Windows without a score"], rows, note)


def _write_day(path, hours):
    """A FIF file of 19 channels at 256 Hz, which repeats a simulated hour. It is opened lazily."""
    _raw(rhythm((19, round(256 * 3600 * min(hours, 1))), 0), 256).save(path, verbose=False)
    parts = [mne.io.read_raw_fif(path, verbose=False) for _ in range(max(round(hours), 1))]
    return mne.concatenate_raws(parts, verbose=False).set_annotations(None)


def day(options):
    bank, hours = se.EntropyBank(), 0.05 if options.quick else 24
    pooled = se.PoolChannels(se.Baseline(bank))
    X, y, _ = se.make_windows(
        _simulated().training, "annotations", "5s", resample=RATE, as_frame=True
    )
    model = se.EntropyClassifier(pooled, random_state=0).fit(X, y)
    with tempfile.TemporaryDirectory() as folder:
        raw = _write_day(Path(folder) / "hour_raw.fif", hours)
        spent, peak = seconds(partial(peak_bytes, partial(_chance, model, raw)))
    x = rhythm((19, round(RATE * 3600 * min(hours, 1))), 0)
    calls = {
        name: partial(se.over_time, features, x, "5s", sfreq=RATE)
        for name, features in {"bank": bank, "pooled": pooled}.items()
    }
    times, _ = take_turns(calls, 1 if options.quick else 5)
    row = [f"{hours:g} h", duration(spent), megabytes(peak), ratio(times["pooled"] / times["bank"])]
    header = ["Recording", "Time", "Allocated", "Time with baseline and pooling, over the bank's"]
    note = (
        "19 simulated channels at 256 Hz, read lazily from FIF and resampled, on one thread. The "
        "time includes the tracing of memory. The ratio is for an hour at 100 Hz, in memory."
    )
    write_table(options, "field_day", header, [row], note)
