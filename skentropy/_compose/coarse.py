"""Coarse-graining: the series that stand for a batch at one scale."""

import numpy as np

from .._kernels.means import stretch_means
from .._work import Work

_ADDITIONS_PER_PIECE = 2**27


def coarse_length(length: int, scale: int, scheme: str) -> int:
    """The length of the shortest of the coarse series."""
    if scheme in ("mean", "time_shift"):
        return length // scale
    moving = max(length - scale + 1, 0)
    return moving if scheme == "moving_average" else moving // scale


def coarse_grain(batch: np.ndarray, scale: int, scheme: str, work: Work) -> list[np.ndarray]:
    """Arrays of shape (series, shift, time): one, or two if the shifts differ in length."""
    length = batch.shape[1]
    size = coarse_length(length, scale, scheme)
    if scale == 1:
        return [batch[:, np.newaxis]]
    if scheme == "mean":
        return [_means(batch, scale, scale, size, work)[:, np.newaxis]]
    if scheme == "moving_average":
        return [_means(batch, scale, 1, size, work)[:, np.newaxis]]
    if scheme != "time_shift":
        return [_by_shift(_means(batch, scale, 1, size * scale, work), scale)]
    shifts, longer = _by_shift(batch[:, : size * scale], scale), length % scale
    extended = np.concatenate([shifts[:, :longer], batch[:, size * scale :, np.newaxis]], axis=2)
    return [extended, shifts[:, longer:]] if longer else [shifts]


def _by_shift(batch: np.ndarray, scale: int) -> np.ndarray:
    return batch.reshape(len(batch), -1, scale).swapaxes(1, 2)


def _means(batch: np.ndarray, size: int, step: int, count: int, work: Work) -> np.ndarray:
    per_piece = max(_ADDITIONS_PER_PIECE // (size * len(batch)), 1)
    if count <= per_piece:
        return stretch_means(batch, size, step, 0, count)

    def piece(first: int, work: Work) -> np.ndarray:
        return stretch_means(batch, size, step, first, min(first + per_piece, count))

    return np.hstack(work.map(piece, range(0, count, per_piece)))
