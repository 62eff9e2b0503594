"""Fast, exact entropy features for scikit-learn."""

from . import datasets
from ._compose.cached import Cached
from ._compose.hierarchical import Hierarchical
from ._compose.multiscale import Multiscale
from ._compose.multiscale_entropy import MultiscaleEntropy, multiscale_entropy
from ._compose.wavelet import WaveletBands
from ._compose.windowed import Windowed
from ._features.starter import make_entropy_features
from ._measures.approximate import ApEnTransformer, approximate_entropy
from ._measures.bubble import BubbleEnTransformer, bubble_entropy
from ._measures.counts import count_matches
from ._measures.dispersion import DispEnTransformer, dispersion_entropy
from ._measures.distribution import DistEnTransformer, distribution_entropy
from ._measures.fuzzy import FuzzyEnTransformer, fuzzy_entropy
from ._measures.monte_carlo import MCSampEn, mc_sample_entropy
from ._measures.permutation import PermEnTransformer, permutation_entropy
from ._measures.sample import SampEnTransformer, sample_entropy
from ._measures.shannon import ShannonEnTransformer, shannon_entropy
from ._measures.spectral import SpectralEnTransformer, spectral_entropy
from ._measures.svd import SVDEnTransformer, svd_entropy
from ._plan.result import UndefinedEntropyWarning
from ._recordings.rolling import RollingSampEn
from ._recordings.windows import make_windows

__version__ = "0.1.0"

__all__ = [
    "ApEnTransformer",
    "BubbleEnTransformer",
    "Cached",
    "DispEnTransformer",
    "DistEnTransformer",
    "FuzzyEnTransformer",
    "Hierarchical",
    "MCSampEn",
    "Multiscale",
    "MultiscaleEntropy",
    "PermEnTransformer",
    "RollingSampEn",
    "SVDEnTransformer",
    "SampEnTransformer",
    "ShannonEnTransformer",
    "SpectralEnTransformer",
    "UndefinedEntropyWarning",
    "WaveletBands",
    "Windowed",
    "approximate_entropy",
    "bubble_entropy",
    "count_matches",
    "datasets",
    "dispersion_entropy",
    "distribution_entropy",
    "fuzzy_entropy",
    "make_entropy_features",
    "make_windows",
    "mc_sample_entropy",
    "multiscale_entropy",
    "permutation_entropy",
    "sample_entropy",
    "shannon_entropy",
    "spectral_entropy",
    "svd_entropy",
]


def __getattr__(name: str) -> object:
    if name != "plot":
        raise AttributeError(f"module 'skentropy' has no attribute {name!r}")
    from importlib import import_module  # only now, since the plots import pandas

    return import_module("skentropy.plot")
