"""Bad data and bad arguments: the error names the cause and the remedy."""

import datetime
import time

import dask.array as da
import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy import sparse

import skentropy as se
from skentropy._counting import exact

from .catalog import FUNCTION_OF, FUNCTIONS, TRANSFORMERS, configured, having, noise, over

X = noise(3, 100)
FRAME = pd.DataFrame(X).add_prefix("t")
INFINITE = np.where(np.arange(600).reshape(3, 2, 100) == 507, -np.inf, 0)
BAD_DATA = [
    (FRAME.assign(subject="a"), "Column 'subject' holds text.*Drop"),
    (FRAME.assign(day=pd.Timestamp("2020")), "Column 'day' holds dates"),
    (FRAME.assign(day=pd.Timestamp("2020", tz="UTC")), "Column 'day' holds dates"),
    (FRAME.assign(label=pd.Categorical([0, 1, 0])), "Column 'label' holds labels"),
    (FRAME.assign(seizure=True), "Column 'seizure' holds True or False labels"),
    (pl.DataFrame(X).with_columns(subject=pl.lit("a")), "Column 'subject' holds text"),
    (pl.DataFrame(X).with_columns(day=datetime.date(2020, 1, 1)), "Column 'day' holds dates"),
    (X.astype(str), "holds text"),
    (X * 1j, "Complex data not supported.*real part"),
    ([X[0], X[1, :50] * 1j], "row 1 is complex"),
    (sparse.csr_array(X), "sparse.*toarray"),
    ([], "is empty"),
    (X[:0], "is empty"),
    (X[:, :0], "is empty"),
    ([X[0], X[0, :0]], "Row 1 is empty"),
    ([X[0], None], "Row 1 is 0-D"),
    (pd.Series([np.nan, X[0]]), "Row 0 is 0-D"),
    (pd.DataFrame({"age": [3, 4, 5], "eeg": list(X)}), "Column 'age' does not hold a series"),
    (pd.DataFrame({"eeg": list(X), "age": [3, 4, 5]}), "Column 'age' does not hold a series"),
    ([X, X[:2]], r"Row 1 has shape \(2, 100\).*same channels"),
    ([[X[0], X[1, :9]]], "parts of row 0 have different lengths"),
    (INFINITE, "infinity at row 2, channel 1, sample 7"),
]


@over("transformer", TRANSFORMERS)
def test_bad_data_for_a_transformer(transformer):
    lenient = configured(transformer, nan_policy="propagate")
    for data, message in [
        *BAD_DATA,
        (X.reshape(1, 1, 3, 100), "4-D.*Reshape it"),
        (X[0], r"Reshape your data with x.reshape\(1, -1\)"),
        (None, "one signal per row"),
    ]:
        with pytest.raises((ValueError, TypeError), match=message):
            lenient.fit(data)
        with pytest.raises((ValueError, TypeError), match=message):
            lenient.fit(np.zeros_like(INFINITE) if data is INFINITE else X).transform(data)


@over("function", FUNCTIONS)
def test_bad_data_for_a_function(function):
    for data, message in [
        *BAD_DATA,
        (3.0, "must be a signal"),
        ("signal.csv", "holds text"),
        ([1.0, np.nan, 2.0], r"NaN at sample 1\."),
    ]:
        with pytest.raises((ValueError, TypeError), match=message):
            function(data)
    for axis in (2, -3, 0.0, None, True):
        with pytest.raises(ValueError, match="axis must be"):
            function(X, axis=axis)


@over("kind", FUNCTION_OF)
def test_a_single_signal_points_to_the_function(kind):
    with pytest.raises(ValueError, match=f"call {FUNCTION_OF[kind].__name__}"):
        kind().fit(X[0])


@over("transformer", having("own channels", TRANSFORMERS))
def test_input_unlike_that_of_fit(transformer):
    with pytest.raises(ValueError, match=r"has 2 channel\(s\), but .* fitted on 3"):
        transformer.fit(X[np.newaxis]).transform(X[np.newaxis, :2])
    with pytest.raises(ValueError, match=r"has 1 channel\(s\)"):
        transformer.transform(X)
    with pytest.raises(ValueError, match=r"expecting 100 features.*pass a list of arrays"):
        transformer.fit(X).transform(X[:, :90])


def test_bad_data_in_the_last_row_is_found_before_any_kernel_runs(monkeypatch):
    rows = noise(300, 1000)
    measure = se.SampEnTransformer().fit(rows)
    rows[-1, -1] = np.nan
    monkeypatch.delattr(exact.bitset_short, "count_short")
    with pytest.raises(ValueError, match="row 299, sample 999"):
        measure.transform(rows)


@pytest.mark.parametrize("count", [24, 40], ids=["one piece", "several"])
def test_a_slow_call_finds_bad_data_in_the_last_row_early(count):
    calls, rows = [], np.ones((count, 2**16))
    measure = se.FunctionMeasure(lambda x: calls.append(time.sleep(0.01)) or 0).fit(rows)
    rows[-1, -1] = np.nan
    with pytest.raises(ValueError, match=f"row {count - 1}, sample 65535"):
        measure.transform(rows)
    assert len(calls) <= 8


NEVER = [np.nan, "nonsense", {}, 1j]
ONLY_BAD = {
    "name": [np.nan, {}, ""],
    "names": [np.nan, {}, "", [], ["a", "a"]],
    "kw_args": [np.nan, "nonsense", {1: 2}],
}
WHOLE = [0, -1, 2.5, 2.0, True, 10**30]
BAD_VALUES = {
    **dict.fromkeys(["m", "delay", "bins", "n_classes", "levels", "size"], (*WHOLE, None)),
    **dict.fromkeys(["n_templates", "n_draws", "step", "n_jobs"], (0, 2.5, True, 10**30)),
    **dict.fromkeys(["r", "power", "tol"], (-0.1, np.inf, True, "0.2", [0.2], 10**400)),
    **dict.fromkeys(["weighted", "normalize", "fluctuation"], (None, 1, "yes")),
    "scales": (*WHOLE, [], [0, 1], [2, 2], [1.5], [[1, 2]], range(10**12)),
    "summary": ([], ["mean", "mean"], ["mean", "mode"], np.mean),
    "random_state": (-1, 0.5),
    "wavelet": ("morl", None),
}


@over("transformer", [t for t in TRANSFORMERS if not isinstance(t, se.Cached | se.PoolChannels)])
def test_each_bad_argument_is_named_with_what_is_allowed(transformer):
    for name in transformer.get_params(deep=False):
        for value in [*ONLY_BAD.get(name, NEVER), *BAD_VALUES.get(name, ())]:
            broken = configured(transformer, **{name: value})
            with pytest.raises(ValueError, match=f"^{name} must be .+; got {name}="):
                broken.fit(X)
            if type(transformer) in FUNCTION_OF:
                with pytest.raises(ValueError, match=f"^{name} must be"):
                    FUNCTION_OF[type(transformer)](X[0], **{name: value})


def test_numpy_scalars_and_arrays_are_fine():
    arguments = {"m": np.uint8(2), "r": np.float32(0.5), "delay": np.array(1), "n_jobs": np.int8(1)}
    found = se.multiscale_entropy(
        X, np.array([1, 2], np.uint8), scheme=np.str_("mean"), **arguments
    )
    np.testing.assert_array_equal(found, se.multiscale_entropy(X, 2, r=0.5))
    assert se.permutation_entropy(X[0], np.int8(3), normalize=np.True_) < 1


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: se.sample_entropy([X[0], X[1, :50]], axis=0), "need axis=-1"),
        (lambda: se.sample_entropy(np.array([1, 2j, 3], object)), "Complex data"),
        (lambda: se.sample_entropy(pd.DataFrame(index=[0, 1])), "is empty"),
        (lambda: se.sample_entropy(da.ones(9)[da.ones(9) > 0]), "compute_chunk_sizes"),
        (lambda: se.dispersion_entropy(X, 20, 100), "patterns"),
        (
            lambda: se.Windowed(se.HjorthTransformer(), 2, 1, summary=None).fit(
                [np.zeros(6 * 10**6, np.int8)]
            ),
            "columns per channel",
        ),
        (lambda: se.make_windows([pd.Series(X[0]), pd.DataFrame(X.T)], None, 50), "same form"),
        (
            lambda: se.make_windows(
                [pd.concat({"a": pd.Series(X[0]), "b": pd.Series(X[1])})], None, 50
            ),
            "several ids",
        ),
    ],
)
def test_rarer_mistakes(call, message):
    with pytest.raises(ValueError, match=message):
        call()
