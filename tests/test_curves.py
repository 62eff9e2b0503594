"""Fractal dimensions, DFA, the Hjorth parameters and COSEn: values, and where they have none."""

import inspect

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import skentropy as se
from skentropy._kernels.steps import count_reversals
from skentropy._measures import dfa

from . import curve_oracles, wrapper_oracles

X = np.random.RandomState(0).standard_normal(600)
BEATS = 0.8 + 0.05 * X
QUADRATIC = {"m": 2, "r": 0.2, "r_mode": "relative", "subtract_mean": False}


@pytest.mark.parametrize(
    ("function", "x", "arguments", "value"),
    [
        (se.fractal_dimension, X, {}, 2.0104739154),
        (se.fractal_dimension, X, {"method": "katz"}, 4.4013843179),
        (se.fractal_dimension, X, {"method": "petrosian"}, 1.0389916426),
        (se.detrended_fluctuation, X, {}, 0.5445010725),
        (se.hjorth_parameters, X, {}, [1.4290348491, 1.2242537443]),
        (se.cosen, BEATS, {}, -1.4822005067),
        (se.cosen, X, QUADRATIC, 1.2925275682),
    ],
)
def test_reference_values(function, x, arguments, value):
    assert function(x, **arguments) == pytest.approx(value, abs=6e-11, rel=0)


def test_column_names():
    measures = [se.FractalTransformer(method) for method in ("higuchi", "katz", "petrosian")]
    measures += [se.DFATransformer(), se.HjorthTransformer(), se.COSEnTransformer()]
    names = [name for measure in measures for name in measure.fit([X]).get_feature_names_out()]
    assert " ".join(names) == "higuchi katz petrosian dfa mobility complexity cosen"


def test_signals_whose_values_are_known():
    white = np.random.default_rng(0).standard_normal(50_000)
    assert_allclose(se.detrended_fluctuation([white, white.cumsum()]), [0.5, 1.5], atol=0.05)
    assert_allclose(se.fractal_dimension([white, white.cumsum()]), [2, 1.5], atol=0.02)
    assert se.fractal_dimension(np.arange(99)) == pytest.approx(1)
    assert se.fractal_dimension(np.ones(99), "petrosian") == 1
    assert_allclose(se.hjorth_parameters(np.sin(np.arange(50_000) / 20)), [1 / 20, 1], rtol=1e-3)


@pytest.mark.parametrize("length", [4, 64, 65, 66, 67, 128, 129, 130, 193, 1000])
@pytest.mark.parametrize("gaps", [False, True])
def test_reversals_are_counted_across_words(length, gaps):
    rng = np.random.default_rng(length)
    rows = rng.choice([-1.0, -0.0, 0.0, 1.0, 2.0], (40, length))
    rows[gaps & (rng.random(rows.shape) < 0.02)] = np.nan
    slack = rng.choice([0.0, 1.0], len(rows))
    tallies = [curve_oracles.petrosian(x, {}, own) for x, own in zip(rows, slack, strict=True)]
    expected = [[own["series"], own["samples"], own["changes"]] for own in tallies]
    assert_array_equal(count_reversals(rows, slack, gaps), expected)


def test_dfa_without_gaps_is_that_of_the_whole_running_sum():
    sizes, walk = [4, 11, 50], np.cumsum(X - X.mean())
    squares = [
        np.polyfit(np.arange(n), walk[: 600 // n * n].reshape(-1, n).T, 1, full=True)[1].mean() / n
        for n in sizes
    ]
    expected = np.polyfit(np.log(sizes), np.log(squares) / 2, 1)[0]
    assert se.detrended_fluctuation(X, sizes) == pytest.approx(expected, abs=1e-12)


def test_dfa_of_a_long_series_takes_a_size_at_a_time(monkeypatch):
    expected = se.detrended_fluctuation(X)
    monkeypatch.setattr(dfa, "PIECE_SAMPLES", 100)
    assert se.detrended_fluctuation(X, n_jobs=2) == expected


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: se.fractal_dimension(np.ones(99)), "flat or periodic"),
        (lambda: se.fractal_dimension(np.tile([0.1, 0.7, 0.3], 33)), "Lower kmax"),
        (lambda: se.fractal_dimension(X[:19]), "at least 20 are needed"),
        (lambda: se.fractal_dimension(np.ones(99), "katz"), "flat"),
        (lambda: se.fractal_dimension(np.tile([0.1, 0.7], 99), "katz"), "never gets further"),
        (lambda: se.detrended_fluctuation(X[:57]), "at least 58 are needed"),
        (lambda: se.detrended_fluctuation(X, [4, 601]), "at least 601 are needed"),
        (lambda: se.detrended_fluctuation(np.repeat(X, 4), [4, 9]), "fewer than two sizes"),
        (lambda: se.hjorth_parameters(np.full(99, 0.1)), "2 of 2 .*flat"),
        (lambda: se.cosen(-BEATS), "set to NaN.*subtract_mean=False"),
        (lambda: se.cosen(np.ones(99), r_mode="relative"), "set to NaN.*absolute r"),
    ],
)
def test_undefined(call, message):
    with pytest.warns(se.UndefinedEntropyWarning, match=message):
        assert np.isnan(call()).all()


def test_a_straight_line_has_a_mobility_but_no_complexity():
    with pytest.warns(se.UndefinedEntropyWarning, match="1 of 2 .*'complexity'"):
        assert_array_equal(se.hjorth_parameters(0.1 * np.arange(99)), [0, np.nan])


@pytest.mark.parametrize("sizes", [4, [4], [4, 4], [2, 8], [4.0, 8.0], "48", {4: 8}, np.array(4)])
def test_bad_sizes(sizes):
    with pytest.raises(ValueError, match="sizes must be None, or a sequence"):
        se.detrended_fluctuation(X, sizes)


def test_cosen_where_nothing_matches():
    x = np.array([1, 2, 6, 1, 4, 9.0])
    with pytest.warns(se.UndefinedEntropyWarning, match="bound.*Raise r"):
        assert se.cosen(x) == pytest.approx(np.log(10 * 0.06 / x.mean()))
    with pytest.raises(ValueError, match="no two templates match"):
        se.cosen(x, undefined="raise")


@pytest.mark.parametrize("unit", [1000, 1e200, 1e-200])
def test_cosen_and_the_unit(unit):
    assert se.cosen(BEATS * unit, r=0.03 * unit) == pytest.approx(se.cosen(BEATS))
    assert se.cosen(X * unit, **QUADRATIC) == pytest.approx(se.cosen(X, **QUADRATIC) + np.log(unit))


@pytest.mark.parametrize("r_mode", ["relative", "absolute", "fitted"])
@pytest.mark.parametrize("correction", [None, "sqrt", "sd"])
def test_cosen_takes_the_tolerance_that_was_used(r_mode, correction):
    measure = se.COSEnTransformer(r=0.03 if r_mode == "absolute" else 0.5, r_mode=r_mode)
    scales = se.Multiscale(measure, 3, scheme="refined_composite", correction=correction)
    rows = [BEATS[:150], 2 * BEATS[150:300]]
    assert_allclose(scales.fit_transform(rows), wrapper_oracles.table(scales, rows), atol=1e-10)


def test_the_function_cosen_takes_the_arguments_of_its_transformer():
    own = list(inspect.signature(se.cosen).parameters.values())
    assert own[1:-1] == list(inspect.signature(se.COSEnTransformer).parameters.values())
