"""Fractal dimensions, DFA and the Hjorth parameters, written plainly."""

import math
from collections import Counter

import numpy as np

from .oracles import templates, two_triples


def present(values):
    return values[~np.isnan(values)]


def slope(xs, ys):
    return np.polyfit(np.log(xs), np.log(ys), 1)[0]


def higuchi(x, p, slack):
    tally = Counter()
    for k in range(1, p["kmax"] + 1):
        by_offset = [present(np.abs(np.diff(x[offset::k]))) for offset in range(k)]
        means = [steps.mean() for steps in by_offset if steps.size]
        tally["steps", k] = sum(means) if means and np.mean(means) > slack else 0
        tally["offsets", k] = len(means)
    return tally


def higuchi_formula(tally, p):
    ks = np.arange(1, p["kmax"] + 1)
    if not all(tally["steps", k] for k in ks):
        return math.nan
    return slope(1 / ks, [tally["steps", k] / tally["offsets", k] / k**2 for k in ks])


def katz(x, p, slack):
    steps = present(np.abs(np.diff(x)))
    if not steps.size:
        return Counter()
    step, extent = steps.mean(), np.abs(present(x) - present(x)[0]).max()
    beyond = extent - step if abs(extent - step) > slack else 0
    return Counter(series=1, steps=steps.size, step=step if step > slack else 0, beyond=beyond)


def katz_formula(tally, p):
    if tally["step"] == 0 or tally["beyond"] == 0:
        return math.nan
    extent = tally["step"] + tally["beyond"]
    return math.log(tally["steps"] / tally["series"]) / math.log(extent / tally["step"])


def petrosian(x, p, slack):
    falls = np.diff(templates(x, 3, 1)) < -slack
    if not len(falls):
        return Counter()
    return Counter(series=1, samples=len(falls) + 2, changes=np.sum(falls[:, 0] != falls[:, 1]))


def petrosian_formula(tally, p):
    n, z = tally["samples"] / tally["series"], tally["changes"] / tally["series"]
    return math.log(n) / (math.log(n) + math.log(n / (n + 0.4 * z)))


DIMENSIONS = {
    "higuchi": (higuchi, higuchi_formula),
    "katz": (katz, katz_formula),
    "petrosian": (petrosian, petrosian_formula),
}


def has_dimension(x, p, delay):
    is_long = p["method"] != "higuchi" or len(x) >= 2 * p["kmax"]
    return is_long and len(templates(x, 2 if p["method"] == "katz" else 3, 1)) >= 2


def block_sizes(length, p):
    if p["sizes"] is not None:
        return list(p["sizes"])
    return sorted({math.floor(4 * 1.2**i) for i in range(200) if 4 * 1.2**i <= length / 10})


def has_two_sizes(x, p, delay):
    sizes = block_sizes(len(x), p)
    return len(sizes) >= 2 and len(x) >= max(sizes) and two_triples(x, p, delay)


def detrended(x, p, delay, amplitude):
    tally = Counter()
    for size in block_sizes(len(x), p):
        blocks = x[: len(x) // size * size].reshape(-1, size)
        blocks = blocks[~np.isnan(blocks).any(axis=1)]
        if not len(blocks):
            continue
        # The fitted line absorbs an offset, and where the running sum stood before the block.
        walks = np.cumsum(np.c_[0 * blocks[:, 0], blocks[:, 1:] - blocks[:, -1:]], axis=1)
        slopes, starts = np.polyfit(np.arange(size), walks.T, 1)
        left = walks - starts[:, np.newaxis] - np.outer(slopes, np.arange(size))
        tally["squares", size] = np.sum(left**2) if left.std() > amplitude.slack else 0
        tally["samples", size] = left.size
    return tally


def detrended_formula(tally, p):
    measured = [size for kind, size in tally if kind == "samples"]
    sizes = [size for size in measured if tally["squares", size] > 0]
    if len(sizes) < 2:
        return 0 if len(measured) >= 2 and not sizes else math.nan
    return slope(sizes, [math.sqrt(tally["squares", n] / tally["samples", n]) for n in sizes])


def hjorth(x, p, delay, amplitude):
    tally = Counter()
    for order in range(3):
        values = present(np.diff(x, order))
        if values.size:
            sd = np.std(values - values[0])
            tally["squares", order] = values.size * sd**2 if sd > amplitude.slack else 0
            tally["terms", order] = values.size
    return tally


def hjorth_formula(tally, p):
    v0, v1, v2 = (tally["squares", order] / tally["terms", order] for order in range(3))
    mobility = math.sqrt(v1 / v0) if v0 else math.nan
    return [mobility, math.sqrt(v2 / v1) / mobility if v1 else math.nan]


MEASURES = {
    "FractalTransformer": (
        has_dimension,
        lambda x, p, delay, amplitude: DIMENSIONS[p["method"]][0](x, p, amplitude.slack),
        lambda tally, p: DIMENSIONS[p["method"]][1](tally, p),
    ),
    "DFATransformer": (has_two_sizes, detrended, detrended_formula),
    "HjorthTransformer": (two_triples, hjorth, hjorth_formula),
}
