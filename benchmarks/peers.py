"""Other libraries, set to our definitions. Each function takes one signal and gives its value."""

import contextlib
import importlib.util
import io
import warnings
from functools import cache

import numpy as np

PACKAGES = {
    "antropy": "antropy",
    "NeuroKit2": "neurokit2",
    "EntropyHub": "EntropyHub",
    "mne-features": "mne_features",
    "tsfresh": "tsfresh",
    "ordpy": "ordpy",
}
INSTALLED = [name for name, module in PACKAGES.items() if importlib.util.find_spec(module)]
if not INSTALLED:
    raise SystemExit('No library to compare with. Run pip install ".[bench]" first.')


def available(functions):
    """Those whose library is installed. One that PACKAGES does not list is a dependency of ours."""
    return {name: f for name, f in functions.items() if name in INSTALLED or name not in PACKAGES}


@cache
def load(peer, submodule=""):
    """A peer's module, imported when it is first needed."""
    return importlib.import_module(PACKAGES[peer] + submodule)


def _antropy():
    return load("antropy")


def _neurokit():
    return load("NeuroKit2")


def _hub():
    return load("EntropyHub")


def _mne(function, x, **arguments):
    return getattr(load("mne-features", ".univariate"), function)(x[np.newaxis], **arguments)[0]


def sample(m=2, r=None):
    """With r=None, the tolerance is 0.2 SD, which mne-features alone cannot be told."""

    def tolerance(x):
        return 0.2 * x.std() if r is None else r

    functions = {
        "antropy": lambda x: _antropy().sample_entropy(x, m, tolerance(x)),
        "NeuroKit2": lambda x: _neurokit().entropy_sample(x, 1, m, tolerance(x))[0],
        "EntropyHub": lambda x: _hub().SampEn(x, m=m, r=tolerance(x))[0][-1],
    }
    if r is None:
        functions["mne-features"] = lambda x: _mne("compute_samp_entropy", x, emb=m)
    return functions


def multiscale(scales):
    def by_antropy(x):
        r = 0.2 * x.std()
        means = (x[: x.size // s * s].reshape(-1, s).mean(axis=1) for s in range(1, scales + 1))
        return [_antropy().sample_entropy(coarse, 2, r) for coarse in means]

    def by_neurokit(x):
        arguments = {
            "scale": list(range(1, scales + 1)),
            "dimension": 2,
            "tolerance": 0.2 * x.std(),
        }
        return _neurokit().entropy_multiscale(x, **arguments)[1]["Value"]

    def by_hub(x):
        return _hub().MSEn(x, _hub().MSobject("SampEn", m=2, r=0.2 * x.std()), Scales=scales)[0]

    return {"antropy": by_antropy, "NeuroKit2": by_neurokit, "EntropyHub": by_hub}


def approximate():
    return {
        "antropy": lambda x: _antropy().app_entropy(x, 2),
        "NeuroKit2": lambda x: _neurokit().entropy_approximate(x, 1, 2, 0.2 * x.std())[0],
        "EntropyHub": lambda x: _hub().ApEn(x, m=2, r=0.2 * x.std())[0][-1],
        "mne-features": lambda x: _mne("compute_app_entropy", x),
    }


def fuzzy(power):
    functions = {"EntropyHub": lambda x: _hub().FuzzEn(x / x.std(), m=2, r=(0.2, power))[0][-1]}
    if power == 1:  # the only one that it has
        functions["NeuroKit2"] = lambda x: _neurokit().entropy_fuzzy(x, 1, 2, 0.2 * x.std())[0]
    return functions


def permutation():
    nats = np.log(2)
    return {
        "antropy": lambda x: _antropy().perm_entropy(x, 3) * nats,
        "NeuroKit2": lambda x: _neurokit().entropy_permutation(x, 1, 3, corrected=False)[0] * nats,
        "EntropyHub": lambda x: _hub().PermEn(x, m=3, Logx=np.e)[0][-1],
    }


def dispersion():
    nats = np.log(2) * np.log(6**2)  # NeuroKit2 divides bits by the largest value in nats
    return {
        "NeuroKit2": lambda x: _neurokit().entropy_dispersion(x, 1, 2, c=6)[0] * nats,
        "EntropyHub": lambda x: _hub().DispEn(x, m=2, c=6)[0],
    }


def distribution():
    nats = np.log(512)  # both divide by the largest value
    return {
        "NeuroKit2": lambda x: _neurokit().entropy_distribution(x, 1, 2, bins=512)[0] * nats,
        "EntropyHub": lambda x: _hub().DistEn(x, m=2, Bins=512)[0] * nats,
    }


def bubble():
    return {"EntropyHub": lambda x: _hub().BubbEn(x, m=10)[0][-1]}


def shannon(bins):
    calculators = ".feature_extraction.feature_calculators"
    return {"tsfresh": lambda x: load("tsfresh", calculators).binned_entropy(x, bins)}


def spectral():
    return {"antropy": lambda x: _antropy().spectral_entropy(x, 1) * np.log(2)}


def svd():
    nats = np.log(2)
    return {
        "antropy": lambda x: _antropy().svd_entropy(x, 3) * nats,
        "NeuroKit2": lambda x: _neurokit().entropy_svd(x, 1, 3)[0] * nats,
        "mne-features": lambda x: _mne("compute_svd_entropy", x, tau=1, emb=3) * nats,
    }


def over_rows(function, rows):
    """The loop that a user of the peer writes, with its chatter kept off the screen."""
    with warnings.catch_warnings(), contextlib.redirect_stdout(io.StringIO()):
        warnings.simplefilter("ignore")
        return np.array([function(row) for row in rows], float).reshape(len(rows), -1)
