"""
Is this EEG a seizure?
======================

``EntropyClassifier`` turns each segment of EEG into some 200 features, and learns from those. It is
set beside pipelines of one's own. The data are the Bonn recordings if present, and simulated
otherwise. Nothing here is a medical device.
"""

# %%
# The signals
# -----------
# One segment per row. The Bonn set comes from ``fetch_bonn``, or from ``bonn.npz``.
import os
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from sklearn.metrics import accuracy_score, precision_score, recall_score
from sklearn.model_selection import StratifiedKFold, cross_val_predict
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

from skentropy import (
    Cached,
    EntropyBank,
    EntropyClassifier,
    EntropySelector,
    MultiscaleEntropy,
    make_entropy_features,
)
from skentropy.datasets import fetch_bonn, make_colored_noise
from skentropy.plot import plot_importances, plot_multiscale

FS = 173.61


def simulate():
    """1/f noise with an alpha rhythm; in every fifth segment, a train of spikes too."""
    rng = np.random.default_rng(0)
    time = np.arange(4097) / FS
    X, is_seizure = np.empty((150, time.size)), np.arange(150) % 5 == 0
    for row in range(len(X)):
        X[row] = make_colored_noise(time.size, "pink", random_state=rng)
        X[row] += rng.uniform(0, 2) * np.sin(2 * np.pi * rng.uniform(8, 12) * time)
        if is_seizure[row]:
            X[row] += rng.uniform(1, 8) * np.sin(np.pi * rng.uniform(2.5, 4) * time) ** 8
    return X, is_seizure


def load():
    download = os.environ.get("SKENTROPY_DOWNLOAD") == "1"
    try:
        X, sets = fetch_bonn(download_if_missing=download, return_X_y=True)
    except OSError:
        if download:
            raise
        folder = os.environ.get("SKENTROPY_TEST_DATA")
        if not (folder and (file := Path(folder, "bonn.npz")).is_file()):
            return "Simulated EEG", *simulate()
        with np.load(file) as arrays:
            X, sets = arrays["X"], arrays["y"]
    return "Bonn EEG (Andrzejak et al. 2001)", X, sets == "S"


source, X, is_seizure = load()
y = np.where(is_seizure, "seizure", "other")
print(f"{source}: {len(X)} segments, {is_seizure.sum()} of them seizures")

# %%
# The score
# ---------
# Always answering "other" would be right 80% of the time, so look at recall and precision as well.
# The classifier weights the classes equally, and the SVC after the other features is told to.
# ``EntropySelector`` chooses its columns inside each fold, and ``Cached`` lets all folds share the
# work. The last two sets are smaller, and ``r_mode="fitted"`` is explained below.
bank = Cached(EntropyBank(sfreq=FS))
candidates = {
    "EntropyBank": bank,
    "Its best 30 columns": EntropySelector(bank, 30, random_state=0),
    "make_entropy_features": Cached(make_entropy_features()),
    "MultiscaleEntropy, fitted": MultiscaleEntropy(scales=10, r_mode="fitted"),
}
models = {"EntropyClassifier": EntropyClassifier(random_state=0)} | {
    name: make_pipeline(features, StandardScaler(), SVC(C=10, class_weight="balanced"))
    for name, features in candidates.items()
}
folds = StratifiedKFold(5, shuffle=True, random_state=0)
for name, model in models.items():
    found = cross_val_predict(model, X, is_seizure, cv=folds)
    print(
        f"{name:<26} accuracy {accuracy_score(is_seizure, found):.3f}, "
        f"recall {recall_score(is_seizure, found):.3f}, "
        f"precision {precision_score(is_seizure, found):.3f}"
    )

# %%
# What tells them apart
# ---------------------
# Power comes first: ``diffen``, differential entropy, is the log power of a frequency band.
ax = plot_importances(EntropySelector(bank, 30, random_state=0).fit(X, y))
ax.figure.suptitle(source)
plt.show()

# %%
# Multiscale entropy shows both what a seizure's shape and what its size contribute. By default its
# tolerance follows each segment's own SD, so it sees only that a seizure is more rhythmic, which
# lowers the entropy at fine scales. With ``r_mode="fitted"`` one tolerance is learned for all
# segments, so the larger amplitude of a seizure raises it.
figure, axes = plt.subplot_mosaic(
    [["other", "relative", "fitted"], ["seizure", "relative", "fitted"]],
    figsize=(11, 4),
    layout="constrained",
)
figure.suptitle(source)
for label, color in [("other", "C0"), ("seizure", "C1")]:
    typical = sorted(X[y == label], key=np.std)[np.sum(y == label) // 2]
    axes[label].plot(np.arange(700) / FS, typical[:700], color=color, linewidth=0.8)
    axes[label].set(ylabel=label.capitalize())
axes["seizure"].set(xlabel="Time (s)")
axes["other"].sharey(axes["seizure"])
for r_mode in ["relative", "fitted"]:
    plot_multiscale(MultiscaleEntropy(scales=10, r_mode=r_mode), X, y, ax=axes[r_mode])
    axes[r_mode].set_title(f'r_mode="{r_mode}"')
plt.show()

# %%
# The Bonn files do not say whom a segment came from, so a score on them may overstate how well a
# model does on a new patient. If your data do say, keep each person in one fold.
