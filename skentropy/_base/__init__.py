"""The shell around a plan: estimators for scikit-learn, and functions for everyone else."""

from .estimator import EntropyTransformer, MeasureTransformer
from .function import call
from .given import Given

__all__ = ["EntropyTransformer", "Given", "MeasureTransformer", "call"]
