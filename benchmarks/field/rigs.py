"""The place of a bearing's fault on a rig that the model has not seen."""

from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import fft, signal
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import recall_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import skentropy as se
from skentropy.datasets import make_bearing_faults

from ..output import duration, ratio, write_table
from ..signals import load
from ..timing import take_turns

PLACES = ("outer", "inner", "ball")
SFREQ = 12_000
RIGS = {"cwru": "CWRU", "hit_mfs": "HIT, SpectraQuest", "hit_own": "HIT, own", "uestc": "UESTC"}
GEOMETRIES = [(9, 7.94, 39.04), (8, 6.75, 28.5), (13, 3.5, 25.6), (16, 8.4, 71.5, 15)]


class Windows(NamedTuple):
    """Each field has an entry for each window."""

    X: np.ndarray
    y: np.ndarray
    rpm: np.ndarray
    orders: np.ndarray  # of the PLACES
    rig: np.ndarray
    size: np.ndarray  # of the fault, for the faulty bearings of one rig; otherwise ""


def _windows(options):
    if options.data is None:
        return _simulated(12 if options.quick else 120)
    file = load(options, "field/rigs")
    size = np.where((file["rig"] == "cwru") & (file["y"] != "healthy"), file["size"], "")
    rig = np.array([RIGS[name] for name in file["rig"]])
    every = Windows(file["X"] * file["scale"], file["y"], file["rpm"], file["orders"], rig, size)
    return Windows(*(field[:: 5 if options.quick else 1] for field in every))


def _simulated(count):
    """Rigs that differ in geometry, speed and noise. The first one's sizes are mere thirds."""
    rigs = []
    for i, geometry in enumerate(GEOMETRIES):
        orders, rpm = se.bearing_orders(*geometry), 1800 - 300 * i
        X, y = make_bearing_faults(
            count, SFREQ, rpm=rpm, orders=orders, noise=0.3 + 0.05 * i, random_state=i
        )
        same = rpm, [orders[place] for place in PLACES], f"Simulated {i + 1}"
        size = np.where((y != "healthy") & (i == 0), (np.arange(count) % 3).astype(str), "")
        rigs.append((X, y, *(np.array([value] * count) for value in same), size))
    return Windows(*map(np.concatenate, zip(*rigs, strict=True)))


def _bearings(windows):
    """The rows of each geometry, its orders, and its windows with the speed as a second channel."""
    for orders in np.unique(windows.orders, axis=0):
        rows = (windows.orders == orders).all(axis=1)
        X = np.stack(np.broadcast_arrays(windows.X[rows], windows.rpm[rows, np.newaxis]), axis=1)
        yield rows, dict(zip(PLACES, orders, strict=True)), X


def _fault_orders(bearings, whiten=False):
    found = np.empty((len(bearings[0][0]), len(PLACES)))
    for rows, orders, X in bearings:
        features = se.FaultOrders(orders, rpm_channel=1, sfreq=SFREQ, whiten=whiten)
        found[rows] = features.fit_transform(X)
    return found


def _left_out(features, y, groups):
    """The balanced accuracy on each group but "", after training on the others."""
    found = []
    for group in np.unique(groups[groups != ""]):
        train, test = (groups != group) & (groups != ""), groups == group
        classifier = LogisticRegression(class_weight="balanced", max_iter=500)
        model = make_pipeline(StandardScaler(), classifier).fit(features[train], y[train])
        predicted = model.predict(features[test])
        found.append(recall_score(y[test], predicted, labels=np.unique(y[test]), average="macro"))
    return found


def scores(options):
    windows, rows = _windows(options), []
    bearings = list(_bearings(windows))
    for name, features in {
        "`EntropyBank()`": se.EntropyBank().fit_transform(windows.X),
        "`FaultOrders`": _fault_orders(bearings),
        "`FaultOrders`, `whiten=True`": _fault_orders(bearings, whiten=True),
    }.items():
        rigs, sizes = (_left_out(features, windows.y, by) for by in (windows.rig, windows.size))
        found = (np.mean(rigs), *rigs, np.mean(sizes))
        rows.append([name, *(f"{score:.2f}" for score in found)])
    header = ["Features", "One rig left out", *np.unique(windows.rig), "One fault size left out"]
    source = "simulated" if options.data is None else "real"
    note = f"Balanced accuracy on {len(windows.y)} {source} windows of one second."
    write_table(options, "field_rigs", header, rows, note)


def knocks(rpm, order, rng):
    """A resonance that is struck `order` times in each turn, give or take 1%, in noise."""
    passes = order * np.cumsum(rpm) / 60 / SFREQ
    due = np.cumsum(rng.normal(1, 0.01, int(passes[-1]) + 2)) - rng.random()
    strikes = np.diff(np.searchsorted(due, passes), prepend=0)
    age = np.arange(120) / SFREQ
    ringing = 2 * np.exp(-age / 0.001) * np.sin(2 * np.pi * 3000 * age)
    return np.convolve(strikes, ringing)[: len(rpm)] + 0.3 * rng.standard_normal(len(rpm))


def run_up(options):
    orders, rng = {"outer": 3.585}, np.random.default_rng(0)
    steady, rising = np.full(SFREQ, 1500.0), np.linspace(1000, 2000, SFREQ)
    rows = []
    for label, (true, told) in {
        "Steady at 1,500 rpm": (steady, steady),
        "From 1,000 to 2,000 rpm, with `rpm_channel`": (rising, rising),
        "The same, given only the mean speed": (rising, steady),
    }.items():
        X = [[knocks(true, orders["outer"], rng), told] for _ in range(4 if options.quick else 50)]
        measure = partial(se.FaultOrders, orders, rpm_channel=1, sfreq=SFREQ)
        depth, height = (measure(whiten=w).fit_transform(np.array(X)).mean() for w in (False, True))
        rows.append([label, f"{depth:.2f}", f"{height:.1f} dB"])
    note = f"Means of {len(X)} simulated windows of one second."
    write_table(options, "field_run_up", ["Speed", "Depth", "Whitened height"], rows, note)


def _with_scipy(windows):
    """The usual envelope analysis, a window at a time and for a steady speed."""
    taper = signal.get_window("hann", SFREQ)
    frequencies, slips = fft.rfftfreq(4 * SFREQ, 1 / SFREQ), np.linspace(0.98, 1.02, 41)
    found = []
    for x, rpm, orders in zip(windows.X, windows.rpm, windows.orders, strict=True):
        envelope = np.abs(signal.hilbert(x - x.mean()))
        lines = np.abs(fft.rfft(taper * (envelope / envelope.mean() - 1), 4 * SFREQ))
        near = np.interp(np.outer(orders * rpm / 60, slips), frequencies, lines)
        found.append(2 * near.max(axis=1) / taper.sum())
    return np.array(found)


def speed(options):
    windows = _windows(options)
    calls = {
        "ours": partial(_fault_orders, list(_bearings(windows))),
        "scipy": partial(_with_scipy, windows),
    }
    times, values = take_turns(calls, 2 if options.quick else 9)
    each = [duration(np.median(own) / len(windows.y)) for own in times.values()]
    difference = np.median(np.abs(values["ours"] / values["scipy"] - 1))
    write_table(
        options,
        "field_rigs_speed",
        ["`FaultOrders`", "NumPy and SciPy", "Ratio (range)"],
        [[*each, ratio(times["scipy"] / times["ours"])]],
        f"For each window of {SFREQ:,} samples, on one thread. The median difference between the "
        f"depths is {difference:.1%}.",
    )
