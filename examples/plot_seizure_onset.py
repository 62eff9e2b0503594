"""
When does the seizure start, at another hospital?
=================================================

From annotated MNE recordings to the events in another hospital's, which has other channels and
another sampling rate. The data are scalp EEG from ``tasks/siena.npz`` and ``seizure_onset.npz`` if
those are present, and simulated otherwise.
"""

# %%
# The recordings
# --------------
# One ``Raw`` for each seizure, and one more from elsewhere, in which a seizure starts halfway. Your
# own would come from ``mne.io.read_raw_edf``. The Siena file holds clips of five seconds: a minute
# of background, and then a seizure. They are joined here, and the joints are marked as MNE does.
import os
from itertools import pairwise
from pathlib import Path

import matplotlib.pyplot as plt
import mne
import numpy as np

from skentropy import (
    Baseline,
    EntropyBank,
    EntropyClassifier,
    PoolChannels,
    find_events,
    make_windows,
    over_time,
)
from skentropy.datasets import make_colored_noise
from skentropy.plot import plot_importances, plot_over_time


def as_raw(samples, channels, sfreq, onset, joints=()):
    """A recording whose seizure lasts from `onset` to its end."""
    raw = mne.io.RawArray(samples, mne.create_info(list(channels), sfreq, "eeg"), verbose=False)
    marks = [(onset, raw.times[-1] - onset, "seizure"), *((t, 0, "EDGE boundary") for t in joints)]
    return raw.set_annotations(mne.Annotations(*zip(*marks, strict=True)))


def simulate(seed, channels, sfreq):
    """Three minutes of 1/f noise. Halfway, a train of spikes grows on some channels."""
    rng, time = np.random.default_rng(seed), np.arange(180 * sfreq) / sfreq
    x = np.array([make_colored_noise(time.size, "pink", random_state=rng) for _ in channels])
    spikes = np.sin(np.pi * rng.uniform(2.5, 4) * time) ** 8 * np.clip((time - 90) / 20, 0, 1)
    return as_raw(x + rng.uniform(0, 4, (len(x), 1)) * spikes, channels, sfreq, 90)


def load():
    folder = Path(os.environ.get("SKENTROPY_TEST_DATA") or "absent")
    files = folder / "tasks" / "siena.npz", folder / "seizure_onset.npz"
    if not all(file.is_file() for file in files):
        raws = [simulate(seed, ["F3", "F4", "C3", "C4"], 125) for seed in range(10)]
        return "Simulated EEG", "Simulated EEG", raws, simulate(10, ["T3", "Cz", "T4"], 256)
    siena, new = (dict(np.load(file)) for file in files)
    is_seizure = siena["y"] == "seizure"
    firsts = np.flatnonzero(~is_seizure & np.r_[True, is_seizure[:-1]])
    raws = []
    for first, last in pairwise([*firsts, len(is_seizure)]):
        clips, joints = np.hstack(siena["X"][first:last]), range(5, 5 * (last - first), 5)
        raws.append(as_raw(clips, siena["channels"], siena["fs"], 60, joints))
    new_raw = as_raw(new["X"], new["channels"], new["fs"], new["onset"])
    return "Siena Scalp EEG (Detti 2020)", "EEG of Wang, Ombao and Chung (2018)", raws, new_raw


source, new_source, raws, new_raw = load()

# %%
# The detector
# ------------
# Each feature is compared with the same channel's recent past, and then summarised over the
# channels. So neither the unit nor the montage of the training data matters.
X, y, _ = make_windows(raws, "annotations", "5s", events=["seizure"], resample=100, as_frame=True)
print(f"{source}: {len(X)} windows of {len(raws)} recordings, {np.sum(y == 'seizure')} in seizures")

model = EntropyClassifier(PoolChannels(Baseline(EntropyBank())), random_state=0).fit(X, y)
plot_importances(model).figure.suptitle(source)
plt.show()

# %%
# Events at the other hospital
# ----------------------------
# An event is at least ten seconds with a probability above 0.7.
chance = over_time(model, new_raw, "5s", resample=100, method="predict_proba")["seizure"]
events = find_events(chance, 0.7, min_duration="10s", merge="90s")
print(f"{new_source}: the annotated onset is at {new_raw.annotations.onset[0]:.0f} s")
print(events.round(2))

signal_ax, chance_ax = plot_over_time(chance, new_raw, events=events)
chance_ax.axhline(0.7, color="black", linestyle=":", linewidth=1)
chance_ax.set(ylabel="Probability of a seizure", ylim=(0, 1.05))
signal_ax.set_title(new_source)
plt.show()

# %%
# In the real recording, the seizure is plain to the eye only from about 180 s. One recording shows
# the method and proves nothing, and the rule for events was chosen with it in view. Count the false
# alarms per hour on long recordings before you trust a detector. This is no medical device.
