"""What MNE's annotations and channel types mean for windows."""

import numpy as np
import pytest

import skentropy as se

from .recordings import make_raw

pytestmark = pytest.mark.filterwarnings("error::skentropy.SuspectEntropyWarning")


def starts(raw, y=None):
    X = se.make_windows(raw, y, "4s", label="pure", as_frame=True)[0]
    return X.loc[0].index.tolist()


@pytest.mark.parametrize(
    "mark",
    [
        (5.01, 0, "edge"),
        (5.01, 0, "EDGE of block 2"),
        (5.01, 0, "Bad_Acq_Skip"),
        (5.005, 3, "boundary"),  # EEGLAB's duration is that of what was cut out
        (5.01, 0.01, "New Segment/"),
    ],
)
def test_joints(mark):
    raw = make_raw(0, [(0, 20, "rest"), mark], first_samp=300)
    assert starts(raw) == starts(raw, "annotations") == [0, 5.01, 9.01, 13.01]


def test_windows_start_afresh_after_a_skipped_span():
    assert starts(make_raw(0, [(5, 2, "BAD_ACQ_SKIP")])) == [0, 7, 11, 15]


@pytest.mark.parametrize("seed", range(10))
def test_pure_windows_are_the_epochs_that_mne_keeps(seed):
    mne, rng = pytest.importorskip("mne"), np.random.default_rng(seed)
    onsets, durations = rng.integers(0, 76, 8) / 4, rng.choice([0, 0, 0.25, 1], 8)
    raw = make_raw(0, [(*span, "bad blink") for span in zip(onsets, durations, strict=True)])
    epochs = mne.make_fixed_length_epochs(raw, 1, preload=True, verbose=False)
    X = se.make_windows(raw, None, "1s", label="pure")[0]
    np.testing.assert_array_equal(X, epochs.get_data(copy=False))


def test_epochs_with_a_stimulus_channel_warn():
    mne = pytest.importorskip("mne")
    raw = make_raw().set_channel_types({"Pz": "stim"}, on_unit_change="ignore")
    epochs = mne.make_fixed_length_epochs(raw, 4, preload=True, verbose=False)
    with pytest.warns(se.SuspectEntropyWarning, match=r"\['Pz'\] hold event codes"):
        se.make_windows(epochs, np.arange(5), "2s")
    with pytest.warns(se.SuspectEntropyWarning, match=r"\['Pz'\] hold event codes"):
        se.PermEnTransformer().fit_transform(epochs)
