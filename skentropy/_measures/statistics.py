"""What can be taken of a histogram: Shannon's entropy, and its relatives."""

import math
from functools import lru_cache
from typing import Literal

import numpy as np

from .._arguments import Rule, number, one_of
from .._kernels.shares import divergences, renyi_entropies
from .._plan.tally import Tally

Statistic = Literal["shannon", "renyi", "tsallis", "complexity", "reverse"]

STATISTIC_RULES: dict[str, Rule] = {"statistic": one_of(Statistic), "q": number(0)}


def shannon(tally: Tally, normalize: bool, cells: int | None = None) -> np.ndarray:
    """The Shannon entropy of each row; 0 for an empty one. `cells` defaults to the row's width."""
    return _renyi(tally, 1.0, normalize, cells or tally.shape[1])


def take_statistic(
    tally: Tally, statistic: str, q: float, normalize: bool, cells: int
) -> np.ndarray:
    """A value for each row, as if it had `cells` cells. An empty row counts as one full cell."""
    if statistic == "complexity":
        return shannon(tally, True, cells) * divergences(*_flat(tally), float(cells))
    if statistic == "reverse":
        distance = np.maximum(np.exp(-_renyi(tally, 2.0, False, cells)) - 1 / cells, 0)
        return distance / (1 - 1 / cells) if normalize else distance
    if statistic == "tsallis" and q != 1:
        scaled = np.expm1((1 - q) * _renyi(tally, q, False, cells))
        if normalize:
            return np.minimum(scaled / math.expm1((1 - q) * math.log(cells)), 1)
        return scaled / (1 - q)
    return _renyi(tally, q if statistic == "renyi" else 1.0, normalize, cells)


def _renyi(tally: Tally, q: float, normalize: bool, cells: int) -> np.ndarray:
    entropy = np.empty(tally.shape[0])
    renyi_entropies(*_flat(tally), q, entropy)
    return np.minimum(entropy / math.log(cells), 1) if normalize else entropy


def _flat(tally: Tally) -> tuple[np.ndarray, np.ndarray]:
    """The weights of all rows in turn, and where each row starts."""
    if isinstance(tally, np.ndarray):
        starts = _even_starts(*tally.shape)
        return np.asarray(tally, np.float64).ravel(), starts
    return tally.data.astype(np.float64, copy=False), tally.indptr.astype(np.int64)


@lru_cache(maxsize=8)
def _even_starts(rows: int, width: int) -> np.ndarray:
    return np.arange(rows + 1, dtype=np.int64) * width
