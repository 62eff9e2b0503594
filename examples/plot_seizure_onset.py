"""
When does the seizure start, in a new patient?
==============================================

From annotated MNE recordings to a score for every second of another one. The model chooses
thirty entropy features, and is scored on patients that it has not seen. The data are scalp EEG
from ``tasks/siena.npz`` and ``seizure_onset.npz`` if those are present, and simulated otherwise.
"""

# %%
# The recordings
# --------------
# One ``Raw`` per patient, with the seizures annotated, and one more from another hospital, in
# which a seizure starts halfway. Your own would come from ``mne.io.read_raw_edf``. The Siena file
# holds clips of five seconds, so each patient's clips are joined here; MNE marks the joints, and
# no window spans one. Both sources are brought to the same eight channels and the same rate.
import os
from pathlib import Path

import matplotlib.pyplot as plt
import mne
import numpy as np
from scipy.signal import resample_poly
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import GroupKFold, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from skentropy import Cached, EntropyBank, EntropySelector, make_windows, over_time
from skentropy.datasets import make_colored_noise
from skentropy.plot import plot_importances, plot_over_time

FS = 100
CHANNELS = ["C3", "C4", "Cz", "P3", "P4", "T3", "T4", "T5"]


def as_raw(microvolts, marks):
    """`marks` holds an onset, a duration and a description for each annotation."""
    raw = mne.io.RawArray(1e-6 * microvolts, mne.create_info(CHANNELS, FS, "eeg"), verbose=False)
    return raw.set_annotations(mne.Annotations(*zip(*marks, strict=True)))


def simulate(seed):
    """Three minutes of 1/f noise. Halfway, a train of spikes grows on some channels."""
    rng, time = np.random.default_rng(seed), np.arange(180 * FS) / FS
    x = np.array([make_colored_noise(time.size, "pink", random_state=rng) for _ in CHANNELS])
    spikes = np.sin(np.pi * rng.uniform(2.5, 4) * time) ** 8 * np.clip((time - 90) / 20, 0, 1)
    return as_raw(20 * (x + rng.uniform(0, 4, (len(x), 1)) * spikes), [(90, 90, "seizure")])


def load():
    folder = Path(os.environ.get("SKENTROPY_TEST_DATA") or "absent")
    files = folder / "tasks" / "siena.npz", folder / "seizure_onset.npz"
    if not all(file.is_file() for file in files):
        return "Simulated EEG", "Simulated EEG", [simulate(i) for i in range(10)], simulate(10)
    with np.load(files[0]) as siena, np.load(files[1]) as onset:
        order = [siena["channels"].tolist().index(name) for name in CHANNELS]
        clips = resample_poly(siena["X"][:, order] * siena["scale"], FS, int(siena["fs"]), axis=2)
        raws = []
        for patient in np.unique(siena["groups"]):
            own = siena["groups"] == patient
            marks = [(5 * i, 0, "EDGE boundary") for i in range(own.sum())]
            marks += [(5 * i, 5, "seizure") for i in np.flatnonzero(siena["y"][own] == "seizure")]
            raws.append(as_raw(np.hstack(clips[own]), marks))
        start, end = float(onset["onset"]), onset["X"].shape[1] / FS
        new_raw = as_raw(onset["X"], [(start, end - start, "seizure")])
    return "Siena Scalp EEG (Detti 2020)", "EEG of Wang, Ombao and Chung (2018)", raws, new_raw


source, new_source, raws, new_raw = load()

# %%
# Patients that the model has not seen
# ------------------------------------
# ``make_windows`` labels each window from the annotations, and ``groups`` keeps each patient in one
# fold. The features are chosen anew inside each fold; ``Cached`` computes them only once.
X, y, groups = make_windows(raws, "annotations", "4s", as_frame=True)
print(f"{source}: {len(X)} windows of {len(raws)} patients, {np.sum(y == 'seizure')} in seizures")

selector = EntropySelector(Cached(EntropyBank()), 30, random_state=0)
model = make_pipeline(selector, StandardScaler(), LogisticRegression(max_iter=1000))
scores = cross_val_score(model, X, y, groups=groups, cv=GroupKFold(), scoring="balanced_accuracy")
print(f"Balanced accuracy {scores.mean():.3f}; by fold {scores.round(2)}")

model.fit(X, y)
print("Some of the features:", *selector.get_feature_names_out()[::6], sep="\n  ")
plot_importances(selector).figure.suptitle(source)
plt.show()

# %%
# Through an onset
# ----------------
# ``over_time`` computes only the thirty chosen features, for a window that moves by a second. The
# score is the log of the odds of a seizure, so the model itself says "seizure" above 0. That line
# need not hold for another hospital, whose amplifiers and reference differ. A second line is the
# highest score of the recording's own first minute, which is known to be free of seizures.
score = over_time(model, new_raw, "4s", "1s", method="decision_function")["decision_function"]
onset = new_raw.annotations.onset[0]
before, after = score.loc[60 : onset - 4], score.loc[onset:]
lines = {"the model's own line": 0, "the first minute's highest": score.loc[:56].max()}
print(new_source)
for name, line in lines.items():
    print(
        f"Above {name}: {np.sum(before > line)} of {len(before)} later windows before the onset, "
        f"{np.sum(after > line)} of {len(after)} after it"
    )

signal_ax, score_ax = plot_over_time(score, new_raw)
for (name, line), style in zip(lines.items(), [":", "--"], strict=True):
    score_ax.axhline(line, color="black", linestyle=style, linewidth=1, label=name)
score_ax.legend(handles=score_ax.lines[1:], loc="upper left", fontsize="small")
score_ax.set(ylabel="Log odds of a seizure")
signal_ax.set_title(new_source)
plt.show()

# %%
# On the real recording the model's own line fails: this patient's ordinary EEG is stronger in the
# chosen bands than that of the Siena patients. The rise of the score is plain all the same. One
# recording shows the method and proves nothing, and in a day of EEG seizures are rare. So count
# false alarms per hour on long recordings before you trust a detector.
