"""Preparation for the measures that visit every pair of templates."""

import numpy as np

from .._kernels.columns import to_columns
from .._plan.batch import Batch


def complete_columns(batch: Batch, length: int, used: int) -> tuple[np.ndarray, np.ndarray]:
    """The first `used` coordinates of the templates of `length` that touch no gap, as columns.

    Also returns how many such templates each series has.
    """
    templates, complete = batch.templates(length)[:, :, :used], batch.complete(length)
    if complete is None:
        complete = np.ones(templates.shape[:2], bool)
    order = np.argsort(~complete, axis=1, kind="stable").astype(np.int32)
    sizes = np.count_nonzero(complete, axis=1)
    return to_columns(templates, order, sizes), sizes
