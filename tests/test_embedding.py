"""The estimates of the delay and of m."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import skentropy as se
from skentropy._kernels import columns
from skentropy._measures.embedding_dimension import _count_false
from skentropy._work import Work

from . import channel_oracles as oracles
from .catalog import SIGNALS
from .channel_catalog import quietly

NOISE = np.random.RandomState(0).standard_normal(600)
RHYTHM = np.sin(2 * np.pi * np.arange(600) / 37) + 0.3 * NOISE


def test_reference_values():
    delay = se.estimate_delay(RHYTHM)
    found = [delay, se.estimate_delay(RHYTHM, "autocorrelation"), se.estimate_m(RHYTHM, delay)]
    assert found == [9, 7, 4]
    assert {type(value) for value in found} == {int}


def test_the_henon_map_unfolds_in_two_dimensions():
    x = [0.1, 0.1]
    for _ in range(1500):
        x.append(1 - 1.4 * x[-1] ** 2 + 0.3 * x[-2])
    assert se.estimate_m(x[100:]) == 2


@pytest.mark.parametrize("kind", ["white", "walk", "integers", "two-valued", "smooth"])
@pytest.mark.parametrize("gaps", [0, 0.05])
def test_against_the_definitions(monkeypatch, kind, gaps):
    monkeypatch.setattr(columns, "_STEPS_PER_PART", 2**16)
    rng = np.random.default_rng(0)
    x = SIGNALS[kind](rng, 300)
    x[:-1][rng.random(299) < gaps] = np.nan
    with quietly():
        assert_array_equal(se.estimate_delay(x, nan_policy="omit"), oracles.delay_by_information(x))
        found = se.estimate_delay(x, "autocorrelation", nan_policy="omit")
        assert_array_equal(found, oracles.delay_by_autocorrelation(x))
    for m, delay in [(1, 1), (2, 3), (5, 2)]:
        false, judged = _count_false(x, np.nanstd(x), m, delay, Work())
        assert false / judged == oracles.false_share(x, m, delay)


@pytest.mark.parametrize("estimate", [se.estimate_delay, se.estimate_m])
def test_many_signals(estimate):
    X = np.array([[RHYTHM, NOISE], [np.sin(np.arange(600) / 3) + NOISE / 9, 1e200 * RHYTHM]])
    expected = [[estimate(x) for x in row] for row in X]
    assert expected[0][0] == expected[1][1]
    assert_array_equal(estimate(X, n_jobs=2), np.array(expected, np.int64), strict=True)
    assert_array_equal(estimate(X[0].T, axis=0), expected[0])
    assert_array_equal(estimate([RHYTHM, NOISE[:200]]), [expected[0][0], estimate(NOISE[:200])])


def test_where_there_is_no_estimate():
    with pytest.warns(se.UndefinedEntropyWarning, match="row 1, .*no delay up to 50"):
        found = se.estimate_delay([RHYTHM, np.arange(600)], "autocorrelation")
    assert_array_equal(found, [7, np.nan])
    for x in (np.ones(100), NOISE[:12]):
        with pytest.warns(se.UndefinedEntropyWarning, match="flat, or too short"):
            assert np.isnan(se.estimate_m(x))
    with pytest.raises(ValueError, match="NaN"):
        se.estimate_m(np.r_[np.nan, RHYTHM])
