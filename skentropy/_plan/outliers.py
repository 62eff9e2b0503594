"""Noticing outliers in series as they were recorded, before any filter has smeared them."""

import numpy as np

from .._input import Stream
from .._input.amplitude import STRETCH, find_outline
from .._kernels.outliers import find_outliers
from .._work import Work
from .batch import Batch
from .result import Problem, Result
from .step import Step, depend_on


def evaluate_recorded(step: Step, batch: Batch, work: Work) -> Result:
    """What `step` gives, with a doubt on all values of the series that have outliers."""
    result, found = step.evaluate(batch, work), np.empty(len(batch))
    if find_outliers(batch.values, batch.outline.low, batch.outline.high, found):
        marked = ~np.isnan(found)
        if batch.together > 1:
            by_channel = marked.reshape(-1, batch.together)
            marked = depend_on(step.columns, by_channel, batch.naming.channels)
        result.doubt(marked, Problem.OUTLIERS)
    return result


def first_outlier(stream: Stream) -> tuple[int, float] | None:
    """Its position and its value. Each stretch of a long series is judged by itself."""
    found = np.empty(1)
    for index, stretch in enumerate(stream.stretches()):
        values = np.array(stretch, ndmin=2)
        (low, high, _), _, _ = find_outline(values)
        if find_outliers(values, low, high, found):
            return index * STRETCH + int(np.argmax(stretch == found[0])), found.item()
    return None
