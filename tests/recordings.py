"""Simulated recordings for the tests of make_windows, over_time and their plot."""

import numpy as np
import pandas as pd
import pytest

from .catalog import noise

CHANNELS = ["Fz", "Cz", "Pz"]


def make_raw(seed=0, marks=(), sfreq=100, seconds=20, first_samp=0):
    """An MNE Raw whose channels differ in kind. `marks` holds (onset, duration, description)."""
    mne = pytest.importorskip("mne")
    samples = noise(3, seconds * sfreq, seed=seed)
    samples[1] = np.diff(samples[1], prepend=0)
    samples[2] = np.cumsum(samples[2])
    info = mne.create_info(CHANNELS, sfreq, "eeg")
    raw = mne.io.RawArray(samples, info, first_samp=first_samp, verbose=False)
    return raw.set_annotations(mne.Annotations(*zip(*marks, strict=True))) if marks else raw


def stamped(milliseconds):
    """A table of one signal, with these time stamps."""
    index = pd.Timestamp("2024-05-01") + pd.to_timedelta(np.asarray(milliseconds), "ms")
    return pd.DataFrame({"x": noise(len(index))}, index)


def machines():
    """Two interleaved machines at 10 Hz, as the clocks go forward; "pump" is off for 7.3 s."""
    time = pd.date_range("2024-03-31 01:59:30", periods=650, freq="100ms", tz="Europe/Berlin")
    parts = [
        pd.DataFrame({"time": time, "machine": name, "x": x, "z": z})
        for name, (x, z) in zip(["pump", "fan"], noise(2, 2, 650), strict=True)
    ]
    parts[0] = parts[0].drop(range(250, 323))
    return pd.concat(parts).sort_values("time", kind="stable").reset_index(drop=True)


def as_polars(table):
    """The same table, made without pyarrow."""
    pl = pytest.importorskip("polars")
    frame = pl.DataFrame({name: table[name].tolist() for name in table.columns.drop("time")})
    time = pl.Series("time", table["time"].dt.tz_convert(None).to_numpy("M8[us]"))
    zone = str(table["time"].dt.tz)
    return frame.with_columns(time.dt.replace_time_zone("UTC").dt.convert_time_zone(zone))
