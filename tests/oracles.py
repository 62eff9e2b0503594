"""The definitions, written plainly and slowly. Nothing here imports skentropy."""

import math
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np


def templates(x, length, delay):
    """Those that touch no gap."""
    rows = [
        x[i : i + (length - 1) * delay + 1 : delay] for i in range(len(x) - (length - 1) * delay)
    ]
    table = np.array(rows, float).reshape(-1, length)
    return table[~np.isnan(table).any(axis=1)]


def distances_from(template, others, metric="chebyshev"):
    gaps = np.abs(others - template)
    if metric == "chebyshev":
        return gaps.max(axis=1)
    return np.sqrt(np.cumsum(gaps * gaps, axis=1)[:, -1])


def pair_distances(table, metric="chebyshev"):
    found = [distances_from(table[i], table[i + 1 :], metric) for i in range(len(table))]
    return np.concatenate([np.empty(0), *found])


def pair_counts(x, m, r, delay=1, metric="chebyshev"):
    table = templates(x, m + 1, delay)
    short = long = 0
    for i, template in enumerate(table):
        others = table[i + 1 :]
        short += int(np.sum(distances_from(template[:m], others[:, :m], metric) <= r))
        long += int(np.sum(distances_from(template, others, metric) <= r))
    return short, long


def slack_of(x):
    """What differs by at most this much is equal."""
    steps, peak = np.abs(np.diff(x)), np.nanmax(np.abs(x))
    real = steps[steps > 2**-42 * peak]
    if 2 * len(real) <= np.sum(steps > 0) or real.min() < 2**-36 * peak:
        return 0.0
    return min(2**-42 * peak, 2**-16 * real.min())


@dataclass(frozen=True)
class Amplitude:
    mean: float
    sd: float
    low: float
    high: float
    learned: float = math.nan
    shrink: float = 1.0
    slack: float = 0.0
    ranked: tuple = ()  # the samples, from the lowest up

    @classmethod
    def of(cls, x, learned=math.nan):
        if np.isnan(x).all():
            return cls(math.nan, math.nan, math.nan, math.nan, learned)
        low, high = np.nanmin(x), np.nanmax(x)
        mean, sd = (low, 0.0) if low == high else (np.nanmean(x), np.nanstd(x))
        ranked = tuple(sorted(x[~np.isnan(x)]))
        return cls(mean, sd, low, high, learned, slack=slack_of(x), ranked=ranked)

    def moved(self, move, sd):
        """Those of the same series with `move` applied to each sample."""
        mean, low, high = move(self.mean), move(self.low), move(self.high)
        ranked = tuple(map(move, self.ranked))
        return replace(self, mean=mean, sd=sd, low=low, high=high, ranked=ranked)

    def unit(self, r_mode):
        return {"relative": self.sd, "absolute": self.shrink, "fitted": self.shrink * self.learned}[
            r_mode
        ]


def shannon_of(weights):
    total = sum(weights)
    return -sum(w / total * math.log(w / total) for w in weights if w > 0)


def divergence(shares, cells):
    """Jensen and Shannon's, between `shares` and the uniform distribution."""
    mixed = [(share + 1 / cells) / 2 for share in shares]
    unseen = (cells - len(shares)) * math.log(2 * cells) / (2 * cells)
    return unseen - sum(w * math.log(w) for w in mixed) - (shannon_of(shares) + math.log(cells)) / 2


def entropy(weights, cells, p):
    """The `statistic` of a histogram."""
    total = sum(weights)
    shares = [w / total for w in weights if w > 0] or [1.0]
    statistic, q = p.get("statistic", "shannon"), p.get("q")
    value, largest = shannon_of(shares), math.log(cells)
    if statistic == "complexity":
        return value / largest * divergence(shares, cells) / divergence([1.0], cells)
    if statistic == "reverse":
        value, largest = sum(share**2 for share in shares) - 1 / cells, 1 - 1 / cells
    elif statistic == "renyi" and q != 1:
        value = math.log(sum(share**q for share in shares)) / (1 - q)
    elif statistic == "tsallis" and q != 1:
        value = (1 - sum(share**q for share in shares)) / (q - 1)
        largest = (1 - cells ** (1.0 - q)) / (q - 1)
    return value / largest if p["normalize"] else value


def histogram(values, low, high, bins):
    inner_edges = np.linspace(low, high, bins + 1)[1:-1]
    return Counter(np.searchsorted(inner_edges, values, side="right").tolist())


# Each measure is (whether a series has enough samples for it, its tally, its formula).


def two_templates(extra):
    """The usual need: two templates of length m + extra that touch no gap."""
    return lambda x, p, delay: len(templates(x, p.get("m", 1) + extra, delay)) >= 2


def two_triples(x, p, delay):
    """The need of a measure that looks at neighbours, whatever the delay."""
    return len(templates(x, 3, 1)) >= 2


def sample(x, p, delay, amplitude):
    r = p["r"] * amplitude.unit(p["r_mode"])
    short, long = pair_counts(x, p["m"], r, delay, p.get("metric", "chebyshev"))
    return Counter(B=short, A=long, pairs=math.comb(len(templates(x, p["m"] + 1, delay)), 2))


def ratio_formula(tally, p):
    if tally["A"] > 0:
        return math.log(tally["B"] / tally["A"])
    return math.log(tally["pairs"]) if p.get("undefined") == "bound" else math.nan


def cosen(x, p, delay, amplitude):
    tolerance, mean = p["r"] * amplitude.unit(p["r_mode"]), amplitude.mean
    is_defined = tolerance > 0 and (mean > amplitude.slack or not p["subtract_mean"])
    ratio = 2 * tolerance / (mean if p["subtract_mean"] else 1) if is_defined else math.nan
    tally = sample(x, p, delay, amplitude)
    tally.update(terms=math.log(ratio), series=1)
    return tally


def cosen_formula(tally, p):
    return ratio_formula(tally, p) + tally["terms"] / tally["series"]


def approximate(x, p, delay, amplitude):
    r, tally = p["r"] * amplitude.unit(p["r_mode"]), Counter()
    for extra in (0, 1):
        table = templates(x, p["m"] + extra, delay)
        tally["logs", extra] = sum(math.log(np.mean(distances_from(t, table) <= r)) for t in table)
        tally["n", extra] = len(table)
    return tally


def approximate_formula(tally, p):
    return tally["logs", 0] / tally["n", 0] - tally["logs", 1] / tally["n", 1]


def fuzzy(x, p, delay, amplitude):
    whole, tally = templates(x, p["m"] + 1, delay), Counter()
    unit = amplitude.unit(p["r_mode"])
    for key, table in (("B", whole[:, :-1]), ("A", whole)):
        table = table - table[:, :1]
        distances = pair_distances(table - table.mean(axis=1, keepdims=True))
        if unit == 0:
            tally[key] = np.sum(distances == 0)
        else:
            exponents = (distances / unit) ** p["power"] / p["r"]
            tally[key] = np.exp(-exponents[exponents < 1000 * math.log(2)]).sum()
    return tally


def distribution(x, p, delay, amplitude):
    distances = pair_distances(templates(x, p["m"], delay))
    slack = amplitude.slack + 2**-48 * distances.max(initial=0)
    if distances.size == 0 or np.ptp(distances) <= slack:
        return Counter({0: distances.size})
    return histogram(distances + slack, distances.min(), distances.max(), p["bins"])


def spectral(x, p, delay, amplitude):
    size = len(x) if p["method"] == "fft" else min(256, len(x))
    taper = 1 if p["method"] == "fft" else 0.5 - 0.5 * np.cos(2 * np.pi * np.arange(size) / size)
    power = np.zeros(size // 2 + 1)
    for first in range(0, len(x) - size + 1, size - size // 2):
        segment = x[first : first + size] - x[0]
        power += np.abs(np.fft.rfft((segment - segment.mean()) * taper)) ** 2
    power[1 : (size + 1) // 2] *= 2
    return Counter(dict(enumerate(power)))


def svd(x, p, delay, amplitude):
    table = templates(x, p["m"], delay)
    return Counter(dict(enumerate(np.linalg.svd(table, compute_uv=False) if len(table) else [])))


def cells_formula(cells):
    return lambda tally, p: entropy(tally.values(), cells(p, tally), p)


MEASURES = {
    "SampEnTransformer": (two_templates(1), sample, ratio_formula),
    "MCSampEn": (two_templates(1), sample, ratio_formula),  # where it counts exactly
    "COSEnTransformer": (two_templates(1), cosen, cosen_formula),
    "ApEnTransformer": (two_templates(1), approximate, approximate_formula),
    "FuzzyEnTransformer": (two_templates(1), fuzzy, ratio_formula),
    "DistEnTransformer": (two_templates(0), distribution, cells_formula(lambda p, _: p["bins"])),
    "SpectralEnTransformer": (
        two_templates(0),
        spectral,
        cells_formula(lambda _, tally: len(tally)),
    ),
    "SVDEnTransformer": (two_templates(0), svd, cells_formula(lambda p, _: p["m"])),
}
