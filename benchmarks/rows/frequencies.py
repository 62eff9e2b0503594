"""Measures that see frequencies, and slope entropy.

Where no library has the same definition, the peer is what a user would write with SciPy or
PyWavelets, with antropy's permutation entropy for the wrappers.
"""

from functools import partial

import numpy as np
import pywt
from scipy import signal, stats

import skentropy as se
from skentropy._measures.bands import EEG

from .. import peers, signals
from ..race import Row

SFREQ = 173.61
LOW, HIGH = 0.5, 5.5  # between the integers that the steps are, so that rounding decides nothing


def of_normal(variance):
    return np.log(2 * np.pi * np.e * variance) / 2


def differential(X):
    return of_normal(X.var(axis=-1))


def differential_in_bands(X):
    f, power = signal.periodogram(X, SFREQ, window="hann")
    sums = [power[..., (low <= f) & (f < high)].sum(axis=-1) for low, high in EEG.values()]
    return of_normal(np.stack(sums, axis=-1) * f[1])


def wavelet(X):
    bands = pywt.wavedec(X - X.mean(axis=-1, keepdims=True), "db4", level=4)
    return stats.entropy([np.square(band).sum(axis=-1) for band in bands])


def welch(X):
    return peers.load("antropy").spectral_entropy(X, 1, method="welch", nperseg=256) * np.log(2)


def hub_slope(x):
    angles = tuple(np.degrees(np.arctan([LOW, HIGH])))
    return peers.load("EntropyHub").SlopEn(x, m=3, Lvls=angles, Logx=np.e)[-1]


def permutation_of(parts):
    return np.stack([peers.permutation()["antropy"](part) for part in parts], axis=-1)


FILTERS = [signal.butter(4, band, "bandpass", fs=SFREQ, output="sos") for band in EEG.values()]


def in_bands(X):
    return permutation_of(signal.sosfiltfilt(sections, X) for sections in FILTERS)


def in_packets(X):
    return permutation_of(node.data for node in pywt.WaveletPacket(X, "db4").get_level(3, "freq"))


def of_envelope(X):
    return permutation_of([np.abs(signal.hilbert(X - X.mean(axis=-1, keepdims=True)))])


def rows(options):
    eeg = signals.bonn(options)
    eeg = eeg._replace(values=eeg.values[::2, :4096].copy())

    def row(label, transformer, function, peer, of_rows):
        return Row(label, transformer, function, eeg, {peer: of_rows}, {peer: of_rows})

    def wrapped(label, wrapper, of_rows):
        found = row(f"Permutation entropy {label}", wrapper, None, "antropy", of_rows)
        found.slack = {"antropy": 1e-3}  # rounding decides its ties
        return found

    slopes = {"low": LOW, "high": HIGH, "r_mode": "absolute"}
    measure = se.PermEnTransformer()
    return [
        row(
            "Differential entropy",
            se.DiffEnTransformer(),
            se.differential_entropy,
            "NumPy",
            differential,
        ),
        row(
            "Differential entropy, five bands",
            se.DiffEnTransformer("eeg", sfreq=SFREQ),
            partial(se.differential_entropy, bands="eeg", sfreq=SFREQ),
            "SciPy",
            differential_in_bands,
        ),
        row(
            "Spectral entropy, Welch",
            se.SpectralEnTransformer(method="welch"),
            partial(se.spectral_entropy, method="welch"),
            "antropy",
            welch,
        ),
        row(
            "Wavelet entropy", se.WaveletEnTransformer(), se.wavelet_entropy, "PyWavelets", wavelet
        ),
        Row(
            "Slope entropy",
            se.SlopeEnTransformer(**slopes),
            partial(se.slope_entropy, **slopes),
            eeg,
            {"EntropyHub": hub_slope},
        ),
        wrapped("in five bands", se.FrequencyBands(measure, sfreq=SFREQ), in_bands),
        wrapped("in eight packets", se.WaveletPackets(measure), in_packets),
        wrapped("of the envelope", se.Envelope(measure), of_envelope),
    ]
