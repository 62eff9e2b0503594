"""Features other than ours. Each function takes X and gives a row of features per row."""

from importlib.util import find_spec

import numpy as np
from scipy import signal, stats
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer


def _with_channels(X):
    return X.reshape(len(X), -1, X.shape[-1])


def band_powers(X):
    """The log power in 16 equal bands, with the RMS and the kurtosis."""
    X = _with_channels(X)
    bands = np.array_split(signal.periodogram(X, window="hann")[1][..., 1:], 16, axis=-1)
    powers = [np.log(band.sum(axis=-1) + 1e-30) for band in bands]
    return np.nan_to_num(np.hstack([*powers, np.sqrt(np.mean(X**2, -1)), stats.kurtosis(X, -1)]))


def catch24(X):
    from pycatch22 import catch22_all

    rows = [catch22_all(x.tolist(), catch24=True)["values"] for x in X.reshape(-1, X.shape[-1])]
    return np.nan_to_num(np.reshape(rows, (len(X), -1)))


def rocket(name):
    """aeon's transformer of that name, for X with or without a channel axis."""
    from aeon.transformations.collection import convolution_based

    convolutions = getattr(convolution_based, name)(random_state=0, n_jobs=1)
    return make_pipeline(FunctionTransformer(_with_channels), convolutions)


def minirocket(X):
    """Its biases come from all rows, without their labels, so that one fit serves every fold."""
    return rocket("MiniRocket").fit_transform(X)


def multirocket(X):
    """Likewise."""
    return rocket("MultiRocket").fit_transform(X)


_ALL = [
    ("MiniRocket", "aeon", minirocket),
    ("MultiRocket", "aeon", multirocket),
    ("Band powers", "scipy", band_powers),
    ("catch24", "pycatch22", catch24),
]
INSTALLED = {name: function for name, package, function in _ALL if find_spec(package)}
MISSING = "".join(f" {name} is not installed." for name, *_ in _ALL if name not in INSTALLED)
