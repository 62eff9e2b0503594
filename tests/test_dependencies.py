"""Settings and containers of other libraries, which have tripped up their users elsewhere."""

import os

import dask
import dask.array as da
import h5py
import joblib
import numpy as np
import pandas as pd
import polars as pl
import pytest
import xarray as xr
from sklearn.model_selection import KFold, cross_val_predict
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer
from sklearn.svm import SVC

import skentropy as se
from benchmarks.timing import peak_bytes
from skentropy._work.workers import Workers

from .catalog import noise, python

X = noise(4, 300)
LONG_TABLE = pd.DataFrame({"id": np.repeat(range(4), 300), "x": X.ravel()})


@pytest.mark.parametrize(
    ("container", "message"),
    [
        (pl.DataFrame(X).lazy(), r"LazyFrame.*collect\(\)"),
        (xr.Dataset({"x": (("row", "time"), X)}), "Dataset.*one of its variables"),
        (LONG_TABLE.groupby("id"), r"DataFrameGroupBy.*apply\(sample_entropy\).*by="),
        (LONG_TABLE.groupby("id")["x"], "SeriesGroupBy.*apply"),
        (LONG_TABLE["x"].rolling(100), "Rolling.*over_time"),
        (pl.DataFrame(X).group_by("column_0"), "GroupBy.*apply"),
    ],
    ids=lambda item: type(item).__name__,
)
def test_containers_that_hold_no_array(container, message):
    for call in (se.sample_entropy, se.SampEnTransformer().fit):
        with pytest.raises(TypeError, match=message):
            call(container)


def test_a_lazy_xarray_is_read_piece_by_piece(tmp_path):
    rows = np.tile(noise(64, 1024), (200, 1))
    xr.DataArray(rows, name="x").to_netcdf(tmp_path / "rows.nc", engine="scipy")
    expected = se.permutation_entropy(rows)
    with xr.open_dataarray(tmp_path / "rows.nc", engine="scipy") as lazy:
        assert peak_bytes(lambda: se.permutation_entropy(lazy)) < rows.nbytes / 2
        np.testing.assert_array_equal(se.permutation_entropy(lazy), expected)
    for array in (xr.DataArray(rows[:9]), xr.DataArray(da.from_array(rows[:9], (4, 1024)))):
        np.testing.assert_array_equal(se.permutation_entropy(array), expected[:9])
        assert se.permutation_entropy(array[0]) == expected[0]


def test_an_empty_bin_of_resample():
    stamps = pd.date_range("2024", periods=600, freq="500ms")
    series = pd.Series(noise(600), stamps).drop(stamps[200:400])
    found = series.resample("100s").apply(se.sample_entropy, nan_policy="propagate")
    expected = [se.sample_entropy(series[:200]), np.nan, se.sample_entropy(series[200:])]
    np.testing.assert_array_equal(found, expected)
    with pytest.warns(se.UndefinedEntropyWarning, match="gaps leave"):
        assert np.isnan(se.sample_entropy(series[:0], nan_policy="omit"))
    with pytest.raises(ValueError, match="is empty"):
        se.sample_entropy(series[:0])


@pytest.mark.slow
def test_an_hdf5_array_is_cross_validated_through_its_row_numbers(tmp_path):
    rows, y, path = noise(12, 300), np.arange(12) % 2, tmp_path / "rows.h5"
    with h5py.File(path, "w") as file:
        file["x"] = rows

    def read(numbers):
        with h5py.File(path) as file:
            return [file["x"][i] for i in numbers]

    model = make_pipeline(FunctionTransformer(read), se.PermEnTransformer(), SVC())
    how = {"cv": KFold(2, shuffle=True, random_state=0), "method": "decision_function"}
    found = cross_val_predict(model, np.arange(12), y, n_jobs=2, **how)
    np.testing.assert_array_equal(found, cross_val_predict(model[1:], rows, y, **how))


def test_the_scheduler_that_the_user_chose_computes_a_dask_array():
    graphs = []

    def scheduler(graph, keys, **options):
        graphs.append(graph)
        return dask.get(graph, keys)

    with dask.config.set(scheduler=scheduler):
        found = se.sample_entropy(da.from_array(X))
    np.testing.assert_array_equal(found, se.sample_entropy(X))
    assert len(graphs) == 1


def threads_for_all_cores():
    return Workers(-1).found()[0]


@pytest.mark.slow
def test_an_exported_thread_limit_does_not_oversubscribe_a_search():
    code = """
import joblib
from tests.test_dependencies import threads_for_all_cores as threads
print(*joblib.Parallel(-1)(joblib.delayed(threads)() for _ in range(2)))
"""
    assert python("-c", code, OMP_NUM_THREADS=str(joblib.cpu_count())) == "1 1\n"


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_threads_inside_a_pool_of_processes():
    code = """
import functools, multiprocessing, numpy as np, skentropy as se
rows = np.random.default_rng(0).random((1, 40, 300))
with multiprocessing.get_context("fork").Pool(1) as pool:
    print(pool.map(functools.partial(se.permutation_entropy, n_jobs=2), rows)[0].shape)
"""
    assert python("-W", "error::UserWarning", "-c", code) == "(40,)\n"
