"""Input that differs from that of `fit`, for each pair of containers."""

import mne
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from sklearn.base import clone
from sklearn.pipeline import make_union

import skentropy as se
from skentropy._input.channel_names import match_names

from .catalog import noise

pytestmark = pytest.mark.filterwarnings("error::skentropy.SuspectEntropyWarning")

NAMES, SIZE = ["Fz", "T7", "Pz"], 200
SAMPLES = noise(3, 2 * SIZE)
ORDER = se.PermEnTransformer()
CONTAINERS = ["frame", "epochs", "list"]
RECORDINGS = ["raw", "table"]  # for over_time


def expected():
    return se.permutation_entropy(SAMPLES.reshape(3, 2, SIZE)).T


def make(container, order=(0, 1, 2), names=None, size=SIZE, sfreq=100):
    names = names or [NAMES[i] for i in order]
    raw = mne.io.RawArray(SAMPLES[list(order)], mne.create_info(names, sfreq, "eeg"), verbose=False)
    if container in RECORDINGS:
        time = pd.to_timedelta(raw.times, "s")
        return raw if container == "raw" else pd.DataFrame(raw.get_data().T, time, names)
    if container == "frame":
        return se.make_windows(raw, None, size, as_frame=True)[0]
    epochs = mne.EpochsArray(se.make_windows(raw, None, size)[0], raw.info, verbose=False)
    return epochs if container == "epochs" else [epochs[i] for i in range(len(epochs))]


@pytest.fixture(params=CONTAINERS)
def fitted_on(request):
    return make(request.param)


@pytest.fixture(params=CONTAINERS + RECORDINGS)
def apply(request):
    def apply(model, size=SIZE, **changes):
        X = make(request.param, size=size, **changes)
        is_recording = request.param in RECORDINGS
        return np.asarray(se.over_time(model, X, size) if is_recording else model.transform(X))

    return apply


def test_order_and_spelling(fitted_on, apply):
    every = se.EntropySelector(ORDER, columns=clone(ORDER).fit(fitted_on).get_feature_names_out())
    for model in (clone(ORDER), se.Cached(make_union(ORDER)), every):
        model.fit(fitted_on)
        for names in (None, ["PZ", " fz", "t7 "], ["EEG Pz-REF", "EEG FZ-LE", "EEG T3-Ref"]):
            assert_array_equal(apply(model, order=(2, 0, 1), names=names), expected())
        one_more = apply(model, order=(2, 2, 0, 1), names=["O1", "Pz", "Fz", "T7"])
        assert_array_equal(one_more, expected())


def test_missing_channels(fitted_on, apply):
    model = clone(ORDER).fit(fitted_on)
    with pytest.raises(ValueError, match=r"\['T7'\] of .* are missing"):
        apply(model, order=(0, 2))
    with pytest.raises(ValueError, match=r"\['Pz'\] of .* are missing"):
        apply(model, order=(1, 0, 2), names=["T7", "Fz", "O1"])
    with pytest.warns(se.SuspectEntropyWarning, match=r"\['O1'\] are taken in their place"):
        assert_array_equal(apply(model, names=["FZ", "T7", "O1"]), expected())


def test_a_selector_needs_only_its_own_channels(fitted_on, apply):
    union = make_union(clone(ORDER), se.MutualInfoTransformer()).fit(fitted_on)
    best = se.EntropySelector(union, columns=union.get_feature_names_out()[[2, 4]]).fit(fitted_on)
    assert_array_equal(apply(best, order=(2, 0)), union.transform(fitted_on)[:, [2, 4]])
    with pytest.raises(ValueError, match=r"\['Fz'\] of .* are missing"):
        apply(best, order=(2, 1))


def test_another_length(fitted_on, apply):
    with pytest.warns(se.SuspectEntropyWarning, match="windows of 50 samples.* of 200") as caught:
        apply(clone(ORDER).fit(fitted_on), size=50)
    assert len(caught) == 1
    apply(se.Windowed(ORDER, 50).fit(fitted_on), size=100)


def test_another_rate(fitted_on, apply):
    with pytest.warns(se.SuspectEntropyWarning, match="250 Hz, but .* 100 Hz.*resample=100"):
        apply(clone(ORDER).fit(fitted_on), sfreq=250)


def test_an_argument_that_contradicts_the_rate(fitted_on, apply):
    power = se.DiffEnTransformer("eeg", sfreq=256)
    for model in (power, se.Windowed(make_union(power), 100), se.Cached(power)):
        with pytest.warns(se.SuspectEntropyWarning, match="sfreq is 256, but X has a rate of 100"):
            model.fit(fitted_on)
        with pytest.warns(se.SuspectEntropyWarning, match="sfreq is 256") as caught:
            apply(model.fit(noise(2, 3, SIZE)))
        assert [str(each.message).count("sfreq is") for each in caught] == [1]
    with pytest.warns(se.SuspectEntropyWarning, match="sfreq is 256"):
        se.differential_entropy(fitted_on, "eeg", sfreq=256)


@pytest.mark.parametrize("first", RECORDINGS)
@pytest.mark.parametrize("second", RECORDINGS)
def test_the_recordings_of_make_windows(first, second):
    def windows(**changes):
        return se.make_windows([make(first), make(second, **changes)], None, SIZE)[0]

    X = windows(order=(2, 0, 1), names=["PZ", "EEG Fz-REF", "T3"])
    assert_array_equal(X[:2], X[2:])
    with pytest.raises(ValueError, match=r"\['Pz'\] of record 0 are missing"):
        windows(names=["T7", "Fz", "O1"])


def test_the_lengths_of_arrays_and_ragged_rows():
    with pytest.warns(se.SuspectEntropyWarning, match="windows of 150 samples"):
        clone(ORDER).fit(noise(2, 1, 200)).transform(noise(2, 1, 150))
    ragged = clone(ORDER).fit([noise(300), noise(700)])
    ragged.transform([noise(200), noise(900)])
    with pytest.warns(se.SuspectEntropyWarning, match="of 99 samples.* 300 to 700"):
        ragged.transform([noise(99), noise(80), noise(500)])


@pytest.mark.parametrize(
    ("names", "wanted", "matched"),
    [
        (["cz", "Cz"], ["Cz", "CZ"], {0: 1, 1: 0}),
        (["cz", "CZ"], ["Cz"], {}),
        (["T3", "T7"], ["T7"], {0: 1}),
        (["T3", "T5"], ["P7", "T7"], {0: 1, 1: 0}),
        (["EEG F7-T3", "Fp1-F7"], ["Fp1", "F7-T7"], {1: 0}),
        (["EEG Fp1-REF", "EEG Fp1-LE"], ["Fp1"], {}),
        (["EMG 1", "Fc5."], ["ECG 1", "FC5"], {1: 1}),
    ],
)
def test_only_unambiguous_names_match(names, wanted, matched):
    assert match_names(names, wanted) == matched


def test_a_message_that_cuts_a_list_says_so():
    frame = pd.DataFrame({f"E{i}": list(noise(2, 50)) for i in range(40)})
    with pytest.raises(ValueError, match=r"'E31'\] and 8 more of .*'E11'\] and 8 more\."):
        clone(ORDER).fit(frame).transform(frame.iloc[:, :20])


def test_a_message_names_a_channel_by_its_place_in_the_input():
    frame = make("frame", order=(2, 0, 1))
    frame.iloc[0, 0][5] = np.nan
    with pytest.raises(ValueError, match="NaN at row 0, channel 0, sample 5"):
        clone(ORDER).fit(make("epochs")).transform(frame)


def test_a_speed_that_is_measured_as_a_signal():
    with pytest.warns(se.SuspectEntropyWarning, match="'rpm' is named like the speed"):
        clone(ORDER).fit(make("frame", names=["x", "y", "rpm"]))
