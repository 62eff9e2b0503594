"""Random channels, containers and arguments against the oracles of the measures across channels.

    NUMBA_BOUNDSCHECK=1 python -m tests.channel_sweep 10000

The arguments are the number of cases and, optionally, the seed of the first.
"""

import sys
from itertools import permutations

import numpy as np
import pandas as pd

import skentropy as se

from . import channel_oracles
from .catalog import SCHEMES_WITH_ONE_SD, SIGNALS
from .channel_catalog import KINDS, quietly
from .sweep import main, pick

CHOICES = {
    "m": [1, 2, 2, 3],
    "r": [0.3, 0.55, 1.1],
    "delay": [1, 1, 2, 5],
    "r_mode": ["relative", "absolute", "fitted"],
    "undefined": ["bound", "nan"],
    "variant": ["full", "within"],
    "power": [1, 2, 2.5],
    "n_classes": [2, 3, 7, 20],
    "normalize": [False, True],
    "statistic": ["shannon", "renyi", "tsallis", "complexity", "reverse"],
    "q": [0.5, 2],
    "log": [False, False, True],
    "method": ["gaussian", "symbolic"],
}
# Where the rounding of a mean decides a match or a class, the oracle's may differ from ours.
KINDS_OF_SIGNAL = ["white", "walk", "integers", "constant", "heavy-tailed", "smooth"]
CONTAINERS = [
    list,
    np.array,
    lambda rows: np.array(rows, order="F", dtype=">f8"),
    lambda rows: np.ma.masked_invalid(rows),
    lambda rows: pd.DataFrame([list(row) for row in rows]),
]


def random_transformer(rng, channels):
    kind = pick(rng, KINDS)
    p = {name: pick(rng, CHOICES[name]) for name in kind().get_params() if name in CHOICES}
    p["m"] += {se.MutualInfoTransformer: 2, se.MvPermEnTransformer: 1}.get(kind, 0)
    if p.get("method") == "symbolic":
        p["log"] = False
    if p.get("r_mode") == "absolute":
        p["r"] = 1  # which whole numbers meet exactly
    if hasattr(kind, "pairs") and rng.random() < 0.5:
        p["pairs"] = rng.permutation(list(permutations(range(channels), 2)))[:2].tolist()
    transformer = kind(**p)
    for wrapper in pick(rng, ["", "", "M", "M", "M", "H", "MH", "HM", "W", "MW"]):
        if wrapper == "M":
            corrects = "r" in p or "n_classes" in p
            correction = pick(rng, [None, "sqrt", "sd"]) if corrects else None
            scales, scheme = pick(rng, [[1, 2], [4, 2], [40]]), pick(rng, SCHEMES_WITH_ONE_SD)
            transformer = se.Multiscale(transformer, scales, scheme=scheme, correction=correction)
        elif wrapper == "H":
            transformer = se.Hierarchical(transformer, 1)
        elif p.get("r_mode") != "fitted":
            transformer = se.WaveletBands(transformer, "haar", 1)
    return transformer.set_params(n_jobs=pick(rng, [None, 2]))


def random_row(rng, kinds, length, gaps):
    row = np.array([SIGNALS[kind](rng, length) for kind in kinds])
    row[rng.random(row.shape) < gaps] = np.nan
    return row


def check_case(seed):
    rng = np.random.default_rng(seed)
    kinds = rng.choice(KINDS_OF_SIGNAL, rng.integers(2, 5))
    transformer, container = random_transformer(rng, len(kinds)), pick(rng, CONTAINERS)
    lengths = rng.integers(2, 70, pick(rng, [1, 2]))
    if container is not list:
        lengths[:] = lengths[0]
    gaps = pick(rng, [0, 0, 0, 0.02, 0.2])
    rows = [random_row(rng, kinds, length, gaps) for length in lengths]
    for row in rows:
        row[:, -1] = np.nan_to_num(row[:, -1], nan=0.1)  # a gap at the end would be padding
    transformer.nan_policy = "omit" if gaps else "raise"
    with quietly():
        found = transformer.fit_transform(container(rows))
    expected = channel_oracles.table(transformer, rows)
    # The Gaussian information magnifies the rounding of a correlation near 1.
    is_steep = "Mutual" in repr(transformer) and np.nanmax(expected, initial=0) > 1
    tolerance = 1e-3 if is_steep and "symbolic" not in repr(transformer) else 1e-9
    np.testing.assert_allclose(found, expected, rtol=0, atol=tolerance, err_msg=repr(transformer))
    if seed % 5 == 0:
        check_estimates(rng, pick(rng, [0, 0.1]))


def check_estimates(rng, gaps):
    (x,) = random_row(rng, [pick(rng, KINDS_OF_SIGNAL)], rng.integers(2, 200), gaps)
    x[-1], delay = np.nan_to_num(x[-1], nan=0.1), pick(rng, CHOICES["delay"])
    with quietly():
        found = [
            se.estimate_delay(x, how, nan_policy="omit")
            for how in ("information", "autocorrelation")
        ]
        found.append(se.estimate_m(x, delay, nan_policy="omit"))
    expected = [
        channel_oracles.delay_by_information(x),
        channel_oracles.delay_by_autocorrelation(x),
        channel_oracles.dimension(x, delay),
    ]
    np.testing.assert_array_equal(found, expected)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:]), check=check_case))
