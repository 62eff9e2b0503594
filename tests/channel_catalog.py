"""The measures across channels, which the shared tests cannot feed."""

import warnings
from contextlib import contextmanager

import pytest
from sklearn.base import clone

import skentropy as se

FUNCTION_OF = {
    se.MutualInfoTransformer: se.mutual_information,
    se.CrossSampEnTransformer: se.cross_sample_entropy,
    se.MvSampEnTransformer: se.multivariate_sample_entropy,
    se.MvFuzzyEnTransformer: se.multivariate_fuzzy_entropy,
    se.MvDispEnTransformer: se.multivariate_dispersion_entropy,
    se.MvPermEnTransformer: se.multivariate_permutation_entropy,
}
KINDS = list(FUNCTION_OF)
PAIRWISE = [
    se.MutualInfoTransformer(),
    se.MutualInfoTransformer("symbolic"),
    se.CrossSampEnTransformer(),
]
MULTIVARIATE = [kind() for kind in KINDS if not hasattr(kind, "pairs")]
MEASURES = PAIRWISE + MULTIVARIATE


def each(measures):
    """Run a test for each, on its own copy."""
    return pytest.mark.parametrize("measure", [clone(own) for own in measures], ids=repr)


def compute_across_channels(X, n_jobs):
    """One small use of each kernel, on channels of shape (channel, time)."""
    found = [clone(own).set_params(n_jobs=n_jobs).fit_transform([X]) for own in MEASURES]
    return [*found, se.estimate_delay(X, n_jobs=n_jobs), se.estimate_m(X[0, :80], n_jobs=n_jobs)]


@contextmanager
def quietly():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", se.UndefinedEntropyWarning)
        warnings.simplefilter("ignore", se.SuspectEntropyWarning)
        yield
