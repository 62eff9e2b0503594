"""A heat map of a parameter search."""

from __future__ import annotations

import textwrap
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np
from sklearn.utils.validation import check_is_fitted

from .._arguments import ArgumentError, choice
from .._optional import import_optional
from ._axes import check_axes, new_axes

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_NUMBERS = 120  # cells of a heat map that have room for their score
_NOT_SET = "(not set)"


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
    check_axes(ax)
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

    ax = new_axes() if ax is None else ax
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
