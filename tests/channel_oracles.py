"""The definitions of the measures across channels, plainly. Nothing here imports skentropy."""

import math
from collections import Counter
from functools import partial
from itertools import combinations

import numpy as np

from .oracles import Amplitude, distances_from, entropy, pair_distances, templates
from .pattern_oracles import classes
from .wrapper_oracles import bands, coarse_series, corrected, tree, windows


def composites(channels, length, delay):
    """Shape (template, channel, coordinate): those that touch no gap in any channel."""
    size = len(channels[0]) - (length - 1) * delay
    found = [[x[i : i + (length - 1) * delay + 1 : delay] for x in channels] for i in range(size)]
    table = np.array(found, float).reshape(-1, len(channels), length)
    return table[~np.isnan(table).any(axis=(1, 2))]


def cross_counts(u, v, m, r, delay=1):
    ours, theirs = templates(u, m + 1, delay), templates(v, m + 1, delay)
    short = sum(int(np.sum(distances_from(t[:m], theirs[:, :m]) <= r)) for t in ours)
    long = sum(int(np.sum(distances_from(t, theirs) <= r)) for t in ours)
    return short, long, len(ours) * len(theirs)


def composite_sums(channels, m, delay, variant, add_up):
    """B, A and the pairs behind each. `add_up` gives the sum over the pairs of some templates."""
    whole = composites(channels, m + 1, delay)
    n, p = whole.shape[:2]
    short = whole[:, :, :m].reshape(n, p * m)
    longer = [np.insert(short, (c + 1) * m, whole[:, c, m], axis=1) for c in range(p)]
    groups = [np.vstack(longer)] if variant == "full" else longer
    long_pairs = sum(math.comb(len(group), 2) for group in groups)
    return add_up(short), sum(map(add_up, groups)), math.comb(n, 2), long_pairs


def matching(r):
    return lambda table: int(np.sum(pair_distances(table) <= r))


def similarity(power, r):
    def add_up(table):
        table = table - table[:, :1]
        with np.errstate(over="ignore"):
            exponents = pair_distances(table - table.mean(axis=1, keepdims=True)) ** power / r
        return np.exp(-exponents[exponents < 1000 * math.log(2)]).sum()

    return add_up


def subsequences(symbols, m, delay):
    table = composites(symbols, m, delay)
    return Counter(part for t in table for part in combinations(t.ravel().tolist(), m))


def patterns(channels, m, delay):
    """For each composite template, each channel's positions from its lowest sample up."""

    def order(t, slack):
        return tuple(sorted(range(m), key=lambda a: np.sum(t < t[a] - slack)))

    table = composites([x for x, _ in channels], m, delay)
    slacks = [amplitude.slack for _, amplitude in channels]
    return [tuple(map(order, template, slacks)) for template in table]


def information(joint, leave_out=lambda a, b: False):
    """From a Counter of pairs."""
    n, first, second = sum(joint.values()), Counter(), Counter()
    for (a, b), count in joint.items():
        first[a] += count
        second[b] += count
    return sum(
        count / n * math.log(count * n / (first[a] * second[b]))
        for (a, b), count in joint.items()
        if not leave_out(a, b)
    )


def symbolic_information(joint):
    return information(joint, lambda a, b: b in (a, a[::-1]))


def products(u, v):
    """The sums of u u, v v and u v about the means, where neither has a gap."""
    both = ~np.isnan(u) & ~np.isnan(v)
    if not both.any():
        return 0, 0, 0
    u, v = (x[both] - x[both][0] for x in (u, v))
    u, v = u - u.mean(), v - v.mean()
    return u @ u, v @ v, u @ v


def delay_by_information(x):
    symbols, last = classes(x, Amplitude.of(x), 16, "linear"), None
    for k in range(1, 52):
        pairs = templates(symbols, 2, k)
        if len(pairs) < 2:
            break
        shared = information(Counter(map(tuple, pairs.tolist())))
        if last is not None and last <= shared + 1e-12:
            return k - 1
        last = shared
    return math.nan


def delay_by_autocorrelation(x):
    if np.nanmin(x) == np.nanmax(x):
        return math.nan
    x = x - np.nanmean(x)
    for k in range(1, 51):
        pairs = templates(x, 2, k)
        if len(pairs) < 2:
            break
        # Without gaps, this is the sum of the products over the sum of the squares.
        if np.mean(pairs[:, 0] * pairs[:, 1]) / np.nanmean(x * x) * (1 - k / len(x)) <= 1 / math.e:
            return k
    return math.nan


def false_share(x, m, delay):
    """Of the templates that have a neighbour; NaN if none has."""
    starts = np.arange(len(x) - m * delay)
    table = x[starts[:, np.newaxis] + delay * np.arange(m + 1)]
    complete = ~np.isnan(table).any(axis=1)
    starts, table, verdicts = starts[complete], table[complete], []
    for i, template in zip(starts, table, strict=True):
        squares = np.cumsum((table[:, :m] - template[:m]) ** 2, axis=1)[:, -1]
        squares[(squares == 0) | (np.abs(starts - i) <= 10)] = np.inf
        if np.isfinite(squares).any():
            j = np.argmin(squares)
            distance, gap = math.sqrt(squares[j]), abs(table[j, m] - template[m])
            verdicts.append(gap > 10 * distance or math.hypot(distance, gap) > 2 * np.nanstd(x))
    return np.mean(verdicts) if verdicts else math.nan


def dimension(x, delay):
    shares = np.array([false_share(x, m, delay) for m in range(1, 11)])
    if np.isnan(shares).all():
        return math.nan
    return 1 + (np.argmax(shares <= 0.01) if (shares <= 0.01).any() else np.nanargmin(shares))


# Each measure gives a tally for one shift, from its channels as (series, amplitude), and then a
# value from the sum of those tallies.


def standardised(channels, p):
    def one(x, amplitude):
        if p["r_mode"] == "absolute":
            return x / amplitude.shrink
        return x * 0 if amplitude.sd == 0 else (x - amplitude.mean) / amplitude.unit(p["r_mode"])

    return [one(*channel) for channel in channels]


def gaussian_tally(channels, p, delay):
    return dict(enumerate(products(*(x for x, _ in channels))))


def gaussian_formula(tally, p):
    rho = tally[2] / math.sqrt(tally[0] * tally[1]) if tally[0] and tally[1] else 0
    value = -math.log(max(1 - rho**2, 1e-12)) / 2
    return math.log(value + 0.01) if p["log"] else value


def cross_tally(channels, p, delay):
    short, long, pairs = cross_counts(*standardised(channels, p), p["m"], p["r"], delay)
    return {"B": short, "A": long, "short pairs": pairs, "long pairs": pairs}


def composite_tally(channels, p, delay):
    r = 0.15 * len(channels) if p["r"] is None else p["r"]
    add_up = similarity(p["power"], r) if "power" in p else matching(r)
    sums = composite_sums(standardised(channels, p), p["m"], delay, p["variant"], add_up)
    return dict(zip(["B", "A", "short pairs", "long pairs"], sums, strict=True))


def ratio_formula(tally, p):
    if tally["A"] > 0 and tally["B"] > 0:
        return math.log(tally["B"] / tally["short pairs"] / (tally["A"] / tally["long pairs"]))
    return math.log(tally["long pairs"]) if p.get("undefined") == "bound" else math.nan


def dispersion_tally(channels, p, delay):
    symbols = [classes(*channel, p["n_classes"], "normal") for channel in channels]
    return subsequences(symbols, p["m"], delay)


def permutation_tally(channels, p, delay):
    return Counter(order for orders in patterns(channels, p["m"], delay) for order in orders)


# How much longer than m the longest template is, the tally and the formula.
MEASURES = {
    "gaussian": (None, gaussian_tally, gaussian_formula),
    "symbolic": (
        0,
        lambda channels, p, delay: Counter(patterns(channels, p["m"], delay)),
        lambda tally, p: symbolic_information(tally),
    ),
    "CrossSampEnTransformer": (1, cross_tally, ratio_formula),
    "MvSampEnTransformer": (1, composite_tally, ratio_formula),
    "MvFuzzyEnTransformer": (1, composite_tally, ratio_formula),
    "MvDispEnTransformer": (
        0,
        dispersion_tally,
        lambda tally, p: entropy(tally.values(), p["n_classes"] ** p["m"], p),
    ),
    "MvPermEnTransformer": (
        0,
        permutation_tally,
        lambda tally, p: entropy(tally.values(), math.factorial(p["m"]), p),
    ),
}


def pooled(name, p, shifts, stretch):
    extra, tally_of, formula = MEASURES[p.get("method", name)]
    length, delay = 1 if extra is None else p["m"] + extra, p["delay"] * stretch

    def usable(channels):
        if name == "CrossSampEnTransformer":
            return min(len(templates(x, length, delay)) for x, _ in channels)
        return len(composites([x for x, _ in channels], length, delay))

    if all(usable(channels) < 2 for channels in shifts):
        return math.nan
    total = Counter()
    for channels in shifts:
        total.update(tally_of(channels, p, delay))
    return formula(total, p)


def evaluate(transformer, shifts, stretch=1):
    """The columns of one pair, or of all channels, as the wrappers give them."""
    name, p = type(transformer).__name__, transformer.get_params(deep=False)
    if name == "Multiscale":
        return [value for s in p["scales"] for value in at_scale(p, shifts[0], s)]
    if name == "Hierarchical":
        trees = [zip(*(tree(*own, p["levels"]) for own in shift), strict=True) for shift in shifts]
        nodes = zip(*trees, strict=True)
        return [value for node in nodes for value in evaluate(p["measure"], node, stretch)]
    if name in ("WaveletBands", "Windowed"):
        split = (
            partial(windows, p=p) if "size" in p else lambda x: bands(x, p["wavelet"], p["levels"])
        )
        parts = zip(*(split(x) for x, _ in shifts[0]), strict=True)
        afresh = [[(x, Amplitude.of(x)) for x in part] for part in parts]
        return [value for channels in afresh for value in evaluate(p["measure"], [channels])]
    return [pooled(name, p, shifts, stretch)]


def at_scale(p, channels, scale):
    by_channel = [
        [
            (y, corrected(own, y, scale, p["correction"]))
            for y in coarse_series(x, scale, p["scheme"])
        ]
        for x, own in channels
    ]
    shifts = list(zip(*by_channel, strict=True))
    stretch = scale if p["scheme"] == "moving_average" else 1
    if p["scheme"] == "refined_composite":
        return evaluate(p["measure"], shifts, stretch)
    return np.mean([evaluate(p["measure"], [shift], stretch) for shift in shifts], axis=0)


def table(transformer, rows):
    """What fit_transform should give for clean rows, or with nan_policy="omit".

    Windows come without a summary, and an r is fitted only outside bands and windows.
    """
    measure, count = transformer, len(rows[0])
    while hasattr(measure, "measure"):
        measure = measure.measure
    groups = [range(count)]
    if hasattr(measure, "pairs"):
        groups = measure.pairs or list(combinations(range(count), 2))
    variances = [[Amplitude.of(x).sd ** 2 for x in row] for row in rows]
    learned = np.sqrt(np.ma.masked_invalid(variances).mean(axis=0).filled(np.nan))

    def columns(row, group):
        size = np.flatnonzero(~np.isnan(row).all(axis=0)).max(initial=-1) + 1
        channels = [(row[c, :size], Amplitude.of(row[c], learned[c])) for c in group]
        return evaluate(transformer, [channels])

    return np.array([np.concatenate([columns(row, group) for group in groups]) for row in rows])
