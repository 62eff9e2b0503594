"""Arrays that stay on disk: the same numbers, with little read and little allocated."""

from collections import Counter
from contextlib import ExitStack

import dask.array as da
import h5py
import numpy as np
import pytest
import zarr
from sklearn.pipeline import FeatureUnion

import skentropy as se
from benchmarks.timing import peak_bytes
from skentropy._input.amplitude import STRETCH
from skentropy._plan.batch import PIECE_SAMPLES

from .catalog import TRANSFORMERS, configured, noise, over, seeded

ROWS = np.round(noise(7, 2, 200) * 50).astype(np.int16)
LONG = np.round(noise(2 * STRETCH + 12_345) * 5).astype(np.int16)
FEW_DRAWS = {"n_templates": 500, "n_draws": 8, "random_state": 0}


@pytest.fixture(params=["memmap", "zarr", "hdf5", "contiguous hdf5", "dask"])
def store(request, tmp_path):
    """Writes an array, and opens it again read-only."""

    def write(array, chunks):
        path = str(tmp_path / f"{len(list(tmp_path.iterdir()))}.npy")
        if request.param == "memmap":
            np.save(path, array)
            return np.load(path, mmap_mode="r")
        if request.param.endswith("hdf5"):
            with h5py.File(path, "w") as file:
                file.create_dataset(
                    "x", data=array, chunks=chunks if request.param == "hdf5" else None
                )
            return files.enter_context(h5py.File(path))["x"]
        zarr.open_array(path, mode="w", shape=array.shape, dtype=array.dtype, chunks=chunks)[:] = (
            array
        )
        opened = zarr.open_array(path, mode="r")
        return opened if request.param == "zarr" else da.from_array(opened, chunks)

    with ExitStack() as files:
        yield write


class Endless:
    """A stored series of any length that repeats `period`, and notes which chunks are read."""

    def __init__(self, period, length, chunk):
        self.period, self.dtype, self.shape, self.chunks = period, period.dtype, (length,), (chunk,)
        self.reads, self.samples_read = Counter(), 0

    def __getitem__(self, index):
        first, last, _ = index[0].indices(self.shape[0])
        self.reads.update(range(first // self.chunks[0], (last - 1) // self.chunks[0] + 1))
        self.samples_read += last - first
        return self.period[np.arange(first, last, dtype=np.int64) % self.period.size]


@over("transformer", TRANSFORMERS)
def test_rows(transformer, store):
    transformer = configured(transformer, n_jobs=2, **seeded(transformer))
    for rows, chunks in [(ROWS, (3, 1, 64)), (ROWS[:, 0], (3, 64))]:
        found = transformer.fit_transform(store(rows, chunks))
        np.testing.assert_array_equal(found, transformer.fit_transform(rows))


def test_time_along_the_first_axis(store):
    found = se.sample_entropy(store(ROWS[:, 0].T.copy(), (64, 3)), axis=0)
    np.testing.assert_array_equal(found, se.sample_entropy(ROWS[:, 0]))


def test_many_rows_are_never_loaded_whole(store):
    rows = np.tile(LONG[: 2**20].reshape(-1, 1024), (24, 1))
    stored, fitted = store(rows, (256, 1024)), se.ApEnTransformer(r_mode="fitted")
    patterns = se.PermEnTransformer().fit(stored)
    np.testing.assert_array_equal(patterns.transform(stored), patterns.transform(rows))
    assert peak_bytes(lambda: (fitted.fit(stored), patterns.transform(stored))) < rows.nbytes / 3
    assert fitted.scale_ == pytest.approx(np.sqrt(rows[:1024].var(axis=1).mean()))


def test_bad_samples_are_named(store):
    rows = ROWS.astype(np.float32)
    rows[5, 1, 17] = np.nan
    with pytest.raises(ValueError, match="NaN at row 5, channel 1, sample 17"):
        se.sample_entropy(store(rows, (3, 1, 64)))


@pytest.mark.parametrize("actual", [object, complex])
@pytest.mark.parametrize("length", [300, PIECE_SAMPLES + 1])
def test_chunks_that_belie_the_declared_type_are_refused(actual, length):
    honest = da.from_array(noise(1, length), chunks=(1, length // 2))
    rows = honest.map_blocks(lambda chunk: chunk.astype(actual), dtype=float)
    for transformer in (
        se.MCSampEn(r=0.5, r_mode="absolute"),
        se.SampEnTransformer(r_mode="fitted"),
        se.Cached(se.Windowed(se.PermEnTransformer(), 100)),
    ):
        with pytest.raises(ValueError, match=f"chunks hold {np.dtype(actual)} values"):
            transformer.fit_transform(rows)


@pytest.mark.parametrize("nan_policy", ["omit", "propagate"])
def test_gaps_in_chunks_that_were_declared_as_integers(nan_policy):
    rows = noise(1, PIECE_SAMPLES + 999)
    rows[0, 5] = rows[0, -50:] = np.nan
    declared = da.from_array(rows, chunks=50_000).map_blocks(np.copy, dtype=int)
    for transformer in (se.MCSampEn(**FEW_DRAWS), se.Windowed(se.PermEnTransformer(), 100)):
        expected = transformer.set_params(nan_policy=nan_policy).fit_transform(rows)
        np.testing.assert_array_equal(transformer.fit_transform(declared), expected)


@pytest.mark.parametrize("arguments", [{}, {"r": 9, "r_mode": "absolute", "delay": 3}])
def test_monte_carlo(store, arguments):
    arguments = {**arguments, **FEW_DRAWS, "return_std": True}
    found = se.mc_sample_entropy(store(LONG, (300_000,)), **arguments)
    assert found == se.mc_sample_entropy(LONG, **arguments)
    assert found[0] > 0


def test_monte_carlo_with_gaps_and_padding(store):
    x = LONG.astype(np.float32)
    x[1000:90_000] = x[-70_000:] = np.nan
    stored = store(x, (300_000,))
    expected = se.mc_sample_entropy(x[:-70_000], nan_policy="omit", **FEW_DRAWS)
    assert se.mc_sample_entropy(stored, nan_policy="omit", **FEW_DRAWS) == expected
    assert np.isnan(se.mc_sample_entropy(stored, nan_policy="propagate", **FEW_DRAWS))
    with pytest.raises(ValueError, match="NaN at sample 1000"):
        se.mc_sample_entropy(stored, **FEW_DRAWS)


def test_a_relative_tolerance_uses_the_sd_of_the_whole_series():
    absolute = se.mc_sample_entropy(LONG, r=0.2 * LONG.std(), r_mode="absolute", **FEW_DRAWS)
    assert se.mc_sample_entropy(LONG, **FEW_DRAWS) == absolute


@pytest.mark.parametrize(("r_mode", "passes"), [("absolute", 1), ("relative", 2)])
def test_each_chunk_is_read_once_for_the_draws_and_once_for_the_sd(r_mode, passes):
    x = Endless(LONG, 3 * STRETCH + 5, chunk=70_001)
    se.mc_sample_entropy(x, r_mode=r_mode, random_state=0)
    assert max(x.reads.values()) == passes


def test_a_length_beyond_32_bits():
    period = np.random.default_rng(0).integers(0, 4, 10_007).astype(np.int16)
    x = Endless(period, 2**34, chunk=1024)
    arguments = {"r": 0, "r_mode": "absolute"}
    value, error = se.mc_sample_entropy(x, return_std=True, **arguments, **FEW_DRAWS)
    assert value == pytest.approx(
        se.sample_entropy(np.tile(period, 20), **arguments), abs=5 * error
    )
    assert 0 < error < 0.05
    assert max(x.reads) * 1024 > 0.99 * 2**34
    assert x.samples_read < 2 * 500 * 8 * 3
    with pytest.raises(ValueError, match="Use MCSampEn or Windowed"):
        se.sample_entropy(x)


@pytest.mark.parametrize(("size", "step"), [(5000, 3001), (300, 400_000), (STRETCH + 9, 500_000)])
def test_windows_of_a_long_recording(store, size, step):
    windowed = se.Windowed(se.DispEnTransformer(), size, step, summary=None)
    expected = se.dispersion_entropy(se.make_windows([LONG], [0], size, step)[0])
    np.testing.assert_array_equal(windowed.fit_transform([store(LONG, (300_000,))])[0], expected)


def test_windows_stream():
    x = Endless(LONG, 2**25, chunk=2**18)
    windowed = se.Windowed(se.PermEnTransformer(), 4096).fit([x])
    windowed.transform([LONG])  # compiles
    assert peak_bytes(lambda: windowed.transform([x])) < x.shape[0] * 8 / 4
    assert set(x.reads.values()) == {1}


def test_a_weighted_union_and_some_of_its_columns_stream():
    x = LONG[: PIECE_SAMPLES + 5000]
    members = [
        (name, se.Windowed(se.HjorthTransformer(), size)) for name, size in [("a", 900), ("b", 700)]
    ]
    union = FeatureUnion(members, transformer_weights={"b": 2})
    expected = union.fit_transform([x])
    names = union.get_feature_names_out()
    for features, kept in [
        (se.Cached(union), slice(None)),
        (se.EntropySelector(se.Cached(union), columns=names[[0, 3, 5]]), [0, 3, 5]),
    ]:
        np.testing.assert_array_equal(features.fit_transform([x]), expected[:, kept])


def test_a_long_series_that_leaves_monte_carlo_too_little():
    measure = se.MCSampEn(r_mode="fitted", nan_policy="omit", **FEW_DRAWS).fit([LONG[:9000]])
    x = LONG[: PIECE_SAMPLES + 9].astype(float)
    absolute = se.mc_sample_entropy(x, r=0.2 * LONG[:9000].std(), r_mode="absolute", **FEW_DRAWS)
    assert measure.transform([x])[0, 0] == absolute
    for present, message in [
        (slice(0), "gaps"),
        (slice(2), "too short"),
        (slice(0, None, 2), "gaps"),
    ]:
        holes = np.full(x.size, np.nan)
        holes[present] = x[present]
        with pytest.warns(se.UndefinedEntropyWarning, match=message):
            assert np.isnan(measure.transform([holes])).all()


def test_a_sampled_gap_of_a_stored_series_is_named():
    x = Endless(np.array([0.0, 1.0, np.nan]), 2**32, chunk=1024)
    with pytest.raises(ValueError, match=r"NaN at sample \d+"):
        se.mc_sample_entropy(x, r_mode="absolute", **FEW_DRAWS)
    with pytest.raises(ValueError, match="Use MCSampEn or Windowed"):
        se.SampEnTransformer().fit([x])
