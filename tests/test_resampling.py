"""`resample`: its values, what it never crosses, and what it carries over."""

import pickle
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.signal import resample_poly

import skentropy as se
from skentropy._recordings.polyphase import Resampler
from skentropy._recordings.records import read_recording
from skentropy._recordings.resampling import resampled

from .recordings import make_raw, stamped

pytestmark = pytest.mark.filterwarnings("error::skentropy.SuspectEntropyWarning")

RATES = [(256, 100), (100, 256), (173.61, 100), (1000, 50), (50, 100), (25, 10), (2, 0.5)]


def noise(*shape, seed=0):
    return np.random.default_rng(seed).standard_normal(shape)


def whole(recording, sfreq, rate):
    (recording,) = read_recording(recording, None, sfreq).recordings
    recording = resampled(recording, rate)
    return recording.read(0, recording.length)


@pytest.mark.parametrize(("sfreq", "rate"), [each for each in RATES if each != (25, 10)])
def test_values_are_scipys_with_mirrored_ends(sfreq, rate):
    x, (up, down, _) = noise(2, 3000), Resampler.between(sfreq, rate)
    assert up / down == pytest.approx(rate / sfreq, rel=1e-12)
    expected = resample_poly(x, up, down, axis=1, padtype="symmetric")
    assert_allclose(whole(x, sfreq, rate), expected, atol=5e-3)


@pytest.mark.parametrize("sfreq", [256, 173.61, 600.614990234375])
def test_a_slow_wave_passes_and_a_fast_one_does_not_alias(sfreq):
    time = np.arange(int(20 * sfreq)) / sfreq
    x = np.sin(2 * np.pi * 7 * time) + np.sin(2 * np.pi * 70 * time)
    X, _, _ = se.make_windows([x], None, "2s", sfreq=sfreq, resample=100)
    assert_allclose(X[1:9].ravel(), np.sin(2 * np.pi * 7 * np.arange(200, 1800) / 100), atol=5e-3)


@pytest.mark.parametrize(("sfreq", "rate"), RATES)
def test_an_offset_does_not_ring_and_a_constant_stays_one(sfreq, rate):
    x = noise(2000)
    x[700:720] = np.nan
    level = np.where(np.isnan(x), np.nan, 0.1)
    dies = np.r_[x[:1000], np.full(1000, 1797.3)]
    plain, raised, level, dies = whole(np.array([x, x + 1e6, level, dies]), sfreq, rate)
    assert_allclose(raised - 1e6, plain, atol=1e-8)
    assert set(level[~np.isnan(plain)]) == {0.1}
    assert set(dies[-dies.size // 3 :]) == {1797.3}


@pytest.mark.parametrize(("sfreq", "rate"), RATES)
def test_nothing_crosses_a_gap_and_none_is_lost(sfreq, rate):
    x = np.r_[noise(1003), np.nan, np.full(500, 1e9), [np.nan] * 200, noise(300), np.inf, noise(99)]
    found, other = whole(np.array([x, np.arange(x.size)]), sfreq, rate)
    parts = np.split(found, np.flatnonzero(np.diff(np.isfinite(found))) + 1)
    assert len(parts) == 7
    assert set(parts[2]) == {1e9}
    assert max(np.abs(parts[i]).max() for i in (0, 4, 6)) < 6
    assert abs(parts[3].size - 200 * rate / sfreq) <= 1
    assert np.isinf(parts[5][0])
    assert np.isfinite(other).all()


@pytest.mark.parametrize("seed", range(14))
def test_a_stream_with_a_bounded_buffer_gives_the_same_values(seed):
    rng, (sfreq, rate) = np.random.default_rng(seed), RATES[seed % len(RATES)]
    x = 50 + noise(2, 1500, seed=seed)
    x[0, 400:900] = 3.3
    for first in rng.integers(1500, size=seed):
        x[seed % 2, first : first + rng.choice([1, 2, 40])] = np.nan
    resampler, expected = Resampler.between(sfreq, rate), whole(x, sfreq, rate)
    resampler = pickle.loads(pickle.dumps(resampler))
    assert resampler.reach < sfreq or rate < 8
    done = 0
    for arrived in np.unique(rng.integers(1500, size=40)).tolist():
        if (ready := resampler.settled(arrived)) > done:
            low, high = resampler.needs(done, ready)
            assert high <= arrived
            found = resampler.apply(x[:, low:high], low, done, ready)
            assert_allclose(found, expected[:, done:ready], rtol=1e-13)
            done = ready
    assert done > 0.7 * expected.shape[1]


def test_each_run_between_holes_is_resampled_alone():
    table = stamped(np.r_[0:4012:4, 9001:14001:4]).tz_localize("Asia/Tokyo")
    table["state"] = np.repeat(["a", "b", "c"], [1003, 500, 750])
    arguments = {"resample": 100, "as_frame": True, "label": "pure"}
    X, y, _ = se.make_windows(table, "state", 100, **arguments)
    apart = se.make_windows([table[:1003], table[1003:]], "state", "1s", **arguments)[0]
    assert_array_equal(np.stack(X.x), np.stack(apart.x))
    assert X.loc[0].index.tolist() == table.index[np.r_[0:1000:250, 1003:2253:250]].tolist()
    assert ("".join(y), X.attrs) == ("aaaabbccc", {"sfreq": 100})


def test_raws_at_different_rates_with_annotations():
    marks = [(4, 6, "seizure"), (14, 2, "BAD_move")]
    raws = [make_raw(0, marks, sfreq=sfreq) for sfreq in (256, 100, 64)]
    X, y, _ = se.make_windows(raws, "annotations", "2s", resample=100, label="pure")
    assert X.shape == (27, 3, 200)
    assert y.tolist() == (["none"] * 2 + ["seizure"] * 3 + ["none"] * 4) * 3
    assert_array_equal(X[9], raws[1].get_data()[:, :200])
    with pytest.raises(ValueError, match="resample=100"):
        se.make_windows(raws, "annotations", "2s")


def test_nothing_crosses_a_joint_or_leaves_a_bad_span():
    mne = pytest.importorskip("mne")
    parts = [make_raw(0, sfreq=256).crop(0, 4.3), make_raw(1, [(2, 2, "BAD")], sfreq=256)]
    expected = se.make_windows(parts, None, "2s", resample=100, label="pure")[0]
    parts[1][:, 512:1024] = 1e9
    joint = parts[0].n_times / 256
    raw = mne.concatenate_raws(parts, verbose=False)
    X = se.make_windows(raw, None, "2s", resample=100, label="pure", as_frame=True)[0]
    assert_array_equal(np.stack(X.Cz), expected[:, 1])
    assert_allclose(X.loc[0].index[:4], [0, 2, joint, joint + 4], rtol=1e-14)


def test_a_recording_on_disk_is_read_in_stretches(tmp_path):
    stored = np.memmap(tmp_path / "x", np.int16, "w+", shape=(2, 3_000_000))
    whole(noise(100), 1000, 20)  # imports
    tracemalloc.start()
    X, _, _ = se.make_windows([stored], None, "10s", sfreq=1000, resample=20)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert X.shape == (300, 2, 200)
    assert peak < 12e6  # a quarter of the recording as float64


@pytest.mark.parametrize(
    ("records", "arguments", "message"),
    [
        ([noise(99)], {"resample": 50}, "resample needs the rate of record 0"),
        ([noise(99)], {"resample": "50Hz", "sfreq": 100}, "resample must be"),
        ([noise(99)], {"resample": 0, "sfreq": 100}, "resample must be"),
        ([noise(99)], {"resample": 1e9, "sfreq": 100}, "resample may change"),
        (stamped(np.cumsum(np.abs(noise(99))) * 9), {"resample": 50}, "resample needs a steady"),
    ],
)
def test_errors_name_the_argument(records, arguments, message):
    with pytest.raises(ValueError, match=message):
        se.make_windows(records, None, 10, **arguments)


def test_numbers_as_time_stamps():
    table = pd.DataFrame({"time": np.arange(1000) * 4, "x": noise(1000)})
    X = se.make_windows(table, None, 75, sfreq=250, resample=100, as_frame=True)[0]
    assert X.loc[0].index.tolist() == [0, 750, 1500, 2250, 3000]
