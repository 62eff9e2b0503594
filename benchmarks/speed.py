"""Our whole public call beside the peers', on one thread, with the values checked."""

import os
import runpy
import subprocess
import sys
import tempfile
import warnings
from functools import partial

import numpy as np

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
from .rows import all_rows
from .rows.classic import sample_rows
from .timing import peak_bytes, seconds, take_turns


def footer():
    return machine(*peers.INSTALLED)


def rows(options):
    table = [as_batch(options, row) for row in all_rows(options)]
    write_table(options, "speed_rows", BATCH_HEADER, table, footer())


def calls(options):
    table = [as_call(options, row) for row in all_rows(options) if row.function]
    write_table(options, "speed_calls", CALL_HEADER, table, footer())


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
    write_table(options, "speed_cliffs", BATCH_HEADER, table, footer())


def long_records(options):
    yardstick = runpy.run_path(options.yardstick)["count"] if options.yardstick else None
    cases = [
        (f"{name}, {x.size:,}, m={m}", x[: 2**15] if options.quick else x, m, 0.15 * x.std())
        for name, x in (signals.long_ecg(options), signals.long_eeg(options))
        for m in (2, 4)
    ]
    for name, case in awkward_signals((2**14 if options.quick else 2**18,)).items():
        cases.append((f"{name}, {case[0].size:,}", *case))
    table = []
    for label, x, m, r in cases:
        calls = {"exact": partial(se.count_matches, x, m, r, r_mode="absolute")}
        if label == cases[3][0]:
            calls["Monte Carlo"] = partial(se.mc_sample_entropy, x, m, 0.15, random_state=0)
        times, values = take_turns(
            calls | ({"yardstick": partial(yardstick, x, m, r)} if yardstick else {}),
            rounds(options),
        )
        if yardstick and values["exact"] != values["yardstick"]:
            raise SystemExit(f"The yardstick disagrees on {label}: {values}")
        for name, call in calls.items():
            beside = ["", ""]
            if yardstick:
                beside = [
                    duration(np.median(times["yardstick"])),
                    ratio(times["yardstick"] / times[name]),
                ]
            memory = megabytes(peak_bytes(call))
            table.append([f"{label}, {name}", duration(np.median(times[name])), *beside, memory])
    header = ["Work", "Ours", "Yardstick", "Ratio (range)", "Peak memory"]
    write_table(options, "speed_long", header, table, machine())


def threads(options):
    (eeg, X), (long_name, x) = signals.bonn(options), signals.long_eeg(options)
    x = x[: 2**16] if options.quick else x
    X = np.tile(X, (1 if options.quick else 8, 1))
    direct = partial(se.sample_entropy, x[:30_000], algorithm="direct")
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
        times, values = take_turns(calls, 3 * rounds(options), at_least=0.3)
        if not np.array_equal(values[1], values[2]):
            raise SystemExit(f"{label}: n_jobs changed the result")
        both = [duration(np.median(times[n_jobs])) for n_jobs in (1, 2)]
        table.append([label, *both, ratio(times[1] / times[2])])
    header = ["Work", "One thread", "`n_jobs=2`", "Ratio (range)"]
    write_table(options, "speed_threads", header, table, machine())


def start_up(options):
    def process(code, **environment):
        command = [sys.executable, "-c", code]
        return lambda: subprocess.run(command, env=os.environ | environment, check=True).returncode

    first_call = "import skentropy; skentropy.sample_entropy([0, 1, 2] * 200)"
    with tempfile.TemporaryDirectory() as cache:
        ours = process(first_call, NUMBA_CACHE_DIR=cache)
        cold = seconds(ours)[0]
        calls = {"ours": ours, "imports": process("import numba, sklearn.pipeline")}
        times, _ = take_turns(calls, 2 * rounds(options))
    table = [
        ["`import numba, sklearn.pipeline`", duration(np.median(times["imports"])), "1"],
        [
            "Import and one sample entropy, warm cache",
            duration(np.median(times["ours"])),
            ratio(times["ours"] / times["imports"]),
        ],
        ["The same, first ever call", duration(cold), figure(cold / np.median(times["imports"]))],
    ]
    write_table(
        options, "speed_start", ["A new process", "Time", "Ratio (range)"], table, machine()
    )


def avx2(options):
    """Both we and antropy are compiled by numba, here without any wider instructions."""
    features = "+avx,+avx2,+bmi,+bmi2,+fma,+lzcnt,+popcnt,+sse4.2"
    if os.environ.get("NUMBA_CPU_FEATURES") == features:
        write_table(
            options,
            "speed_avx2",
            BATCH_HEADER,
            [as_batch(options, row) for row in sample_rows(options)],
            footer(),
        )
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
            times, values = take_turns(calls, 1)
        for peer, own in times.items():
            curves[peer][length] = own[0] / len(values[peer])
        functions = {peer: f for peer, f in functions.items() if curves[peer][length] < 1}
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
    for part in (rows, calls, cliffs, long_records, threads, start_up, avx2, by_length)
}
