"""
Which bearing fault, at a new load?
===================================

Windows of one recording resemble each other, so a random split can flatter a model. Here each
fold holds out all the recordings of one motor load. The data are the CWRU recordings if present,
and simulated otherwise. The last part goes on to another machine.
"""

# %%
# The recordings
# --------------
# One per class and load, from ``fetch_cwru`` or from ``cwru_de.npz``. Only faulty bearings are
# used: the question is which fault.
import os
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import ConfusionMatrixDisplay
from sklearn.model_selection import LeaveOneGroupOut, cross_val_predict
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

from skentropy import (
    Cached,
    EntropyBank,
    EntropyClassifier,
    FaultOrders,
    MultiscaleEntropy,
    bearing_orders,
    make_windows,
)
from skentropy.datasets import fetch_cwru, make_bearing_faults
from skentropy.plot import plot_importances

SFREQ, SIZE = 12_000, 2048


def simulate():
    """Four classes at four "loads", each of which is noisier than the last."""
    records, labels = [], []
    for load in range(4):
        X, y = make_bearing_faults(4, 20 * SIZE, noise=0.3 + 0.02 * load, random_state=load)
        records.extend(X)
        labels.extend(y)
    return records, np.array(labels), np.repeat(range(4), 4)


def load():
    source = "CWRU Bearing Data Center"
    download = os.environ.get("SKENTROPY_DOWNLOAD") == "1"
    try:
        cwru = fetch_cwru(download_if_missing=download)
    except OSError:
        if download:
            raise
        folder = os.environ.get("SKENTROPY_TEST_DATA")
        if not (folder and (file := Path(folder, "cwru_de.npz")).is_file()):
            return "Simulated bearings", *simulate()
        with np.load(file) as arrays:
            stored = zip(arrays["X"], arrays["lengths"], arrays["scale"], strict=True)
            return source, [x[:n] * scale for x, n, scale in stored], arrays["y"], arrays["load"]
    return source, cwru.data, cwru.target, cwru.load


source, records, labels, loads = load()
faulty = np.flatnonzero(~np.isin(labels, ["normal", "healthy"]))

# %%
# ``make_windows`` cuts the recordings into rows, and says which one each row came from.
X, y, record = make_windows([records[i][: 30 * SIZE] for i in faulty], labels[faulty], SIZE)
groups = loads[faulty][record]
print(f"{source}: {len(X)} windows of {len(faulty)} recordings, {len(set(y))} classes")

# %%
# Leave one load out
# ------------------
# ``EntropyClassifier`` needs no tuning. Beside it is multiscale sample entropy, the classic feature
# for this job. On the CWRU recordings a fitted tolerance serves that better than a relative one.
bank = Cached(EntropyBank(sfreq=SFREQ))  # so that the folds share the work
classic = Cached(MultiscaleEntropy(scales=10, r_mode="fitted"))
models = {
    "EntropyClassifier": EntropyClassifier(bank, random_state=0),
    "MultiscaleEntropy and SVC": make_pipeline(
        classic, StandardScaler(), SVC(C=10, class_weight="balanced")
    ),
}
figure, axes = plt.subplots(1, 2, figsize=(10, 5), sharey=True, layout="constrained")
figure.suptitle(f"{source}, each load held out in turn")
for ax, (name, model) in zip(axes, models.items(), strict=True):
    predicted = cross_val_predict(model, X, y, groups=groups, cv=LeaveOneGroupOut())
    right = predicted == y
    by_load = ", ".join(f"{right[groups == group].mean():.3f}" for group in np.unique(groups))
    print(f"{name}: accuracy {right.mean():.3f}; by load {by_load}")
    ConfusionMatrixDisplay.from_predictions(
        y, predicted, ax=ax, cmap="Blues", colorbar=False, xticks_rotation="vertical"
    )
    ax.set_title(f"{name}: {right.mean():.3f}")
    ax.label_outer()
plt.show()

# %%
# What tells the faults apart
# ---------------------------
# ``diffen`` is the logarithm of the power in a band, so it shows which resonances ring.
ax = plot_importances(models["EntropyClassifier"].fit(X, y))
ax.figure.suptitle(source)
plt.show()

# %%
# Another machine
# ---------------
# Those scores are for a new load on the same bearings. Another machine has other resonances, but
# its faults still beat at orders that its geometry gives: BPFO, BPFI and twice the BSF.
# ``FaultOrders`` reads them in the envelope spectrum. This part is always simulated: a model is
# fitted on one machine, and tested on one with another bearing, speed and sampling rate.


def machine(geometry, rpm, sfreq, seed):
    """The settings of FaultOrders, and labelled windows of a second."""
    settings = {"orders": bearing_orders(*geometry), "rpm": rpm, "sfreq": sfreq}
    return settings, *make_bearing_faults(40, sfreq, **settings, random_state=seed)


pump, X_pump, y_pump = machine((9, 7.94, 39.04), rpm=1750, sfreq=12_000, seed=0)
fan, X_fan, y_fan = machine((8, 6.75, 28.5), rpm=1300, sfreq=16_000, seed=1)

features = FaultOrders(**pump)
model = make_pipeline(features, StandardScaler(), LogisticRegression(class_weight="balanced"))
model.fit(X_pump, y_pump)
features.set_params(**fan)  # and do not fit again
accuracy = model.score(list(X_fan), y_fan)  # as a list, the windows may be longer than in fit
print(f"Simulated fan: accuracy {accuracy:.3f}")

# %%
# :doc:`/benchmarks/field` has the scores on real rigs, and :doc:`/machines` shows how to pass a
# speed that varies.
