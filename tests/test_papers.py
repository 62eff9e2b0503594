"""A quick version of each result of `python -m benchmarks papers` that is not a timing.

A limit is the claim itself, or what theory allows a correct result to reach with chance `RISK`.
"""

import numpy as np
import pytest
from scipy import stats

from benchmarks.papers import match_rates, multiscale_bias, time_by_length, vds
from benchmarks.papers.series import noise, read_channel, uniform
from benchmarks.papers.trials import FIRST, SECOND, Trial, mix_settings
from skentropy.datasets import make_mix

pytestmark = pytest.mark.slow

RISK = 1e-4


def assert_mean_is(samples, expected):
    """A t test on each column."""
    chances = stats.ttest_1samp(samples - expected, 0).pvalue
    assert np.min(chances) > RISK / np.size(chances)


@pytest.fixture(scope="module")
def pink():
    return Trial(noise("pink", 2**16).values, m=2)


@pytest.mark.parametrize("argument", ["n_templates", "n_draws"])
def test_error_falls_at_least_as_the_root_of_the_sample(pink, argument):
    runs, few = 60, {"n_templates": 100, "n_draws": 10}
    many = {**few, argument: 16 * few[argument]}
    gain = (pink.repeat(runs, **few).rmse / pink.repeat(runs, **many).rmse) ** 2
    assert gain > 16 * stats.f.ppf(RISK, runs, runs)


def test_defaults_are_within_a_hundredth_on_pink_noise():
    assert Trial(noise("pink", 2**20).values).repeat(20).rmse < 0.01


@pytest.mark.parametrize("name", ["mitdb_100", "chbmit_chb01_01"])
def test_defaults_are_within_a_hundredth_on_recordings(recording, name):
    assert Trial(np.atleast_2d(recording(name)["X"])[0]).repeat(5).rmse < 0.01


@pytest.mark.parametrize("p", [0.05, 0.5, 0.95])
def test_relative_error_on_mix(p):
    trial = Trial(make_mix(2**17, p, random_state=0))
    assert 0 < trial.repeat(5, **mix_settings(p)).rmse <= 0.02 * trial.exact


@pytest.mark.parametrize("draws", [1, 4, 16])
def test_match_rates_are_unbiased_and_their_variance_falls_with_the_draws(draws):
    # A draw takes a third of the templates, so drawing with replacement would show.
    x, m, r, size, runs = noise("pink", 600).values, 2, 0.5, 200, 1000
    mean, variance = match_rates.predicted(x, m, r, size)
    rates = match_rates.sampled_rates(x, m, r, size, draws, runs)
    assert_mean_is(rates, mean)
    assert_mean_is((rates - mean) ** 2, variance / draws)


def test_intervals_cover_the_exact_value(pink):
    assert 0.90 <= pink.repeat(200, n_templates=200).coverage <= 0.98


def test_tol_holds_on_white_noise_where_both_strategies_miss():
    runs, tol, trial = 8, 0.01, Trial(noise("white", 2**20).values)
    found = trial.repeat(runs, tol=tol)
    assert found.errors.max() <= tol
    assert found.rmse <= tol * np.sqrt(stats.chi2.isf(RISK, runs) / runs)
    for strategy in (FIRST, SECOND):
        assert trial.repeat(12, **strategy).rmse > tol


@pytest.mark.parametrize("correction", multiscale_bias.CORRECTIONS)
def test_white_noise_follows_theory(correction):
    found = multiscale_bias.curves("white", correction, 20)
    assert_mean_is(found, multiscale_bias.white_theory(correction))


@pytest.mark.parametrize("color", ["pink", "brown"])
def test_correlated_noise_needs_little_correction(color):
    plain, sqrt, sd = (
        multiscale_bias.curves(color, correction, 3).mean(axis=0)[-1]
        for correction in (None, "sqrt", "sd")
    )
    # Averaging s samples leaves 1/f noise about 1 - ln s / ln N of its variance, and a random walk
    # nearly all. Entropy rises by at most the log of the factor by which r narrows.
    scale = multiscale_bias.SCALES[-1]
    white_bias = np.log(scale) / 2
    assert 0 <= sd - plain < white_bias / 4
    assert sqrt - plain > white_bias / 2


def test_vds_skips_the_share_that_theory_gives():
    shares = vds.share_skipped(uniform(20).values)
    # The difference of two template sums is a sum of four uniform samples (Irwin and Hall).
    width = vds.M * vds.R / np.sqrt(12)
    assert_mean_is(shares, 1 - (4 * width / 3 - 2 * width**3 / 3 + width**4 / 4))
    assert shares.mean() == pytest.approx(0.845, abs=0.005)


def test_vds_gives_identical_values():
    assert vds.same_as_direct(uniform(10).values)


@pytest.mark.parametrize("measure", vds.TABLE_5)
def test_table_5(recording, measure):
    X = read_channel(recording("eegmmidb_r01"), "Cz", vds.LENGTH)
    assert tuple(measure(X, algorithm="vds").round(2)) == vds.TABLE_5[measure]


def test_a_slow_rival_is_stopped_and_extrapolated():
    assert time_by_length.goes_on({17: 5, 18: 20}, 19)
    assert not time_by_length.goes_on({17: 60, 18: 61}, 19)
    assert not time_by_length.goes_on({17: 10, 18: 50}, 19)
    assert time_by_length.predict({17: 10, 18: 50}, 20) == 1250
