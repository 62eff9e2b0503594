"""The definitions of the measures and parts that see frequencies, and of slope entropy.

They are written plainly, with SciPy and PyWavelets. Nothing here imports skentropy.
"""

import math
from collections import Counter
from fractions import Fraction

import numpy as np
import pywt
from scipy import signal, stats

from .oracles import Amplitude, cells_formula, shannon_of, templates, two_templates


def bridged(x):
    """x with each gap at its conditional mean in a first-order autoregression."""
    known = ~np.isnan(x)
    if known.all():
        return x
    mean = np.nanmean(x - np.nanmin(x))
    swings = x - np.nanmin(x) - mean
    pairs = templates(swings, 2, 1)
    correlation = max(2 * np.sum(pairs[:, 0] * pairs[:, 1]) / (np.sum(pairs**2) or 1), 0)
    lags = np.abs(np.subtract.outer(np.arange(x.size), np.arange(x.size)))
    covariance = min(correlation, 1 - 1e-9) ** lags
    filled = covariance[:, known] @ np.linalg.solve(covariance[known][:, known], swings[known])
    return np.where(known, x, filled + mean + np.nanmin(x))


def centred(x):
    x = bridged(x)
    return x - x[0] - np.mean(x - x[0])


def frequencies(size, sfreq):
    """Those of the bins, without rounding."""
    return np.array([Fraction(k * sfreq, size) for k in range(size // 2 + 1)])


def in_band(x, band, sfreq, relative=False):
    """The differential entropy."""
    window = signal.get_window("hann", x.size)
    seen = np.sum(window[~np.isnan(x)] ** 2) / np.sum(window**2)
    power = signal.periodogram(bridged(x), sfreq, "hann")[1] / seen
    f, (low, high), whole = frequencies(x.size, sfreq), band, np.nanvar(x)
    inside = (low <= f) & ((f < high) | (high == sfreq / 2))
    variance = max(power[inside].sum() * sfreq / x.size, 1e-15 * whole)
    return stats.norm(scale=math.sqrt(variance / whole if relative else variance)).entropy()


def spectral(x, band, sfreq, nperseg=None):
    power = (signal.welch(x, nperseg=nperseg) if nperseg else signal.periodogram(x))[1]
    f = frequencies(nperseg or x.size, sfreq)
    return shannon_of(power[(band[0] <= f) & (f <= band[1])])


def filtered(x, band, sfreq, order=4):
    low, high = band
    if low == 0:
        sections = signal.butter(order, high, "lowpass", fs=sfreq, output="sos")
    elif high == sfreq / 2:
        sections = signal.butter(order, low, "highpass", fs=sfreq, output="sos")
    else:
        sections = signal.butter(order, band, "bandpass", fs=sfreq, output="sos")
    return signal.sosfiltfilt(sections, bridged(x)) + 0 * x


def envelope(x):
    return np.abs(signal.hilbert(centred(x))) + 0 * x


def packets(x, wavelet, levels):
    return [node.data for node in pywt.WaveletPacket(x, wavelet).get_level(levels, "freq")]


def wavelet(x, p, delay, amplitude):
    if np.isnan(x).all():
        return {}
    x, name, levels = centred(x), p["wavelet"], p["levels"]
    bands = packets(x, name, levels) if p["packets"] else pywt.wavedec(x, name, level=levels)
    return {k: np.sum(band**2) for k, band in enumerate(bands)}


def is_deep_enough(x, p, delay):
    return two_samples(x, p, delay) and pywt.dwt_max_level(len(x), p["wavelet"]) >= p["levels"]


def two_samples(x, p, delay):
    return np.sum(~np.isnan(x)) >= 2


def differential(x, p, delay, amplitude):
    count = np.sum(~np.isnan(x))
    return {"samples": count, "squares": count * Amplitude.of(x).sd ** 2 if count else 0}


def differential_formula(tally, p):
    variance = tally["squares"] / tally["samples"]
    return math.log(2 * math.pi * math.e * variance) / 2 if variance else math.nan


def slope(x, p, delay, amplitude):
    low, high = (
        p[size] * amplitude.unit(p["r_mode"]) + amplitude.slack for size in ("low", "high")
    )

    def symbol(step):
        return np.sign(step) * (0 if abs(step) <= low else 1 if abs(step) <= high else 2)

    return Counter(tuple(map(symbol, np.diff(t))) for t in templates(x, p["m"], delay))


MEASURES = {
    "DiffEnTransformer": (two_samples, differential, differential_formula),
    "SlopeEnTransformer": (two_templates(0), slope, cells_formula(lambda p, _: 5 ** (p["m"] - 1))),
    "WaveletEnTransformer": (is_deep_enough, wavelet, cells_formula(lambda p, tally: len(tally))),
}
