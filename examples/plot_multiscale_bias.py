"""
Why does entropy fall with the scale?
=====================================

Coarse-graining lowers a signal's SD. If the tolerance stays that of the original series, more
templates match at coarse scales, and the entropy falls although the signal is no more regular. Lu
and Wang describe this in "The Systematic Bias of Entropy Calculation in the Multi-Scale Entropy
Algorithm", Entropy 23, 659 (2021), doi:10.3390/e23060659.

The signals here are always simulated, since for white noise the answer is known.
"""

# %%
# Coarse-grained white noise is still white, so its regularity is the same at every scale. With a
# fixed tolerance r, its entropy at scale factor s tends to -ln erf(r √s / 2). With either
# correction it tends to -ln erf(r / 2) throughout.
import matplotlib.pyplot as plt
import numpy as np
from scipy.special import erf

from skentropy import MultiscaleEntropy
from skentropy.datasets import make_colored_noise
from skentropy.plot import plot_multiscale

R = 0.2
scales = np.arange(1, 21)
rng = np.random.default_rng(0)
colors = np.repeat(["white", "pink"], 10)
X = np.array([make_colored_noise(20_000, color, random_state=rng) for color in colors])
y = np.where(colors == "white", "white noise", "1/f noise")

figure, axes = plt.subplots(1, 3, figsize=(10, 4), sharey=True, layout="constrained")
figure.suptitle("Simulated noise")
print("Simulated white noise at scale 20")
for ax, correction in zip(axes, [None, "sqrt", "sd"], strict=True):
    entropy = MultiscaleEntropy(scales, r=R, correction=correction)
    narrowing = np.sqrt(scales) if correction is None else np.ones(len(scales))
    theory = -np.log(erf(R * narrowing / 2))
    ax.plot(scales, theory, "k--", linewidth=1, zorder=3, label="white noise, theory")
    plot_multiscale(entropy, X, y, ax=ax).set(title=f"correction={correction!r}")
    ax.label_outer()
    measured = entropy.fit_transform(X[colors == "white"])[:, -1].mean()
    print(f"correction={correction!r}: {measured:.3f}, and in theory {theory[-1]:.3f}")
plt.show()

# %%
# ``"sqrt"`` assumes that the SD falls as that of white noise does, so it overcorrects 1/f noise.
# ``"sd"`` measures the SD at each scale, and suits any signal.
#
# Use a correction if you want to read the curve as regularity. For a classifier, the way the SD
# falls with the scale is information too, so put ``correction`` in the grid.
