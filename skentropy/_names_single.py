"""More public names."""

from ._measures.attention import AttnEnTransformer, attention_entropy
from ._measures.cosen import COSEnTransformer, cosen
from ._measures.dfa import DFATransformer, detrended_fluctuation
from ._measures.diversity import DivEnTransformer, diversity_entropy
from ._measures.fractal import FractalTransformer, fractal_dimension
from ._measures.hjorth import HjorthTransformer, hjorth_parameters
from ._measures.increment import IncrEnTransformer, increment_entropy
from ._measures.lempel_ziv import LempelZivTransformer, lempel_ziv_complexity
from ._measures.phase import PhaseEnTransformer, phase_entropy

__all__ = [
    "AttnEnTransformer",
    "COSEnTransformer",
    "DFATransformer",
    "DivEnTransformer",
    "FractalTransformer",
    "HjorthTransformer",
    "IncrEnTransformer",
    "LempelZivTransformer",
    "PhaseEnTransformer",
    "attention_entropy",
    "cosen",
    "detrended_fluctuation",
    "diversity_entropy",
    "fractal_dimension",
    "hjorth_parameters",
    "increment_entropy",
    "lempel_ziv_complexity",
    "phase_entropy",
]
