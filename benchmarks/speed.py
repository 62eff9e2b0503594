"""Our whole public call beside the peers', on one thread, with the values checked."""

import itertools
import os
import subprocess
import sys
import tempfile
import warnings
from functools import partial

import numpy as np
from sklearn.pipeline import make_union

import skentropy as se

from . import peers, signals
from .output import (
    duration,
    figure,
    machine,
    megabytes,
    new_figure,
    ratio,
    write_figure,
    write_table,
)
from .race import BATCH_HEADER, CALL_HEADER, Row, as_batch, as_call, rounds
from .rows import all_rows, classic
from .timing import peak_bytes, seconds, take_turns

SHARED_HEADER = ["Work", "Its time, per row", "One sample entropy", "Ratio (range)"]
AVX2_LABELS = ("Sample", "Fuzzy", "Distribution", "Permutation", "Spectral", "SVD")


def rows(options):
    table = [as_batch(options, row) for row in all_rows(options)]
    write_table(options, "speed_rows", BATCH_HEADER, table)


def calls(options):
    table = [as_call(options, row) for row in all_rows(options) if row.function]
    write_table(options, "speed_calls", CALL_HEADER, table)


def awkward_signals(shape):
    """Simulated signals that slow some method down, each with its m and absolute r."""
    generator = np.random.default_rng(0)
    noise, steps = generator.standard_normal(shape), np.arange(shape[-1])
    return {
        "White noise, not integers": (noise, 2, 0.2),
        "Flat": (np.full(shape, 0.1), 2, 0.2),
        "Two-valued": (np.sign(noise), 2, 0.2),
        "Smooth": (np.sin(steps / 50) + noise / 1000, 2, 0.14),
        "Spiky": (noise / 10 + 30 * (generator.random(shape) < 0.001), 2, 0.2),
        "Large r (2 SD)": (noise, 2, 2.0),
        "m=10, smooth": (np.sin(steps / 50) + noise / 30, 10, 0.14),
    }


def cliffs(options):
    table = []
    for name, (X, m, r) in awkward_signals((100, 4097)).items():
        transformer = se.SampEnTransformer(m, r, r_mode="absolute")
        row = Row(name, transformer, None, signals.Signal("simulated", X), peers.sample(m, r))
        table.append(as_batch(options, row))
    write_table(options, "speed_cliffs", BATCH_HEADER, table)


def long_rows(options):
    """The first minutes of two recordings, as one row each."""
    for name, x in (signals.long_ecg(options), signals.long_eeg(options)):
        data = signals.Signal(name, x[np.newaxis, : 2**16])
        antropy = {"antropy": peers.sample()["antropy"]}
        yield Row("Sample entropy", se.SampEnTransformer(), None, data, antropy)


def long(options):
    table = [as_batch(options, row) for row in long_rows(options)]
    write_table(options, "speed_long", BATCH_HEADER, table)


def whole_records(options):
    """No peer ends in reasonable time here, so these are our times alone."""
    size = 2**14 if options.quick else None
    cases = {}
    for name, x in (signals.long_ecg(options), signals.long_eeg(options)):
        x, label = x[:size], f"{name}, {x[:size].size:,}"
        cases[f"{label}, m=2"] = partial(se.sample_entropy, x)
        cases[f"{label}, m=4"] = partial(se.sample_entropy, x, 4)
        cases[f"{label}, m=4, Monte Carlo"] = partial(se.mc_sample_entropy, x, 4, random_state=0)
    for name, (x, m, r) in awkward_signals((size or 2**18,)).items():
        cases[f"{name}, {x.size:,}"] = partial(se.count_matches, x, m, r, r_mode="absolute")
    times, _ = take_turns(cases, rounds(options), 0, patience=5)
    table = [
        [label, duration(np.median(times[label])), megabytes(peak_bytes(call))]
        for label, call in cases.items()
    ]
    write_table(options, "speed_records", ["Work", "Ours", "Peak memory"], table)


def own_ratios(options):
    """Rows that set a larger job beside one sample entropy of the same data."""
    (ecg, x), (eeg, X) = signals.long_ecg(options), signals.bonn(options)
    x, X = x[: 2**14 if options.quick else None], X[:: 25 if options.quick else 5]
    grid = itertools.product((1, 2, 3), np.linspace(0.1, 0.55, 10))
    union = se.Multiscale(make_union(*(se.SampEnTransformer(m, r) for m, r in grid)), [1])
    cases = {
        f"Fuzzy entropy, {ecg}, {x.size:,}": (se.FuzzyEnTransformer(), x[np.newaxis]),
        f"A union of m=1, 2, 3 and ten values of r, {eeg}, {X.shape[1]:,}": (union, X),
    }
    for label, (transformer, data) in cases.items():
        both = {"job": transformer, "one": se.SampEnTransformer()}
        calls = {name: partial(own.fit(data).transform, data) for name, own in both.items()}
        times, _ = take_turns(calls, rounds(options))
        cells = [duration(np.median(own) / len(data)) for own in times.values()]
        yield [label, *cells, ratio(times["job"] / times["one"])]


def shared(options):
    write_table(options, "speed_shared", SHARED_HEADER, list(own_ratios(options)))


def threads(options):
    (eeg, X), (long_name, x) = signals.bonn(options), signals.long_eeg(options)
    x = x[: 2**16] if options.quick else x
    X = X[:50] if options.quick else np.tile(X, (8, 1))
    direct = partial(se.sample_entropy, x[: 5000 if options.quick else 30_000], algorithm="direct")
    cases = {
        "The machine's limit: a direct count, which has no serial part": direct,
        f"Sample entropy, {len(X):,} rows, repeating {eeg}": partial(se.sample_entropy, X),
        "Multiscale, 10 scales, the same rows": partial(se.multiscale_entropy, X),
        f"Sample entropy, the long {long_name}": partial(se.sample_entropy, x),
        f"Monte Carlo, the long {long_name}": partial(se.mc_sample_entropy, x, random_state=0),
    }
    table = []
    for label, call in cases.items():
        calls = {n_jobs: partial(call, n_jobs=n_jobs) for n_jobs in (1, 2)}
        times, values = take_turns(calls, rounds(options), 0 if options.quick else 0.2)
        if not np.array_equal(values[1], values[2]):
            raise SystemExit(f"{label}: n_jobs changed the result")
        both = [duration(np.median(times[n_jobs])) for n_jobs in (1, 2)]
        table.append([label, *both, ratio(times[1] / times[2])])
    header = ["Work", "One thread", "`n_jobs=2`", "Ratio (range)"]
    write_table(options, "speed_threads", header, table)


def start_up(options):
    def process(code, **environment):
        command = [sys.executable, "-c", code]
        return lambda: subprocess.run(command, env=os.environ | environment, check=True).returncode

    first_call = "import skentropy; skentropy.sample_entropy([0, 1, 2] * 200)"
    with tempfile.TemporaryDirectory() as cache:
        ours = process(first_call, NUMBA_CACHE_DIR=cache)
        cold = seconds(ours)[0]
        calls = {"ours": ours, "imports": process("import numba, sklearn.pipeline")}
        times, _ = take_turns(calls, rounds(options), warm=calls, patience=10)
    table = [
        ["`import numba, sklearn.pipeline`", duration(np.median(times["imports"])), "1"],
        [
            "Import and one sample entropy, warm cache",
            duration(np.median(times["ours"])),
            ratio(times["ours"] / times["imports"]),
        ],
        ["The same, first ever call", duration(cold), figure(cold / np.median(times["imports"]))],
    ]
    write_table(options, "speed_start", ["A new process", "Time", "Ratio (range)"], table)


def avx2(options):
    """Both we and antropy are compiled by numba, here without any wider instructions."""
    features = "+avx,+avx2,+bmi,+bmi2,+fma,+lzcnt,+popcnt,+sse4.2"
    if os.environ.get("NUMBA_CPU_FEATURES") == features:
        chosen = [row for row in classic.rows(options) if row.label.startswith(AVX2_LABELS)]
        table = [as_batch(options, row) for row in [*chosen, *long_rows(options)]]
        note = (
            "The CPU has AVX-512, which was switched off for these two tables."
            if "AVX-512" in machine()
            else "The CPU has no AVX-512, so these two tables repeat the runs above."
        )
        write_table(options, "speed_avx2", BATCH_HEADER, table, note)
        table = list(own_ratios(options))
        write_table(options, "speed_avx2_shared", SHARED_HEADER, table)
    elif options.quick and not options.only:
        print("avx2 compiles the kernels anew, so --quick runs it only with --only avx2.")
    elif "AVX" in machine().replace("no AVX2", ""):
        command = [sys.executable, "-m", "benchmarks", *sys.argv[1:], "--only", "avx2"]
        limits = {"NUMBA_CPU_NAME": "haswell", "NUMBA_CPU_FEATURES": features}
        subprocess.run(command, env=os.environ | limits, check=True)


def by_length(options):
    name, x = signals.long_eeg(options)
    functions = peers.available(peers.sample())
    curves = {peer: {} for peer in ["skentropy", *functions]}
    for length in 2 ** np.arange(8, 11 if options.quick else 20):
        X = x[: max(2**18 // length, 1) * length].reshape(-1, length)
        few = X[:: max(len(X) // 4, 1)] if length < 2**13 else X[:1]
        calls = {"skentropy": partial(se.sample_entropy, X)}
        calls |= {peer: partial(peers.over_rows, f, few) for peer, f in functions.items()}
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", se.UndefinedEntropyWarning)
            times, values = take_turns(calls, 1, 0.03, warm=functions if length > 256 else ())
        for peer, own in times.items():
            curves[peer][length] = own[0] / len(values[peer])
        functions = {peer: f for peer, f in functions.items() if curves[peer][length] < 0.5}
    drawing, ax = new_figure()
    for peer, curve in curves.items():
        ax.loglog(list(curve), list(curve.values()), "o-", label=peer, markersize=4)
    ax.set(xlabel="Samples in a series", ylabel="Seconds per series")
    ax.set_title(f"Sample entropy of {name}, m=2, r=0.2 SD, one thread")
    ax.grid(alpha=0.3)
    ax.legend()
    write_figure(options, "speed_by_length", drawing)


PARTS = {
    part.__name__: part
    for part in (
        rows,
        calls,
        cliffs,
        long,
        whole_records,
        shared,
        threads,
        start_up,
        avx2,
        by_length,
    )
}
