"""The measures of one channel that look at the shape of the curve."""

from functools import partial

import numpy as np

import skentropy as se

from .. import peers, signals
from ..race import Row

ANTROPY, NEUROKIT, HUB, MNE = "antropy", "NeuroKit2", "EntropyHub", "mne-features"
NATS = np.log(2)


def _peer(library, name, convert=lambda value: value, **arguments):
    """`{library: function}`, for a function that takes one signal."""
    return {library: lambda x: convert(getattr(peers.load(library), name)(x, **arguments))}


def _first(factor=1):
    return lambda values: values[0] * factor


def _cosen_by_antropy(x):
    return peers.load(ANTROPY).sample_entropy(x, 1, 0.03) + np.log(0.06 / x.mean())


def _lempel_ziv_by_antropy(x):
    return peers.load(ANTROPY).lziv_complexity(x > np.median(x), normalize=True)


def _katz_by_mne(X):
    return peers.load(MNE, ".univariate").compute_katz_fd(X)


def rows(options):
    bearing, eeg = signals.bearing(options, 4096), signals.bonn(options)
    eeg = eeg._replace(values=eeg.values[:, :4096].copy())
    spread = bearing.values / bearing.values.std(axis=1, keepdims=True)
    beats = bearing._replace(name=f"{bearing.name} as intervals", values=0.8 + 0.05 * spread)
    katz, petrosian = _peer(ANTROPY, "katz_fd"), _peer(ANTROPY, "petrosian_fd")
    hjorth = _peer(ANTROPY, "hjorth_params", np.transpose)

    def fractal(method, *others):
        function = partial(se.fractal_dimension, method=method)
        return Row(f"{method.title()} dimension", se.FractalTransformer(method), function, *others)

    return [
        Row(
            "Increment entropy",
            se.IncrEnTransformer(),
            se.increment_entropy,
            eeg,
            _peer(HUB, "IncrEn", Logx=np.e) | _peer(NEUROKIT, "entropy_increment", _first(NATS)),
        ),
        Row(
            "Attention entropy",
            se.AttnEnTransformer(),
            se.attention_entropy,
            eeg,
            _peer(HUB, "AttnEn", _first(NATS)) | _peer(NEUROKIT, "entropy_attention", _first()),
        ),
        Row(
            "Phase entropy",
            se.PhaseEnTransformer(),
            se.phase_entropy,
            bearing,
            _peer(HUB, "PhasEn", Norm=False)
            | _peer(NEUROKIT, "entropy_phase", _first(NATS * np.log(4))),
            slack=dict.fromkeys([HUB, NEUROKIT], 0.02),  # they drop the points on a boundary
        ),
        Row(
            "Diversity entropy",
            se.DivEnTransformer(),
            se.diversity_entropy,
            bearing,
            _peer(HUB, "DivEn", _first(np.log(30)), m=4, r=30),
            slack={HUB: 0.002},  # rounding decides its ties at edges
        ),
        Row("COSEn", se.COSEnTransformer(), se.cosen, beats, {ANTROPY: _cosen_by_antropy}),
        Row(
            "Lempel-Ziv complexity",
            se.LempelZivTransformer(),
            se.lempel_ziv_complexity,
            eeg,
            {ANTROPY: _lempel_ziv_by_antropy},
        ),
        fractal("higuchi", eeg, _peer(ANTROPY, "higuchi_fd")),
        fractal("katz", eeg, katz, katz | {MNE: _katz_by_mne}),
        fractal("petrosian", bearing, petrosian, petrosian),
        Row(
            "Detrended fluctuation",
            se.DFATransformer(),
            se.detrended_fluctuation,
            eeg,
            _peer(ANTROPY, "detrended_fluctuation"),
        ),
        Row("Hjorth parameters", se.HjorthTransformer(), se.hjorth_parameters, eeg, hjorth, hjorth),
    ]
