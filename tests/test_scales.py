"""The schemes whose series stand alone, and the sum over scales."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.pipeline import make_union

import skentropy as se

from . import wrapper_oracles
from .catalog import noise, undefined_allowed
from .wrapper_oracles import OWN_SERIES

X = np.random.RandomState(0).standard_normal(600)
ROWS = noise(2, 151) * [[1], [4]] + 3
each_scheme = pytest.mark.parametrize("scheme", OWN_SERIES)


@pytest.mark.parametrize(
    ("scheme", "values"),
    [
        ("variance", [1.2162152253, 1.8408802666, 2.3299840672]),
        ("rms", [2.0958502963, 1.9924301647, 1.8405496334]),
        ("lowpass", [2.0572373844, 1.9868715067, 2.2708363947]),
    ],
)
def test_reference_values(scheme, values):
    assert_allclose(se.multiscale_entropy(X, [2, 3, 4], scheme=scheme), values, rtol=0, atol=6e-11)


@each_scheme
@pytest.mark.parametrize(
    "measure",
    [
        *(se.ApEnTransformer(r_mode=mode) for mode in ("relative", "absolute", "fitted")),
        se.DispEnTransformer(mapping="quantile"),
        se.Hierarchical(se.HjorthTransformer(), 1),
    ],
    ids=repr,
)
def test_equals_its_oracle(measure, scheme):
    transformer = se.Multiscale(measure, 3, scheme=scheme, nan_policy="omit")
    rows = np.vstack([ROWS, np.where(np.arange(151) == 20, np.nan, ROWS[0]), np.full(151, 0.1)])
    with undefined_allowed():
        found = transformer.fit_transform(rows)
    assert np.isfinite(found[:3, -1]).all()
    assert_allclose(found, wrapper_oracles.table(transformer, rows), rtol=0, atol=1e-10)


def test_scale_one_has_no_variance():
    with pytest.warns(se.UndefinedEntropyWarning, match="1 of 3 .*NaN.*start the scales at 2"):
        found = se.multiscale_entropy(X, 3, scheme="variance")
    assert np.isnan(found).tolist() == [True, False, False]


@each_scheme
@pytest.mark.parametrize("unit", [1e100, 1e-100])
def test_an_absolute_r_is_in_the_unit_of_the_coarse_series(scheme, unit):
    arguments = {"scheme": scheme, "r_mode": "absolute"}
    r = 0.3 * unit ** (2 if scheme == "variance" else 1)
    expected = se.multiscale_entropy(X, [3], r=0.3, **arguments)
    assert se.multiscale_entropy(X * unit, [3], r=r, **arguments) == expected


@each_scheme
def test_what_has_no_meaning_is_refused(scheme):
    scales = se.MultiscaleEntropy([2], scheme=scheme)
    with pytest.raises(ValueError, match="Hierarchical cannot wrap Multiscale"):
        se.Hierarchical(scales).fit(ROWS)
    with pytest.raises(ValueError, match="Use correction=None"):
        scales.set_params(correction="sd").fit(ROWS)


@pytest.mark.parametrize(("length", "largest"), [(21, 1), (22, 7)])
def test_a_series_too_short_for_the_filter_or_the_scale(length, largest):
    with pytest.warns(se.UndefinedEntropyWarning, match=f"largest usable scale is {largest},"):
        found = se.multiscale_entropy(np.ones(length), 9, scheme="lowpass")
    assert np.isfinite(found).sum() == largest


def test_the_complexity_index():
    found = se.multiscale_entropy(X, 4, summary="sum")
    assert type(found) is float
    assert found == pytest.approx(7.2231760456, abs=6e-11)
    names = se.MultiscaleEntropy(1, summary="sum").fit(ROWS).get_feature_names_out()
    assert names.tolist() == ["mse_sum"]


def test_each_column_has_its_sum_whatever_else_is_computed():
    union = make_union(se.HjorthTransformer(), se.PermEnTransformer())
    summed = se.Multiscale(union, 9, summary="sum")
    found = summed.fit_transform(ROWS)
    assert_allclose(found, se.Multiscale(union, 9).fit_transform(ROWS).reshape(2, 9, 3).sum(axis=1))
    assert summed.get_feature_names_out()[1] == "hjorthtransformer__complexity_sum"
    assert_array_equal(se.Cached(summed).fit_transform(ROWS), found)


def test_a_sum_lacks_a_value_if_one_scale_does():
    with pytest.warns(se.UndefinedEntropyWarning, match="'mse_sum'.*largest usable scale is 10"):
        assert np.isnan(se.multiscale_entropy(np.ones(41), 11, summary="sum"))
