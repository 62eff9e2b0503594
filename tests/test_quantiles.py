"""A split at a quantile still splits where that quantile is the highest or the lowest sample."""

import math

import numpy as np
import pytest

import skentropy as se

from .pattern_oracles import count_phrases


def test_lempel_ziv_of_bits_whose_median_is_one():
    bits = np.random.default_rng(0).integers(0, 2, 1000)
    assert np.median(bits) == 1
    assert se.lempel_ziv_complexity(bits) == pytest.approx(1.036, abs=5e-4)
    assert se.lempel_ziv_complexity(bits) == se.lempel_ziv_complexity(1 - bits)


@pytest.mark.parametrize("unit", [1, 0.1, 1e-200])
def test_lempel_ziv_of_a_clipped_signal_tells_clipped_from_not(unit):
    x = np.minimum(np.random.default_rng(0).normal(size=600), -0.3)
    text = "".join("1" if sample == -0.3 else "0" for sample in x)
    expected = count_phrases(text) * math.log2(600) / 600
    assert se.lempel_ziv_complexity(x * unit) == pytest.approx(expected)
    assert se.lempel_ziv_complexity(-x * unit) == pytest.approx(expected)


def test_each_coarse_series_is_split_by_its_own_maximum():
    bits = np.random.default_rng(0).integers(0, 2, 1000)
    x = np.repeat(bits, 2) + np.tile([0.25, -0.25], 1000)
    found = se.Multiscale(se.LempelZivTransformer(), [2]).fit_transform([x])
    assert found.item() == se.lempel_ziv_complexity(1 - bits)


@pytest.mark.parametrize("n_classes", [2, 3, 6])
def test_quantile_classes_of_rare_events(n_classes):
    bits = (np.random.default_rng(0).random(1000) < 0.1).astype(int)
    shares = np.bincount(bits) / 1000
    for x in (bits, 1 - bits):
        found = se.dispersion_entropy(x, 1, n_classes, mapping="quantile")
        assert found == pytest.approx(-np.sum(shares * np.log(shares)))


def test_quantile_classes_are_alike_for_clipping_at_either_end():
    x = np.maximum(np.random.default_rng(0).normal(size=600), -0.2)
    below, above = se.dispersion_entropy([x, -x], n_classes=3, mapping="quantile")
    assert below == pytest.approx(above)
    assert below > 0.95 * math.log(9)
