"""Input on disk, a long exact count, a Dask cluster, and Ctrl-C. All signals are simulated."""

import itertools
import logging
import os
import shutil
import signal
import tempfile
import threading
import time
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path

import joblib
import numpy as np

import skentropy as se

from .output import duration, figure, megabytes, ratio, write_table
from .signals import rhythm
from .timing import peak_bytes, seconds, take_turns

ROW = 4096


def _size(array):
    size = array.nbytes / 2**20
    return f"{size / 1024:g} GiB" if size >= 1024 else f"{size:g} MiB"


def _once(call):
    """The seconds and the peak bytes of one run. Tracing the memory slows it a little."""
    return seconds(partial(peak_bytes, call))


@contextmanager
def _file(samples):
    """An int16 file that repeats one stretch, as a function that maps it. It fits the disk."""
    stretch = rhythm(min(samples, 2**24), 0).astype(np.int16)
    with tempfile.TemporaryDirectory() as folder:
        samples = min(samples, shutil.disk_usage(folder).free // 4)
        path = Path(folder, "signal.int16")
        with path.open("wb") as file:
            for _ in range(max(samples // stretch.size, 1)):
                stretch.tofile(file)
            os.fsync(file)  # or the writing goes on during the timing
        yield partial(np.memmap, path, np.int16, "r")


def monte_carlo(options):
    seeds, rows = itertools.count(), []

    def estimate(x, **tolerance):
        return se.mc_sample_entropy(x, 4, random_state=next(seeds), **tolerance)

    absolute = partial(estimate, r=6, r_mode="absolute")
    with _file(2**21 if options.quick else 2**32) as open_file:
        whole = open_file()
        whole[::2048].sum()  # maps each page
        estimate(whole[: 2**20], r=0.15)  # compiles
        for length in sorted({min(2**power, whole.size) for power in (20, 24, 28, 32)}):
            x = whole[:length]
            calls = {
                "mapped": partial(absolute, x),
                "new": lambda length=length: absolute(open_file()[:length]),
            }
            times, _ = take_turns(calls, 1 if options.quick else 7)
            relative, memory = _once(partial(estimate, x, r=0.15))
            cells = [duration(np.median(own)) for own in times.values()]
            peak = megabytes(max(memory, peak_bytes(calls["mapped"])))
            rows.append([f"{length:,}", _size(x), *cells, duration(relative), peak])
    header = ["Samples", "Size", "Absolute r", "Absolute r, file just opened", "Relative r"]
    header += ["Allocated"]
    note = "A memory-mapped int16 file in the page cache; m=4, default sampling."
    write_table(options, "large_monte_carlo", header, rows, note)


def rows(options):
    table = []
    with _file(2**20 if options.quick else 2**31) as open_file:
        X = open_file().reshape(-1, ROW)
        fitted, patterns = se.SampEnTransformer(r_mode="fitted"), se.PermEnTransformer()
        for transformer in (fitted, patterns):
            transformer.fit_transform(X[:2])  # compiles
        for label, call in {
            'Sample entropy, `fit` with `r_mode="fitted"`': partial(fitted.fit, X),
            "Sample entropy, `transform`": partial(fitted.transform, X),
            "Permutation entropy, `transform`": partial(patterns.transform, X),
        }.items():
            spent, memory = _once(call)
            table.append([label, duration(spent), megabytes(memory)])
        note = f"{len(X):,} memory-mapped int16 rows of {ROW:,} samples, {_size(X)}; one thread."
    write_table(options, "large_rows", ["Work", "Time", "Allocated"], table, note)


def exact(options):
    table = []
    se.count_matches(rhythm(10_000, 0))  # compiles
    for power in (16,) if options.quick else (20, 22, 24):
        x = rhythm(2**power, 0)
        spent, memory = _once(partial(se.count_matches, x))
        table.append([f"2^{power}", duration(spent), figure(memory / x.size)])
    header = ["Samples", "Time", "Bytes allocated per sample"]
    write_table(options, "large_exact", header, table, "m=2, r=0.2 SD; one thread.")


def workers(options):
    import dask.array as da
    from distributed import Client

    def on_series(client):
        with client.as_current(), joblib.parallel_config(backend="dask", client=client):
            return se.sample_entropy(x, n_jobs=-1)

    def on_rows(client):
        with client.as_current():
            return se.multiscale_entropy(X)

    x = rhythm(2**16 if options.quick else 2**22, 0)
    X = da.random.default_rng(0).random((512 if options.quick else 8192, ROW), chunks=(256, ROW))
    settings = {"host": "127.0.0.1", "silence_logs": logging.ERROR}
    settings["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    table = []
    with ExitStack() as stack:
        clients = {
            n: stack.enter_context(Client(n_workers=n, threads_per_worker=1, **settings))
            for n in (1, 2)
        }
        for label, call in {
            f"Sample entropy of {x.size:,} samples": on_series,
            f"Multiscale entropy of a Dask array, {len(X):,} rows of {ROW:,}": on_rows,
        }.items():
            calls = {n: partial(call, client) for n, client in clients.items()}
            times, values = take_turns(calls, 1 if options.quick else 5)
            np.testing.assert_array_equal(values[1], values[2])
            both = [duration(np.median(own)) for own in times.values()]
            table.append([label, *both, ratio(times[1] / times[2])])
    header = ["Work", "One worker", "Two workers", "Ratio (range)"]
    note = "Worker processes on one machine; identical results."
    write_table(options, "large_workers", header, table, note)


def _delay_of_ctrl_c(call, after):
    """The seconds from the signal until the call has stopped; 0 if it ended first."""
    main, start = threading.main_thread().ident, time.perf_counter()
    timer = threading.Timer(after, signal.pthread_kill, (main, signal.SIGINT))
    try:
        timer.start()
        call()
        timer.cancel()
        timer.join()
    except KeyboardInterrupt:
        return time.perf_counter() - start - after
    return 0


def interrupt(options):
    x = np.random.default_rng(0).standard_normal(2**18 if options.quick else 2**24)
    part = x[: x.size // 16]
    cases = {
        "Sample entropy, rows of 4,096": (se.sample_entropy, x.reshape(-1, ROW)),
        "Sample entropy, four series": (se.sample_entropy, x.reshape(4, -1)),
        "Sample entropy": (se.sample_entropy, x),
        "Approximate entropy": (se.approximate_entropy, x),
        "Monte Carlo, 20,000 draws": (partial(se.mc_sample_entropy, n_draws=20_000), x),
        "Fuzzy entropy, m=3, a sixteenth of the series": (partial(se.fuzzy_entropy, m=3), part),
        "Distribution entropy, a sixteenth of the series": (se.distribution_entropy, part),
        "Permutation entropy, m=12": (partial(se.permutation_entropy, m=12), x),
        "Spectral entropy": (se.spectral_entropy, x),
    }
    moments, table = (0.1,) if options.quick else (0.1, 0.4, 0.8, 1.3, 2, 3), []
    for label, (function, values) in cases.items():
        function(values[..., :20_000])  # compiles
        calls = [partial(function, values, n_jobs=n_jobs) for n_jobs in (1, 2)]
        worst = [max(_delay_of_ctrl_c(call, after) for after in moments) for call in calls]
        table.append([label, *map(duration, worst)])
    header = ["Longest wait after Ctrl-C", "One thread", "`n_jobs=2`"]
    note = f"{x.size:,} samples of white noise, interrupted at {len(moments)} moments."
    write_table(options, "large_interrupt", header, table, note)


PARTS = {part.__name__: part for part in (monte_carlo, rows, exact, workers, interrupt)}
