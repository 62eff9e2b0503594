"""
How do MNE epochs become a table?
=================================

A transformer takes MNE ``Epochs`` as they are, and gives a column per channel and feature. The
data are a minute of resting EEG from PhysioNet if present, and simulated otherwise.
"""

# %%
# The epochs
# ----------
# The real recording is the first of ``eegmmidb_r01.npz``, in microvolts.
import os
from pathlib import Path

import matplotlib.pyplot as plt
import mne
import numpy as np
import pandas as pd

from skentropy import MultiscaleEntropy
from skentropy.datasets import make_colored_noise

CHANNELS = ["Fp1", "Fp2", "F3", "F4", "C3", "C4", "P3", "P4", "O1", "O2"]
FS = 160


def simulate():
    """1/f noise, with an alpha rhythm that grows towards the back of the head."""
    rng = np.random.default_rng(0)
    alpha = np.sin(2 * np.pi * 10 * np.arange(60 * FS) / FS)
    noise = [make_colored_noise(alpha.size, "pink", random_state=rng) for _ in CHANNELS]
    return 20 * (noise + np.outer(np.repeat([0, 0.5, 1, 2, 3], 2), alpha))


def load():
    folder = os.environ.get("SKENTROPY_TEST_DATA")
    if not (folder and (file := Path(folder, "eegmmidb_r01.npz")).is_file()):
        return "Simulated EEG", simulate()
    with np.load(file) as arrays:
        rows = [arrays["channels"].tolist().index(channel) for channel in CHANNELS]
        return "PhysioNet EEG Motor Movement/Imagery (Schalk et al. 2004)", arrays["X"][0, rows]


source, microvolts = load()
mne.set_log_level("warning")
raw = mne.io.RawArray(microvolts * 1e-6, mne.create_info(CHANNELS, FS, "eeg"))
epochs = mne.make_fixed_length_epochs(raw, duration=6, preload=True)
print(f"{source}: {len(epochs)} epochs of {len(epochs.ch_names)} channels")

# %%
# The table
# ---------
# ``get_feature_names_out`` takes the names of the channels. Without them, and with
# ``set_output(transform="pandas")``, the columns start with ``ch0``, ``ch1`` and so on; only
# ``EntropyBank`` and the measures across channels take MNE's names by themselves. Every channel of
# the epochs is used, so drop stimulus channels and bad ones first, with ``pick``.
entropy = MultiscaleEntropy(scales=3)
values = entropy.fit_transform(epochs)
table = pd.DataFrame(values, columns=entropy.get_feature_names_out(epochs.ch_names))
print(table.iloc[:5, :4].round(3).rename_axis("epoch"))

# %%
# The names make columns easy to select, here by scale.
figure, ax = plt.subplots(figsize=(8, 4), layout="constrained")
for scale in (1, 2, 3):
    columns = table.filter(like=f"scale{scale}")
    places = np.arange(len(CHANNELS)) + 0.15 * (scale - 2)
    ax.errorbar(places, columns.mean(), columns.std(), fmt="o", label=f"Scale {scale}")
ax.set_xticks(range(len(CHANNELS)), epochs.ch_names)
ax.set(title=source, xlabel="Channel", ylabel="Sample entropy (mean ± SD over epochs)")
figure.legend(loc="outside right center")
plt.show()
