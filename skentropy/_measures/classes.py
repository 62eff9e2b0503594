"""Amplitude classes. They come from the series in its own right, whatever was derived from it."""

from collections.abc import Callable
from functools import lru_cache
from typing import Literal

import numpy as np
from scipy import special

from .._kernels.patterns import classify, shares_beside_outliers
from .._plan.batch import Batch
from .pairs import NEARLY_ALL

ClassMapping = Literal["normal", "linear", "quantile"]


def classifier(batch: Batch, count: int, mapping: str) -> Callable[[np.ndarray], np.ndarray]:
    """The function from a stretch of the batch's values to their classes, in range(count)."""
    if mapping == "quantile":
        edges = _quantile_edges(batch, count)
        return lambda values: np.array(
            [own.searchsorted(row, "right") for own, row in zip(edges, values, strict=True)],
            np.int64,
        )
    mean, sd, low, high = batch.amplitude
    origin, unit = (mean, sd) if mapping == "normal" else (low, (high - low) / count)
    lowered, steps = origin - batch.slack, _standard_edges(count, mapping)
    return lambda values: classify(values, lowered, unit, steps)


@lru_cache(maxsize=16)
def _standard_edges(count: int, mapping: str) -> np.ndarray:
    inner = np.arange(1.0, count)
    return special.ndtri(inner / count) if mapping == "normal" else inner


def _quantile_edges(batch: Batch, count: int) -> np.ndarray:
    """Just below each quantile, or just above it if it is the minimum and would split nothing."""
    quantiles, slack = _quantiles(batch, count), batch.slack[:, np.newaxis]
    lowest, inner = quantiles[:, :1], quantiles[:, 1:]
    with np.errstate(under="ignore"):
        return np.maximum(inner - slack, np.nextafter(lowest + slack, np.inf))


def _quantiles(batch: Batch, count: int) -> np.ndarray:
    """The lowest sample of each of `count` equal shares of the sorted samples."""

    def find(origin: Batch) -> np.ndarray:
        present = origin.count_templates(1)[:, np.newaxis]
        ranks = np.arange(count) * present // count
        edges = np.take_along_axis(np.sort(origin.values), ranks, axis=1)
        return np.column_stack([origin.amplitude.mean, origin.amplitude.sd, edges])

    found = batch.of_origin(("quantiles", count), find)
    old_mean, old_sd, edges = found[:, :1], found[:, 1:2], found[:, 2:]
    # A wrapper may have centred or narrowed the amplitude since.
    mean, sd = batch.amplitude.mean[:, np.newaxis], batch.amplitude.sd[:, np.newaxis]
    factor = np.divide(sd, old_sd, out=np.ones_like(sd), where=old_sd > 0)
    return np.where((mean == old_mean) & (sd == old_sd), edges, mean + (edges - old_mean) * factor)


def are_crowded(batch: Batch, count: int, mapping: str) -> np.ndarray:
    """Which series have an outlier that leaves nearly all samples crowded about the mean.

    That is within the two middle normal classes, or within the width of one linear class. Few
    classes are wide by nature, so at least 6 or 16 are assumed. Coarse series narrow by nature, so
    it is the original that is judged.
    """
    if mapping == "quantile":
        return np.zeros(len(batch), bool)

    def find(origin: Batch) -> np.ndarray:
        if mapping == "normal":
            reach = special.ndtri(0.5 + 1 / max(count, 6)), 0.0
        else:
            reach = 0.0, 0.5 / max(count, 16)
        return shares_beside_outliers(origin.values, *origin.amplitude, *reach) >= NEARLY_ALL

    return batch.of_origin(("crowded", count, mapping), find)
