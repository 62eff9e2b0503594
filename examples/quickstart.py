"""Classify signals with EntropyClassifier, then with EntropyBank in a pipeline of one's own.

It runs on simulated bearing vibration, or with --data on your own recordings.
"""

import argparse
import zipfile
from pathlib import Path

import numpy as np
from sklearn.impute import SimpleImputer
from sklearn.metrics import balanced_accuracy_score
from sklearn.model_selection import train_test_split
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

from skentropy import Cached, EntropyBank, EntropyClassifier, EntropySelector
from skentropy.datasets import make_bearing_faults

SMALLEST_CLASS = 8  # so that a quarter held out is at least two signals


def load(path):
    """X and y from an .npz file, or a ValueError that says what is wrong with it."""
    how = "Write it with numpy.savez(FILE, X=signals, y=labels)."
    if not path.is_file():
        raise ValueError(f"there is no file {path}.")
    if not zipfile.is_zipfile(path):
        raise ValueError(f"{path} is not an .npz file. {how}")
    with np.load(path, allow_pickle=False) as arrays:  # a pickle can run any code
        if missing := [key for key in ("X", "y") if key not in arrays]:
            held = ", ".join(arrays) or "nothing"
            raise ValueError(f"{path} has no array {' or '.join(missing)}; it holds {held}. {how}")
        try:
            X, y = arrays["X"], arrays["y"]
        except ValueError as error:
            raise ValueError(
                f"X and y in {path} must be plain arrays of numbers or strings, since Python "
                f"objects are never unpickled ({error})."
            ) from None
    if X.ndim not in (2, 3) or y.shape != X.shape[:1]:
        raise ValueError(
            "X must have shape (series, time) or (series, channel, time), and y one label per "
            f"series; in {path} their shapes are {X.shape} and {y.shape}."
        )
    counts = np.unique(y, return_counts=True)[1]
    if len(counts) < 2 or counts.min() < SMALLEST_CLASS:
        raise ValueError(
            f"y needs two or more classes of at least {SMALLEST_CLASS} series each; in {path} it "
            f"has {len(counts)}, and the smallest holds {min(counts, default=0)}. "
            "skentropy.make_windows cuts long recordings into many series."
        )
    return X, y


def pipeline(features):
    """A plain classifier after the features. The imputer is for flat channels."""
    svc = SVC(C=10, class_weight="balanced")
    return make_pipeline(features, SimpleImputer(), StandardScaler(), svc)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--data",
        type=Path,
        metavar="FILE.npz",
        help="recordings: an array X with one signal per row, and an array y of labels",
    )
    parser.add_argument("--sfreq", type=float, metavar="HZ", help="their sampling rate")
    options = parser.parse_args()
    path = options.data
    try:
        X, y = make_bearing_faults(random_state=0) if path is None else load(path)
        bank = EntropyBank(sfreq=12_000 if path is None else options.sfreq)
        bank.fit(X)  # refuses bad samples before any work is done
    except (OSError, TypeError, ValueError, zipfile.BadZipFile) as error:
        parser.error(str(error))
    print(f"Data: {'simulated bearing vibration' if path is None else path}")
    print(f"{len(X)} signals of {X.shape[-1]} samples; classes {', '.join(map(str, np.unique(y)))}")
    print("Computing (the first run also compiles the kernels) ...", flush=True)
    X_train, X_test, y_train, y_test = train_test_split(X, y, stratify=y, random_state=0)

    features = Cached(bank)  # both pipelines share the work
    best = EntropySelector(features, n_features=30, random_state=0)
    models = {
        "EntropyClassifier, with nothing to tune": EntropyClassifier(random_state=0),
        "EntropyBank and an SVC": pipeline(features),
        "The bank's best 30 columns and an SVC": pipeline(best),
    }
    print(f"\nBalanced accuracy on {len(X_test)} held-out signals:")
    for name, model in models.items():
        predicted = model.fit(X_train, y_train).predict(X_test)
        print(f"  {name:<42}{balanced_accuracy_score(y_test, predicted):.3f}", flush=True)

    means = best.set_output(transform="pandas").transform(X_test).groupby(y_test).mean().T
    strongest = np.argsort(-best.scores_[best.get_support()])[:10]
    print("\nThe ten best columns, as the mean of each class's held-out signals:")
    print(means.iloc[strongest].round(3).to_string())


if __name__ == "__main__":
    main()
