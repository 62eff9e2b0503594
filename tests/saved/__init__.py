"""Objects saved by released versions, a folder per format. They must never be written again.

When what is saved changes, add a folder, with the oldest dependencies installed:

    python -m tests.saved format4
"""

import numpy as np

import skentropy as se

# RandomState, unlike Generator, gives the same numbers in every version of NumPy.
SIGNALS = np.random.RandomState(0).standard_normal((6, 2, 400)).cumsum(axis=2) % 7
TRAIN, TEST = SIGNALS[:4], SIGNALS[4:] * 1.5


def halves(x):
    """A decomposition. Saved files name it, so it must stay."""
    return x[1:] + x[:-1], x[1:] - x[:-1]


def windows_of(signals):
    """The signals as recordings at 100 Hz, in windows with times."""
    return se.make_windows(list(signals), None, "1s", sfreq=100, as_frame=True)[0]


def use(saved):
    """What an object gives for the test signals, in a form that JSON holds."""
    if isinstance(saved, se.RollingSampEn):
        samples = TEST[0, :, :5] if np.ndim(saved.r) else TEST[0, 0, :5]
        return {"values": saved.update(samples).ravel().tolist(), "names": []}
    if isinstance(saved, se.Monitor):
        rows = saved.update(TEST[0])
        return {"values": rows.reset_index().to_numpy().ravel().tolist(), "names": list(rows)}
    if isinstance(saved, se.EntropyClassifier):
        names = se.describe_features(saved).index.tolist()
        return {"values": saved.predict_proba(TEST).ravel().tolist(), "names": names}
    X = TEST if saved.n_features_in_ == TEST.shape[1] else TEST[:, 0]
    X = windows_of(TEST) if isinstance(saved, se.Baseline) else X
    values = np.asarray(saved.transform(X)).ravel().tolist()
    return {"values": values, "names": saved.get_feature_names_out().tolist()}
