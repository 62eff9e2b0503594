"""What `plot_importances` draws, read back from its axes."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from sklearn.exceptions import NotFittedError
from sklearn.feature_selection import SelectKBest
from sklearn.pipeline import make_pipeline, make_union

import skentropy as se
from skentropy.plot import plot_importances

from .catalog import noise
from .test_plot import _render_and_close, texts  # noqa: F401


def fitted(features, X, scores, k):
    selector = SelectKBest(lambda X, y: np.array(scores, float), k=k)
    return se.EntropySelector(features, selector=selector).fit(X, np.arange(len(X)) % 2)


def bars(ax):
    """The label, the share and the count of each bar."""
    widths = [round(bar.get_width(), 9) for bar in ax.patches]
    return list(zip(texts(ax.get_yticklabels()), widths, texts(ax.texts), strict=True))


def test_each_group_shares_out_the_scores_of_the_kept_columns():
    features = make_union(se.Multiscale(se.PermEnTransformer(), 2), se.DispEnTransformer())
    # The columns: permen of ch0 at scales 1 and 2, the same of ch1, and dispen of ch0 and ch1.
    ax = plot_importances(fitted(features, noise(6, 2, 200), [1, 0.5, 0.2, 4, 0.1, 3], 3))
    assert texts(ax.get_legend().texts) == ["Measure", "Band or part", "Channel"]
    assert bars(ax) == [
        *[("permen", 62.5, "2"), ("dispen", 37.5, "1")],
        *[("scale2", 50, "1"), ("whole signal", 37.5, "1"), ("scale1", 12.5, "1")],
        *[("ch1", 87.5, "2"), ("ch0", 12.5, "1")],
    ]


def test_small_bars_are_joined_and_one_channel_has_none():
    features = se.Multiscale(se.PermEnTransformer(), 4)
    ax = plot_importances(fitted(features, noise(6, 200), [1, 4, 2, 3], 4), top=2)
    assert bars(ax)[1:] == [("scale2", 40, "1"), ("scale4", 30, "1"), ("2 others", 30, "2")]


@pytest.mark.parametrize(
    ("scores", "shares"), [([np.nan, 2], [100, 0]), ([-1, -2], [50, 50]), ([np.inf, 1], [50, 50])]
)
def test_odd_scores(scores, shares):
    ax = plot_importances(fitted(se.Multiscale(se.PermEnTransformer(), 2), noise(6, 99), scores, 2))
    assert_allclose([share for _, share, _ in bars(ax)[1:]], shares)


def test_a_classifier_shows_its_best_columns():
    X, y = noise(20, 2, 64), np.arange(20) % 2
    X[:, 1] += 50 * y[:, np.newaxis]  # which only the shape columns see
    model = se.EntropyClassifier(random_state=0).fit(X, y)
    table = se.describe_features(model).assign(score=model.feature_importances_)
    best = table.nlargest(30, "score")
    means = 100 * best.query("measure == 'mean'")["score"] / best["score"].sum()
    found = bars(plot_importances(model))
    assert found[0] == ("mean", pytest.approx(means.sum()), str(len(means)))
    assert next(label for label, *_ in found if label.startswith("ch")) == "ch1"


def test_errors():
    with pytest.raises(NotFittedError):
        plot_importances(se.EntropyClassifier())
    rising = np.tile(np.arange(50), (4, 1))
    with pytest.raises(ValueError, match="uses no column"):
        plot_importances(se.EntropyClassifier(se.PermEnTransformer()).fit(rising, [0, 1, 0, 1]))
    with pytest.raises(NotFittedError):
        plot_importances(se.EntropySelector())
    with pytest.raises(ValueError, match="of a pipeline, that step"):
        plot_importances(make_pipeline(se.EntropySelector()))
