"""`Windowed` with durations."""

import pandas as pd
import pytest
from numpy.testing import assert_array_equal

import skentropy as se

from .catalog import noise
from .recordings import make_raw


def windowed(*arguments, measure=None, **keywords):
    return se.Windowed(measure or se.PermEnTransformer(), *arguments, **keywords)


def test_a_duration_is_its_number_of_samples():
    X = noise(2, 4000)
    for size, step in [(20, None), (2000, 500)]:  # 20 samples are not 20 s
        expected = windowed(size, step).fit_transform(X)
        duration = pd.Timedelta(seconds=size / 100)
        assert_array_equal(windowed(duration, step and "5s", sfreq=100).fit_transform(X), expected)
    assert windowed("20s", summary=None, sfreq=100).fit(X).n_windows_ == 2


def test_the_rate_comes_from_the_input_or_the_measure():
    raw = make_raw()
    X = raw.get_data()[None]
    expected = windowed(200).fit_transform(X)
    frame = se.make_windows(raw, None, "20s", as_frame=True)[0]
    for signals in ([raw], frame):
        assert_array_equal(windowed("2s").fit_transform(signals), expected)
    assert_array_equal(se.over_time(windowed("2s"), raw, "20s"), expected)
    bands = se.FrequencyBands(se.PermEnTransformer(), sfreq=100)
    assert windowed("2s", measure=bands, summary=None).fit(X).n_windows_ == 10
    with pytest.raises(ValueError, match=r"size is a duration.*Pass sfreq"):
        windowed("2s").fit(X)
