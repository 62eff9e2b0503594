"""
What if the classes differ only between channels?
=================================================

Each of four channels carries the same kind of rhythm in every class. What differs is which two of
them share a source. No feature of a single channel can see that, and a measure over pairs can. The
signals here are always simulated, so that the channels are known to be alike.
"""

# %%
# The signals
# -----------
# A channel is an autoregressive process with one resonance. Two coupled channels take half of their
# power from one source, which leaves the spectrum and the amplitude of each as they were.
import matplotlib.pyplot as plt
import numpy as np
from scipy.signal import lfilter
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import skentropy as se

CHANNELS = ["F3", "F4", "P3", "P4"]
COUPLED = {"none": [], "front": [0, 1], "left": [0, 2]}
SHARE = 0.5

rng = np.random.default_rng(0)
y = np.repeat(list(COUPLED), 60)
noise = rng.standard_normal((len(y), len(CHANNELS), 512))
for row, label in zip(noise, y, strict=True):
    source = rng.standard_normal(512)
    row[COUPLED[label]] = np.sqrt(1 - SHARE) * row[COUPLED[label]] + np.sqrt(SHARE) * source
X = lfilter([1], [1, -1.2, 0.6], noise)

# %%
# Which features tell the classes apart?
# --------------------------------------
# The input has the shape (row, channel, time) for all of them. The first two give columns for each
# channel, the next three a column for each pair, and the last two one column for all channels.
features = {
    "Multiscale sample entropy": se.MultiscaleEntropy(scales=3),
    "Permutation entropy": se.PermEnTransformer(),
    "Cross-sample entropy": se.CrossSampEnTransformer(),
    "Mutual information, Gaussian": se.MutualInfoTransformer(),
    "Mutual information, symbolic": se.MutualInfoTransformer("symbolic"),
    "Multivariate sample entropy": se.MvSampEnTransformer(),
    "Multivariate dispersion entropy": se.MvDispEnTransformer(),
}
scores = {}
print("Accuracy on simulated signals; chance is 0.33")
for name, transformer in features.items():
    model = make_pipeline(transformer, StandardScaler(), LogisticRegression())
    scores[name] = cross_val_score(model, X, y).mean()
    print(f"{name:32}{scores[name]:.2f}")

# %%
# Which pair is it?
# -----------------
# Each column is named after its two channels.
information = se.MutualInfoTransformer()
values = information.fit_transform(X)
pairs = [name.removesuffix("_mi") for name in information.get_feature_names_out(CHANNELS)]

figure, (left, right) = plt.subplots(1, 2, figsize=(10, 4), layout="constrained")
figure.suptitle("Simulated channels that differ only in their coupling")
left.barh(list(scores), list(scores.values()), color="0.6")
left.axvline(1 / len(COUPLED), color="k", linestyle="--", linewidth=1, label="chance")
left.set(xlabel="Cross-validated accuracy", xlim=(0, 1))
left.invert_yaxis()
left.legend()
for offset, label in enumerate(COUPLED, -1):
    own = values[y == label]
    places = np.arange(len(pairs)) + 0.2 * offset
    right.errorbar(places, own.mean(axis=0), own.std(axis=0), fmt="o", label=label)
right.set_xticks(range(len(pairs)), pairs)
right.set(xlabel="Pair", ylabel="Gaussian mutual information (mean ± SD)")
right.legend(title="Coupling")
plt.show()

# %%
# Cross-sample entropy compares every template of one channel with every template of the other,
# whenever they occur. So it tells whether two channels have patterns of the same kind, and hardly
# whether they have them at the same time. The symbolic form of mutual information is made to
# discount a common source, which in EEG is often volume conduction. A multivariate measure can tell
# that some channels are coupled, but its one column says little about which.
