"""
Is this machine still healthy?
==============================

Faults are rare, so there is often nothing but healthy data to learn from. Here a detector learns
what entropy is normal from the start of a plant's log, and then scores the rest. The log is a long
table, with the machines' rows interleaved. It is spliced from the CWRU recordings if they are
present, and simulated otherwise.
"""

# %%
# The log
# -------
# The fan stays healthy. The pump is switched off for a moment, and comes back with a small fault
# on a ball, the faintest of the three kinds. The recordings come from ``fetch_cwru`` or from
# ``cwru_de.npz``.
import os
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from sklearn.neighbors import LocalOutlierFactor
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from skentropy import MultiscaleEntropy, make_windows, over_time
from skentropy.datasets import fetch_cwru, make_bearing_faults
from skentropy.plot import plot_over_time

FS = 12_000
START = pd.Timestamp("2024-05-01 08:00", tz="Europe/Berlin")


def load():
    """A healthy recording and a faulty one, of at least five seconds each."""
    source = "Spliced from the CWRU Bearing Data Center"
    download = os.environ.get("SKENTROPY_DOWNLOAD") == "1"
    try:
        records, labels = fetch_cwru(download_if_missing=download, return_X_y=True)
    except OSError:
        if download:
            raise
        folder = os.environ.get("SKENTROPY_TEST_DATA")
        if not (folder and (file := Path(folder, "cwru_de.npz")).is_file()):
            X, y = make_bearing_faults(4, 5 * FS, noise=0.15, random_state=0)
            return "Simulated bearings", X[y == "healthy"][0], X[y == "ball"][0]
        with np.load(file) as arrays:
            records, labels = arrays["X"] * arrays["scale"][:, np.newaxis], arrays["y"]
    return source, *(records[list(labels).index(name)] for name in ("normal", "ball_007"))


def rows(machine, second, x):
    time = START + pd.to_timedelta(second + np.arange(len(x)) / FS, "s")
    return pd.DataFrame({"time": time, "machine": machine, "vibration": x})


source, healthy, faulty = load()
log = pd.concat(
    [
        rows("fan", 0, healthy[: 3 * FS]),
        rows("pump", 0, healthy[3 * FS : 5 * FS]),
        rows("pump", 2.3, faulty[:FS]),
    ]
).sort_values("time", ignore_index=True)
print(source)
print(log.head(4))

# %%
# Learn what is normal
# --------------------
# ``make_windows`` needs no labels. It finds the rate from the time stamps, and keeps the machines
# apart. Each window's tolerance follows its own SD, so the detector sees the shape of the vibration
# and not how loud it is.
is_known = log["time"] < START + pd.Timedelta("1.5s")
X, _, _ = make_windows(log[is_known], size="100ms", step="50ms", by="machine", as_frame=True)
detector = make_pipeline(
    MultiscaleEntropy(scales=5), StandardScaler(), LocalOutlierFactor(novelty=True)
).fit(X)
print(f"{len(X)} healthy windows at {X.attrs['sfreq']:g} Hz")

# %%
# Score the rest
# --------------
# ``over_time`` gives a row per machine and window, and no window spans the outage. The outlier
# factor is near 1 for a window like those seen; by default the detector's alarm is at 1.5.
later = log[~is_known]
factor = -over_time(detector, later, "100ms", "50ms", by="machine", method="score_samples")
factor.columns = ["Outlier factor"]
restart = START + pd.Timedelta("2.3s")
is_alarm = factor["Outlier factor"] > 1.5
for name, alarms in {
    "fan": is_alarm["fan"],
    "pump, healthy": is_alarm["pump"][: restart - pd.Timedelta("1ms")],
    "pump, faulty": is_alarm["pump"][restart:],
}.items():
    print(f"{name}: alarms in {alarms.sum()} of {len(alarms)} windows")

pump = later[later["machine"] == "pump"]
fault = (restart, pump["time"].max(), "ball fault")
signal_ax, score_ax = plot_over_time(factor.loc["pump"], pump, spans=[fault])
score_ax.axhline(1.5, color="black", linestyle=":")
signal_ax.set_title(f"The pump. {source}")
plt.show()

# %%
# Both machines' healthy rows come from one recording, and the faulty rows from another, so this is
# an easy case. A new load or speed also changes the entropy: train on every healthy condition that
# the plant has, and set the alarm from healthy data that the detector has not seen.
