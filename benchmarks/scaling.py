"""How time and memory grow at ten times the rows, the channels and the length."""

from functools import partial

import numpy as np

import skentropy as se

from .output import duration, figure, write_table
from .timing import peak_bytes, take_turns

LINEAR, QUADRATIC, SORT, FFT = 10, 100, "13 (a sort)", "13 (an FFT)"
BEARING = se.bearing_orders(9, 7.94, 39.04)
# Each with the factor by which its time should grow, in theory, at ten times the length.
CASES = {
    "`EntropyBank`": (se.EntropyBank(), "10 to 100"),
    "Sample": (se.SampEnTransformer(), QUADRATIC),
    "Monte Carlo": (se.MCSampEn(n_templates=500, n_draws=20, random_state=0), LINEAR),
    "Approximate": (se.ApEnTransformer(), QUADRATIC),
    "Fuzzy": (se.FuzzyEnTransformer(), SORT),
    "Fuzzy, m=3": (se.FuzzyEnTransformer(3), QUADRATIC),
    "Distribution": (se.DistEnTransformer(), QUADRATIC),
    "Permutation": (se.PermEnTransformer(), LINEAR),
    "Permutation, m=10": (se.PermEnTransformer(10), SORT),
    "Dispersion": (se.DispEnTransformer(), LINEAR),
    "Slope": (se.SlopeEnTransformer(), LINEAR),
    "Increment": (se.IncrEnTransformer(), LINEAR),
    "Bubble": (se.BubbleEnTransformer(), LINEAR),
    "Phase": (se.PhaseEnTransformer(), LINEAR),
    "Diversity": (se.DivEnTransformer(), LINEAR),
    "Attention": (se.AttnEnTransformer(), LINEAR),
    "Shannon": (se.ShannonEnTransformer(), LINEAR),
    "Spectral": (se.SpectralEnTransformer(), FFT),
    "Differential, five bands": (se.DiffEnTransformer("eeg", sfreq=256), FFT),
    "Wavelet": (se.WaveletEnTransformer(), LINEAR),
    "SVD": (se.SVDEnTransformer(), LINEAR),
    "Lempel-Ziv": (se.LempelZivTransformer(), LINEAR),
    "Higuchi dimension": (se.FractalTransformer(), LINEAR),
    "Detrended fluctuation": (se.DFATransformer(), "about 15 (more scales)"),
    "Hjorth": (se.HjorthTransformer(), LINEAR),
    "Mutual information, by pair": (se.MutualInfoTransformer(), LINEAR),
    "Cross-sample, by pair": (se.CrossSampEnTransformer(), QUADRATIC),
    "Multivariate dispersion": (se.MvDispEnTransformer(), LINEAR),
    "Multivariate permutation": (se.MvPermEnTransformer(), LINEAR),
    "`FaultOrders`": (se.FaultOrders(BEARING, rpm=1800, sfreq=2000), FFT),
    "Multiscale sample": (se.MultiscaleEntropy(5), QUADRATIC),
    "Hierarchical dispersion": (se.Hierarchical(se.DispEnTransformer()), LINEAR),
    "Permutation in five bands": (
        se.FrequencyBands(se.PermEnTransformer(), "eeg", sfreq=256),
        LINEAR,
    ),
    "Permutation in wavelet bands": (se.WaveletBands(se.PermEnTransformer()), LINEAR),
    "Permutation in wavelet packets": (se.WaveletPackets(se.PermEnTransformer()), LINEAR),
    "Permutation of the envelope": (se.Envelope(se.PermEnTransformer()), FFT),
    "Windowed sample": (se.Windowed(se.SampEnTransformer(), 500), LINEAR),
}


def growth(options):
    usual = (2, 2, 1000) if options.quick else (10, 2, 2000)
    shapes = [usual, *(tuple(row) for row in usual * (1 + 9 * np.eye(3, dtype=int)))]
    inputs = [np.random.default_rng(0).standard_normal(shape) for shape in shapes]
    rows = []
    for name, (transformer, expected) in CASES.items():
        calls = {i: partial(transformer.fit_transform, X) for i, X in enumerate(inputs)}
        times, _ = take_turns(calls, 1 if options.quick else 3)
        memory = [peak_bytes(call) for call in calls.values()]
        slower = [figure(np.median(times[i] / times[0])) for i in (1, 2, 3)]
        larger = [figure(memory[i] / memory[0]) for i in (1, 2, 3)]
        rows.append(
            [name, duration(np.median(times[0])), " / ".join(slower), expected, " / ".join(larger)]
        )
    header = [
        "Measure",
        "Time at the base size",
        "Growth in time (rows / channels / length)",
        "Growth with length, in theory",
        "Growth in memory (rows / channels / length)",
    ]
    note = (
        f"Simulated white noise. The base size is {usual[0]} rows of {usual[1]} channels and "
        f"{usual[2]:,} samples."
    )
    write_table(options, "scaling", header, rows, note)


PARTS = {"growth": growth}
