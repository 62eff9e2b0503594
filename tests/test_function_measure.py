"""A user's function as a measure."""

import threading
from functools import partial

import dask.array as da
import numpy as np
import pytest
import pywt
from sklearn.base import clone

import skentropy as se

from .catalog import WRAPPERS, noise

X = noise(3, 2, 300)


@pytest.mark.parametrize(
    "wrapper", sorted(WRAPPERS.keys() - {"refined_composite", "moving_average"})
)
def test_it_gives_what_a_measure_of_ours_gives_under_a_wrapper(wrapper):
    theirs = WRAPPERS[wrapper](se.FunctionMeasure(se.svd_entropy, name="svden", kw_args={"m": 4}))
    ours = WRAPPERS[wrapper](se.SVDEnTransformer(4))
    np.testing.assert_allclose(theirs.fit_transform(X), ours.fit_transform(X), rtol=0, atol=1e-12)
    assert list(theirs.get_feature_names_out()) == list(ours.get_feature_names_out())


def test_a_scheme_that_needs_a_tally_is_refused():
    with pytest.raises(ValueError, match=r"'std' has no such counts.*\"composite\""):
        se.Multiscale(se.FunctionMeasure(np.std), scheme="refined_composite").fit(X)


@pytest.mark.parametrize("factor", [1, 1e300, 1e-300])
def test_it_gets_the_samples_in_their_own_unit_and_cannot_harm_them(factor):
    def spoil(x):
        top, x[:] = x.max(), 0
        return top

    twice = se.make_entropy_features().set_params(
        transformer_list=[(name, se.FunctionMeasure(spoil)) for name in "ab"]
    )
    found = se.WaveletBands(twice, "haar", 1).fit_transform(X[:, 0] * factor)
    slow, fast = (band.max(axis=1) for band in pywt.dwt(X[:, 0] * factor, "haar"))
    np.testing.assert_allclose(found, np.transpose([fast, fast, slow, slow]))


def test_threads_and_dask():
    rows, threads = noise(40, 2, 300), set()

    def spread(x):
        threads.add(threading.current_thread().name)
        return x.std()

    found = se.FunctionMeasure(spread, n_jobs=2).fit_transform(rows)
    np.testing.assert_allclose(found, rows.std(axis=2))
    assert all(name.startswith("skentropy") for name in threads)
    np.testing.assert_array_equal(
        se.FunctionMeasure(spread).fit_transform(da.from_array(rows)), found
    )


def test_cached_calls_it_once_and_is_never_stale():
    calls = []

    def quantile(x, q):
        calls.append(1)
        return np.quantile(x, q)

    for measure in (
        se.FunctionMeasure(partial(quantile, q=0.3)),
        se.FunctionMeasure(quantile, kw_args={"q": 0.4}),
    ):
        calls.clear()
        for _ in range(2):
            clone(se.Cached(measure)).fit_transform(X)
        assert len(calls) == 6
    cached = se.Cached(measure).fit(X)
    cached.transformer_.kw_args["q"] = 0.9
    np.testing.assert_array_equal(cached.transform(X), np.quantile(X, 0.9, axis=2))
    for value in (1, 2):  # two functions of one name
        found = se.Cached(se.FunctionMeasure(lambda x, value=value: value)).fit_transform(X)
        assert (found == value).all()


@pytest.mark.parametrize(
    ("func", "name"),
    [(np.std, "std"), (lambda x: 0, "lambda"), (partial(np.quantile, q=1), "quantile")],
)
def test_the_column_is_named_after_the_function(func, name):
    assert list(se.FunctionMeasure(func).fit(X).get_feature_names_out()) == [
        f"ch0_{name}",
        f"ch1_{name}",
    ]


def test_an_error_names_the_row_and_the_channel():
    def fussy(x):
        return 1 / int(x.max() < 1000)

    rows = X.copy()
    rows[2, 1, 250] = 1e4
    with pytest.raises(
        ZeroDivisionError, match="'fussy' failed at row 2, channel 1, a series of 100"
    ):
        se.Windowed(se.FunctionMeasure(fussy), 100).fit_transform(rows)
    with pytest.raises(TypeError, match=r"one real number, but at row 0, channel 0.*a tuple"):
        se.FunctionMeasure(lambda x: (1, {})).fit_transform(X)


def test_gaps_and_values_that_are_not_finite():
    rows = X[:, 0].copy()
    rows[1, 200:] = rows[2, 9] = np.nan
    with pytest.warns(se.UndefinedEntropyWarning, match="1 of 3 .*row 2.*needs every sample"):
        found = se.FunctionMeasure(len, nan_policy="omit").fit_transform(rows)
    np.testing.assert_array_equal(found[:, 0], [300, 200, np.nan])
    found = se.FunctionMeasure(len, nan_policy="propagate").fit_transform(rows)
    np.testing.assert_array_equal(found[:, 0], [300, np.nan, np.nan])
    with pytest.warns(se.UndefinedEntropyWarning, match="returned NaN or infinity"):
        assert np.isnan(se.FunctionMeasure(lambda x: np.inf).fit_transform(X)).all()
