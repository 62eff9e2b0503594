"""Entropy against scale, by class."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from sklearn.base import clone

from .._arguments import ArgumentError
from .._compose.meanings import describe
from .._input import read_rows
from .._optional import import_optional
from .._plan.traits import Feature
from ._axes import BESIDE, check_axes, entropy_label, new_axes

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from numpy.typing import ArrayLike

_LINE_STYLES = ("-", "--", ":", "-.")


def plot_multiscale(
    transformer: Any, X: Any, y: ArrayLike | None = None, *, ax: Axes | None = None
) -> Axes:
    """Plot multiscale entropy curves: the mean entropy of each class against the scale factor.

    A band of one standard deviation either way shows how the series of a class spread. It is not
    the standard error of their mean. Channels are averaged within each row first; pass ``X[:, i]``
    to see one. Values that are NaN are left out.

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
    check_axes(ax)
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
    columns = _features_and_scales(describe(fitted))
    features = columns.unique("feature")
    table = pd.DataFrame(np.asarray(fitted.transform(X)).T, index=columns)
    table = table.groupby(level=["feature", "scale"]).mean()

    ax = new_axes() if ax is None else ax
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
    ax.set(xlabel="Scale", ylabel=f"{entropy_label(features)}, mean ± SD")
    ax.locator_params(axis="x", integer=True, min_n_ticks=1)
    if y is not None and len(features) > 1:
        # A key to the colours and the styles is much shorter than a list of every line.
        Line2D = import_optional("matplotlib.lines", "plot").Line2D
        key = [Line2D([], [], color=color, label=name) for name, color in colors.items()]
        key += [Line2D([], [], color="gray", ls=style, label=name) for name, style in styles]
        ax.legend(handles=key, **BESIDE)
    elif y is not None or len(features) > 1:
        ax.legend()
    return ax


def _features_and_scales(described: list[Feature]) -> pd.MultiIndex:
    """For each column, its name without the channel and the outermost scale, and that scale."""
    pairs = []
    for feature in described:
        traits = list(feature.meaning.traits)
        scales = [i for i, trait in enumerate(traits) if trait.kind == "scale"]
        if not scales:
            raise ArgumentError(
                f"transformer gives the column {feature.name!r}, which has no scale. Use "
                "MultiscaleEntropy, or wrap the measure in Multiscale."
            )
        scale = traits.pop(scales[-1]).value
        pairs.append((feature.meaning._replace(traits=tuple(traits)).name, scale))
    columns = pd.MultiIndex.from_tuples(pairs, names=["feature", "scale"])
    features = columns.unique("feature")
    if len(features) > len(_LINE_STYLES):
        raise ArgumentError(
            f"transformer gives {len(features)} features per scale ({features[0]}, {features[1]} "
            f"and so on), but one plot has room for {len(_LINE_STYLES)}. Plot fewer at a time."
        )
    return columns
