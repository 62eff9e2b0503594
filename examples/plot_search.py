"""
Which measure, and which parameters?
====================================

A grid can hold the measure itself as well as its parameters. ``Cached`` computes each signal's
features once per measure, however many folds and classifiers ask for them, which makes nested
cross-validation cheap. The data are the five sets of Bonn EEG if present, and simulated bearing
vibration otherwise.
"""

# %%
# The signals
# -----------
# The Bonn set comes from ``fetch_bonn``, or from ``bonn.npz``.
import os
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from sklearn.model_selection import GridSearchCV, StratifiedKFold, cross_val_score
from sklearn.pipeline import Pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

from skentropy import Cached, DispEnTransformer, Multiscale, PermEnTransformer, SampEnTransformer
from skentropy.datasets import fetch_bonn, make_bearing_faults
from skentropy.plot import plot_search


def load():
    source = "Bonn EEG (Andrzejak et al. 2001)"
    download = os.environ.get("SKENTROPY_DOWNLOAD") == "1"
    try:
        return source, *fetch_bonn(download_if_missing=download, return_X_y=True)
    except OSError:
        if download:
            raise
    folder = os.environ.get("SKENTROPY_TEST_DATA")
    if not (folder and (file := Path(folder, "bonn.npz")).is_file()):
        return "Simulated bearings", *make_bearing_faults(120, random_state=0)
    with np.load(file) as arrays:
        return source, arrays["X"], arrays["y"]


source, X, y = load()
print(f"{source}: {len(X)} signals in {len(set(y))} classes")

# %%
# The search
# ----------
# Parameters nest: the step ``entropy`` is a ``Cached``, whose ``transformer`` has a ``measure``.
# The candidates differ in their tolerance r or their embedding dimension m. To search one parameter
# of a fixed measure, name it as in ``entropy__transformer__measure__m``.
model = Pipeline(
    [
        ("entropy", Cached(Multiscale(SampEnTransformer(), scales=5))),
        ("scaler", StandardScaler()),
        ("svc", SVC()),
    ]
)
measures = [
    SampEnTransformer(r=0.2),
    SampEnTransformer(r=0.4),
    DispEnTransformer(m=2),
    DispEnTransformer(m=3),
    PermEnTransformer(m=3),
    PermEnTransformer(m=4),
]
grid = {"entropy__transformer__measure": measures, "svc__C": [1, 10, 100]}
search = GridSearchCV(model, grid, cv=StratifiedKFold(3, shuffle=True, random_state=0)).fit(X, y)
print(f"Best: {search.best_params_}")

ax = plot_search(search, "svc__C", "entropy__transformer__measure")
ax.set(title=source, xlabel="C of the classifier", ylabel=None)
plt.show()

# %%
# The score to report
# -------------------
# The best cell was chosen for its score, so that score tends to be too high. Cross-validating the
# whole search scores it on signals that had no say in the choice. Their features are in the cache
# already.
nested = cross_val_score(search, X, y, cv=StratifiedKFold(5, shuffle=True, random_state=1))
print(f"{source}: accuracy of the best cell {search.best_score_:.3f}")
print(f"Nested accuracy {nested.mean():.3f}, with an SD of {nested.std():.3f} over folds")

# %%
# Each candidate here has only five columns, so that the search is easy to follow. On the Bonn
# recordings, ``EntropyClassifier`` scores higher, as the manual's page on accuracy shows.
