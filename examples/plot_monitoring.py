"""
When does this bearing need changing?
=====================================

Faults are rare, so there is often nothing to train a classifier on. Here each bearing is compared
with its own first minutes, and an alarm is raised when its vibration has grown. The data are the
FEMTO bearings (Nectoux et al., 2012) if they are present, and simulated otherwise.
"""

# %%
# The log
# -------
# Each bearing was run until it failed, and gave a snapshot of 0.1 s each minute. So the long table
# has a hole in its time stamps after each snapshot.
import os
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from skentropy import (
    Baseline,
    DiffEnTransformer,
    EntropyBank,
    Monitor,
    find_events,
    make_windows,
    over_time,
)
from skentropy.datasets import make_bearing_faults
from skentropy.plot import plot_over_time

SFREQ, LENGTH = 25_600, 2560
START = pd.Timestamp("2024-05-01 08:00")


def simulate(minutes, seed):
    """A load that varies a little, and knocks that grow in the last third of the life."""
    X, y = make_bearing_faults(4 * minutes, LENGTH, sfreq=SFREQ, random_state=seed)
    damage = np.linspace(-4, 2, minutes).clip(0)[:, np.newaxis]
    load = np.random.default_rng(seed).lognormal(0, 0.05, (minutes, 1))
    return load * (X[y == "healthy"] + damage * X[y == "outer_race"])


def load():
    """The snapshots of each bearing."""
    folder = os.environ.get("SKENTROPY_TEST_DATA")
    if not (folder and (file := Path(folder, "field", "femto.npz")).is_file()):
        return "Simulated bearings", {f"bearing {i}": simulate(150 - 30 * i, i) for i in range(3)}
    with np.load(file) as arrays:
        X, names, scale = arrays["X"], arrays["bearing"], arrays["scale"]
    at_one_load = ["Bearing3_1", "Bearing3_2", "Bearing3_3"]
    return "FEMTO", {name: X[names == name] * scale for name in at_one_load}


def rows(bearing, snapshots):
    seconds = np.add.outer(60 * np.arange(len(snapshots)), np.arange(LENGTH) / SFREQ)
    time = START + pd.to_timedelta(seconds.ravel(), "s")
    return pd.DataFrame({"time": time, "bearing": bearing, "vibration": snapshots.ravel()})


source, lives = load()
log = pd.concat([rows(*life) for life in lives.items()], ignore_index=True)
watched = list(lives)[-1]
print(f"{source}: {len(lives)} bearings, of which {watched} is watched")

# %%
# The score
# ---------
# Differential entropy is the logarithm of the RMS plus a constant. Less its median over the first
# ten minutes, it is 0 for a bearing that runs as it did, and 0.69 once its RMS has doubled.
rise = Baseline(DiffEnTransformer(), span="10min", trailing=False)
score = over_time(rise, log, "100ms", by="bearing")["vibration_diffen"]

# %%
# The alarm
# ---------
# The levels come from the first hour of the other bearings. An alarm starts above the threshold,
# must last for two snapshots, and ends only at the lower release level.
others = score.drop(watched)
healthy = others[others.index.get_level_values("time") < START + pd.Timedelta("1h")]
threshold, release = healthy.quantile([0.999, 0.9])
events = find_events(score[watched], threshold, release=release, min_duration="2min")
print(events)

own_log = log.loc[log["bearing"] == watched, ["time", "vibration"]]
signal_ax, score_ax = plot_over_time(score[watched], own_log, events=events)
score_ax.axhline(threshold, color="black", linestyle="--", linewidth=1)
score_ax.axhline(release, color="black", linestyle=":", linewidth=1)
score_ax.set_ylabel("log(RMS / baseline)")
signal_ax.set_title(f"{source}: the threshold (dashed) and release (dotted)")
plt.show()

# %%
# Live
# ----
# ``Monitor`` gives the same scores as the snapshots arrive. The alarm is known at its second one.
monitor, seen = Monitor(rise, "100ms"), []
for minute, snapshot in own_log.resample("1min", on="time"):
    seen.append(monitor.update(snapshot))
    if len(find_events(pd.concat(seen), threshold, release=release, min_duration="2min")):
        print(f"Alarm at {minute:%H:%M}; the bearing fails at {own_log['time'].max():%H:%M}")
        break

# %%
# Which columns follow the wear
# -----------------------------
# Rank the columns of the bank by their trend, which is Spearman's correlation with time.
X, _, _ = make_windows(log, None, "100ms", by="bearing", as_frame=True)
columns = EntropyBank().set_output(transform="pandas").fit_transform(X)
trends = columns.groupby("bearing").apply(
    lambda life: life.corrwith(pd.Series(range(len(life)), life.index), method="spearman")
)
best = trends.median().abs().nlargest(5).index
print(trends[best].T.round(2))

ax = plt.figure(layout="constrained").subplots()
for bearing, life in columns[best[0]].groupby("bearing"):
    ax.plot(life.to_numpy(), label=bearing)
ax.set(title=f"{source}: the column with the clearest trend", xlabel="Minute", ylabel=best[0])
ax.legend()
plt.show()

# %%
# A trend is not an alarm. Over all 17 FEMTO bearings the clearest trend is that of
# ``permen_envelope``, but it rises mostly early in a life, and as an alarm entropy adds next to
# nothing to RMS. Most of those bearings give only minutes of warning; see :doc:`/benchmarks/field`.
