import dataclasses
import pickle

import numpy as np
import pandas as pd
import pytest

import skentropy as se
from skentropy._recordings import rolling

from . import wrapper_oracles
from .catalog import SIGNALS, noise, undefined_allowed


@pytest.mark.parametrize("kind", SIGNALS)
@pytest.mark.parametrize("nan_policy", ["omit", "propagate"])
def test_chunks_of_any_length_give_each_window_its_value(kind, nan_policy, monkeypatch):
    monkeypatch.setattr(rolling, "_STEPS_PER_PIECE", 2000)
    rng = np.random.default_rng(list(SIGNALS).index(kind))
    x, size = SIGNALS[kind](rng, 130), int(rng.integers(12, 40))
    arguments = {
        "m": int(rng.integers(1, 4)),
        "r": abs(x[0] - x[1]),
        "delay": int(rng.integers(1, 4)),
    }
    x[60] = np.nan
    monitor = se.RollingSampEn(size, **arguments, nan_policy=nan_policy)
    with undefined_allowed():
        found = np.concatenate([monitor.update(chunk) for chunk in np.split(x, [0, 1, 9, 9, 77])])
    measure = se.SampEnTransformer(**arguments, r_mode="absolute")
    expected = np.full(130, np.nan)
    for end in range(size, 131):
        if nan_policy == "omit" or not end - size <= 60 < end:
            expected[end - 1] = wrapper_oracles.features(measure, x[end - size : end])[0]
    np.testing.assert_allclose(found, expected, rtol=0, atol=1e-12)


def test_it_goes_on_after_an_error_and_after_pickling():
    x = noise(200)
    monitor = se.RollingSampEn(100, r=0.8)
    monitor.update(x[:150])
    for bad, message in [
        ([1, np.nan], "NaN at sample 1"),
        ([np.inf], "infinity"),
        ([[1, 2]], "one signal"),
    ]:
        with pytest.raises(ValueError, match=message):
            monitor.update(bad)
    copy = pickle.loads(pickle.dumps(monitor))
    assert copy.update(x[150]) == se.sample_entropy(x[51:151], r=0.8, r_mode="absolute")


def test_undefined_values():
    x = [0, 1, 5, 0, 1, 9, 3, 7]
    with pytest.warns(se.UndefinedEntropyWarning, match="1 of 8 values"):
        assert se.RollingSampEn(8, r=0.5).update(x)[-1] == np.log(15)
    with pytest.warns(se.UndefinedEntropyWarning, match="set to NaN"):
        assert np.isnan(se.RollingSampEn(8, r=0.5, undefined="nan").update(x)).all()
    with pytest.raises(ValueError, match="first at sample 7"):
        se.RollingSampEn(8, r=0.5, undefined="raise").update(x)


def test_bad_settings():
    with pytest.raises(ValueError, match="size must be at least"):
        se.RollingSampEn(3, r=1)
    with pytest.raises(ValueError, match="r must be"):
        se.RollingSampEn(50, r=np.nan)
    with pytest.raises(dataclasses.FrozenInstanceError):
        se.RollingSampEn(50, r=1).r = 2


@pytest.mark.parametrize("r", [0.8, [0.8, 1.5, 1.0]])
@pytest.mark.parametrize("nan_policy", ["omit", "propagate"])
def test_each_channel_is_followed_as_if_alone(r, nan_policy):
    X = noise(3, 200)
    X[1, 90] = np.nan
    monitor, found = se.RollingSampEn(80, r=r, nan_policy=nan_policy), []
    for chunk in np.split(X, [0, 1, 120, 121], axis=1):
        found.append(monitor.update(chunk))
        monitor = pickle.loads(pickle.dumps(monitor))
    for x, own, values in zip(X, np.broadcast_to(r, 3), np.hstack(found), strict=True):
        alone = se.RollingSampEn(80, r=own, nan_policy=nan_policy)
        np.testing.assert_array_equal(values, alone.update(x))


def test_the_channels_cannot_change():
    monitor = se.RollingSampEn(50, r=1)
    with pytest.raises(ValueError, match="NaN at channel 1, sample 0"):
        monitor.update([[1], [np.nan], [1]])
    monitor.update(noise(2, 5))
    for bad in (noise(3, 5), noise(2), noise(1, 2, 5)):
        with pytest.raises(ValueError, match=r"shape \(2, time\)"):
            monitor.update(bad)
    with pytest.raises(ValueError, match=r"shape \(3, time\)"):
        se.RollingSampEn(50, r=[1, 2, 3]).update(noise(2, 5))
    with pytest.raises(ValueError, match=r"to_numpy\(\).T"):
        monitor.update(pd.DataFrame(noise(2, 2)))
