"""Any container, type, unit or offset gives the numbers of clean float64."""

import copy

import mne
import numpy as np
import pandas as pd
import polars as pl
import pytest
from sklearn.base import clone
from sklearn.model_selection import cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.svm import SVC

import skentropy as se

from .catalog import FUNCTIONS, TRANSFORMERS, having, noise, over, undefined_allowed

pytestmark = pytest.mark.filterwarnings("ignore:.*no two templates match")

# Whole numbers from 0 to 127, which every type holds.
X = np.round((lambda x: (x - x.min()) / np.ptp(x) * 127)(noise(3, 240)))
CODES = ["i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8", "f2", "f4", "f8"]
TYPES = [order + code for order in "<>" for code in CODES]


def read_only(array):
    array = array.copy()
    array.flags.writeable = False
    return array


def object_rows(array):
    rows = np.empty(len(array), object)
    rows[:] = list(array)
    return rows


def containers(folder):
    np.save(folder / "rows.npy", X.astype(np.int16))
    yield from (X.astype(kind) for kind in [*TYPES, np.longdouble, object])
    yield from (read_only(X), np.asfortranarray(X), np.repeat(X, 2, axis=1)[:, ::2])
    yield from (X[:, ::-1].copy()[:, ::-1], np.ma.array(X), np.load(folder / "rows.npy", "r"))
    yield from (X.tolist(), list(X), tuple(X), object_rows(X), [pd.Series(row) for row in X])
    yield pd.DataFrame(X, index=pd.date_range("2020", periods=3))
    yield from (pd.DataFrame(X, index=[5, 5, 1]).astype(kind) for kind in ("UInt8", "Float32"))
    yield from (pd.Series(list(X), index=["c", "b", "a"]), pd.Series(X.tolist()))
    yield from (pl.DataFrame(X), pl.DataFrame(X).cast(pl.UInt8), pl.Series(X.tolist()))


@over("transformer", TRANSFORMERS)
def test_transformers(transformer, tmp_path):
    expected = transformer.fit_transform(X)
    for container in containers(tmp_path):
        before = copy.deepcopy(container)
        np.testing.assert_array_equal(transformer.fit_transform(container), expected)
        np.testing.assert_array_equal(np.array(list(np.array(container))), list(np.array(before)))


@over("function", FUNCTIONS)
def test_functions(function, tmp_path):
    expected = function(X)
    for container in containers(tmp_path):
        np.testing.assert_array_equal(function(container), expected)
    x = X[0]
    for single in (
        x.tolist(),
        tuple(x),
        read_only(x),
        x.astype(">u2"),
        pd.Series(x, index=np.arange(240)[::-1] * 2),
        pd.Series(x).astype("Int64"),
        pd.array(x, "Float64"),
        pd.Index(x),
        pl.Series(x),
    ):
        np.testing.assert_array_equal(function(single), function(x))
    np.testing.assert_array_equal(function(pd.DataFrame(X.T), axis=0), expected)


def test_small_unsigned_integers_do_not_wrap_around():
    x = np.random.default_rng(0).choice([0, 1, 254, 255], 300).astype(np.uint8)
    arguments = {"r": np.uint8(2), "r_mode": "absolute"}
    assert se.count_matches(x, **arguments) == se.count_matches(x > 9, r=0)


def epochs(cube):
    return mne.EpochsArray(cube, mne.create_info(["Fz", "Cz"], 100.0, "eeg"), verbose=False)


@over("transformer", having("same columns", TRANSFORMERS))
def test_channels_in_any_container(transformer):
    cube = noise(3, 2, 240) * 1e-5
    expected = np.hstack([transformer.fit_transform(cube[:, channel]) for channel in range(2)])
    for container in (cube, list(cube), cube.tolist(), pd.Series(list(cube)), epochs(cube)):
        np.testing.assert_array_equal(transformer.fit_transform(container), expected)


def test_epochs_in_cross_validation_and_functions():
    cube, y = np.random.default_rng(0).standard_normal((12, 2, 200)), np.arange(12) % 2
    cube[y == 1] = np.cumsum(cube[y == 1], axis=-1)
    model = make_pipeline(se.PermEnTransformer(), SVC())
    assert cross_val_score(model, epochs(cube), y, cv=2, error_score="raise").min() == 1
    np.testing.assert_array_equal(se.sample_entropy(epochs(cube)), se.sample_entropy(cube))


@over("transformer", having("same columns", TRANSFORMERS))
def test_lengths_are_free_for_lists_and_cubes(transformer):
    rows = [noise(length, seed=length) for length in (240, 200, 240, 310)]
    expected = np.vstack([clone(transformer).fit_transform([row]) for row in rows])
    np.testing.assert_array_equal(transformer.fit(X).transform(rows), expected)
    np.testing.assert_array_equal(transformer.fit_transform([r.tolist() for r in rows]), expected)
    np.testing.assert_array_equal(transformer.fit(list(X)).transform(rows[1:2]), expected[1:2])
    longer = rows[3].reshape(1, 1, -1)
    np.testing.assert_array_equal(transformer.fit(X[:, None]).transform(longer), expected[3:])


@over("transformer", having("unit", TRANSFORMERS))
@pytest.mark.parametrize("factor", [1e-6, 1e6, 1e160, 1e-170, 1e306, 1e-306])
def test_a_change_of_unit(transformer, factor):
    rows = noise(2, 240)
    expected, scaled = transformer.fit_transform(rows), rows * factor
    np.testing.assert_allclose(transformer.fit_transform(scaled), expected, rtol=0, atol=1e-9)
    np.testing.assert_array_equal(scaled, rows * factor)


@pytest.mark.parametrize("factor", [1e200, 1e-200])
@pytest.mark.parametrize("wrap", [clone, se.WaveletBands, lambda m: se.Windowed(m, 100)])
def test_absolute_and_fitted_tolerances_at_extreme_magnitudes(factor, wrap):
    rows = noise(2, 240) * [[1], [3]]
    for r_mode, r in (("absolute", 0.3 * factor), ("fitted", 0.3)):
        expected = wrap(se.ApEnTransformer(r=0.3, r_mode=r_mode)).fit_transform(rows)
        found = wrap(se.ApEnTransformer(r=r, r_mode=r_mode)).fit_transform(rows * factor)
        np.testing.assert_allclose(found, expected, rtol=0, atol=1e-12)


@over("transformer", having("offset", TRANSFORMERS))
def test_a_large_offset(transformer):
    rows = np.round(noise(2, 240) * 2**20)
    found = transformer.fit_transform(rows + 2.0**48)
    np.testing.assert_allclose(found, transformer.fit_transform(rows), rtol=0, atol=1e-9)


@over("transformer", TRANSFORMERS)
@pytest.mark.parametrize("factor", [1, 1e300])
def test_samples_that_are_used_in_place_stay_as_they_are(transformer, factor):
    rows = np.stack([X[0], np.full(240, 0.1), X[1]]) * factor
    before = rows.copy()
    with undefined_allowed():
        found = transformer.fit_transform(rows)
    np.testing.assert_array_equal(rows, before)
    assert not np.shares_memory(found, rows)


def test_cells_of_lists_and_lists_of_masked_channels():
    cube = noise(2, 2, 200)
    frame = pd.DataFrame(cube.tolist(), columns=["a", "b"])
    np.testing.assert_array_equal(se.sample_entropy(frame), se.sample_entropy(cube))
    masked = [list(np.ma.masked_greater(row, 3)) for row in cube]
    expected = se.sample_entropy(np.where(cube > 3, np.nan, cube), nan_policy="omit")
    np.testing.assert_array_equal(se.sample_entropy(masked, nan_policy="omit"), expected)
