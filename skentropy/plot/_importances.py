"""Which measures, parts and channels matter to a classifier or a selector."""

from __future__ import annotations

from collections import Counter
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from .._arguments import refusal, whole
from .._compose.meanings import describe
from .._features.classifier import EntropyClassifier
from .._features.selector import EntropySelector
from .._plan.traits import Feature, suffixes
from ._axes import BESIDE, check_axes, new_axes

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_FOR_NOTHING = {
    "Band or part": "whole signal",
    "Channel": "all channels",
    "Pooled by": "not pooled",
}
_MOST_COLUMNS = 30  # of a classifier; over all of them, a bar would mostly show how many it has


def plot_importances(
    selector: EntropyClassifier | EntropySelector, *, top: int = 6, ax: Axes | None = None
) -> Axes:
    """Plot which measures, bands and channels matter to a classifier or a selector.

    A bar is the share of the importance that falls to one measure, one part of the signal or one
    channel, and the number beside it counts those columns. So each group of bars adds up to 100%. A
    part is a band, a scale, a segment or whatever else a wrapper makes. Similar columns share their
    importance, so a measure that is absent may still be informative.

    Parameters
    ----------
    selector : EntropyClassifier or EntropySelector
        A fitted one. Of a classifier, the 30 columns with the highest `feature_importances_` are
        shown. Of a selector, the kept columns are shown by their `scores_`. Scores that are NaN or
        negative count as 0; if none is left above that, or one is infinite, all kept columns count
        alike.
    top : int, default=6
        The most bars in a group, beside one for all the others.
    ax : matplotlib Axes, default=None
        Where to draw; a new figure by default.

    Returns
    -------
    matplotlib Axes
        The axes drawn on.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> from skentropy import EntropySelector, MultiscaleEntropy
    >>> from skentropy.datasets import make_bearing_faults
    >>> from skentropy.plot import plot_importances
    >>> X, y = make_bearing_faults(20, random_state=0)
    >>> ax = plot_importances(EntropySelector(MultiscaleEntropy(5), 3, random_state=0).fit(X, y))
    >>> [bars.get_label() for bars in ax.containers]
    ['Measure', 'Band or part']
    >>> plt.close(ax.figure)
    """
    check_axes(ax)
    top = whole(1, 1000)("top", top)
    described, scores, which = _scored_columns(selector)
    columns = _labels(described)
    shares = pd.Series(100 * scores / scores.sum(), columns.index)

    ax = new_axes() if ax is None else ax
    positions: list[float] = []
    labels: list[str] = []
    for kind in ("Measure", "Band or part", "Channel", "Pooled by"):
        if (columns[kind] == "").all():
            continue
        names = columns[kind].replace("", _FOR_NOTHING.get(kind, ""))
        bars = _largest(shares.groupby(names).agg(["sum", "size"]), top)
        own = (positions[-1] + 1.7 if positions else 0) + np.arange(len(bars))
        drawn = ax.barh(own, bars["sum"], label=kind)
        ax.bar_label(drawn, [f"{count:.0f}" for count in bars["size"]], padding=3, fontsize="small")
        positions, labels = [*positions, *own], [*labels, *bars.index]
    ax.set_yticks(positions, labels, fontsize="small")
    ax.set_ylim(positions[-1] + 0.8, -0.8)
    ax.margins(x=0.06)
    ax.set_xlabel(f"Share of the score (%), and how many of the {len(columns)} {which} columns")
    ax.legend(**BESIDE)
    return ax


def _scored_columns(model: object) -> tuple[list[Feature], np.ndarray, str]:
    """The columns to show, scores whose sum is above 0, and a word for such columns."""
    if isinstance(model, EntropyClassifier):
        described, scores = describe(model), model.feature_importances_
        if not scores.any():
            raise ValueError("The classifier uses no column, since all were constant or undefined.")
        best = np.argsort(-scores, kind="stable")[: min(_MOST_COLUMNS, np.count_nonzero(scores))]
        return [described[i] for i in best], scores[best], "best"
    if isinstance(model, EntropySelector):
        kept = model.get_support()
        scores = np.fmax(model.scores_[kept], 0)
        scores = scores if 0 < scores.sum() < np.inf else np.ones(len(scores))
        return describe(model), scores, "kept"
    allowed = "a fitted EntropyClassifier or EntropySelector; of a pipeline, that step"
    raise refusal("selector", model, allowed)


def _labels(described: list[Feature]) -> pd.DataFrame:
    """What to group the columns by; "" for nothing. A union's names tell equal measures apart."""

    def parts(feature: Feature, pooled: bool) -> str:
        traits = [each for each in feature.meaning.traits if (each.kind == "pooled") == pooled]
        return "_".join(suffixes(traits))

    meanings = [feature.meaning._replace(traits=()) for feature in described]
    uses = Counter(meaning.measure for meaning in set(meanings))
    return pd.DataFrame(
        {
            "Channel": ["-".join(feature.channels) for feature in described],
            "Measure": [m.name if uses[m.measure] > 1 else m.measure for m in meanings],
            "Band or part": [parts(feature, pooled=False) for feature in described],
            "Pooled by": [parts(feature, pooled=True) for feature in described],
        }
    )


def _largest(groups: pd.DataFrame, top: int) -> pd.DataFrame:
    """The `top` rows with the largest sums, and one for the rest if that is several."""
    groups = groups.sort_values("sum", ascending=False, kind="stable")
    if len(groups) <= top + 1:
        return groups
    rest = groups.iloc[top:]
    return pd.concat([groups.iloc[:top], rest.sum().to_frame(f"{len(rest)} others").T])
