"""
What does each measure see?
===========================

Four signals go through the measures of one channel: noise, a tone, spikes and a seizure. The first
three are simulated. The seizure is a segment of the Bonn EEG if that is present, and is simulated
otherwise.
"""

# %%
# The signals
# -----------
# The tone has a little noise, and the spikes stand on the same noise as the first signal. The Bonn
# set comes from ``fetch_bonn``, or from ``bonn.npz``; its seizure of median amplitude is taken.
import os
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy.stats import zscore

import skentropy as se
from skentropy.datasets import fetch_bonn, make_colored_noise

FS = 173.61
time = np.arange(4097) / FS


def load():
    download = os.environ.get("SKENTROPY_DOWNLOAD") == "1"
    try:
        X, sets = fetch_bonn(download_if_missing=download, return_X_y=True)
    except OSError:
        if download:
            raise
        folder = os.environ.get("SKENTROPY_TEST_DATA")
        if not (folder and (file := Path(folder, "bonn.npz")).is_file()):
            background = make_colored_noise(time.size, "pink", random_state=0)
            return "simulated", background + 8 * np.sin(3 * np.pi * time) ** 8
        with np.load(file) as arrays:
            X, sets = arrays["X"], arrays["y"]
    return "Bonn EEG", sorted(X[sets == "S"].astype(float), key=np.std)[50]


source, seizure = load()
rng = np.random.default_rng(0)
noise = rng.standard_normal(time.size)
signals = {
    "Noise\n(simulated)": noise,
    "Tone\n(simulated)": np.sin(2 * np.pi * 6 * time) + 0.02 * noise,
    "Spikes\n(simulated)": noise + 20 * (rng.random(time.size) < 0.025),
    f"Seizure\n({source})": seizure,
}
X = zscore(list(signals.values()), axis=1)

# %%
# The values
# ----------
# Every measure has its default arguments. Differential entropy is left out, since it sees only the
# variance, which is the same here. So are COSEn and Monte Carlo sample entropy, which follow sample
# entropy.
measures = {
    "Sample": se.sample_entropy,
    "Approximate": se.approximate_entropy,
    "Fuzzy": se.fuzzy_entropy,
    "Distribution": se.distribution_entropy,
    "Permutation": se.permutation_entropy,
    "Dispersion": se.dispersion_entropy,
    "Slope": se.slope_entropy,
    "Increment": se.increment_entropy,
    "Bubble": se.bubble_entropy,
    "Phase": se.phase_entropy,
    "Diversity": se.diversity_entropy,
    "Attention": se.attention_entropy,
    "Shannon": se.shannon_entropy,
    "Spectral": se.spectral_entropy,
    "Wavelet": se.wavelet_entropy,
    "SVD": se.svd_entropy,
    "Lempel-Ziv": se.lempel_ziv_complexity,
    "Higuchi dimension": se.fractal_dimension,
    "DFA exponent": se.detrended_fluctuation,
    "Hjorth mobility": lambda X: se.HjorthTransformer().fit_transform(X)[:, 0],
}
values = pd.DataFrame({name: measure(X) for name, measure in measures.items()}, signals).T
shares = values.div(values.max(axis=1), axis=0)

figure, axes = plt.subplot_mosaic(
    [list(signals), ["values"] * 4], figsize=(8, 7.5), height_ratios=[1, 8], layout="constrained"
)
for name, x in zip(signals, X, strict=True):
    axes[name].plot(x[:350], linewidth=0.6)
    axes[name].set_title(name, fontsize="medium")
    axes[name].axis("off")
ax = axes["values"]
image = ax.imshow(shares, cmap="Blues", vmin=0, vmax=1, aspect="auto")
for (row, column), value in np.ndenumerate(values):
    color = "white" if shares.iloc[row, column] > 0.6 else "black"
    ax.text(column, row, f"{value:.2f}", color=color, ha="center", va="center")
ax.set_yticks(range(len(values)), values.index)
ax.set_xticks([])
figure.colorbar(
    image, ax=ax, location="bottom", aspect=50, label="Share of the row's largest value"
)
print(f"Three simulated signals and a seizure ({source}), by {len(measures)} measures")
plt.show()

# %%
# Spikes inflate the SD, so measures that compare amplitudes with it, such as sample and dispersion
# entropy, fall. Those that look only at ordinal patterns or the spectrum, such as permutation and
# spectral entropy, still see noise. That is why several measures together tell more than one.
