"""What the plots draw, read back from their axes."""

import pickle
import sys

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn import config_context
from sklearn.base import BaseEstimator
from sklearn.exceptions import NotFittedError
from sklearn.experimental import enable_halving_search_cv  # noqa: F401
from sklearn.model_selection import GridSearchCV, HalvingGridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.svm import SVC

from skentropy import (
    Cached,
    DispEnTransformer,
    Hierarchical,
    Multiscale,
    MultiscaleEntropy,
    PermEnTransformer,
    SampEnTransformer,
    UndefinedEntropyWarning,
    Windowed,
    make_entropy_features,
    multiscale_entropy,
    permutation_entropy,
    sample_entropy,
)
from skentropy.plot import plot_multiscale, plot_search, plot_windowed

plt = pytest.importorskip("matplotlib.pyplot")

X = np.random.RandomState(0).standard_normal((6, 900))
Y = np.array(["b", "a", "b", "a", "b", "b"])
WINDOWED = Windowed(SampEnTransformer(), size=300, step=250)


@pytest.fixture(autouse=True)
def _render_and_close():
    """Some faults show only when a figure is drawn."""
    yield
    figures = [plt.figure(number) for number in plt.get_fignums()]
    plt.close("all")
    for figure in figures:
        figure.draw_without_rendering()


def curves(ax):
    return {line.get_label(): line.get_ydata() for line in ax.lines}


def texts(items):
    return [item.get_text() for item in items]


@pytest.mark.parametrize(
    ("plot", "arguments"),
    [(plot_multiscale, 2), (plot_search, 3), (plot_windowed, 2)],
)
def test_the_missing_extra_is_named(monkeypatch, plot, arguments):
    monkeypatch.setitem(sys.modules, "matplotlib.axes", None)
    with pytest.raises(ImportError, match="'plot' extra"):
        plot(*[None] * arguments)


@pytest.mark.parametrize("wrap", [lambda inner: inner, Cached])
@pytest.mark.parametrize("is_fitted", [False, True])
def test_the_transformer_is_not_modified(wrap, is_fitted):
    measure = SampEnTransformer(r_mode="fitted")
    for plot, inner, data in [
        (plot_multiscale, Multiscale(measure, 2), X),
        (plot_windowed, Windowed(measure, 300), X[0]),
    ]:
        transformer = wrap(inner).fit(5 * X) if is_fitted else wrap(inner)
        before = pickle.dumps(transformer)
        plot(transformer, data)
        assert pickle.dumps(transformer) == before


# plot_multiscale


def test_mean_and_band_of_each_class():
    _, given = plt.subplots()
    shuffled_index = pd.Series(Y, index=[5, 3, 4, 0, 1, 2])
    ax = plot_multiscale(MultiscaleEntropy([3, 1, 10], r=0.5), X, shuffled_index, ax=given)
    assert ax is given
    assert texts(ax.get_legend().get_texts()) == ["a", "b"]
    for label, line, band in zip("ab", ax.lines, ax.collections, strict=True):
        values = multiscale_entropy(X[label == Y], [1, 3, 10], r=0.5)
        mean, sd = values.mean(axis=0), values.std(axis=0)
        assert_allclose(line.get_xydata(), np.column_stack([[1, 3, 10], mean]))
        edges = np.unique(band.get_paths()[0].vertices[:, 1])
        assert_allclose(edges, np.sort([*(mean - sd), *(mean + sd)]))


@pytest.mark.parametrize("output", ["default", "pandas"])
def test_ragged_signals_without_classes(output):
    signals = [X[0], X[1, :700]]
    with config_context(transform_output=output):
        ax = plot_multiscale(Cached(MultiscaleEntropy(2)), signals)
    assert_allclose(curves(ax)["mse"], multiscale_entropy(signals, 2).mean(axis=0))
    assert ax.get_legend() is None


@pytest.mark.parametrize("names", [None, ["a", "a_scale7"]])
def test_channels_are_averaged(names):
    cube = X.reshape(3, 2, -1)
    data = cube if names is None else pd.DataFrame([list(row) for row in cube], columns=names)
    found = curves(plot_multiscale(MultiscaleEntropy(2), data))
    assert list(found) == ["mse"]
    assert_allclose(found["mse"], multiscale_entropy(X, 2).mean(axis=0))


def test_nan_values_are_left_out():
    gappy = X.copy()
    gappy[[0, 1, 3], 5] = np.nan
    found = curves(plot_multiscale(MultiscaleEntropy(2, nan_policy="propagate"), gappy, Y))
    assert np.isnan(found["a"]).all()
    assert_allclose(found["b"], multiscale_entropy(X[[2, 4, 5]], 2).mean(axis=0))


def test_a_union_has_a_style_per_feature_and_a_colour_per_class():
    ax = plot_multiscale(make_entropy_features(2), X.reshape(3, 2, -1), ["a", "b", "b"])
    assert len({(line.get_color(), line.get_linestyle()) for line in ax.lines}) == 8
    assert len({line.get_color() for line in ax.lines}) == 2
    key = texts(ax.get_legend().get_texts())
    assert (key[:3], len(key)) == (["a", "b", "relative__mse"], 6)
    expected = multiscale_entropy(X[:2], 2).mean(axis=0)
    assert_allclose(curves(ax)["a, relative__mse"], expected)


def test_scales_inside_a_wrapper():
    ax = plot_multiscale(Windowed(MultiscaleEntropy(2), 450, summary="max"), X)
    expected = multiscale_entropy(X.reshape(6, 2, 450), 2).max(axis=1).mean(axis=0)
    assert_allclose(curves(ax)["mse_max"], expected)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"transformer": SampEnTransformer()}, "'sampen', which has no scale"),
        ({"transformer": SVC()}, "must be a multiscale transformer"),
        ({"transformer": make_pipeline(MultiscaleEntropy(), SVC())}, "pass the entropy step"),
        ({"transformer": Multiscale(Hierarchical(PermEnTransformer()))}, "7 features per scale"),
        ({"y": Y[1:]}, "one label for each of the 6 signals"),
        ({"X": X[0]}, "one signal per row"),
        ({"ax": Y}, "ax must be one matplotlib Axes or None"),
    ],
)
def test_multiscale_refusals(arguments, message):
    with pytest.raises(ValueError, match=message):
        plot_multiscale(**{"transformer": MultiscaleEntropy(2), "X": X, **arguments})
    assert not plt.get_fignums()


# plot_search


class Known(BaseEstimator):
    """Scores a + b + c, less a hundredth of the training set's size if `tires`."""

    def __init__(self, a=0, b=0, c=0, anything=None, tires=False):
        self.a, self.b, self.c, self.anything, self.tires = a, b, c, anything, tires

    def fit(self, X, y=None):
        self.size_ = len(X)
        return self

    def score(self, X, y=None):
        return self.a + self.b + self.c - self.tires * self.size_ / 100


def searched(grid, **options):
    return GridSearchCV(Known(), grid, cv=2, **options).fit(X)


def cells(ax):
    return ax.images[0].get_array().filled(np.nan)


def framed(ax):
    return tuple(np.add(ax.patches[0].get_xy(), 0.5))


def test_cells_labels_and_frame():
    _, given = plt.subplots()
    ax = plot_search(searched({"a": [3, 1, 2], "b": np.array([0.5, 0.25])}), "a", "b", ax=given)
    assert ax is given
    assert_array_equal(cells(ax), [[1.25, 2.25, 3.25], [1.5, 2.5, 3.5]])
    assert (ax.get_xlabel(), texts(ax.get_xticklabels())) == ("a", ["1", "2", "3"])
    assert (ax.get_ylabel(), texts(ax.get_yticklabels())) == ("b", ["0.25", "0.5"])
    assert {text.get_position(): text.get_text() for text in ax.texts}[2, 0] == "3.250"
    assert framed(ax) == (2, 1)
    assert ax.images[0].colorbar.ax.get_ylabel() == "Mean test score"


def test_a_cell_shows_its_best_candidate_and_skips_failed_ones():
    with pytest.warns(UserWarning, match="non-finite"):
        search = searched({"a": [1, 2], "b": [10], "c": [100, 300, np.nan, 200]})
    ax = plot_search(search, "a", "b")
    assert_array_equal(cells(ax), [[311, 312]])
    assert "best in cell" in ax.images[0].colorbar.ax.get_ylabel()


def test_any_values_and_several_grids():
    values = [None, DispEnTransformer(m=3), [1, 2], np.arange(2), "word", np.mean]
    grids = [{"anything": values, "a": [1]}, {"anything": [DispEnTransformer(m=3)], "b": [5]}]
    ax = plot_search(searched(grids), "a", "anything")
    labels = ["None", "DispEnTransformer(m=3)", "[1, 2]", "[0 1]", "word", "mean"]
    assert texts(ax.get_yticklabels()) == labels
    assert texts(ax.get_xticklabels()) == ["1", "(not set)"]
    assert_array_equal(cells(ax).T, [[1] * 6, [np.nan, 5, np.nan, np.nan, np.nan, np.nan]])


@pytest.mark.parametrize(
    ("refit", "scorer", "expected", "frame"),
    [
        ("down", "down", [-1, -2], 0),
        (False, "up", [1, 2], 1),
        (lambda results: 0, "up", [1, 2], 0),
    ],
)
def test_several_scorers(refit, scorer, expected, frame):
    scoring = {"up": lambda model, X: model.a, "down": lambda model, X: -model.a}
    ax = plot_search(searched({"a": [1, 2], "b": [0]}, scoring=scoring, refit=refit), "a", "b")
    assert_array_equal(cells(ax), [expected])
    assert framed(ax) == (frame, 0)
    assert ax.images[0].colorbar.ax.get_ylabel() == f"Mean test {scorer}"


def test_a_halving_search_shows_the_last_round_of_each_cell():
    grid = {"a": [1, 2, 3], "b": [0]}
    search = HalvingGridSearchCV(Known(tires=True), grid, cv=2, min_resources=20)
    search.fit(np.zeros((60, 1)), np.zeros(60))
    ax = plot_search(search, "a", "b")
    assert_allclose(cells(ax), [[0.9, 1.9, 2.7]])
    assert framed(ax) == (2, 0)


def test_search_refusals():
    with pytest.raises(NotFittedError, match="must be a fitted search"):
        plot_search(GridSearchCV(Known(), {"a": [1]}), "a", "b")
    search = searched({"a": [1], "b": [1]})
    with pytest.raises(ValueError, match="y must be one of 'a', 'b'; got y='c'"):
        plot_search(search, "a", "c")
    with pytest.raises(ValueError, match="two different parameters"):
        plot_search(search, "a", "a")
    with pytest.warns(UserWarning, match="non-finite"):
        search = searched({"a": [np.nan], "b": [1]})
    with pytest.raises(ValueError, match="nothing to plot"):
        plot_search(search, "a", "b")


# plot_windowed


@pytest.mark.parametrize("transformer", [WINDOWED, Cached(WINDOWED)])
@pytest.mark.parametrize(("fs", "unit"), [(None, "Sample"), (50, "Time (s)")])
def test_entropy_stands_at_the_centre_of_its_window(transformer, fs, unit):
    upper, lower = plot_windowed(transformer, X[0], fs=fs)
    assert_allclose(upper.lines[0].get_xydata().T, [np.arange(900) / (fs or 1), X[0]])
    assert_allclose(lower.lines[0].get_xdata() * (fs or 1), [149.5, 399.5, 649.5])
    expected = [sample_entropy(X[0, start : start + 300]) for start in (0, 250, 500)]
    assert_allclose(curves(lower)["sampen"], expected)
    assert (lower.get_xlabel(), lower.get_ylabel()) == (unit, "Entropy (sampen)")


def test_a_line_for_each_column_of_the_measure():
    _, lower = plot_windowed(Windowed(MultiscaleEntropy(2), 300), X[0])
    assert texts(lower.get_legend().get_texts()) == ["mse_scale1", "mse_scale2"]
    assert_allclose(list(curves(lower).values()), multiscale_entropy(X[0].reshape(3, 300), 2).T)


def test_a_pair_of_axes_is_used_as_it_is():
    _, pair = plt.subplots(2)
    assert plot_windowed(WINDOWED, X[0], ax=pair) == tuple(pair)
    assert pair[0].get_xlim() == pair[1].get_xlim()


def test_a_single_axes_is_divided():
    figure, (_, given) = plt.subplots(1, 2, layout="constrained")
    upper, lower = plot_windowed(WINDOWED, X[0], ax=given)
    figure.draw_without_rendering()
    assert lower.bbox.y1 < upper.bbox.y0
    assert_allclose([lower.bbox.min, upper.bbox.max], given.bbox.get_points())


def test_a_gap_empties_only_its_window():
    x = X[0].copy()
    x[300:600] = np.nan
    with pytest.warns(UndefinedEntropyWarning, match="gaps"):
        _, lower = plot_windowed(Windowed(PermEnTransformer(), 300, nan_policy="omit"), x)
    expected = [permutation_entropy(x[:300]), np.nan, permutation_entropy(x[600:])]
    assert_allclose(curves(lower)["permen"], expected)


def test_a_long_signal_is_thinned_but_keeps_its_spikes():
    x = np.zeros(1_000_003)
    x[[500_001, -1]] = 7, -3
    upper, _ = plot_windowed(Windowed(PermEnTransformer(), 100_000), x)
    times, samples = upper.lines[0].get_data()
    assert len(samples) < 10_000
    assert (samples.max(), samples.min()) == (7, -3)
    assert times[samples.argmax()] == pytest.approx(500_001, rel=1e-3)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"transformer": SampEnTransformer()}, "must be a Windowed"),
        ({"transformer": Windowed(SampEnTransformer(), 0)}, "size must be"),
        ({"x": X}, "must be one signal"),
        ({"x": X[0, :299]}, "299 samples, fewer than a window"),
        ({"x": []}, "0 samples"),
        ({"fs": 0}, "fs must be"),
        ({"ax": [1, 2]}, "a pair of them"),
    ],
)
def test_windowed_refusals(arguments, message):
    with pytest.raises(ValueError, match=message):
        plot_windowed(**{"transformer": WINDOWED, "x": X[0], **arguments})
    assert not plt.get_fignums()
