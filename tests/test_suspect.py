"""Ordinary mistakes and ordinary bad data give a warning, and ordinary use gives none."""

import warnings

import mne
import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy import signal

import skentropy as se

from .catalog import MEASURES, noise, over, undefined_allowed

pytestmark = pytest.mark.filterwarnings("error::skentropy.SuspectEntropyWarning")

ORDER = se.PermEnTransformer


def white(*shape):
    return np.random.default_rng(0).normal(size=shape)


def suspect(call, match):
    """The value of a call that gives exactly one such warning, at the caller's line."""
    with pytest.warns(se.SuspectEntropyWarning, match=match) as caught, undefined_allowed():
        value = call()
    assert [warning.filename for warning in caught] == [__file__]
    return value


def test_fit_names_the_row_that_inflates_the_sd():
    X = white(100, 500)
    X[0, 10] = -9999
    measure = se.SampEnTransformer(r_mode="fitted")
    suspect(lambda: measure.fit(X), "main cause is at row 0, whose SD is 447")
    suspect(lambda: measure.fit_transform(X), "row 0, whose SD")
    suspect(lambda: se.sample_entropy(X, r_mode="fitted"), "row 0, whose SD")
    bands = se.WaveletBands(se.ApEnTransformer(r_mode="fitted"), levels=1)
    suspect(lambda: bands.fit(X[::-1].reshape(50, 2, 500)), "row 49, channel 1, whose")
    measure.fit(white(100, 500) * np.geomspace(1, 30, 100)[:, np.newaxis])


def filtered_constant(high_pass=False):
    taps = signal.firwin(101, 0.2)
    smooth = signal.fftconvolve(np.full(3000, 3.3), taps, "valid")
    return (
        signal.sosfiltfilt(signal.butter(4, 0.01, "high", output="sos"), smooth)
        if high_pass
        else smooth
    )


@over("measure", MEASURES)
def test_a_constant_that_went_through_a_filter(measure):
    rows = np.stack([white(2900), filtered_constant()])
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        found = measure.fit_transform(rows)
    told = " ".join(str(warning.message) for warning in caught)
    assert "first at row 1" in told
    assert "only by rounding" in told or np.isnan(found[1]).all()


def test_it_is_seen_through_bands_and_in_one_window():
    dead = filtered_constant()
    suspect(lambda: se.WaveletBands(ORDER()).fit_transform([dead]), "5 of 5 .*only by rounding")
    windows = se.Windowed(ORDER(), 2900, summary=None)
    suspect(lambda: windows.fit_transform([np.r_[white(2900), dead]]), "1 of 2 .*window1")


@pytest.mark.parametrize("unit", [1e-5, 1, 100])
def test_a_dead_channel_after_a_high_pass(unit):
    X = white(3, 4, 2900) * unit
    X[1:, 2] = filtered_constant(high_pass=True)
    message = "2 of 12 .*row 1, channel 2, .*dead channel"
    for features in (ORDER(), se.Cached(ORDER()), se.Cached(ORDER())):
        suspect(lambda features=features: features.fit_transform(X), message)
    suspect(lambda: se.sample_entropy(list(X)), message)
    suspect(lambda: se.sample_entropy(X[1]), "1 of 4 .*row 2, ")
    suspect(lambda: se.MutualInfoTransformer().fit_transform(X), "6 of 18 .*channels 0 and 2")


@pytest.mark.parametrize(
    "units",
    [[1e-13, 1e-5, 1e-5, 1e-5], [2e-14, 1e-11, 1e-5, 1], [1e-13, 1e-13, 50, 50], [0, 1, 1, 1]],
)
def test_channels_in_other_units_are_not_dead(units):
    found = ORDER().fit_transform(white(3, 4, 600) * np.array(units)[:, np.newaxis])
    assert found[:, 1:].min() > 1.7


def test_time_down_the_rows():
    frame = pd.DataFrame(white(5000, 6))
    stamps = pd.date_range("2024", periods=60, freq="s")
    by_time = frame[:60].set_axis(stamps)
    by_id = frame[:60].set_axis(
        pd.MultiIndex.from_product([["a", "b"], range(30)], names=["id", "time"])
    )
    advice = "series of 6 sample.*axis=0.*transpose"
    suspect(lambda: se.SampEnTransformer().fit_transform(frame), advice)
    for table in (frame.to_numpy(), pl.DataFrame(frame.to_numpy()), by_time, by_id):
        suspect(lambda table=table: se.permutation_entropy(table), advice)
        suspect(lambda table=table: ORDER().fit_transform(table), advice)
        assert len(se.permutation_entropy(table, 2, axis=1)) == len(table)
    suspect(lambda: ORDER().fit_transform(white(4, 128, 23)), "transpose")
    assert ORDER().fit_transform(pd.DataFrame(white(3000, 128))).shape == (3000, 1)


@pytest.mark.parametrize("shape", [(168, 23, 320), (3000, 1, 100)])
def test_correct_input_is_not_told_to_transpose(shape):
    X = white(*shape)
    X[5, 0, 2:] = np.nan
    with pytest.warns(se.UndefinedEntropyWarning) as caught:
        ORDER(nan_policy="omit").fit_transform(X)
    assert "transpose" not in str(caught[0].message)


@pytest.mark.parametrize(
    ("name", "place", "column"),
    [
        ("Unnamed: 0", 0, np.random.default_rng(0).permutation(50) + 100),
        ("clock", 300, 1.7e9 + np.cumsum(np.random.default_rng(0).random(50))),
        ("counter", 17, np.arange(50)),
        ("trial", 0, np.arange(50) // 5),
    ],
)
def test_a_column_that_is_not_a_sample(name, place, column):
    frame = pd.DataFrame(white(50, 300)).add_prefix("t")
    ORDER().fit_transform(frame)
    frame.insert(place, name, column)
    for table in (frame, pl.DataFrame({label: own.to_numpy() for label, own in frame.items()})):
        suspect(lambda table=table: se.SampEnTransformer().fit_transform(table), f"Column '{name}'")
        suspect(lambda table=table: se.permutation_entropy(table), f"Column '{name}' looks like")


def test_rows_that_drift_have_no_stray_column():
    drifting = pd.DataFrame(white(50, 300) + 10 * np.arange(50)[:, np.newaxis])
    assert ORDER().fit_transform(drifting).min() > 1.7


def raw(values, names=("Fz", "Cz", "Pz"), sfreq=100.0, first_samp=0):
    info = mne.create_info(list(names), sfreq, "eeg")
    return mne.io.RawArray(values, info, first_samp=first_samp, verbose=False)


def test_recordings_are_aligned_by_the_names_of_their_channels():
    X = noise(2, 3, 400)
    mixed = [raw(X[0]), raw(X[1]).reorder_channels(["Pz", "Fz", "Cz"])]
    expected, fitted = ORDER().fit_transform(X), ORDER().fit(mixed)
    np.testing.assert_array_equal(fitted.transform(mixed), expected)
    np.testing.assert_array_equal(fitted.transform(mixed[::-1]), expected[::-1])
    np.testing.assert_array_equal(se.permutation_entropy(mixed), expected)
    assert mixed[1].ch_names == ["Pz", "Fz", "Cz"]


def test_other_channels_or_another_rate():
    X = noise(3, 400)
    usual, renamed, faster = raw(X), raw(X, ["Fz", "O1", "Pz"]), raw(X, sfreq=250.0)
    fitted = ORDER().fit([usual])
    found = suspect(lambda: fitted.transform([renamed]), "such as 'O1' where that has 'Cz'")
    np.testing.assert_array_equal(found, fitted.transform([usual]))
    suspect(lambda: fitted.transform([faster]), "rate of 250 Hz, but the input of fit has 100 Hz")
    suspect(lambda: fitted.transform([usual, renamed]), "Row 1 has other channels than row 0")
    suspect(lambda: se.permutation_entropy([usual, faster]), "Row 1 has a rate of 250 Hz")


@pytest.mark.parametrize("first_samp", [0, 777])
def test_spans_that_are_annotated_as_bad(first_samp):
    X = noise(3, 600)
    marked = raw(X.copy(), first_samp=first_samp)
    marked.set_annotations(
        mne.Annotations([1, 3, 4], [0.5, 1, 0], ["bad_blink", "seizure", "BAD boundary"])
    )
    gappy = np.where((np.arange(600) >= 100) & (np.arange(600) < 150), np.nan, X)
    found = suspect(lambda: se.sample_entropy(marked), r"1 span\(s\) annotated as BAD.*sample 100")
    np.testing.assert_array_equal(found, se.sample_entropy(X))
    suspect(lambda: ORDER().fit_transform([raw(X), marked]), "row 1, sample 100")
    for nan_policy in ("omit", "propagate"):
        measure = se.ApEnTransformer(r_mode="fitted", nan_policy=nan_policy)
        found = measure.fit_transform([raw(X), marked])
        np.testing.assert_array_equal(found, measure.fit_transform([X, gappy]))
    np.testing.assert_array_equal(marked.get_data(), X)


def test_an_artefact_that_levels_all_slopes():
    intervals = 0.8 + 0.04 * white(600)
    assert se.slope_entropy(intervals) > 2
    assert suspect(lambda: se.slope_entropy(np.r_[160, intervals]), "an outlier") < 0.1


@over("function", [se.sample_entropy, se.approximate_entropy, se.mc_sample_entropy])
def test_a_few_artefacts_among_heart_beats(function):
    intervals = 0.8 + 0.04 * white(300)
    assert function(intervals) > 1
    intervals[[0, 100, 200]] = 160, 40, 90
    assert suspect(lambda: function(intervals), "matches nearly all pairs") < 0.1


@over(
    "measure",
    [
        se.CrossSampEnTransformer(pairs=[(0, 2)]),
        se.MvSampEnTransformer(),
        se.MvDispEnTransformer(),
        se.MvPermEnTransformer(),
        se.Multiscale(se.CrossSampEnTransformer(pairs=[(0, 2)]), [2], scheme="refined_composite"),
    ],
)
def test_a_flat_channel_among_live_ones(measure):
    X = white(3, 3, 600)
    X[1, 2], X[2] = 7, 0
    suspect(lambda: measure.fit_transform(X), "1 of 3 .*row 1, .*a channel is flat")


def test_only_the_pairs_with_a_flat_channel_are_in_doubt():
    X = white(1, 3, 600) * [[1], [0], [1]]
    suspect(lambda: se.CrossSampEnTransformer(1).fit_transform(X), "2 of 3 .*channels 0 and 1")
    assert se.MutualInfoTransformer().fit_transform(X)[0, 0] == 0  # which is right


def test_a_band_that_is_too_low_or_narrow_for_the_window():
    bands = {"slow": (0.05, 0.4), "delta": (0.5, 4), "line": (10, 10.2), "hertz": (10.1, 10.6)}
    features = se.FrequencyBands(ORDER(), bands, sfreq=100)
    suspect(
        lambda: features.fit_transform(white(3, 200)), "6 of 12 .*_slow'.*too low or too narrow"
    )
    features.fit_transform(white(3, 500))
    se.FrequencyBands(ORDER(), sfreq=100).fit_transform(white(3, 50))


def test_a_short_row_that_costs_the_bank_its_columns():
    rows = list(white(9, 1024))
    se.EntropyBank().fit([*rows, white(600)])
    se.EntropyBank().fit([*rows, white(9000)])
    rows[4] = rows[4][:100]
    message = "row 4, which has 100 samples. The median length, 1,024,"
    suspect(lambda: se.EntropyBank().fit(rows), message)
    padded = np.array([np.r_[row, np.full(1024 - row.size, np.nan)] for row in rows])
    suspect(lambda: se.EntropyBank(nan_policy="omit").fit_transform(padded), message)


def test_an_argument_without_effect():
    x, X = white(600), white(1, 3, 600)
    message = "q=3 has no effect with statistic='shannon'.*'renyi' or 'tsallis'"
    assert suspect(lambda: se.permutation_entropy(x, q=3), message) == se.permutation_entropy(x)
    assert se.permutation_entropy(x, q=3, statistic="renyi") < se.permutation_entropy(x)
    wrapped = se.Multiscale(se.DispEnTransformer(q=3), 2, scheme="refined_composite", summary="sum")
    suspect(lambda: wrapped.fit_transform(X), message)
    suspect(lambda: se.MvPermEnTransformer(q=1, statistic="reverse").fit_transform(X), "q=1 has")
    suspect(lambda: se.fractal_dimension(x, "katz", kmax=5), "kmax=5 has no effect")
    suspect(lambda: se.MutualInfoTransformer(m=4, delay=2).fit_transform(X), "m=4 has no effect")
