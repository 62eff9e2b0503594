"""Fast, exact entropy features for scikit-learn."""

import inspect as _inspect
import typing as _typing

from . import _names_bank, _names_chan, _names_rec, _names_single, datasets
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
from ._measures.function import FunctionMeasure
from ._measures.fuzzy import FuzzyEnTransformer, fuzzy_entropy
from ._measures.monte_carlo import MCSampEn, mc_sample_entropy
from ._measures.permutation import PermEnTransformer, permutation_entropy
from ._measures.sample import SampEnTransformer, sample_entropy
from ._measures.shannon import ShannonEnTransformer, shannon_entropy
from ._measures.spectral import SpectralEnTransformer, spectral_entropy
from ._measures.svd import SVDEnTransformer, svd_entropy
from ._recordings.rolling import RollingSampEn
from ._recordings.windows import make_windows
from ._saving import _restore as _restore
from ._warnings import SuspectEntropyWarning, UndefinedEntropyWarning

__version__ = "0.2.0"

__all__ = [
    "ApEnTransformer",
    "BubbleEnTransformer",
    "Cached",
    "DispEnTransformer",
    "DistEnTransformer",
    "FunctionMeasure",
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
    "SuspectEntropyWarning",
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

for _names in (_names_bank, _names_chan, _names_rec, _names_single):
    globals().update({name: getattr(_names, name) for name in _names.__all__})
    __all__.extend(_names.__all__)

# Pickles name a function by its module. Classes see to that themselves, in `_saving`.
for _name in __all__:
    if _inspect.isfunction(globals()[_name]):
        globals()[_name].__module__ = __name__

if _typing.TYPE_CHECKING:
    from . import plot as plot
else:

    def __getattr__(name: str) -> object:
        if name != "plot":
            raise AttributeError(f"module 'skentropy' has no attribute {name!r}")
        from importlib import import_module  # only now, since the plots import pandas

        return import_module("skentropy.plot")
