"""The decompositions, written plainly. They read only a transformer's class name and parameters."""

import math
from collections import Counter
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pywt

from . import curve_oracles, frequency_oracles, oracles, pattern_oracles
from .oracles import Amplitude

MEASURES = oracles.MEASURES | pattern_oracles.MEASURES | curve_oracles.MEASURES
MEASURES |= frequency_oracles.MEASURES
OWN_SERIES = ("variance", "rms", "lowpass")  # schemes whose series stand alone


def pooled(name, p, members, stretch):
    """The columns from the added tallies of several (series, amplitude)."""
    is_enough, tally_of, formula = MEASURES[name]
    delay = p.get("delay", 1) * stretch
    if not any(is_enough(x, p, delay) for x, _ in members):
        return [math.nan] * (2 if name == "HjorthTransformer" else 1)
    total = Counter()
    for x, amplitude in members:
        total.update(tally_of(x, p, delay, amplitude))
    return np.ravel(formula(total, p)).tolist()


def block_means(x, scale, step, count):
    added = np.zeros(max(count, 0))
    for offset in range(scale):
        added += x[offset::step][: added.size] if added.size else 0
    return added / scale


def coarse_series(x, scale, scheme):
    if scheme == "mean":
        return [block_means(x, scale, scale, len(x) // scale)]
    if scheme == "moving_average":
        return [block_means(x, scale, 1, len(x) - scale + 1)]
    if scheme == "time_shift":
        return [x[k::scale] for k in range(scale)]
    return [block_means(x[k:], scale, scale, (len(x) - scale + 1) // scale) for k in range(scale)]


def filtered(x, band, order):
    """An empty series if the filter cannot run; a flat one stays exactly flat."""
    edges = int(band[0] > 0) + int(band[1] < 0.5)
    if len(x) <= 3 * (edges * order + 1) or np.isnan(x).all():
        return x[:0]
    if np.nanmin(x) == np.nanmax(x):
        return x * (band[0] == 0)
    return frequency_oracles.filtered(x, band, 1, order)


def own_series(x, scale, scheme):
    """The series of a scheme in OWN_SERIES; an empty one where there is none."""
    if scheme == "lowpass":
        return filtered(x, (0, 0.5 / scale), 6)[::scale] if scale > 1 else x
    blocks = [x[first : first + scale] for first in range(0, len(x) - scale + 1, scale)]
    if scheme == "rms":
        return np.sqrt([np.mean(block**2) for block in blocks])
    return np.array([np.var(block - block[0]) for block in blocks if scale > 1])


def scales_of(p):
    return range(1, p["scales"] + 1) if isinstance(p["scales"], int) else p["scales"]


def corrected(amplitude, coarse, scale, correction):
    if correction == "sd":
        own = Amplitude.of(coarse, amplitude.learned)
        shrink = own.sd / amplitude.sd if amplitude.sd > 0 else 1
        return replace(own, shrink=shrink, slack=amplitude.slack)
    if correction is None or scale == 1:
        return amplitude
    factor, mean = 1 / math.sqrt(scale), amplitude.mean
    narrowed = amplitude.moved(lambda v: mean + (v - mean) * factor, amplitude.sd * factor)
    return replace(narrowed, shrink=factor)


def at_scale(inner, p, x, amplitude, scale):
    members = [
        (coarse, corrected(amplitude, coarse, scale, p["correction"]))
        for coarse in coarse_series(x, scale, p["scheme"])
    ]
    stretch = scale if p["scheme"] == "moving_average" else 1
    if p["scheme"] == "refined_composite":
        return inner(members, stretch)
    return np.mean([inner([member], stretch) for member in members], axis=0)


def multiscale(inner, p, x, amplitude):
    if p["scheme"] in OWN_SERIES:
        parts = with_learned(own_parts("Multiscale", p, x), amplitude.learned)
        rows = [inner([(part, Amplitude.of(part, learned))], 1) for part, learned in parts]
    else:
        rows = [at_scale(inner, p, x, amplitude, scale) for scale in scales_of(p)]
    return list(np.sum(rows, axis=0) if p["summary"] else np.ravel(rows))


def tree(x, amplitude, levels):
    centred = amplitude.moved(lambda v: v - amplitude.mean, amplitude.sd)
    nodes = [(x, amplitude)]
    for parent in range(2**levels - 1):
        values, own = nodes[parent]
        pairs = values[: len(values) // 2 * 2].reshape(-1, 2)
        nodes += [
            ((pairs[:, 0] + pairs[:, 1]) / 2, own),
            ((pairs[:, 0] - pairs[:, 1]) / 2, centred),
        ]
    return nodes


def bands(x, wavelet, levels):
    """Details, then the approximation; an empty series for a band that is too deep."""
    is_flat, found = np.nanmin(x, initial=np.inf) == np.nanmax(x, initial=-np.inf), []
    usable = pywt.dwt_max_level(len(x), wavelet) if len(x) else 0
    for _ in range(min(levels, usable)):
        x, detail = pywt.dwt(x, wavelet)
        found.append(detail)
    found += [x] if usable >= levels else [np.empty(0)] * (levels + 1 - usable)
    return [band * 0 if is_flat else band for band in found]


def windows(x, p):
    starts = range(0, len(x) - p["size"] + 1, p["step"] or p["size"])
    return [x[start : start + p["size"]] for start in starts]


def packets(x, wavelet, levels):
    if np.isnan(x).all() or pywt.dwt_max_level(len(x), wavelet) < levels:
        return [x[:0]] * 2**levels
    is_flat = np.nanmin(x) == np.nanmax(x)
    return [node * 0 if is_flat else node for node in frequency_oracles.packets(x, wavelet, levels)]


def own_parts(name, p, x):
    """The series in their own right that a wrapper makes, each with a fitted SD; else None."""
    if name == "WaveletBands":
        return bands(x, p["wavelet"], p["levels"])
    if name == "WaveletPackets":
        return packets(x, p["wavelet"], p["levels"])
    if name == "FrequencyBands":
        edges = np.divide(p["bands"], p["sfreq"] or 1)
        return [filtered(x, band, p["order"]) for band in pairwise(edges)]
    if name == "Envelope":
        return [x if np.isnan(x).all() else frequency_oracles.envelope(x)]
    if name == "Decomposed":
        return [x[:0]] * len(p["names"]) if np.isnan(x).any() else p["func"](x)
    if p.get("scheme") in OWN_SERIES:
        return [own_series(x, scale, p["scheme"]) for scale in scales_of(p)]
    return None


def with_learned(parts, learned):
    return zip(parts, learned if np.ndim(learned) else [learned] * len(parts), strict=True)


def evaluate(transformer, members, stretch=1):
    name, p = type(transformer).__name__, transformer.get_params(deep=False)
    x, amplitude = members[0]
    if name == "MultiscaleEntropy":
        return multiscale(lambda *a: pooled("SampEnTransformer", p, *a), p, x, amplitude)
    if name == "Multiscale":
        return multiscale(lambda *a: evaluate(p["measure"], *a), p, x, amplitude)
    if name == "Hierarchical":
        by_node = zip(*(tree(*member, p["levels"]) for member in members), strict=True)
        return [value for node in by_node for value in evaluate(p["measure"], node, stretch)]
    if parts := own_parts(name, p, x):
        learning = with_learned(parts, amplitude.learned)
        return [value for part in learning for value in features(p["measure"], *part)]
    if name == "Windowed":
        return summarise(p, windows(x, p), amplitude.learned)
    return pooled(name, p, members, stretch)


def summarise(p, parts, learned):
    table = np.array([features(p["measure"], x, learned) for x in parts or [np.empty(0)]])
    if p["summary"] is None:
        return table.ravel().tolist()
    # A window that gaps have emptied is skipped. For a measure that is always defined, these are
    # the NaN in a column, unless that column is too short throughout.
    kept = [column[~np.isnan(column)] for column in table.T]
    return [
        getattr(np, summary)(column) if column.size else math.nan
        for summary in p["summary"]
        for column in kept
    ]


def features(transformer, x, learned=math.nan):
    """The columns of one series, with gaps left out."""
    x = np.asarray(x, float)
    return evaluate(transformer, [(x, Amplitude.of(x, learned))])


def learn(transformer, rows):
    """The SD of r_mode="fitted": one, or one per part that stands alone."""

    def variance(transformer, x):
        if transformer is None:  # the measure of MultiscaleEntropy
            return Amplitude.of(x).sd ** 2
        name, p = type(transformer).__name__, transformer.get_params(deep=False)
        if parts := own_parts(name, p, x):
            return np.array([variance(p.get("measure"), part) for part in parts])
        if name == "Windowed":
            return average([variance(p["measure"], x) for x in windows(x, p) or [np.empty(0)]])
        return Amplitude.of(x).sd ** 2

    def average(values):
        with np.errstate(invalid="ignore"):
            return np.nansum(values, axis=0) / np.sum(~np.isnan(values), axis=0)

    return np.sqrt(average([variance(transformer, x) for x in rows]))


def table(transformer, rows):
    """What fit_transform should give for clean rows, or with nan_policy="omit"."""
    rows = [np.asarray(x, float) for x in rows]
    rows = [x[: np.flatnonzero(~np.isnan(x)).max(initial=-1) + 1] for x in rows]
    learned = learn(transformer, rows)
    return np.array([features(transformer, x, learned) for x in rows])
