"""A measure on the parts that a user's function makes."""

import numpy as np
import pytest
import pywt
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.base import clone
from sklearn.pipeline import make_union

import skentropy as se

from .catalog import noise

X = noise(3, 2, 400)
BANDS = ["A2", "D2", "D1"]
ORDER = se.PermEnTransformer()


def by_name(features, rows):
    values = features.fit_transform(rows)
    return dict(zip(features.get_feature_names_out(), values.T, strict=True))


def wavelet_bands(x):
    return pywt.wavedec(x, "db2", level=2)


@pytest.mark.parametrize(
    "measure",
    [
        se.ApEnTransformer(r_mode="fitted"),
        se.DiffEnTransformer(),
        se.Multiscale(ORDER, 2, scheme="refined_composite"),
        make_union(ORDER, se.MutualInfoTransformer()),
    ],
    ids=["fitted", "unit", "scales", "pairs"],
)
@pytest.mark.parametrize("wrap", [clone, se.Cached, se.Envelope, lambda m: se.Windowed(m, 200)])
def test_it_gives_what_a_wrapper_of_ours_gives_for_the_same_parts(measure, wrap):
    rows = X * 1e-200
    found = by_name(wrap(se.Decomposed(measure, wavelet_bands, BANDS)), rows)
    expected = by_name(wrap(se.WaveletBands(measure, "db2", 2)), rows)
    assert found.keys() == expected.keys()
    assert_allclose([found[name] for name in expected], list(expected.values()), atol=1e-10)


def test_the_function_runs_once_for_each_series():
    calls, measure = [], make_union(ORDER, se.SVDEnTransformer())
    features = se.Decomposed(measure, lambda x: calls.append(1) or wavelet_bands(x), BANDS)
    expected = features.fit_transform(X)
    assert len(calls) == 6
    names = features.get_feature_names_out()
    for _ in range(2):
        best = se.EntropySelector(se.Cached(features), columns=names[[0, 5]])
        assert_array_equal(best.fit_transform(X), expected[:, [0, 5]])
    assert len(calls) == 6 + 3


def test_missing_parts_are_nan_and_further_ones_are_left_out():
    rows = noise(3, 3, 400)
    rows[1, 2, 0], rows[2, 0, 9] = 99, np.nan
    measure = make_union(ORDER, se.MutualInfoTransformer())
    features = se.Decomposed(
        measure, lambda x: [x] if x[0] == 99 else [x, x[::-1], x], ["a", "b"], nan_policy="omit"
    )
    with pytest.warns(se.UndefinedEntropyWarning, match="row 1, channel 2.*no such part"):
        found = features.fit_transform(rows)
    table = se.describe_features(features)
    takes = {name: (table.channel == name) | (table.partner == name) for name in ("ch0", "ch2")}
    expected = [np.zeros(len(table), bool), takes["ch2"] & (table["mode"] == "b"), takes["ch0"]]
    assert_array_equal(np.isnan(found), np.array(expected))


@pytest.mark.parametrize(
    "func",
    [np.mean, np.cumsum, lambda x: np.stack([x, x], axis=1), lambda x: [x * 1j], lambda x: None],
)
def test_what_is_no_list_of_series_is_refused(func):
    with pytest.raises(TypeError, match=r"must return real series.*row 0, channel 0"):
        se.Decomposed(ORDER, func, ["a"]).fit_transform(X)
