"""What differs only by rounding is equal, and what really differs is not."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import skentropy as se

from .catalog import WRAPPERS, undefined_allowed

RNG = np.random.default_rng(0)
WHOLE = np.array(
    [
        RNG.integers(0, 17, 480),
        RNG.permutation(np.arange(480) % 5 - 2),  # with samples on the mean
        RNG.integers(-1, 2, 480).cumsum(),
        np.arange(480),
    ]
)
WHITE = RNG.standard_normal(2000)
MEASURES = [
    se.ShannonEnTransformer(),
    *(se.DispEnTransformer(2, 4, mapping=mapping) for mapping in ("normal", "linear", "quantile")),
    se.PermEnTransformer(),
    se.PermEnTransformer(weighted=True),
    se.PermEnTransformer(4, ties="equal"),
    se.BubbleEnTransformer(),
    se.IncrEnTransformer(3),
    se.AttnEnTransformer(),
    se.PhaseEnTransformer(8),
    se.LempelZivTransformer(),
    *(se.FractalTransformer(method) for method in ("higuchi", "katz", "petrosian")),
    se.DFATransformer(),
    se.HjorthTransformer(),
]
DECOMPOSITIONS = [
    *(WRAPPERS[name] for name in ("hierarchical", "composite", "moving_average")),
    lambda measure: se.Multiscale(se.Hierarchical(measure, 1), [3]),
]


def assert_same_in_any_unit(transformer, offsets=(0, 20, -0.8, 1e4), rows=WHOLE):
    units = [rows, *(offset + gain * rows for gain in (0.1, 0.195, 3) for offset in offsets)]
    with undefined_allowed():
        expected, *found = np.split(transformer.fit_transform(np.vstack(units)), len(units))
    assert np.isfinite(expected).any()
    assert_allclose(found, [expected] * len(found), rtol=1e-8, atol=1e-8, err_msg=repr(transformer))


@pytest.mark.parametrize("measure", MEASURES, ids=repr)
def test_whole_numbers_in_another_unit(measure):
    for wrap in DECOMPOSITIONS:
        assert_same_in_any_unit(wrap(measure))
    # A band is a series in its own right, and knows nothing of the numbers that rounded it. So a
    # large offset is left out, and so is the ramp, whose details are one number plus rounding.
    assert_same_in_any_unit(se.WaveletBands(measure, "haar", 3), (0, -0.8, 20), WHOLE[:3])


@pytest.mark.parametrize(
    "measure", [se.DivEnTransformer(), se.PermEnTransformer(weighted="amplitude")], ids=repr
)
def test_measures_that_an_offset_changes(measure):
    for wrap in DECOMPOSITIONS:
        assert_same_in_any_unit(wrap(measure), offsets=[0])


@pytest.mark.parametrize("correction", ["sqrt", "sd"])
@pytest.mark.parametrize("measure", MEASURES[:4], ids=repr)
def test_corrections(measure, correction):
    assert_same_in_any_unit(se.Multiscale(measure, 4, correction=correction))


def test_the_value_is_that_of_the_whole_numbers():
    counts = np.bincount(np.minimum(WHOLE[0], 15)) / 480
    assert se.shannon_entropy(20 + 0.1 * WHOLE[0]) == pytest.approx(-counts @ np.log(counts))
    assert not se.Hierarchical(se.PermEnTransformer()).fit_transform([np.arange(2048) / 10]).any()


def test_neighbours_that_came_rounded():
    intervals = np.diff(0.1 * np.cumsum(WHOLE[0]))
    assert se.permutation_entropy(intervals) == se.permutation_entropy(WHOLE[0, 1:])


@pytest.mark.parametrize(
    "x",
    [
        np.r_[WHITE, 1e30],
        np.r_[1e14 + np.round(9 * WHITE), 0],
        1e9 + WHITE,
        1 + 2.0**-52 * np.round(9 * np.abs(WHITE)),
        np.exp(40 * WHITE),
        np.exp(WHITE - np.arange(2000) / 10),
    ],
    ids=["outlier", "dropout", "offset", "last bits", "heavy tail", "decay"],
)
def test_small_differences_beside_large_numbers_are_real(x):
    ranks = np.unique(x, return_inverse=True)[1]
    for function in (se.permutation_entropy, se.bubble_entropy, se.attention_entropy):
        assert function(x) == function(ranks)
