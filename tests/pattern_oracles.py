"""The measures that count patterns, written plainly. Nothing here imports skentropy."""

import math
from collections import Counter
from itertools import groupby, pairwise
from statistics import NormalDist

import numpy as np

from .oracles import cells_formula, shannon_of, templates, two_templates, two_triples

LAST_BITS = 2**-46  # for the rounding of the arithmetic itself
ORDERS_WITH_TIES = {2: 3, 3: 13, 4: 73, 5: 501, 6: 4051, 7: 37633}


def ordinal_pattern(t, slack, ties):
    if ties == "position":
        return tuple(t[a] - slack > t[b] for b in range(len(t)) for a in range(b))
    groups = []
    for position in np.argsort(t, kind="stable"):
        if groups and t[position] - slack <= t[groups[-1][-1]]:
            groups[-1].append(position)
        else:
            groups.append([position])
    return tuple(min(group) for group in groups for _ in group)


def weight(t, slack, weighted):
    if weighted == "amplitude":
        size = np.abs(t).mean() / 2 + np.abs(np.diff(t)).mean() / 2
        return size if size > slack else 0
    if weighted:
        return np.var(t - t[0]) if np.std(t - t[0]) > slack else 0
    return 1


def permutation(x, p, delay, amplitude):
    tally, slack = Counter(), amplitude.slack
    for t in templates(x, p["m"], delay):
        tally[ordinal_pattern(t, slack, p["ties"])] += weight(t, slack, p["weighted"])
    return tally


def orders(p, tally):
    return math.factorial(p["m"]) if p["ties"] == "position" else ORDERS_WITH_TIES[p["m"]]


def bubble(x, p, delay, amplitude):
    tally = Counter()
    for extra in (0, 1):
        for t in templates(x, p["m"] + extra, delay):
            tally[extra, sum(ordinal_pattern(t, amplitude.slack, "position"))] += 1
    return tally


def bubble_formula(tally, p):
    def renyi(extra):
        counts = np.array([count for key, count in tally.items() if key[0] == extra])
        return -math.log(np.sum((counts / counts.sum()) ** 2))

    return (renyi(1) - renyi(0)) / math.log((p["m"] + 1) / (p["m"] - 1))


def classes(x, amplitude, count, mapping):
    inner = np.arange(1, count)
    if mapping == "normal":
        quantiles = [NormalDist().inv_cdf(k / count) for k in inner]
        edges = amplitude.mean + amplitude.sd * np.array(quantiles)
    elif mapping == "linear":
        edges = np.linspace(amplitude.low, amplitude.high, count + 1)[1:-1]
    else:
        ranked = np.array(amplitude.ranked or [math.nan])
        edges = ranked[inner * len(ranked) // count]
    found = np.searchsorted(edges - amplitude.slack, x, side="right")
    if mapping == "quantile":
        found[x <= ranked[0] + amplitude.slack] = 0
    return np.where(np.isnan(x), np.nan, found)


def dispersion(x, p, delay, amplitude):
    table = templates(classes(x, amplitude, p["n_classes"], p["mapping"]), p["m"], delay)
    return Counter(map(tuple, np.diff(table) if p["fluctuation"] else table))


def words(p, tally):
    c, m = p["n_classes"], p["m"]
    return (2 * c - 1) ** (m - 1) if p["fluctuation"] else c**m


def shannon(x, p, delay, amplitude):
    return Counter(classes(x[~np.isnan(x)], amplitude, p["bins"], "linear").tolist())


def two_templates_of_steps(x, p, delay):
    return len(templates(np.diff(x), p["m"], delay)) >= 2


def increment(x, p, delay, amplitude):
    tally, top, slack = Counter(), p["resolution"], amplitude.slack
    for t in templates(np.diff(x), p["m"], delay):
        sd = np.std(t - t[0], ddof=1)
        sizes = (np.abs(t) + slack) * top * (1 + LAST_BITS) / sd if sd > slack else 0 * t
        tally[tuple(np.sign(t) * np.minimum(top, np.floor(sizes)))] += 1
    return tally


def phase(x, p, delay, amplitude):
    tally, sectors, slack = Counter(), p["sectors"], amplitude.slack
    for t in templates(x, 3, delay):
        run, rise = (step if abs(step) > slack else 0.0 for step in np.diff(t))
        if run or rise:
            turn = math.atan2(rise, run) / math.tau % 1
            leeway = LAST_BITS + slack / (abs(run) + abs(rise))
            tally[min(math.floor(sectors * (turn + leeway)), sectors - 1)] += turn
    return tally


def diversity(x, p, delay, amplitude):
    tally, bins, slack, span = Counter(), p["bins"], amplitude.slack, (p["m"] - 1) * delay + 1
    for a, b in pairwise(x[i : i + span : delay] for i in range(len(x) - span + 1)):
        norms = np.linalg.norm([a, b], axis=1)
        if (norms > slack).all():
            cosine = a @ b / norms.prod() + (slack / norms).sum() + LAST_BITS
            tally[min(math.floor((cosine + 1) / 2 * bins), bins - 1)] += 1
    return tally


def turning_points(x, slack):
    """(place, whether it is a maximum) for each, in a series without gaps."""
    runs = np.split(np.arange(len(x)), np.flatnonzero(np.abs(np.diff(x)) > slack) + 1)
    found = []
    for first, last in ((run[0], run[-1]) for run in runs[1:-1]):
        if (x[first] > x[first - 1]) == (x[last] > x[last + 1]):
            found.append(((first + last) // 2, x[first] > x[first - 1]))
    return found


def attention(x, p, delay, amplitude):
    tally = Counter()
    for piece in [np.array(list(piece)) for is_gap, piece in groupby(x, np.isnan) if not is_gap]:
        points = turning_points(piece, amplitude.slack)
        for k, (place, kind) in enumerate(points):
            for wanted in (False, True):
                later = next((at for at, other in points[k + 1 :] if other == wanted), None)
                if later is not None:
                    tally[(kind, wanted), later - place] += 1
    return tally


def attention_formula(tally, p):
    kinds = {kind for kind, _ in tally}
    return sum(shannon_of([n for key, n in tally.items() if key[0] == kind]) for kind in kinds) / 4


def count_phrases(text):
    count = start = 0
    while start < len(text):
        end = start + 1
        while end < len(text) and text.find(text[start:end]) < start:
            end += 1
        count, start = count + 1, end
    return count


def lempel_ziv(x, p, delay, amplitude):
    if amplitude.low == amplitude.high:
        return Counter(value=0)
    median = np.quantile(x, 0.5, method="lower")
    ones = x > median + amplitude.slack
    if not ones.any():
        ones = x >= median - amplitude.slack
    text = "".join("1" if one else "0" for one in ones)
    return Counter(value=count_phrases(text) * math.log2(len(x)) / len(x))


MEASURES = {
    "PermEnTransformer": (two_templates(0), permutation, cells_formula(orders)),
    "BubbleEnTransformer": (two_templates(1), bubble, bubble_formula),
    "DispEnTransformer": (two_templates(0), dispersion, cells_formula(words)),
    "ShannonEnTransformer": (two_templates(0), shannon, cells_formula(lambda p, _: p["bins"])),
    "IncrEnTransformer": (
        two_templates_of_steps,
        increment,
        cells_formula(lambda p, _: (2 * p["resolution"] + 1) ** p["m"]),
    ),
    "PhaseEnTransformer": (two_templates(2), phase, cells_formula(lambda p, _: p["sectors"])),
    "DivEnTransformer": (two_templates_of_steps, diversity, cells_formula(lambda p, _: p["bins"])),
    "AttnEnTransformer": (two_triples, attention, attention_formula),
    "LempelZivTransformer": (
        lambda x, p, delay: len(x) >= 2 and not np.isnan(x).any(),
        lempel_ziv,
        lambda tally, p: tally["value"],
    ),
}
