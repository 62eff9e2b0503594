"""The definitions of the measures across channels, plainly. Nothing here imports skentropy."""

import math
from collections import Counter
from itertools import combinations

import numpy as np

from .oracles import distances_from, pair_distances, templates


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


def subsequences(classes, m, delay):
    table = composites(classes, m, delay)
    return Counter(part for t in table for part in combinations(t.ravel().tolist(), m))


def pattern(template):
    return tuple(np.argsort(template, kind="stable").tolist())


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


def pattern_pairs(u, v, m, delay):
    return Counter((pattern(a), pattern(b)) for a, b in composites([u, v], m, delay))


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
    low, high = np.nanmin(x), np.nanmax(x)
    edges = low + np.arange(1, 16) * (high - low) / 16
    classes = np.where(np.isnan(x), np.nan, np.searchsorted(edges, x, side="right"))
    last = None
    for k in range(1, 52):
        pairs = templates(classes, 2, k)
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
