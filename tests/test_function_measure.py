"""A user's function as a measure."""

import copy
import sys
import threading
import types
from functools import partial

import dask.array as da
import numpy as np
import pytest
import pywt
from scipy.stats import kurtosis
from sklearn.base import clone

import skentropy as se
from skentropy._measures.user_function import UserFunction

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


def ends(x):
    return x.min(), x.max()


@pytest.mark.parametrize("form", [tuple, list, np.array])
def test_several_outputs(form):
    both = se.FunctionMeasure(lambda x: form(ends(x)), name=["low", "high"])
    expected = np.stack([X.min(axis=2), X.max(axis=2)], axis=2).reshape(3, 4)
    for features in (
        both,
        se.Cached(both),
        se.Multiscale(both, 1),
        se.Windowed(both, 300, summary="max"),
    ):
        np.testing.assert_array_equal(features.fit_transform(X), expected)
    assert both.get_feature_names_out().tolist() == ["ch0_low", "ch0_high", "ch1_low", "ch1_high"]
    best = se.EntropySelector(se.Cached(both), columns=["ch1_low"])
    np.testing.assert_array_equal(best.fit_transform(X), expected[:, 2:3])


def test_the_number_of_outputs_must_fit_the_names():
    with pytest.raises(TypeError, match=r"3 real numbers, but at row 0.* 2 number"):
        se.FunctionMeasure(ends, name=list("abc")).fit_transform(X)
    with pytest.raises(ValueError, match="different names"):
        se.FunctionMeasure(ends, name=["a", "a"]).fit(X)


# Each is run again in one namespace, as the cell of a notebook would be, with another VALUE.
CELLS = {
    "object": """
class Calls:
    def __init__(self, f): self.f = f
    def __call__(self, x): return self.f(x)
def f(x): return VALUE
func = Calls(f)
""",
    "class": """
class Model:
    def __call__(self, x): return self.level
    @property
    def level(self): return VALUE
func = Model()
""",
    "method": """
class Model:
    @staticmethod
    def level(): return (lambda: gain)()
gain = VALUE
func = lambda x: Model.level()
""",
    "too large": """
if FIRST:
    big = np.zeros(3 * 10**6)
    def func(x): return big[-1]
big[-1] = VALUE
""",
    "vectorize": "def f(x): return VALUE\nfunc = np.vectorize(f, signature='(n)->()')",
    "kw_args": "def f(x): return VALUE\nfunc = lambda x, f: f(x)\nkw_args = {'f': f}",
    "global": "gain = VALUE\nif FIRST:\n    def func(x): return gain",
    "list": "if FIRST:\n    gain = [0]\n    def func(x): return gain[0]\ngain[0] = VALUE",
    "helper": "def helper(): return VALUE\nif FIRST:\n    def func(x): return helper()",
    "lru_cache": """
import functools
@functools.lru_cache
def helper(): return VALUE
if FIRST:
    def func(x): return [helper() for _ in range(1)][0]
""",
    "code": "if FIRST:\n    def func(x): pass\nfunc.__code__ = (lambda x: VALUE).__code__",
    "defaults": "if FIRST:\n    def func(x, a=0): return a\nfunc.__defaults__ = (VALUE,)",
    "module": "module.gain = VALUE\nif FIRST:\n    def func(x): return module.gain",
    "by name": "gain = VALUE\nif FIRST:\n    def func(x): return globals()['gain']",
    "no pickle": """
if FIRST:
    import threading
    state = {'lock': threading.Lock()}
    def func(x): return state['gain']
state['gain'] = VALUE
""",
}


@pytest.mark.parametrize("cell", CELLS)
@pytest.mark.parametrize("wrap", [clone, se.Cached, lambda m: se.Cached(se.Multiscale(m, 2))])
def test_a_function_that_has_changed_gives_its_new_values(cell, wrap, monkeypatch):
    notebook = types.ModuleType("notebook")
    monkeypatch.setitem(sys.modules, "notebook", notebook)  # so that pickle finds its names
    scope = vars(notebook)
    scope.update(np=np, module=types.ModuleType("settings"), kw_args=None)
    for value in (1, 2, 1):
        scope["FIRST"] = "func" not in scope
        exec(CELLS[cell].replace("VALUE", str(value)), scope)
        measure = se.FunctionMeasure(scope["func"], kw_args=scope["kw_args"])
        assert (wrap(measure).fit_transform(X) == value).all()


def test_the_functions_of_installed_packages_and_plain_ones_are_known_again():
    for func in (np.std, kurtosis, se.sample_entropy, ends, partial(np.quantile, q=0.1), len):
        assert UserFunction(func) == UserFunction(copy.deepcopy(func))
