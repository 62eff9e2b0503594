"""Fast, exact entropy features for scikit-learn."""

import inspect as _inspect
import typing as _typing

from . import datasets
from ._compose.cached import Cached
from ._compose.decomposed import Decomposed
from ._compose.envelope import Envelope
from ._compose.frequency import FrequencyBands
from ._compose.hierarchical import Hierarchical
from ._compose.multiscale import Multiscale
from ._compose.multiscale_entropy import MultiscaleEntropy, multiscale_entropy
from ._compose.wavelet import WaveletBands, WaveletPackets
from ._compose.windowed import Windowed
from ._features.bank import EntropyBank
from ._features.baseline import Baseline
from ._features.classifier import EntropyClassifier
from ._features.description import describe_features
from ._features.pooling import PoolChannels
from ._features.selector import EntropySelector
from ._features.starter import make_entropy_features
from ._measures.approximate import ApEnTransformer, approximate_entropy
from ._measures.attention import AttnEnTransformer, attention_entropy
from ._measures.bearings import bearing_orders
from ._measures.bubble import BubbleEnTransformer, bubble_entropy
from ._measures.cosen import COSEnTransformer, cosen
from ._measures.counts import count_matches
from ._measures.cross_sample import CrossSampEnTransformer, cross_sample_entropy
from ._measures.dfa import DFATransformer, detrended_fluctuation
from ._measures.differential import DiffEnTransformer, differential_entropy
from ._measures.dispersion import DispEnTransformer, dispersion_entropy
from ._measures.distribution import DistEnTransformer, distribution_entropy
from ._measures.diversity import DivEnTransformer, diversity_entropy
from ._measures.embedding_delay import estimate_delay
from ._measures.embedding_dimension import estimate_m
from ._measures.fault_orders import FaultOrders
from ._measures.fractal import FractalTransformer, fractal_dimension
from ._measures.function import FunctionMeasure
from ._measures.fuzzy import FuzzyEnTransformer, fuzzy_entropy
from ._measures.hjorth import HjorthTransformer, hjorth_parameters
from ._measures.increment import IncrEnTransformer, increment_entropy
from ._measures.lempel_ziv import LempelZivTransformer, lempel_ziv_complexity
from ._measures.monte_carlo import MCSampEn, mc_sample_entropy
from ._measures.mutual_info import MutualInfoTransformer, mutual_information
from ._measures.mv_dispersion import MvDispEnTransformer, multivariate_dispersion_entropy
from ._measures.mv_fuzzy import MvFuzzyEnTransformer, multivariate_fuzzy_entropy
from ._measures.mv_permutation import MvPermEnTransformer, multivariate_permutation_entropy
from ._measures.mv_sample import MvSampEnTransformer, multivariate_sample_entropy
from ._measures.permutation import PermEnTransformer, permutation_entropy
from ._measures.phase import PhaseEnTransformer, phase_entropy
from ._measures.sample import SampEnTransformer, sample_entropy
from ._measures.shannon import ShannonEnTransformer, shannon_entropy
from ._measures.slope import SlopeEnTransformer, slope_entropy
from ._measures.spectral import SpectralEnTransformer, spectral_entropy
from ._measures.svd import SVDEnTransformer, svd_entropy
from ._measures.wavelet import WaveletEnTransformer, wavelet_entropy
from ._precompile import precompile
from ._recordings.events import find_events
from ._recordings.monitor import Monitor
from ._recordings.over_time import over_time
from ._recordings.rolling import RollingSampEn
from ._recordings.windows import make_windows
from ._saving import _restore as _restore
from ._warnings import SuspectEntropyWarning, UndefinedEntropyWarning

__version__ = "0.3.0"

__all__ = [
    "ApEnTransformer",
    "AttnEnTransformer",
    "Baseline",
    "BubbleEnTransformer",
    "COSEnTransformer",
    "Cached",
    "CrossSampEnTransformer",
    "DFATransformer",
    "Decomposed",
    "DiffEnTransformer",
    "DispEnTransformer",
    "DistEnTransformer",
    "DivEnTransformer",
    "EntropyBank",
    "EntropyClassifier",
    "EntropySelector",
    "Envelope",
    "FaultOrders",
    "FractalTransformer",
    "FrequencyBands",
    "FunctionMeasure",
    "FuzzyEnTransformer",
    "Hierarchical",
    "HjorthTransformer",
    "IncrEnTransformer",
    "LempelZivTransformer",
    "MCSampEn",
    "Monitor",
    "Multiscale",
    "MultiscaleEntropy",
    "MutualInfoTransformer",
    "MvDispEnTransformer",
    "MvFuzzyEnTransformer",
    "MvPermEnTransformer",
    "MvSampEnTransformer",
    "PermEnTransformer",
    "PhaseEnTransformer",
    "PoolChannels",
    "RollingSampEn",
    "SVDEnTransformer",
    "SampEnTransformer",
    "ShannonEnTransformer",
    "SlopeEnTransformer",
    "SpectralEnTransformer",
    "SuspectEntropyWarning",
    "UndefinedEntropyWarning",
    "WaveletBands",
    "WaveletEnTransformer",
    "WaveletPackets",
    "Windowed",
    "approximate_entropy",
    "attention_entropy",
    "bearing_orders",
    "bubble_entropy",
    "cosen",
    "count_matches",
    "cross_sample_entropy",
    "datasets",
    "describe_features",
    "detrended_fluctuation",
    "differential_entropy",
    "dispersion_entropy",
    "distribution_entropy",
    "diversity_entropy",
    "estimate_delay",
    "estimate_m",
    "find_events",
    "fractal_dimension",
    "fuzzy_entropy",
    "hjorth_parameters",
    "increment_entropy",
    "lempel_ziv_complexity",
    "make_entropy_features",
    "make_windows",
    "mc_sample_entropy",
    "multiscale_entropy",
    "multivariate_dispersion_entropy",
    "multivariate_fuzzy_entropy",
    "multivariate_permutation_entropy",
    "multivariate_sample_entropy",
    "mutual_information",
    "over_time",
    "permutation_entropy",
    "phase_entropy",
    "precompile",
    "sample_entropy",
    "shannon_entropy",
    "slope_entropy",
    "spectral_entropy",
    "svd_entropy",
    "wavelet_entropy",
]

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
