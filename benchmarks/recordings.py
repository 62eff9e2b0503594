"""`over_time` on a long table and on a file, and the latency of live use. Simulated signals."""

from functools import partial

import numpy as np
import pandas as pd
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

import skentropy as se

from .large import _file, _size
from .output import duration, megabytes, ratio, write_table
from .signals import rhythm
from .timing import peak_bytes, seconds, take_turns

SIZE = 1024
PERIOD = np.timedelta64(9_765_625, "ns")  # so that ten seconds are SIZE samples
MACHINES = 4


def _long_table(length):
    """Interleaved machines, indexed by time."""
    stamps = pd.Timestamp("2024-05-01", tz="UTC") + pd.to_timedelta(np.arange(length) * PERIOD)
    names = [f"machine {i}" for i in range(MACHINES)]
    x = rhythm((MACHINES, length), 0) + np.random.default_rng(1).random((MACHINES, length))
    return pd.DataFrame({"machine": names * length, "x": x.T.ravel()}, stamps.repeat(MACHINES))


def _with_outage(long):
    """The first machine misses an eighth of its rows. Each of its two runs holds whole windows."""
    position, length = np.arange(len(long)) // MACHINES, len(long) // MACHINES
    return long[(long["machine"] != "machine 0") | (position // (length // 8) != 3)]


def _rolling(long, step):
    import antropy

    found = []
    for _, own in long.groupby("machine")["x"]:
        for run in np.split(
            own.to_numpy(), np.flatnonzero(np.diff(own.index.values) > 2 * PERIOD) + 1
        ):
            # `rolling` counts its steps from the first row, so one more row aligns its windows.
            windows = pd.Series(np.r_[0, run]).rolling(SIZE, step=step)
            found.append(windows.apply(antropy.sample_entropy, raw=True)[SIZE // step :])
    return np.concatenate(found)


def _ours(long, step):
    return se.over_time(se.SampEnTransformer(), long, "10s", step * PERIOD, by="machine")


def table(options):
    whole, rows = _long_table(SIZE * (8 if options.quick else 256)), []
    for label, (long, step) in {
        "One machine after the other": (whole.sort_values("machine", kind="stable"), SIZE),
        "Interleaved": (whole, SIZE),
        "Interleaved, with an outage": (_with_outage(whole), SIZE),
        "The same, overlapping by half": (_with_outage(whole), SIZE // 2),
    }.items():
        calls = {"ours": partial(_ours, long, step), "rolling": partial(_rolling, long, step)}
        times, values = take_turns(calls, 1 if options.quick else 3, at_least=0.2)
        np.testing.assert_allclose(values["ours"]["x_sampen"], values["rolling"], rtol=1e-10)
        both = [duration(np.median(own)) for own in times.values()]
        count = f"{len(values['ours']):,}"
        rows.append([label, count, *both, ratio(times["rolling"] / times["ours"])])
    header = ["Table", "Windows", "`over_time`", "`rolling.apply` with antropy", "Ratio (range)"]
    note = (
        f"Sample entropy of windows of {SIZE:,} samples, from {len(whole):,} rows of {MACHINES} "
        f"machines named by strings; equal values, one thread."
    )
    write_table(options, "recordings_table", header, rows, note)


def memory(options):
    model, results = se.PermEnTransformer(), []
    with _file(2**21 if options.quick else 2**30) as open_file:
        x = open_file().reshape(16, -1)
        call = partial(se.over_time, model, size="4s", step="1s", sfreq=256, n_jobs=2)
        call(x[:, :SIZE])  # compiles
        spent, peak = seconds(partial(peak_bytes, lambda: results.append(call(x))))
        size = _size(x)
    own = results[0].memory_usage().sum()
    row = [size, f"{len(results[0]):,}", duration(spent), megabytes(own), megabytes(peak - own)]
    header = ["File", "Windows", "Time", "Result", "Allocated beyond it"]
    note = (
        "Permutation entropy of 16 memory-mapped int16 channels, in windows of "
        f"{SIZE:,} samples that overlap by three quarters; `n_jobs=2`."
    )
    write_table(options, "recordings_memory", header, [row], note)


def _latencies(call, inputs):
    """The median and the 99th percentile of the seconds that each input takes."""
    call(inputs[0])  # compiles
    spent = [seconds(partial(call, each))[0] for each in inputs]
    return [duration(value) for value in np.percentile(spent, [50, 99])]


def live(options):
    n_channels, count = (2, 20) if options.quick else (16, 500)
    X, y = rhythm((60, n_channels, SIZE), 0), np.arange(60) % 2
    X[y == 1] += 20 * np.sin(2 * np.pi * 3 * np.arange(SIZE) / 256)
    stream = rhythm((n_channels, SIZE + 32 * count), 1)
    windows = [stream[np.newaxis, :, 32 * i : 32 * i + SIZE] for i in range(count)]
    bank, rows = se.EntropyBank(sfreq=256), []
    for label, features in {
        "`EntropySelector` with 30 columns": se.EntropySelector(bank, 30, random_state=0),
        "The whole `EntropyBank`": bank,
    }.items():
        model = make_pipeline(features, StandardScaler(), SVC()).fit(X, y)
        rows.append([f"{label}, a scaler and an SVC", *_latencies(model.predict, windows)])
    windows, _, _ = se.make_windows([stream], None, SIZE, 32, sfreq=256, as_frame=True)
    model = se.EntropyClassifier(se.PoolChannels(se.Baseline(bank)), random_state=0)
    live = se.Monitor(model.fit(windows[:60], np.arange(len(windows))[:60] % 2), SIZE, sfreq=256)
    label = "`Monitor`: the bank, `Baseline`, `PoolChannels` and `EntropyClassifier`"
    rows.append([label, *_latencies(live.update, rhythm((count, n_channels, SIZE), 2))])
    for chunk in (1, 32):
        monitor = se.RollingSampEn(SIZE, r=0.2 * stream.std(axis=1))
        monitor.update(stream[:, :SIZE])
        chunks = np.split(stream[:, SIZE : SIZE + chunk * count], count, axis=1)
        label = f"`RollingSampEn`, {chunk} new sample{'s' * (chunk > 1)} a channel"
        rows.append([label, *_latencies(monitor.update, chunks)])
    note = f"{count} calls, on a window of {n_channels} channels by {SIZE:,} samples."
    write_table(options, "recordings_live", ["One call", "Median", "99th percentile"], rows, note)


PARTS = {part.__name__: part for part in (table, memory, live)}
