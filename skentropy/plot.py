"""Plots of multiscale curves, parameter searches and entropy over time.

They need matplotlib, which comes with the ``plot`` extra.
"""

from __future__ import annotations

import re
import textwrap
from collections.abc import Sequence
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from sklearn.base import clone
from sklearn.utils.validation import check_is_fitted

from ._arguments import SHARED_RULES, ArgumentError, choice, number
from ._compose.cached import Cached
from ._compose.windowed import Windowed
from ._input import as_signal, read_rows
from ._optional import import_optional

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from numpy.typing import ArrayLike

__all__ = ["plot_multiscale", "plot_search", "plot_windowed"]

_LINE_STYLES = ("-", "--", ":", "-.")
_SCALE = re.compile(r"_scale(\d+)(?!.*_scale\d)")  # the last, as a union's step may have any name
_MOST_NUMBERS = 120  # cells of a heat map that have room for their score
_TRACE_BINS = 4000  # more than a figure has pixels across
_NOT_SET = "(not set)"
_BESIDE: dict[str, Any] = {"loc": "center left", "bbox_to_anchor": (1, 0.5), "fontsize": "small"}


def plot_multiscale(
    transformer: Any, X: Any, y: ArrayLike | None = None, *, ax: Axes | None = None
) -> Axes:
    """Plot entropy against scale: the mean of each class, with a band of one SD either way.

    The band shows how the series of a class spread, not the error of their mean. Channels are
    averaged within each row first; pass ``X[:, i]`` to see one. Values that are NaN are left out.

    Parameters
    ----------
    transformer : transformer
        `MultiscaleEntropy` or `Multiscale`, alone or inside `Cached`, a wrapper or a
        `FeatureUnion`. It may give up to four features per scale, each of which gets a line
        style. A clone is fitted on `X`, even if `transformer` is fitted already.
    X : array-like or list
        The signals, as `transformer` takes them.
    y : array-like of shape (n_series,), default=None
        The class of each signal. Without it, all are one class.
    ax : matplotlib Axes, default=None
        Where to draw; a new figure by default.

    Returns
    -------
    matplotlib Axes
        The axes drawn on.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> from skentropy import MultiscaleEntropy
    >>> from skentropy.datasets import make_bearing_faults
    >>> from skentropy.plot import plot_multiscale
    >>> X, y = make_bearing_faults(20, random_state=0)
    >>> ax = plot_multiscale(MultiscaleEntropy(scales=5), X, y)
    >>> [line.get_label() for line in ax.lines]
    ['ball', 'healthy', 'inner_race', 'outer_race']
    >>> plt.close(ax.figure)
    """
    _check_axes(ax)
    if not (hasattr(transformer, "transform") and hasattr(transformer, "get_feature_names_out")):
        raise ArgumentError(
            "transformer must be a multiscale transformer, such as MultiscaleEntropy(); got "
            f"{transformer!r}. Of a pipeline that ends in a classifier, pass the entropy step."
        )
    signals = read_rows(X, None)
    labels = np.zeros(signals.n_rows) if y is None else np.asarray(y)
    if labels.shape != (signals.n_rows,):
        raise ValueError(
            f"y must hold one label for each of the {signals.n_rows} signals, but its shape "
            f"is {labels.shape}."
        )
    fitted = clone(transformer).fit(X)
    names = list(fitted.get_feature_names_out())
    if signals.layout == "channels":
        names = _without_channels(names, getattr(fitted, "feature_names_in_", None))
    columns = _features_and_scales(names)
    features = columns.unique("feature")
    table = pd.DataFrame(np.asarray(fitted.transform(X)).T, index=columns)
    table = table.groupby(level=["feature", "scale"]).mean()

    ax = _new_axes() if ax is None else ax
    colors: dict[str, Any] = {}
    styles = list(zip(features, _LINE_STYLES, strict=False))
    for feature, style in styles:
        for label, rows in table.loc[feature].T.groupby(labels, dropna=False):
            mean, sd = rows.mean(), rows.std(ddof=0)
            name = [str(label)] * (y is not None) + [feature] * (y is None or len(features) > 1)
            (line,) = ax.plot(
                mean, linestyle=style, marker=".", color=colors.get(name[0]), label=", ".join(name)
            )
            color = colors[name[0]] = line.get_color()
            ax.fill_between(mean.index, mean - sd, mean + sd, color=color, alpha=0.15, linewidth=0)
    ax.set(xlabel="Scale", ylabel=f"{_entropy_label(features)}, mean ± SD")
    ax.locator_params(axis="x", integer=True, min_n_ticks=1)
    if y is not None and len(features) > 1:
        # A key to the colours and the styles is much shorter than a list of every line.
        Line2D = import_optional("matplotlib.lines", "plot").Line2D
        key = [Line2D([], [], color=color, label=name) for name, color in colors.items()]
        key += [Line2D([], [], color="gray", ls=style, label=name) for name, style in styles]
        ax.legend(handles=key, **_BESIDE)
    elif y is not None or len(features) > 1:
        ax.legend()
    return ax


def plot_search(search: Any, x: str, y: str, *, ax: Axes | None = None) -> Axes:
    """Plot a heat map of a fitted search's mean test score over two of its parameters.

    Where other parameters were searched too, a cell shows its best candidate; of a halving
    search, the best in the last round that the cell reached. A cell with no score is blank, and
    that of the chosen candidate has a frame. Of several scorers, the one that `refit` names is
    shown, or else the first.

    Parameters
    ----------
    search : fitted search
        A `GridSearchCV`, or another search with `cv_results_`.
    x, y : str
        The parameters for the two axes, named as in the grid. Their values may be anything, such
        as None or estimators.
    ax : matplotlib Axes, default=None
        Where to draw; a new figure by default.

    Returns
    -------
    matplotlib Axes
        The axes of the heat map. ``ax.images[-1].colorbar`` is its colour bar.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> from sklearn.model_selection import GridSearchCV
    >>> from sklearn.pipeline import Pipeline
    >>> from sklearn.svm import SVC
    >>> from skentropy import SampEnTransformer
    >>> from skentropy.datasets import make_bearing_faults
    >>> from skentropy.plot import plot_search
    >>> X, y = make_bearing_faults(20, random_state=0)
    >>> model = Pipeline([("entropy", SampEnTransformer()), ("svc", SVC())])
    >>> grid = {"entropy__m": [1, 2], "entropy__r": [0.1, 0.2, 0.3]}
    >>> ax = plot_search(GridSearchCV(model, grid).fit(X, y), "entropy__r", "entropy__m")
    >>> [label.get_text() for label in ax.get_xticklabels()]
    ['0.1', '0.2', '0.3']
    >>> plt.close(ax.figure)
    """
    _check_axes(ax)
    check_is_fitted(
        search, "cv_results_", msg="search must be a fitted search, but %(name)s has no results."
    )
    # From scikit-learn 1.10, a halving search's cv_results_ has its last round only.
    results = getattr(search, "all_cv_results_", search.cv_results_)
    searched = tuple(dict.fromkeys(name for candidate in results["params"] for name in candidate))
    x, y = choice(*searched)("x", x), choice(*searched)("y", y)
    if x == y:
        raise ArgumentError(f"x and y must be two different parameters; both are {x!r}.")
    columns, x_labels = _levels(results["params"], x)
    rows, y_labels = _levels(results["params"], y)
    scorers = [key.removeprefix("mean_test_") for key in results if key.startswith("mean_test_")]
    scorer = search.refit if getattr(search, "refit", None) in scorers else scorers[0]
    scores = np.asarray(results[f"mean_test_{scorer}"], dtype=float)

    # Worst first, so that each cell ends up with its best candidate.
    order = np.lexsort([scores, results.get("iter", np.zeros(len(scores)))])
    order = order[np.isfinite(scores[order])]
    if not order.size:
        raise ValueError(f"No candidate has a finite mean_test_{scorer}: there is nothing to plot.")
    cells = np.full((len(y_labels), len(x_labels)), np.nan)
    for candidate in order:
        cells[rows[candidate], columns[candidate]] = scores[candidate]

    ax = _new_axes() if ax is None else ax
    image = ax.imshow(cells, aspect="auto", interpolation="nearest", origin="upper")
    if scorer == "score" and isinstance(getattr(search, "scoring", None), str):
        scorer = search.scoring
    is_pooled = len(set(zip(rows, columns, strict=True))) < len(scores)
    ax.figure.colorbar(image, ax=ax, label=f"Mean test {scorer}" + ", best in cell" * is_pooled)
    is_crowded = max(map(len, x_labels)) * len(x_labels) > 50
    slant: Any = {"rotation": 35, "ha": "right", "rotation_mode": "anchor"} if is_crowded else {}
    ax.set_xticks(range(len(x_labels)), x_labels, **slant)
    ax.set_yticks(range(len(y_labels)), y_labels)
    ax.set(xlabel=x, ylabel=y)
    ax.grid(False)
    if cells.size <= _MOST_NUMBERS:
        _write_scores(ax, image, cells)
    best = order[-1]
    if hasattr(search, "best_index_"):
        best = search.best_index_ + len(scores) - len(search.cv_results_["params"])
    frame = import_optional("matplotlib.patches", "plot").Rectangle(
        (columns[best] - 0.5, rows[best] - 0.5), 1, 1, fill=False, color="crimson", linewidth=2.5
    )
    ax.add_patch(frame).set(clip_on=False, zorder=3)
    return ax


def plot_windowed(
    transformer: Windowed | Cached,
    x: ArrayLike,
    *,
    fs: float | None = None,
    ax: Axes | Sequence[Axes] | np.ndarray | None = None,
) -> tuple[Axes, Axes]:
    """Plot a signal, and beneath it the entropy of each window at the window's centre.

    Parameters
    ----------
    transformer : Windowed
        The measure and the windows; it may be inside `Cached`. Its `summary` is ignored, and each
        column of its measure gets a line. A clone is fitted on `x`.
    x : array-like of shape (n_times,)
        One signal, which is read into memory. Of several channels, pass one at a time. Gaps
        need ``nan_policy="omit"`` on `transformer`.
    fs : float, default=None
        The sampling rate in Hz, for a time axis in seconds rather than samples.
    ax : matplotlib Axes or a pair of them, default=None
        Where to draw. A pair takes the signal and the entropy. A single one is hidden, except for
        its title, and two new ones share its place. A new figure by default.

    Returns
    -------
    signal_ax : matplotlib Axes
        The axes of the signal.
    entropy_ax : matplotlib Axes
        The axes of the entropy.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> import numpy as np
    >>> from skentropy import SampEnTransformer, Windowed
    >>> from skentropy.datasets import make_mix
    >>> from skentropy.plot import plot_windowed
    >>> x = np.concatenate([make_mix(1000, p, random_state=0) for p in (0.1, 0.9)])
    >>> signal_ax, entropy_ax = plot_windowed(Windowed(SampEnTransformer(), size=500), x, fs=100)
    >>> entropy_ax.lines[0].get_xdata().round(1)
    array([ 2.5,  7.5, 12.5, 17.5])
    >>> plt.close(signal_ax.figure)
    """
    _check_axes(ax, pair=True)
    rate = number(0, np.inf, None, above=True)("fs", fs) or 1.0
    signal = as_signal(x, "x")
    fitted = windowed = clone(transformer, safe=False)
    while isinstance(windowed, Cached):
        windowed = windowed.transformer
    if not isinstance(windowed, Windowed):
        raise ArgumentError(
            "transformer must be a Windowed, such as Windowed(SampEnTransformer(), size=1000); "
            f"got {transformer!r}."
        )
    size = SHARED_RULES["size"]("size", windowed.size)
    step = SHARED_RULES["step"]("step", windowed.step) or size
    if signal.size < size:
        raise ValueError(f"x has {signal.size:,} samples, fewer than a window of size={size:,}.")
    centres = (np.arange(0, signal.size - size + 1, step) + (size - 1) / 2) / rate
    windowed.set_params(summary=None)
    values = np.asarray(fitted.fit_transform([signal])).reshape(len(centres), -1)
    first_window = fitted.get_feature_names_out()[: values.shape[1]]
    names = [name.removesuffix("_window0") for name in first_window]

    upper, lower = _two_axes(ax)
    positions, samples = _trace(signal)
    upper.plot(positions / rate, samples, color="0.35", linewidth=0.6)
    upper.set(ylabel="Signal")
    for column, name in zip(values.T, names, strict=True):
        # Without a marker, a window between two undefined ones would not show.
        lower.plot(centres, column, marker=".", markersize=3, label=name)
    lower.set(xlabel="Sample" if fs is None else "Time (s)", ylabel=_entropy_label(names))
    if len(names) > 1:
        lower.legend(ncols=-(-len(names) // 10), **_BESIDE)
    for axes in (upper, lower):
        axes.set_xlim(0, signal.size / rate)
    return upper, lower


def _check_axes(ax: Any, pair: bool = False) -> None:
    """Refuse a wrong `ax`, or a missing matplotlib, before anything is computed."""
    kind = import_optional("matplotlib.axes", "plot").Axes
    is_pair = pair and isinstance(ax, Sequence | np.ndarray) and np.shape(ax) == (2,)
    if ax is not None and not all(isinstance(item, kind) for item in (ax if is_pair else [ax])):
        allowed = "one matplotlib Axes" + ", a pair of them" * pair
        raise ArgumentError(f"ax must be {allowed} or None; got ax={ax!r}.")


def _new_axes(rows: int = 1) -> Any:
    pyplot = import_optional("matplotlib.pyplot", "plot")
    return pyplot.subplots(rows, sharex=True, layout="constrained")[1]


def _two_axes(ax: Any) -> tuple[Axes, Axes]:
    if ax is None:
        return tuple(_new_axes(rows=2))
    if np.ndim(ax):
        return tuple(ax)
    ax.set_axis_off()
    lower = ax.inset_axes((0, 0, 1, 0.47))
    upper = ax.inset_axes((0, 0.53, 1, 0.47), sharex=lower)
    upper.tick_params(labelbottom=False)
    return upper, lower


def _entropy_label(features: Sequence[str]) -> str:
    return f"Entropy ({features[0]})" if len(features) == 1 else "Entropy"


def _without_channels(names: list[str], channels: Any) -> list[str]:
    """Column names less their channel, which comes first or after the name of a union's step."""
    known = [] if channels is None else sorted(map(re.escape, channels), key=len, reverse=True)
    channel = re.compile(f"(^|__)(?:{'|'.join(known or ['ch[0-9]+'])})_(?!_)")
    return [channel.sub(r"\1", name, count=1) for name in names]


def _features_and_scales(names: list[str]) -> pd.MultiIndex:
    """What each column holds. Names are the one thing that every nesting has in common."""
    pairs = []
    for name in names:
        if not (found := _SCALE.search(name)):
            raise ArgumentError(
                f"transformer gives the column {name!r}, which has no scale. Use "
                "MultiscaleEntropy, or wrap the measure in Multiscale."
            )
        pairs.append((_SCALE.sub("", name), int(found[1])))
    columns = pd.MultiIndex.from_tuples(pairs, names=["feature", "scale"])
    features = columns.unique("feature")
    if len(features) > len(_LINE_STYLES):
        raise ArgumentError(
            f"transformer gives {len(features)} features per scale ({features[0]}, {features[1]} "
            f"and so on), but one plot has room for {len(_LINE_STYLES)}. Plot fewer at a time."
        )
    return columns


def _levels(candidates: list[dict[str, Any]], name: str) -> tuple[list[int], list[str]]:
    """Each candidate's place along a parameter's axis, and the label of each place.

    Numbers come first and rise; other values keep the order of the grid.
    """
    values = [candidate.get(name, _NOT_SET) for candidate in candidates]
    # Estimators, lists and arrays are equal if they print alike.
    keys: list[Any] = [v if isinstance(v, Real | str) else repr(v) for v in values]
    distinct = dict(zip(keys, values, strict=True))
    order = sorted(distinct, key=lambda key: (0, key) if isinstance(key, Real) else (1, 0))
    place = {key: index for index, key in enumerate(order)}
    return [place[key] for key in keys], [_label(distinct[key]) for key in order]


def _label(value: Any) -> str:
    if isinstance(value, float | np.floating):
        return f"{value:.4g}"
    text = " ".join(getattr(value, "__name__", str(value)).split())
    return textwrap.fill(text, 36, max_lines=4, break_long_words=False, placeholder=" ...")


def _write_scores(ax: Axes, image: Any, cells: np.ndarray) -> None:
    for row, column in np.argwhere(np.isfinite(cells)):
        score = cells[row, column]
        is_light = np.dot(image.to_rgba(score)[:3], [0.3, 0.59, 0.11]) > 0.5
        text = f"{score:.3f}" if 0.01 <= abs(score) < 10 else f"{score:.3g}"
        color = "black" if is_light else "white"
        ax.text(column, row, text, color=color, ha="center", va="center", fontsize="small")


def _trace(signal: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Positions and samples to draw: of a long signal, only the extremes of each short stretch."""
    if signal.size <= 2 * _TRACE_BINS:
        return np.arange(signal.size), signal
    starts = np.linspace(0, signal.size, _TRACE_BINS, endpoint=False).astype(np.int64)
    extremes = [np.fmin.reduceat(signal, starts), np.fmax.reduceat(signal, starts)]
    return np.repeat(starts, 2), np.column_stack(extremes).ravel()
