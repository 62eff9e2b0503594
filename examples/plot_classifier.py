"""
What does the classifier rely on?
=================================

``EntropyClassifier`` computes some 200 features of each signal, learns the classes from them, and
says which ones mattered. The signals here are always simulated bearing vibration. The first figure
is the one in the README.
"""

# %%
# From signals to classes
# -----------------------
# One measure, such as multiscale entropy, already orders the classes, though they overlap. The
# classifier has the whole bank. Given its sampling rate, the bank names its frequency bands in Hz.
import matplotlib.pyplot as plt
import numpy as np
from sklearn.metrics import ConfusionMatrixDisplay

from skentropy import EntropyBank, EntropyClassifier, MultiscaleEntropy
from skentropy.datasets import make_bearing_faults
from skentropy.plot import plot_importances, plot_multiscale

FS = 12_000

X, y = make_bearing_faults(200, random_state=0)
model = EntropyClassifier(EntropyBank(sfreq=FS), random_state=0).fit(X[:100], y[:100])
predicted = model.predict(X[100:])
print(f"Accuracy on 100 held-out simulated signals: {np.mean(predicted == y[100:]):.2f}")

figure, (left, middle, right) = plt.subplots(1, 3, figsize=(11, 3.1), layout="constrained")
milliseconds, heights = 1000 * np.arange(600) / FS, -0.7 * np.ptp(X) * np.arange(4)
for fault, height in zip(model.classes_, heights, strict=True):
    left.plot(milliseconds, X[y == fault][0, : milliseconds.size] + height, linewidth=0.6)
left.set_yticks(heights, model.classes_)
left.set(title="Simulated bearing vibration", xlabel="Time (ms)")
plot_multiscale(MultiscaleEntropy(scales=8), X, y, ax=middle)
middle.set(title="Its multiscale entropy", xlabel="Scale factor")
middle.set(ylabel="Sample entropy (mean ± SD)")
ConfusionMatrixDisplay.from_predictions(y[100:], predicted, ax=right, cmap="Blues", colorbar=False)
right.set(title="Classes of held-out signals", xlabel="Predicted", ylabel="True", aspect="auto")
right.tick_params(labelsize="small")
plt.show()

# %%
# Which features mattered
# -----------------------
# The three faults differ in the rate of their impacts, which shows in the spectrum of the Hilbert
# envelope. The columns named ``reldiffen`` are the log relative powers in bands of that spectrum.
plot_importances(model).figure.suptitle("Simulated bearing vibration")
plt.show()
