"""`EntropyClassifier`: what it learns from, what its probabilities mean, and what it takes."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn import config_context
from sklearn.base import clone
from sklearn.ensemble import ExtraTreesClassifier
from sklearn.metrics import balanced_accuracy_score
from sklearn.pipeline import make_pipeline, make_union
from sklearn.preprocessing import FunctionTransformer, StandardScaler
from sklearn.utils import estimator_checks, get_tags

import skentropy as se
from skentropy._features import classifier
from skentropy._features.forest import export_forest, forest_proba
from skentropy._features.shape import WindowShape

from .catalog import over

AS_GIVEN = FunctionTransformer()  # the rows of X are the columns


@pytest.fixture(autouse=True)
def _fewer_trees(request, monkeypatch):
    """The quick tests take a fifth of the time with small forests."""
    if not request.node.get_closest_marker("slow"):
        monkeypatch.setattr(classifier, "_TREES", 30)
        monkeypatch.setattr(classifier, "_TRIAL_TREES", 15)


def fit(X, y, features=None, sample_weight=None, **arguments):
    return se.EntropyClassifier(features, random_state=0, **arguments).fit(X, y, sample_weight)


def white(*shape, seed=0):
    return np.random.default_rng(seed).standard_normal(shape)


def textures(y, *channels, seed=0, length=128):
    """Noise that is the smoother the higher its class."""
    X = white(len(y), *channels, length + 1, seed=seed)
    return X[..., 1:] + 0.9 * X[..., :-1] * np.reshape(y, (-1, *[1] * (X.ndim - 1)))


def bumps(y, *channels, seed=0):
    """Noise with a bump in its last channel. Class 1 is class 0 backwards in time."""
    X = white(len(y), *channels, 128, seed=seed)
    last = X[:, -1] if channels else X
    last[:, 20:40] += 2
    last[y == 1] = last[y == 1, ::-1]
    return X


def blobs(y, n_columns=10, apart=3, seed=0):
    return white(len(y), n_columns, seed=seed) + apart * np.reshape(y, (-1, 1))


Y = np.arange(60) % 2


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::skentropy.UndefinedEntropyWarning")
@pytest.mark.filterwarnings("ignore:Skipping check check_array_api_input")
@pytest.mark.parametrize("features", [None, se.PermEnTransformer(nan_policy="omit")], ids=repr)
def test_check_estimator(features):
    model = se.EntropyClassifier(features)
    # That check needs columns that are defined on rows of two samples.
    needs_shape = {} if features is None else {"check_class_weight_classifiers": "no entropy"}
    estimator_checks.check_estimator(model, expected_failed_checks=needs_shape)
    estimator_checks.check_dataframe_column_names_consistency("EntropyClassifier", model)


# What it learns from.


def test_texture_decides_where_the_shape_is_noise():
    names = np.array(["rough", "smooth"])
    model = fit(textures(Y), names[Y])
    X = textures(Y, seed=1)
    chances = model.predict_proba(X)
    assert model.shape_weight_ < 0.05
    assert model.score(X, names[Y]) > 0.95
    assert_array_equal(model.predict(X), names[chances.argmax(axis=1)])
    assert_allclose(chances.sum(axis=1), 1)
    assert chances.min() > 0


def test_the_shape_decides_where_only_timing_differs():
    model = fit(bumps(Y), Y)
    assert model.shape_weight_ > 0.7
    assert model.score(bumps(Y, seed=1), Y) > 0.95
    n_bank = len(model.features_.get_feature_names_out())
    assert model.feature_importances_[n_bank:].sum() == pytest.approx(model.shape_weight_)
    assert model.feature_importances_.sum() == pytest.approx(1)


def test_the_description_lines_up_with_the_importances():
    model = fit(bumps(Y, 2), Y)
    table = se.describe_features(model).assign(importance=model.feature_importances_)
    assert table.index.is_unique
    assert table.loc["ch1_zdiff_segment3", ["channel", "segment"]].tolist() == ["ch1", 3]
    best = table.nlargest(3, "importance")
    assert set(best["channel"]) == {"ch1"}
    assert set(best["segment"]) <= {2, 3, 4, 11, 12, 13}  # where the bumps are


def test_given_features_get_no_shape_columns():
    model = fit(bumps(Y), Y, se.EntropyBank())
    assert model.shape_weight_ == 0
    assert model.feature_importances_.shape == model.features_.get_feature_names_out().shape
    assert_array_equal(se.describe_features(model).index, model.features_.get_feature_names_out())


@pytest.mark.parametrize("unit", [1, 1e-200, 1e200])
def test_an_offset_that_is_the_label_is_learnt(unit):
    model = fit((white(60, 128) + Y[:, None]) * unit, Y)
    assert model.score((white(60, 128, seed=1) + Y[:, None]) * unit, Y) > 0.95


@pytest.mark.parametrize("n_recordings", [2, 4, 12])
def test_an_offset_that_follows_the_recording_does_not_win(n_recordings):
    """Each recording has one class. In the test, each has the offset of one of the other class."""
    offsets = 5.0 * (np.arange(60) % n_recordings)[:, None]
    model = fit(textures(Y, length=256) + offsets, Y)
    assert model.score(textures(1 - Y, seed=1, length=256) + offsets, 1 - Y) > 0.95


@pytest.mark.parametrize(("shape", "n_segments"), [((100,), 32), ((2, 64), 16), ((9, 5), 8)])
@pytest.mark.parametrize("unit", [1, 1e-200])
def test_shape_columns_against_their_definition(shape, n_segments, unit):
    X = white(3, *shape) + 7
    expected = []
    for x in X.reshape(-1, shape[-1]):
        long = x if len(x) >= n_segments else np.repeat(x, n_segments)
        cuts = [i * len(long) // n_segments for i in range(1, n_segments)]
        means = np.array([segment.mean() for segment in np.split(long, cuts)])
        scores = (means - x.mean()) / x.std()
        expected.append([*means * unit, *scores, *np.diff(scores)])
    found = WindowShape.like(se.EntropyBank().fit(X)).columns_of(X * unit)
    assert_allclose(found[:, 0], np.reshape(expected, (3, -1))[:, 0])
    assert_allclose(found, np.reshape(expected, (3, -1)), atol=1e-12)


# Rare classes and weights.

RARE = (np.arange(220) % 11 == 0).astype(int)


@pytest.mark.parametrize(
    ("class_weight", "prior"), [("balanced", 1 / 2), (None, 1 / 11), ({1: 30}, 3 / 4)], ids=str
)
def test_rows_that_tell_nothing_get_about_the_prior(class_weight, prior):
    model = fit(blobs(RARE, 3, apart=0), RARE, AS_GIVEN, class_weight=class_weight)
    assert_allclose(model.predict_proba(np.full((1, 3), np.nan))[0, 1], prior, atol=0.06)
    constant = fit(np.ones((220, 3)), RARE, AS_GIVEN, class_weight=class_weight)
    assert_allclose(constant.predict_proba(white(2, 3))[:, 1], prior, atol=0.01)


def test_balanced_classes_find_more_of_a_rare_one():
    X, y = blobs(RARE, apart=0.5), np.arange(400) % 2
    scores = [
        balanced_accuracy_score(y, model.predict(blobs(y, apart=0.5, seed=1)))
        for model in (fit(X, RARE, AS_GIVEN), fit(X, RARE, AS_GIVEN, class_weight=None))
    ]
    assert scores[0] > max(0.7, scores[1] + 0.05)  # 0.785 is the best possible


@pytest.mark.parametrize("y", [[0, 1], [0, 0, 1], [0] * 20 + [1] * 20 + [2]], ids=len)
def test_a_class_with_a_single_row(y):
    def tones(seed):
        return np.sin(np.outer(np.add(y, 1), np.arange(128)) / 2) + 0.1 * white(
            len(y), 128, seed=seed
        )

    assert_array_equal(fit(tones(0), y).predict(tones(1)), y)


def test_weights_are_copies_of_rows_in_any_order():
    X, counts = bumps(Y), np.arange(60) % 3
    weighted = fit(X[::-1], Y[::-1], sample_weight=counts[::-1])
    repeated = fit(X.repeat(counts, axis=0), Y.repeat(counts))
    assert_allclose(weighted.predict_proba(X), repeated.predict_proba(X))


@pytest.mark.parametrize("weight", [0, 1e-6])
def test_wrong_labels_without_weight_do_no_harm(weight):
    X, wrong = blobs(Y), np.arange(60) >= 20
    model = fit(X, np.where(wrong, 1 - Y, Y), AS_GIVEN, np.where(wrong, weight, 1))
    assert_array_equal(model.predict(X), Y)


def test_a_class_without_weight_is_never_predicted():
    y = np.arange(60) % 3
    model = fit(blobs(y), y, AS_GIVEN, y != 1)
    assert_array_equal(model.classes_, [0, 1, 2])
    assert_array_equal(model.predict_proba(blobs(y))[:, 1], 0)
    assert_array_equal(model.predict(blobs(y))[y != 1], y[y != 1])


# Undefined columns.


def test_undefined_columns_speak_for_no_class():
    """The middle class lies at the mean of every column, so filling in the mean would favour it."""
    y = np.arange(90) % 3
    model = fit(blobs(y, apart=6), y, AS_GIVEN)
    X = blobs(y, apart=6, seed=1)
    X[:, :7] = np.nan
    assert model.score(X, y) > 0.95
    assert_allclose(model.predict_proba(X[:1] * np.nan), 1 / 3, atol=0.05)


@pytest.mark.filterwarnings("ignore::skentropy.UndefinedEntropyWarning")
def test_a_flat_channel_does_not_pass_for_a_regular_one():
    """Its entropies of 0 lie on the side of the smooth class."""
    model, X = fit(textures(Y, 3), Y), textures(Y, 3, seed=1)
    X[:, :2] = 0
    assert model.score(X, Y) > 0.95
    assert model.predict_proba(X[:1] * 0).max() < 0.7


def test_undefined_columns_in_fit():
    X = blobs(Y)
    X[:, 0], X[::3, 1:4], X[5], X[7, 8] = np.nan, np.nan, np.nan, np.inf
    model = fit(X, Y, AS_GIVEN)
    assert model.score(blobs(Y, seed=1), Y) == 1
    assert model.feature_importances_[0] == 0


def test_equal_rows_with_different_labels():
    model = fit([[0.0], [0.0], [1.0], [1.0]], [0, 1, 0, 1], AS_GIVEN)
    assert_array_equal(model.feature_importances_, [0])
    assert_allclose(model.predict_proba([[0.0], [1.0]]), 0.5)


def test_a_flat_channel_gives_one_warning_and_the_others_decide():
    model, X = fit(bumps(Y, 2), Y), bumps(Y, 2, seed=1)
    X[:, 0] = 0
    with pytest.warns(se.UndefinedEntropyWarning) as caught:
        assert model.score(X, Y) > 0.95
    assert [w.category for w in caught].count(se.UndefinedEntropyWarning) == 1


# What it takes.


def test_ragged_rows():
    def ragged(seed):
        return [x[: 128 - i % 9] for i, x in enumerate(bumps(Y, seed=seed))]

    assert fit(ragged(0), Y).score(ragged(1), Y) > 0.95


def test_the_shape_columns_follow_the_names_of_the_channels():
    X = bumps(Y, 2)
    frame = pd.DataFrame({"Fz": list(X[:, 0]), "Cz": list(X[:, 1])})
    model = fit(frame, Y)
    swapped = frame[["Cz", "Fz"]].rename(columns=str.upper)
    assert model.shape_weight_ > 0.5
    assert_array_equal(model.predict_proba(swapped), model.predict_proba(X))


def test_gaps_and_tags_follow_the_features():
    X, bank = textures(Y), se.EntropyBank(nan_policy="omit")
    X[::4, 50] = np.nan
    allowed = [bank, se.Cached(bank), make_union(bank), se.EntropySelector(bank)]
    refused = [None, se.EntropyBank(), make_union(bank, se.PermEnTransformer())]
    found = [get_tags(se.EntropyClassifier(f)).input_tags.allow_nan for f in allowed + refused]
    assert found == [True] * 4 + [False] * 3
    assert fit(X, Y, bank).score(textures(Y, seed=1), Y) > 0.95
    with pytest.raises(ValueError, match=r"contains NaN at row 0.* EntropyClassifier\(EntropyBank"):
        fit(X, Y)


@over(
    "features",
    [
        se.Cached(se.PermEnTransformer()),
        se.EntropySelector(n_features=3, random_state=0),
        make_union(se.PermEnTransformer(), se.HjorthTransformer()),
        make_pipeline(se.HjorthTransformer(), StandardScaler()),
    ],
)
def test_any_features(features):
    model = fit(textures(Y), Y, features)
    assert model.score(textures(Y, seed=1), Y) > 0.9
    assert model.n_features_in_ == 128
    assert not hasattr(features, "n_features_in_")


def test_x_reaches_the_features_untouched():
    by_index = FunctionTransformer(lambda frame: frame.index.to_frame())
    model = fit(pd.DataFrame({"a": 0}, index=Y), Y, by_index)
    assert_array_equal(model.predict(pd.DataFrame({"a": 0}, index=[1, 0])), [1, 0])


def test_pandas_output_and_threads_change_nothing():
    X = bumps(Y, 2)
    expected = fit(X, Y).predict_proba(X)
    with config_context(transform_output="pandas"):
        assert_allclose(fit(X, pd.Series(Y), n_jobs=2).predict_proba(X), expected)


def test_in_over_time_and_monitor():
    X = bumps(Y, 2)
    model = fit(X, np.array(["early", "late"])[Y])
    found = se.over_time(model, np.hstack(X[:6]), 128, method="predict_proba")
    assert list(found) == ["early", "late"]
    assert_allclose(found, model.predict_proba(X[:6]))
    assert_allclose(se.Monitor(model, 128, method="predict_proba").update(np.hstack(X[:6])), found)
    with pytest.raises(ValueError, match="fitted on 2"):
        se.over_time(model, np.hstack(X[:6])[:1], 128)
    with pytest.raises(ValueError, match="must be fitted first"):
        se.over_time(clone(model), np.hstack(X[:6]), 128)


def test_exported_trees_vote_as_scikit_learn_does():
    X, y = white(200, 5).round(1), np.arange(200) % 3
    trees = ExtraTreesClassifier(20, min_samples_leaf=2, random_state=0).fit(X, y)
    rows = np.vstack([X, white(900, 5, seed=1)])
    assert_allclose(forest_proba(export_forest(trees), rows), trees.predict_proba(rows), atol=1e-7)


def test_a_pickle_names_no_private_module_and_none_of_scikit_learn():
    X = bumps(Y)
    model = fit(X, Y)
    stored = pickle.dumps(model)
    assert b"skentropy._" not in stored
    assert b"sklearn." not in stored
    assert_array_equal(pickle.loads(stored).predict_proba(X), model.predict_proba(X))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"features": "bank"}, "features must be None, or a transformer"),
        ({"features": se.EntropyBank}, "features must be None, or a transformer"),
        ({"class_weight": "even"}, 'class_weight must be "balanced", None, or a dict'),
        ({"class_weight": {0: -1}}, r"class_weight\[0\] must be a finite number"),
        ({"class_weight": {"0": 2}}, "not in class_weight"),
        ({"n_jobs": 0}, "n_jobs must be"),
        ({"y": None}, "requires y"),
        ({"y": np.array(["a", None])[Y]}, "y contains None"),
        ({"y": Y * 0}, "needs more than one class"),
        ({"y": Y + 0.5}, "continuous"),
        ({"y": Y[:9]}, "60 signals, but 9 labels"),
        ({"sample_weight": Y - 1}, "sample_weight must be 60 numbers of at least 0"),
        ({"sample_weight": Y}, "1 class.es. with a weight above zero"),
    ],
)
def test_errors(changes, message):
    with pytest.raises(ValueError, match=message):
        fit(**{"X": white(60, 64), "y": Y, **changes})
