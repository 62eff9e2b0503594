"""What the plots share: their axes and labels."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from .._arguments import ArgumentError
from .._optional import import_optional

if TYPE_CHECKING:
    from matplotlib.axes import Axes

BESIDE: dict[str, Any] = {"loc": "center left", "bbox_to_anchor": (1, 0.5), "fontsize": "small"}


def check_axes(ax: Any, pair: bool = False) -> None:
    """Refuse a wrong `ax`, or a missing matplotlib, before anything is computed."""
    kind = import_optional("matplotlib.axes", "plot").Axes
    is_pair = pair and isinstance(ax, Sequence | np.ndarray) and np.shape(ax) == (2,)
    if ax is not None and not all(isinstance(item, kind) for item in (ax if is_pair else [ax])):
        allowed = "one matplotlib Axes" + ", a pair of them" * pair
        raise ArgumentError(f"ax must be {allowed} or None; got ax={ax!r}.")


def new_axes(rows: int = 1) -> Any:
    pyplot = import_optional("matplotlib.pyplot", "plot")
    return pyplot.subplots(rows, sharex=True, layout="constrained")[1]


def two_axes(ax: Any) -> tuple[Axes, Axes]:
    if ax is None:
        return tuple(new_axes(rows=2))
    if np.ndim(ax):
        return tuple(ax)
    ax.set_axis_off()
    lower = ax.inset_axes((0, 0, 1, 0.47))
    upper = ax.inset_axes((0, 0.53, 1, 0.47), sharex=lower)
    upper.tick_params(labelbottom=False)
    return upper, lower


def entropy_label(features: Sequence[str]) -> str:
    return f"Entropy ({features[0]})" if len(features) == 1 else "Entropy"
