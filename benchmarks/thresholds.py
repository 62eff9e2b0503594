"""One kernel's time over another's, which is how algorithm="auto" chooses between them."""

import warnings
from functools import partial
from unittest.mock import patch

import numpy as np

import skentropy as se
from skentropy._counting import exact, similarity

from . import signals
from .output import figure, write_table
from .timing import take_turns

SAMPLES = 2**19


def _compare(options, name, title, sizes, run):
    """`run(x, size, first)` uses the first kernel or the second."""
    eeg_name, eeg = signals.long_eeg(options)
    noise = np.random.default_rng(0).standard_normal(SAMPLES)
    cases = {eeg_name: eeg[:SAMPLES], f"{eeg_name} plus noise": eeg[:SAMPLES] + noise}
    sizes, rows = sizes[:1] if options.quick else sizes, []
    for label, x in (cases | {"white noise": noise}).items():
        rows.append([label])
        for size in sizes:
            calls = {first: partial(run, x, size, first) for first in (True, False)}
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", se.UndefinedEntropyWarning)
                times, values = take_turns(calls, 1 if options.quick else 5)
            np.testing.assert_allclose(values[True], values[False], rtol=0, atol=1e-10)
            rows[-1].append(figure(np.median(times[True] / times[False])))
    write_table(options, f"threshold_{name}", [title, *(f"{s:,}" for s in sizes)], rows)


def _as_rows(x, length):
    return x[: x.size // length * length].reshape(-1, length)


def scan(options):
    def run(x, length, first):
        return se.count_matches(_as_rows(x, length), algorithm="sorted" if first else "bitset")

    _compare(options, "scan", "Scan over bitsets, by length", (16, 64, 256, 1024, 4096), run)


def long(options):
    def run(x, length, first):
        with patch.object(exact, "LONGEST_FOR_SHORT_BITSETS", length if first else 0):
            return se.count_matches(_as_rows(x, length))

    lengths = (2048, 4096, 8192, 16_384, 32_768)
    _compare(options, "long", "Time order over blocks, by length", lengths, run)


def draws(options):
    def run(x, size, first):
        sampling = {"n_templates": size, "n_draws": 2**17 // size, "random_state": 0}
        with patch.object(exact, "LARGEST_DRAW_FOR_BITSETS", 0 if first else 2**30):
            return se.mc_sample_entropy(x, 3, **sampling)

    sizes = (500, 2000, 8000, 32_000)
    _compare(options, "draws", "Scan over bitsets, by `n_templates`", sizes, run)


def sweeps(options):
    def run(x, length, first):
        with patch.object(similarity, "FEWEST_FOR_SWEEPS", 2**30 if first else 0):
            return se.fuzzy_entropy(_as_rows(x[: 2**16], length))

    _compare(options, "sweeps", "Pairs over sweeps, by length", (64, 128, 256, 512, 1024), run)


PARTS = {part.__name__: part for part in (scan, long, draws, sweeps)}
