"""
How precise is an estimate from a long recording?
=================================================

The time to compare every pair of templates (embedding vectors) grows with the square of the length.
Monte Carlo sample entropy compares them only within random subsets, called draws, and reports its
own standard error. The data are an hour of one EEG channel from PhysioNet if present, and simulated
otherwise.
"""

# %%
# The recording
# -------------
# The real one is in ``chbmit_chb01_01.npz``.
import os
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

from skentropy import SampEnTransformer, Windowed, mc_sample_entropy, sample_entropy
from skentropy.datasets import make_colored_noise
from skentropy.plot import plot_windowed

FS = 256


def simulate():
    """Twenty minutes of 1/f noise, with a rhythm that comes and goes."""
    time = np.arange(20 * 60 * FS) / FS
    rhythm = 4 * np.sin(np.pi * time / 400) ** 4 * np.sin(2 * np.pi * 6 * time)
    return make_colored_noise(time.size, "pink", random_state=0) + rhythm


def load():
    folder = os.environ.get("SKENTROPY_TEST_DATA")
    if not (folder and (file := Path(folder, "chbmit_chb01_01.npz")).is_file()):
        return "Simulated EEG", simulate()
    with np.load(file) as arrays:
        return "PhysioNet CHB-MIT EEG (Shoeb 2009)", arrays["X"]


source, x = load()
print(f"{source}: {x.size:,} samples")

# %%
# One value, with error bars
# --------------------------
# Four times the draws halve the error. This recording is still short enough to count exactly, as
# a check: about 19 of 20 such intervals should hold the exact value.
exact = sample_entropy(x)
draws = [10, 20, 40, 80, 160, 320, 640]
values, errors = np.transpose(
    [mc_sample_entropy(x, n_draws=n, random_state=n, return_std=True) for n in draws]
)

figure, ax = plt.subplots(figsize=(8, 4), layout="constrained")
ax.errorbar(draws, values, 1.96 * errors, fmt="o", capsize=3, label="Estimate and 95% interval")
ax.axhline(exact, color="black", linestyle="--", linewidth=1, label="Exact")
ax.set(title=source, xlabel="Draws of 2,000 templates", ylabel="Sample entropy", xscale="log")
ax.set_xticks(draws, draws)
ax.minorticks_off()
ax.legend()
plt.show()

# %%
# The error depends on the signal. Rather than guess the number of draws, ask for a precision.
# If the exact count is cheaper than that many draws, it is taken, and the error is 0.
value, error = mc_sample_entropy(x, tol=0.001, random_state=0, return_std=True)
print(f"With tol=0.001: {value:.4f}, standard error {error:.4f}. Exact: {exact:.4f}")

# %%
# Over time
# ---------
# The standard error covers the sampling of templates, not changes within the recording. Windows
# show those. Each has its own SD, so their mean need not equal the value for the whole. To get the
# values as a table indexed by time, use ``over_time``.
signal_ax, _ = plot_windowed(Windowed(SampEnTransformer(), size=20 * FS), x, fs=FS)
signal_ax.set(title=f"{source}, in windows of 20 s")
plt.show()
