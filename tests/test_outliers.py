"""A code for missing values is noticed wherever it does harm, and real spikes are left alone."""

import warnings

import dask.array as da
import numpy as np
import pandas as pd
import pytest
from sklearn.base import clone

import skentropy as se
from skentropy._kernels.outliers import CODES, find_outliers

from .catalog import MEASURES, VARIANTS, over

pytestmark = pytest.mark.filterwarnings("error::skentropy.SuspectEntropyWarning")


def eeg(*shape):
    """Simulated, in microvolts: a rhythm that all channels share, and noise."""
    noise = np.random.default_rng(0).normal(size=shape)
    return np.round(60 * np.sin(np.arange(shape[-1]) / 3) + 35 * noise)


def coded(X, *place):
    X = X.copy()
    X[place] = -9999
    return X


def told(features, X):
    """The values, and the text of any warning."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        values = clone(features).fit_transform(X)
    return values, " ".join(str(warning.message) for warning in caught)


def outliers(X):
    X = np.ascontiguousarray(X, float)
    found = np.empty(len(X))
    assert find_outliers(X, np.nanmin(X, 1), np.nanmax(X, 1), found) == np.sum(~np.isnan(found))
    return found


def by_definition(x):
    x = x[~np.isnan(x)]
    limits = {end: (2, 0.5) if abs(end) in CODES else (15, 0.05) for end in (x.min(), x.max())}
    rare = [end for end, (_, share) in limits.items() if np.sum(x == end) <= share * x.size]
    others = x[~np.isin(x, rare)]
    if x.size >= 20 and len(set(x)) > 2:
        for end in rare:
            if 0 < limits[end][0] * np.ptp(others) < np.abs(others - end).min():
                return end
    return np.nan


def test_the_kernel_follows_the_definition():
    rng, hits = np.random.default_rng(0), 0
    for _ in range(1500):
        x = np.round(rng.normal(size=rng.integers(15, 90)) * rng.choice([0.3, 3, 300]))
        for value in rng.choice([-9999, 999, -40, 100, 7000, np.nan], rng.integers(4)):
            x[rng.integers(x.size, size=rng.choice([1, 1, 3, 30]))] = value
        if not np.isnan(x).all():
            np.testing.assert_equal(outliers([x])[0], by_definition(x))
            hits += not np.isnan(by_definition(x))
    assert 200 < hits < 1000


@over(
    "measure",
    [
        *MEASURES,
        *VARIANTS,
        se.SampEnTransformer(r=15, r_mode="absolute"),
        se.DispEnTransformer(mapping="quantile"),
        se.Multiscale(se.PermEnTransformer(), 2),
        se.Multiscale(se.SampEnTransformer(), [3], correction="sd"),
        se.MutualInfoTransformer(),
        se.MutualInfoTransformer("symbolic"),
        se.CrossSampEnTransformer(),
        se.MvDispEnTransformer(),
        se.MvPermEnTransformer(),
    ],
)
def test_a_measure_warns_of_a_code_or_is_not_moved_by_it(measure):
    X = eeg(1, 2, 1024)
    clean, (spoilt, message) = clone(measure).fit_transform(X), told(measure, coded(X, 0, 1, 500))
    assert bool(message) != np.allclose(spoilt, clean, rtol=0.015)


def test_the_warning_shows_the_sample_and_its_remedy_works():
    X = coded(eeg(3, 3, 1024), 1, 2, 500)
    message = told(se.SampEnTransformer(), X)[1]
    assert message.startswith("1 of 9 values come from series with outliers")
    assert "row 1, channel 2, column 'sampen', where sample 500 is -9999" in message
    message = told(se.MutualInfoTransformer(), X)[1]
    assert "2 of 9 values" in message
    assert "channel 2, sample 500 is -9999" in message
    mended = se.MutualInfoTransformer(nan_policy="omit").fit_transform(
        np.where(X < -999, np.nan, X)
    )
    np.testing.assert_allclose(mended, told(se.MutualInfoTransformer(), eeg(3, 3, 1024))[0], 0.01)


@over(
    "features",
    [
        se.FrequencyBands(se.PermEnTransformer(), [0.1, 0.2]),
        se.Envelope(se.PermEnTransformer()),
        se.Windowed(se.HjorthTransformer(), 256),
        se.Cached(se.HjorthTransformer()),
        se.EntropyBank(),
    ],
)
def test_a_code_is_seen_through_wrappers(features):
    for _ in range(2):  # the second time from the cache
        assert "sample 500 is -9999" in told(features, coded(eeg(2, 1024), 1, 500))[1]


@pytest.mark.parametrize(
    "container",
    [
        lambda X: X.astype(np.int16),
        pd.DataFrame,
        lambda X: [X[0, :700], X[1]],
        lambda X: da.from_array(X, chunks=(1, 300)),
        lambda X: np.c_[X, np.full((2, 9), np.nan)],
    ],
    ids=["integers", "frame", "ragged", "lazy", "padded"],
)
def test_a_code_is_seen_in_any_container(container):
    X = container(coded(eeg(2, 1024), 1, slice(500, 600)))
    message = told(se.HjorthTransformer(nan_policy="omit"), X)[1]
    assert "row 1, " in message
    assert "sample 500 is -9999" in message


@over(
    "features", [se.MCSampEn(n_draws=2, random_state=0), se.Windowed(se.HjorthTransformer(), 1000)]
)
def test_a_code_is_seen_in_a_stream(features):
    X = eeg(1, 2**17 + 1)
    assert told(features, X)[1] == ""
    assert "sample 70,000 is -9999" in told(features, coded(X, 0, 70_000))[1]
    assert "sample 70,000 is -9.999" in told(features, coded(X, 0, 70_000) / 1000)[1]


def test_levels_pulses_and_clipping_are_no_outliers():
    x, time = eeg(1000), np.arange(1000)
    pulses = np.where(time % 50 == 0, 1.0, 0.0)
    signals = [
        pulses,
        pulses * 9999,
        np.where(time == 1, 0.5, np.where(time == 2, 0.51, pulses)),
        pulses * 1000 + x / 100,
        np.where(time < 300, 0, 5000 + x),
        np.clip(x * 1000, -32768, 32767),
    ]
    assert np.isnan(outliers(signals)).all()


def test_real_eeg_with_a_code(recording):
    X = recording("eegmmidb_r01")["X"].reshape(384, -1)[:, :1024]
    assert np.isnan(outliers(X)).all()
    assert (outliers(coded(X, slice(None), 500)) == -9999).all()


@pytest.mark.parametrize(
    "name", ["bonn", "mitdb_100", "field/femto", "field/rigs", "tasks/adhd", "tasks/rr_chf"]
)
def test_real_spikes_are_no_outliers(recording, name):
    X = recording(name)["X"]
    assert np.isnan(outliers(X.reshape(-1, X.shape[-1]))).all()
