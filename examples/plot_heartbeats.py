"""
What about gaps and unequal lengths?
====================================

Two hours hold more heart beats for one person than for another, and a missed beat leaves an
interval that is far too long. Pass the series as a list, and mark artefacts as NaN. The data are
RR intervals, the basis of heart rate variability: PhysioNet's if present, and otherwise simulated.
"""

# %%
# The series
# ----------
# The real ones are in ``rr_nsr_chf.npz``: people in normal sinus rhythm, and with congestive heart
# failure. Each person gives one series, so no one is on both sides of a split.
import os
import warnings
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from scipy.ndimage import median_filter
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import RepeatedStratifiedKFold, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from skentropy import Cached, MultiscaleEntropy, SuspectEntropyWarning
from skentropy.datasets import make_colored_noise
from skentropy.plot import plot_multiscale

SECONDS = 2 * 3600


def simulate():
    """Mixtures of 1/f and white noise, whiter in heart failure, with missed beats and dropouts."""
    rng = np.random.default_rng(0)
    series, is_ill = [], np.arange(40) % 2 == 1
    for ill in is_ill:
        pink = make_colored_noise(15_000, "pink", random_state=rng)
        white = rng.normal(0, rng.uniform(0.2, 0.8) + 0.4 * ill, pink.size)
        intervals = rng.uniform(0.6, 1) * (1 + 0.05 * (pink + white))
        intervals[rng.random(pink.size) < 0.003] *= 2
        intervals[rng.integers(5000, size=2)] += rng.exponential(10, size=2)
        series.append(intervals)
    return series, is_ill


def load():
    folder = os.environ.get("SKENTROPY_TEST_DATA")
    if not (folder and (file := Path(folder, "rr_nsr_chf.npz")).is_file()):
        return "Simulated RR intervals", *simulate()
    with np.load(file) as arrays:
        seconds = arrays["rr"] * arrays["seconds_per_tick"]
        series = np.split(seconds, np.cumsum(arrays["lengths"])[:-1])
        series = [rr[1:] for rr in series]  # the first value is the wait for the first beat
        return "PhysioNet nsr2db and chf2db", series, arrays["y"] == "chf"


source, series, is_ill = load()
y = np.where(is_ill, "heart failure", "normal")
raw = [rr[np.cumsum(rr) <= SECONDS] for rr in series]
print(f"{source}: {len(raw)} series of {min(map(len, raw)):,} to {max(map(len, raw)):,} beats")


# %%
# Artefacts as gaps
# -----------------
# A few long intervals inflate the SD, and with it the tolerance, which lowers the entropy.
# Deleting them would join beats that were never neighbours. With ``nan_policy="omit"``, each
# template that touches a NaN is left out instead.
#
# In a few of the real series the artefacts are so long that nearly everything matches, which gives
# a warning. The series as recorded are here only for comparison, so their warning is silenced.
def mark_artefacts(rr):
    """NaN for each interval more than 20% from the median of those around it."""
    usual = median_filter(rr, size=21, mode="mirror")
    return np.where(np.abs(rr - usual) > 0.2 * usual, np.nan, rr)


marked = [mark_artefacts(rr) for rr in raw]
print(f"{np.isnan(np.concatenate(marked)).mean():.2%} of the intervals are artefacts")

entropy = Cached(MultiscaleEntropy(scales=10, nan_policy="omit"))
model = make_pipeline(entropy, StandardScaler(), LogisticRegression(class_weight="balanced"))
folds = RepeatedStratifiedKFold(n_splits=5, n_repeats=4, random_state=0)
figure, axes = plt.subplots(1, 2, figsize=(9, 4), sharey=True, layout="constrained")
figure.suptitle(source)
for ax, (name, X) in zip(axes, [("As recorded", raw), ("Artefacts as gaps", marked)], strict=True):
    with warnings.catch_warnings():
        if X is raw:
            warnings.simplefilter("ignore", SuspectEntropyWarning)
        scores = cross_val_score(model, X, y, cv=folds, scoring="roc_auc")
        plot_multiscale(entropy, X, y, ax=ax).set(title=name)
    print(f"{name}: ROC AUC {scores.mean():.2f}, with an SD of {scores.std():.2f} over folds")
    ax.label_outer()
plt.show()

# %%
# Cleaning need not raise the score, since artefacts and irregular beats can themselves differ
# between the classes. It makes the features describe the rhythm instead.
