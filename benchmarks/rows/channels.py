"""The measures across channels, and the estimates of the delay and of m."""

import math
from functools import partial
from unittest import mock

import numpy as np
from scipy import stats
from sklearn.preprocessing import FunctionTransformer

import skentropy as se

from .. import peers, signals
from ..race import Row

LENGTH = 4096
# EntropyHub has one more template at length m than at m + 1, which moves its values a little.
EXTRA_TEMPLATE = {"EntropyHub": 0.01}


def eeg(options, channels):
    """Rows of several channels."""
    if options.data is None:
        name, X = "simulated EEG", signals.rhythm((12, 64, LENGTH), 3)
    else:
        name, X = "EEG", signals.load(options, "eegmmidb_r01")["X"].astype(float)
        X = np.concatenate([X[..., :LENGTH], X[..., LENGTH : 2 * LENGTH]])
    return signals.Signal(
        f"{name}, {channels} channels", X[:, :: 64 // channels][:, :channels].copy()
    )


def rhythms():
    """Noisy sines, on which the libraries' rules for a delay agree to a sample or two."""
    noise = np.random.default_rng(4).standard_normal((20, LENGTH))
    X = np.sin(2 * np.pi * np.arange(LENGTH) / 37) + 0.3 * noise
    return signals.Signal("simulated rhythm", X)


def hub_cross_sample(row):
    return peers.load("EntropyHub").XSampEn(*stats.zscore(row, axis=1), r=0.2)[0][-1]


def hub_sample(row):
    return peers.load("EntropyHub").MvSampEn(stats.zscore(row, axis=1).T, r=0.15 * len(row))[0]


def hub_fuzzy(row):
    return peers.load("EntropyHub").MvFuzzEn(stats.zscore(row, axis=1).T, r=(0.15 * len(row), 2))[0]


def hub_dispersion(row):
    with mock.patch.object(np, "math", math, create=True):  # which NumPy 2 has dropped
        return peers.load("EntropyHub").MvDispEn(row.T, c=6, Methodx="v2")[0][-1]


def ordpy_permutation(row):
    shares = [
        peers.load("ordpy").ordinal_distribution(x, return_missing=True, ordered=True)[1]
        for x in row
    ]
    return stats.entropy(np.sum(shares, axis=0))


def numpy_information(row):
    return -np.log1p(-(np.corrcoef(row)[np.triu_indices(len(row), 1)] ** 2)) / 2


def neurokit_delay(x, method):
    return peers.load("NeuroKit2").complexity_delay(x, delay_max=50, method=method)[0]


def neurokit_dimension(x):
    found = peers.load("NeuroKit2").complexity_dimension(x, 9, dimension_max=10, method="fnn")[1]
    few = found["f3"] <= 0.01
    return 1 + (np.argmax(few) if few.any() else np.argmin(found["f3"]))


def rows(options):
    two, three, many = (eeg(options, channels) for channels in (2, 3, 64))
    by_information = partial(se.estimate_delay, method="information")
    by_autocorrelation = partial(se.estimate_delay, method="autocorrelation")
    dimension = partial(se.estimate_m, delay=9)
    return [
        Row(
            "Cross-sample entropy",
            se.CrossSampEnTransformer(),
            lambda row: se.cross_sample_entropy(*row),
            two,
            {"EntropyHub": hub_cross_sample},
            slack=EXTRA_TEMPLATE,
        ),
        Row(
            "Multivariate sample entropy",
            se.MvSampEnTransformer(),
            se.multivariate_sample_entropy,
            two,
            {"EntropyHub": hub_sample},
            slack=EXTRA_TEMPLATE,
        ),
        Row(
            "Multivariate fuzzy entropy",
            se.MvFuzzyEnTransformer(),
            se.multivariate_fuzzy_entropy,
            two,
            {"EntropyHub": hub_fuzzy},
            slack=EXTRA_TEMPLATE,
        ),
        Row(
            "Multivariate dispersion entropy",
            se.MvDispEnTransformer(),
            se.multivariate_dispersion_entropy,
            three,
            {"EntropyHub": hub_dispersion},
        ),
        Row(
            "Multivariate permutation entropy",
            se.MvPermEnTransformer(),
            se.multivariate_permutation_entropy,
            three,
            {"ordpy": ordpy_permutation},
            slack={"ordpy": 0.02},  # it leaves the order of ties to a sort that is not stable
        ),
        Row(
            "Gaussian mutual information",
            se.MutualInfoTransformer(),
            None,
            many,
            {"NumPy": numpy_information},
        ),
        Row(
            "Gaussian mutual information",
            se.MutualInfoTransformer(),
            lambda row: se.mutual_information(*row),
            two,
            {"NumPy": numpy_information},
        ),
        Row("Symbolic mutual information", se.MutualInfoTransformer("symbolic"), None, many, {}),
        *(
            Row(
                label,
                FunctionTransformer(function),
                function,
                rhythms(),
                {"NeuroKit2": theirs},
                call_length=LENGTH,  # on fewer samples, the two rules for a delay drift apart
                slack={"NeuroKit2": slack},
            )
            # NeuroKit2 smooths its histograms, counts lags from 1, and has a Chebyshev distance in
            # its second test of a neighbour.
            for label, function, theirs, slack in [
                (
                    "Delay by information",
                    by_information,
                    partial(neurokit_delay, method="fraser1986"),
                    2,
                ),
                (
                    "Delay by autocorrelation",
                    by_autocorrelation,
                    partial(neurokit_delay, method="rosenstein1993"),
                    1,
                ),
                ("m by false neighbours", dimension, neurokit_dimension, 1),
            ]
        ),
    ]
