"""Random signals, containers and arguments against the oracles.

    NUMBA_BOUNDSCHECK=1 python -m tests.sweep 10000

The arguments are the number of cases and, optionally, the seed of the first.
"""

import re
import sys
import warnings

import numpy as np
import pandas as pd

import skentropy as se
from skentropy._counting import exact

from . import wrapper_oracles
from .catalog import FUNCTION_OF, SCHEMES_WITH_ONE_SD, SIGNALS, can_omit, having, undefined_allowed

CHOICES = {
    "low": [0, 0.05, 0.1],
    "high": [0.1, 0.5, 1],
    "wavelet": ["haar", "db2"],
    "levels": [1, 2, 3],
    "packets": [False, True],
    "m": [1, 2, 2, 3, 4, 6],
    "r": [0.1, 0.2, 0.5, 1, 2],
    "delay": [1, 1, 2, 3, 7],
    "r_mode": ["relative", "absolute", "fitted"],
    "metric": ["chebyshev", "euclidean"],
    "algorithm": ["auto", "bitset", "bitset", "sorted", "vds", "direct"],
    "undefined": ["bound", "nan"],
    "power": [1, 2, 2.5],
    "weighted": [False, True, "amplitude"],
    "ties": ["position", "equal"],
    "mapping": ["normal", "linear", "quantile"],
    "statistic": ["shannon", "shannon", "renyi", "tsallis", "complexity", "reverse"],
    "q": [0, 0.5, 1, 2, 7],
    "normalize": [False, True],
    "fluctuation": [False, True],
    "n_classes": [2, 3, 6, 40],
    "bins": [2, 16, 100, 5000],
    "method": ["fft", "welch"],
    "resolution": [1, 4, 30],
    "sectors": [2, 4, 8, 12, 1000],
    "subtract_mean": [False, True],
    "kmax": [2, 3, 10],
    "sizes": [None, [3, 4], [4, 9, 20]],
    "scales": [2, 3, [5, 2], [40]],
    "scheme": SCHEMES_WITH_ONE_SD,
    "correction": [None, "sqrt", "sd"],
}
# Where an argument allows other values than its namesakes.
OWN_CHOICES = {
    se.PermEnTransformer: {"m": [2, 3, 3, 4, 5, 7]},
    se.BubbleEnTransformer: {"m": [2, 3, 3, 4, 5, 7]},
    se.SVDEnTransformer: {"m": [2, 3, 3, 4, 5, 7]},
    se.SlopeEnTransformer: {"m": [2, 3, 3, 4, 5, 7]},
    se.MultiscaleEntropy: {"summary": [None, None, "sum"]},
    se.IncrEnTransformer: {"m": [2, 2, 3, 5]},
    se.DivEnTransformer: {"m": [2, 3, 4, 9]},
    se.FractalTransformer: {"method": ["higuchi", "katz", "petrosian"]},
}
KINDS = [*FUNCTION_OF, se.COSEnTransformer]
CAN_BE_UNDEFINED = (
    se.FuzzyEnTransformer,
    se.COSEnTransformer,
    se.FractalTransformer,
    se.DFATransformer,
    se.HjorthTransformer,
    se.DiffEnTransformer,
)
# Two ways to filter round differently, which decides the ties of the other signals.
WITHOUT_TIES = [SIGNALS[kind] for kind in ("white", "walk", "heavy-tailed", "constant")]
CONTAINERS = [
    list,
    pd.Series,
    np.array,
    lambda rows: np.array(rows, order="F", dtype=">f8"),
    lambda rows: np.ma.masked_invalid(rows),
    lambda rows: [row.tolist() for row in rows],
    lambda rows: pd.DataFrame(rows),
    lambda rows: np.array(rows)[:, np.newaxis],
]


def pick(rng, options):
    return options[rng.integers(len(options))]


def random_measure(rng, kind):
    choices = CHOICES | OWN_CHOICES.get(kind, {})
    p = {name: pick(rng, choices[name]) for name in kind().get_params() if name in choices}
    if p.get("fluctuation"):
        p["m"] += 1
    if p.get("algorithm") == "bitset":
        p.pop("metric", None)
    return kind(**p)


def random_transformer(rng):
    measure = random_measure(rng, pick(rng, KINDS))
    transformer, p = measure, measure.get_params()
    if not isinstance(measure, se.MultiscaleEntropy):
        corrects = "r" in p or isinstance(measure, se.DispEnTransformer | se.ShannonEnTransformer)
        for wrapper in pick(rng, ["", "", "", "M", "M", "M", "H", "MH", "HM"]):
            if wrapper == "H":
                transformer = se.Hierarchical(transformer, pick(rng, [1, 2]))
            else:
                scales, scheme = pick(rng, CHOICES["scales"]), pick(rng, SCHEMES_WITH_ONE_SD)
                if scheme == "refined_composite" and not having("tally", [measure]):
                    scheme = "composite"
                correction = pick(rng, CHOICES["correction"]) if corrects else None
                transformer = se.Multiscale(
                    transformer, scales, scheme=scheme, correction=correction
                )
    outer = pick(rng, [None] * 8 + ["bands", "packets", "filters", "envelope", "own", "windows"])
    wavelet = pick(rng, CHOICES["wavelet"]), pick(rng, [1, 2])
    if outer in ("bands", "packets"):
        wrapper = se.WaveletBands if outer == "bands" else se.WaveletPackets
        transformer = wrapper(transformer, *wavelet)
    if outer == "filters":
        edges = pick(rng, [[0, 0.1, 0.5], [0.05, 0.2, 0.4]])
        transformer = se.FrequencyBands(transformer, edges, order=pick(rng, [1, 4]))
    if outer == "envelope":
        transformer = se.Envelope(transformer)
    if outer == "own":
        scales, scheme = pick(rng, CHOICES["scales"]), pick(rng, wrapper_oracles.OWN_SERIES)
        summary = pick(rng, [None, "sum"])
        transformer = se.Multiscale(transformer, scales, scheme=scheme, summary=summary)
    # The oracle skips every NaN window, so it is right only for measures that always have a value.
    has_a_value = p.get("undefined") != "nan" and not isinstance(measure, CAN_BE_UNDEFINED)
    if outer == "windows" and has_a_value:
        size, step = int(rng.integers(8, 60)), pick(rng, [None, 25, 70])
        transformer = se.Windowed(transformer, size, step, summary=("mean", "max"))
    return transformer.set_params(n_jobs=pick(rng, [None, 2]))


def check_case(seed):
    rng = np.random.default_rng(seed)
    transformer = random_transformer(rng)
    container = pick(rng, CONTAINERS)
    longest = 1200 if seed % 40 == 0 and type(transformer) in FUNCTION_OF else 120
    lengths = rng.integers(1, longest, pick(rng, [1, 2]))
    if container not in (list, pd.Series):
        lengths[:] = lengths[0]
    is_filtered = re.search("FrequencyBands|Envelope|lowpass", repr(transformer))
    signals = WITHOUT_TIES if is_filtered else list(SIGNALS.values())
    rows = [pick(rng, signals)(rng, length) for length in lengths]
    if can_omit(transformer) and rng.random() < 0.3:
        transformer.nan_policy = "omit"
        for row in rows:
            row[rng.random(row.size) < pick(rng, [0.02, 0.3])] = np.nan
    usual = exact.LONGEST_FOR_SHORT_BITSETS
    try:
        exact.LONGEST_FOR_SHORT_BITSETS = pick(rng, [usual, 0])
        with undefined_allowed():
            found = transformer.fit_transform(container(rows))
    finally:
        exact.LONGEST_FOR_SHORT_BITSETS = usual
    expected = wrapper_oracles.table(transformer, rows)
    np.testing.assert_allclose(found, expected, rtol=0, atol=1e-10, err_msg=repr(transformer))
    if seed % 10 == 0:
        check_sampled_and_rolling(rng, rows[0])


def check_sampled_and_rolling(rng, x):
    m, delay, r = (pick(rng, CHOICES[name]) for name in ("m", "delay", "r"))
    shared = {"delay": delay, "nan_policy": "omit"}
    size = m * delay + int(rng.integers(2, 30))
    with undefined_allowed():
        rolling = se.RollingSampEn(size, m, r=r, **shared).update(x)[-1]
        sampled = se.mc_sample_entropy(x, m, r, n_templates=size, n_draws=3, **shared)
    measure = se.SampEnTransformer(m, r, delay=delay, r_mode="absolute")
    expected = wrapper_oracles.features(measure, x[-size:])[0] if size <= x.size else np.nan
    np.testing.assert_allclose(rolling, expected, rtol=0, atol=1e-12)
    assert np.isnan(sampled) or 0 <= sampled < np.inf


def main(count, first=0, check=check_case):
    warnings.simplefilter("error")
    warnings.simplefilter("ignore", se.SuspectEntropyWarning)  # many of these signals deserve it
    failures = 0
    for seed in range(first, first + count):
        try:
            check(seed)
        except Exception as error:
            failures += 1
            print(f"Seed {seed}: {type(error).__name__}: {error}", flush=True)
    print(f"{count} cases, {failures} failures")
    return min(failures, 1)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
