"""The mean and the variance of the sampled match rates (Liu et al., theorems 3 and 4)."""

from fractions import Fraction
from math import comb, perm

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from sklearn.neighbors import KDTree

from skentropy._counting.sampled import Sampler
from skentropy._input import Stream
from skentropy._work import Work

from ..output import write_table
from ..signals import long_eeg
from .trials import M, R


def sampled_rates(x, m, r, size, draws, runs):
    """The share of sampled pairs that match: a row per run, and a column per length."""
    n, record = len(x) - m, Stream.in_memory(x)
    # Seeds differ with the draws too, or a longer run would begin with a shorter one's draws.
    seeds = np.random.default_rng(draws).integers(2**63, size=runs).tolist()
    found = [Sampler(n, m, 1, size, draws, None, seed).run(record, r, Work()) for seed in seeds]
    return np.array([(own.short, own.long) for own in found]) / comb(n, 2)


def predicted(x, m, r, size):
    """The mean and the variance of one draw's rate at each length, without using the library."""
    templates = sliding_window_view(x, m + 1)
    return np.transpose([_moments(templates[:, :length], r, size) for length in (m, m + 1)])


def _moments(points, r, size):
    matches = KDTree(points, metric="chebyshev").query_radius(points, r, count_only=True) - 1
    pairs = int(matches.sum()) // 2
    # Two matching pairs span two, three or four templates, and count if all of those are drawn.
    touching = int((matches * (matches - 1)).sum())
    spans = {2: pairs, 3: touching, 4: pairs**2 - pairs - touching}
    drawn = {k: Fraction(perm(size, k), perm(len(points), k)) for k in spans}
    mean = pairs * drawn[2]
    variance = sum(spans[k] * drawn[k] for k in spans) - mean**2
    return float(mean / comb(size, 2)), float(variance / comb(size, 2) ** 2)


def run(options):
    runs, size, length = (50, 200, 2**12) if options.quick else (2000, 500, 2**15)
    name, x = long_eeg(options)
    x = x[:length]
    r = R * x.std()
    mean, variance = predicted(x, M, r, size)
    rows = []
    for draws in (1, 4, 16, 64):
        rates = sampled_rates(x, M, r, size, draws, runs)
        ratios, errors = rates.mean(axis=0) / mean, np.sqrt(variance / draws / runs) / mean
        means = [f"{own:.4f} ± {error:.4f}" for own, error in zip(ratios, errors, strict=True)]
        spreads = rates.var(axis=0, ddof=1) * draws / variance
        rows.append([draws, *means, *(f"{spread:.2f}" for spread in spreads)])
    header = ["Draws", "Mean / exact, B", "Mean / exact, A"]
    header += ["Variance / predicted, B", "Variance / predicted, A"]
    note = (
        f"The first {length:,} samples of the {name}; {runs:,} runs of {size} templates; m = {M}, "
        f"r = {R}. B is the match rate at length m and A at m + 1, ± one standard error. The "
        "predicted variance is that of theorem 4, divided by the draws."
    )
    write_table(options, "papers_mc_rates", header, rows, note)
