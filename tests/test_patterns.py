"""The measures that count patterns: reference values, statistics, limits and doubts."""

import itertools
import math

import numpy as np
import pytest

import skentropy as se
from skentropy._kernels.orders import tied_codes
from skentropy._kernels.phrases import count_phrases
from skentropy._kernels.selection import lower_medians

from . import pattern_oracles
from .catalog import SIGNALS, over

pytestmark = pytest.mark.filterwarnings("error::skentropy.SuspectEntropyWarning")

X = np.random.RandomState(0).standard_normal(600)
TIES = np.random.RandomState(0).randint(0, 8, 600)
HISTOGRAMS = [
    se.permutation_entropy,
    se.dispersion_entropy,
    se.shannon_entropy,
    se.increment_entropy,
    se.phase_entropy,
    se.diversity_entropy,
]


@pytest.mark.parametrize(
    ("function", "x", "arguments", "value"),
    [
        (se.increment_entropy, X, {}, 3.2349608213),
        (se.increment_entropy, X, {"m": 3}, 5.1970147458),
        (se.attention_entropy, X, {}, 1.1021909758),
        (se.attention_entropy, TIES, {}, 1.2522159475),
        (se.phase_entropy, X, {}, 1.1016587934),
        (se.phase_entropy, X, {"sectors": 16}, 2.4569909590),
        (se.phase_entropy, TIES, {}, 1.0706575355),
        (se.diversity_entropy, X, {}, 3.1966048909),
        (se.lempel_ziv_complexity, X, {}, 1.0613141494),
        (se.dispersion_entropy, X, {"n_classes": 3, "mapping": "linear"}, 1.7514478048),
        (se.dispersion_entropy, X, {"m": 3, "n_classes": 3, "mapping": "quantile"}, 3.2830700573),
        (se.dispersion_entropy, X, {"statistic": "renyi"}, 3.5206882525),
        (se.dispersion_entropy, X, {"statistic": "tsallis"}, 0.9704209297),
        (se.dispersion_entropy, X, {"statistic": "reverse"}, 0.0018012925),
        (se.permutation_entropy, X, {"statistic": "renyi"}, 1.7872172788),
        (se.permutation_entropy, X, {"statistic": "tsallis"}, 0.8325745797),
        (se.permutation_entropy, X, {"statistic": "reverse"}, 0.0007587536),
        (se.permutation_entropy, X, {"statistic": "complexity"}, 0.0012377750),
        (se.permutation_entropy, X, {"m": 6, "statistic": "complexity"}, 0.2625824922),
        (se.permutation_entropy, X, {"weighted": "amplitude"}, 1.7771792277),
        (se.permutation_entropy, TIES, {"ties": "equal"}, 2.4804405320),
        (se.permutation_entropy, TIES, {"m": 4, "ties": "equal"}, 4.1978740649),
    ],
)
def test_reference_values(function, x, arguments, value):
    found = function(x, **arguments)
    assert type(found) is float
    assert found == pytest.approx(value, abs=6e-11, rel=0)


def test_column_names():
    kinds = se.IncrEnTransformer, se.AttnEnTransformer, se.PhaseEnTransformer, se.DivEnTransformer
    names = [k().fit([X]).get_feature_names_out().item() for k in (*kinds, se.LempelZivTransformer)]
    assert names == ["incren", "attnen", "phaseen", "diven", "lempelziv"]


@over("function", HISTOGRAMS)
@pytest.mark.parametrize("statistic", ["renyi", "tsallis"])
def test_order_one_and_its_neighbours_give_shannon_entropy(function, statistic):
    for q in (1, 1 - 1e-13, 1 + 1e-13):
        assert function(X, statistic=statistic, q=q) == pytest.approx(function(X), abs=1e-11)


def test_extreme_orders():
    x = [0, 0, 0, 1, 1, 15]
    assert se.shannon_entropy(x, statistic="renyi", q=0) == pytest.approx(math.log(3))
    assert se.shannon_entropy(x, statistic="renyi", q=1e300) == pytest.approx(math.log(2))
    assert se.shannon_entropy(x, statistic="tsallis", q=1e300, normalize=True) == 1


@pytest.mark.parametrize(
    ("statistic", "flat", "uniform"),
    [
        ("shannon", 0, 1),
        ("renyi", 0, 1),
        ("tsallis", 0, 1),
        ("complexity", 0, 0),
        ("reverse", 1, 0),
    ],
)
def test_the_ends_of_each_normalized_statistic(statistic, flat, uniform):
    arguments = {
        "statistic": statistic,
        "q": 3 if statistic in ("renyi", "tsallis") else 2,
        "normalize": True,
    }
    assert se.shannon_entropy(np.arange(32), **arguments) == pytest.approx(uniform, abs=1e-14)
    assert [function(np.zeros(99), **arguments) for function in HISTOGRAMS] == [flat] * 6


@pytest.mark.parametrize("m", [2, 3, 4, 5, 6])
def test_the_number_of_patterns_with_ties(m):
    every_template = np.array(list(itertools.product(range(m), repeat=m)), float)
    codes = tied_codes(every_template, np.zeros(m**m), m, 1)
    assert np.unique(codes).size == pattern_oracles.ORDERS_WITH_TIES[m]


@pytest.mark.parametrize("kind", SIGNALS)
def test_medians(kind):
    rng = np.random.default_rng(0)
    for length in (1, 2, 3, 50, 1001):
        x = SIGNALS[kind](rng, length)
        assert lower_medians(x[np.newaxis]) == sorted(x)[(length - 1) // 2]


def test_the_phrases_of_every_short_text():
    texts = list(itertools.product("01", repeat=11))
    found = count_phrases(np.array(texts, float), np.full(len(texts), 0.5))
    assert found.tolist() == [pattern_oracles.count_phrases("".join(text)) for text in texts]


def test_lempel_ziv_needs_no_quadratic_search():
    x = np.random.default_rng(0).standard_normal(10**6)
    assert se.lempel_ziv_complexity(x) == pytest.approx(1, abs=0.03)


def test_attention_does_not_depend_on_the_other_rows():
    slow = np.sin(np.arange(600) / 40)
    assert se.attention_entropy([X, slow])[0] == se.attention_entropy(X)


@pytest.mark.parametrize(
    ("measure", "message"),
    [
        (se.PermEnTransformer(16, ties="equal"), 'm must be at most 15 with ties="equal"'),
        (se.PermEnTransformer(weighted="variance"), "True or False, or 'amplitude'"),
        (se.PermEnTransformer(statistic="renyi", q=-1), "q must be a finite number of at least 0"),
        (se.DispEnTransformer(1, 2000, mapping="quantile"), "n_classes must be at most 1,024"),
        (se.IncrEnTransformer(20), r"9\^20 patterns"),
        (se.IncrEnTransformer(1), "m must be an integer from 2"),
    ],
)
def test_limits(measure, message):
    with pytest.raises(ValueError, match=message):
        measure.fit([X])


@pytest.mark.parametrize(
    ("call", "advice"),
    [
        (lambda x: se.permutation_entropy(x, m=8), "Lower m"),
        (lambda x: se.permutation_entropy(x, m=8, weighted=True), "Lower m"),
        (lambda x: se.dispersion_entropy(x, m=6), "Lower m"),
        (lambda x: se.increment_entropy(x, m=7), "Lower m"),
        (lambda x: se.shannon_entropy(x, bins=10**5), "Lower bins"),
    ],
)
def test_patterns_that_each_occur_once(call, advice):
    with pytest.warns(se.SuspectEntropyWarning, match=f"1 of 2 .*row 1.*{advice}") as caught:
        call([np.tile(X[:5], 10), X[:50]])
    assert len(caught) == 1


@pytest.mark.parametrize("length", [600, 100_000])
@pytest.mark.parametrize(
    "measure",
    [
        se.ShannonEnTransformer(),
        se.DispEnTransformer(),
        se.DispEnTransformer(3, 3, fluctuation=True),
        se.DispEnTransformer(mapping="linear"),
        se.Multiscale(se.DispEnTransformer(), [3], scheme="refined_composite"),
        se.Hierarchical(se.ShannonEnTransformer(), 1),
    ],
    ids=repr,
)
def test_classes_that_an_outlier_has_emptied(measure, length):
    beats = 0.8 + 0.04 * np.random.default_rng(0).standard_normal((2, length))
    measure.fit_transform(beats)
    beats[1, 0] = 160
    with pytest.warns(se.SuspectEntropyWarning, match="row 1.*outlier") as caught:
        measure.fit_transform(beats)
    assert len(caught) == 1


def test_what_narrows_by_nature_or_withstands_an_outlier_gives_no_warning():
    white = np.random.default_rng(0).standard_normal(20_000)
    assert se.Multiscale(se.ShannonEnTransformer(), [400]).fit_transform([white]) < 0.7
    assert se.dispersion_entropy(np.r_[1e6, white], mapping="quantile") > 3.5
