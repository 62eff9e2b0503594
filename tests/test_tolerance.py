"""A tolerance that matches everything or nothing gives the defined value, and a warning."""

import numpy as np
import pytest

import skentropy as se
from skentropy._measures.pairs import count_pairs

from .catalog import over

pytestmark = pytest.mark.filterwarnings("error::skentropy.SuspectEntropyWarning")

BEATS = 0.8 + 0.04 * np.random.default_rng(0).normal(size=600)
FUNCTIONS = [se.sample_entropy, se.mc_sample_entropy, se.approximate_entropy, se.fuzzy_entropy]
TRANSFORMERS = [
    se.SampEnTransformer(),
    se.MCSampEn(),
    se.ApEnTransformer(),
    se.FuzzyEnTransformer(),
]


def suspect(cause="matches nearly all pairs"):
    return pytest.warns(se.SuspectEntropyWarning, match=cause)


@over("function", FUNCTIONS)
def test_an_artefact_inflates_the_sd(function):
    with suspect():
        assert abs(function(np.r_[160, BEATS])) < 0.01


@over("function", FUNCTIONS)
def test_an_absolute_r_is_given_as_a_relative_one(function):
    with suspect():
        function(1e5 * BEATS, r=0.2 * (1e5 * BEATS).std())


@over("transformer", TRANSFORMERS)
def test_another_unit_than_in_fit(transformer):
    transformer.set_params(r_mode="fitted").fit([BEATS])
    with suspect():
        transformer.transform([BEATS * 1e-6])


@pytest.mark.parametrize("function", [se.approximate_entropy, se.fuzzy_entropy])
def test_templates_match_only_themselves(function):
    with suspect("only (to )?themselves"):
        assert np.isfinite(function(1e-5 * BEATS, r=0.2 * (1e-5 * BEATS).std()))


def test_an_artefact_empties_the_bins():
    with suspect("distances fall into the first bin"):
        assert se.distribution_entropy(np.r_[160, BEATS]) < 0.1


@over("function", [*FUNCTIONS, se.distribution_entropy])
def test_sound_and_flat_series_are_not_suspect(function):
    function([BEATS, np.full(600, 3.3), np.resize([0, 1], 600), np.sin(np.arange(600) / 5)])
    function(np.r_[np.nan, np.full(99, 3.3)], nan_policy="omit")


@pytest.mark.parametrize("scheme", ["mean", "composite", "refined_composite"])
def test_the_warning_names_the_row_under_a_wrapper(scheme):
    with suspect("row 2"):
        se.MultiscaleEntropy([3], scheme=scheme).fit_transform(
            [BEATS, np.zeros(600), np.r_[160, BEATS[1:]]]
        )


@pytest.mark.parametrize("r_mode", ["relative", "absolute"])
def test_a_series_that_is_read_in_stretches(r_mode):
    x, how = np.zeros(2**20 + 9), {"r_mode": r_mode, "n_draws": 2, "random_state": 0}
    se.mc_sample_entropy(x, **how)
    x[::2], x[0] = 1e-3, 1e6
    with suspect():
        se.mc_sample_entropy(x, **how)


def test_pairs_are_counted_in_64_bits():
    assert count_pairs(np.array([100_000], np.int32)) == 4_999_950_000
