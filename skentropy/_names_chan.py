"""The public names of the measures across channels."""

from ._measures.cross_sample import CrossSampEnTransformer, cross_sample_entropy
from ._measures.embedding_delay import estimate_delay
from ._measures.embedding_dimension import estimate_m
from ._measures.mutual_info import MutualInfoTransformer, mutual_information
from ._measures.mv_dispersion import MvDispEnTransformer, multivariate_dispersion_entropy
from ._measures.mv_fuzzy import MvFuzzyEnTransformer, multivariate_fuzzy_entropy
from ._measures.mv_permutation import MvPermEnTransformer, multivariate_permutation_entropy
from ._measures.mv_sample import MvSampEnTransformer, multivariate_sample_entropy

__all__ = [
    "CrossSampEnTransformer",
    "MutualInfoTransformer",
    "MvDispEnTransformer",
    "MvFuzzyEnTransformer",
    "MvPermEnTransformer",
    "MvSampEnTransformer",
    "cross_sample_entropy",
    "estimate_delay",
    "estimate_m",
    "multivariate_dispersion_entropy",
    "multivariate_fuzzy_entropy",
    "multivariate_permutation_entropy",
    "multivariate_sample_entropy",
    "mutual_information",
]
