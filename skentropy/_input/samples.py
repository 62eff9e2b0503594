"""Raw values to float64 samples, with infinity and unwanted gaps refused."""

import math
from collections.abc import Callable

import numpy as np

Describe = Callable[[int, int], str]  # names the sample at a row and position of a batch
WHOLE_SERIES = "whole series"  # a policy like "raise", but for series that are missing as a whole


def to_samples(raw: np.ndarray) -> np.ndarray:
    """A C-contiguous float64 copy."""
    if raw.dtype.kind not in "biuf":  # only a lazy array, which declares its type, gets this far
        raise ValueError(
            f"The input declares a real type, but its chunks hold {raw.dtype} values. Have the "
            "function that makes the chunks return real numbers, with NaN for gaps."
        )
    if raw.itemsize <= 8:
        return raw.astype(np.float64, order="C")
    with np.errstate(over="ignore", under="ignore"):  # an overflow is reported as infinity
        return raw.astype(np.float64, order="C")


def as_samples(raw: np.ndarray) -> np.ndarray:
    """Like `to_samples`, but it may be the user's own array: never change it."""
    return raw if raw.dtype == np.float64 and raw.flags.carray else to_samples(raw)


def check_samples(raw: np.ndarray, nan_policy: str, describe: Describe) -> bool:
    """Refuse infinity, and NaN if the policy says so. Returns whether there are gaps."""
    if raw.dtype.kind in "biu":
        return False
    samples = raw if raw.dtype.kind == "f" and raw.itemsize <= 8 else to_samples(raw)
    if _has_finite_sum(samples) or np.isfinite(samples).all():
        return False
    infinite = np.isinf(samples)
    if infinite.any():
        raise ValueError(
            f"The input contains infinity at {describe(*np.argwhere(infinite)[0])}. Replace it "
            'with NaN and pass nan_policy="omit" to treat it as a gap.'
        )
    gaps = np.isnan(samples)
    if nan_policy == WHOLE_SERIES:
        gaps[gaps.all(axis=1)] = False
    if nan_policy in ("raise", WHOLE_SERIES) and gaps.any():
        raise ValueError(
            f"The input contains NaN at {describe(*np.argwhere(gaps)[0])}. Pass "
            'nan_policy="omit" to leave gaps out, or "propagate" to get NaN for such a series.'
        )
    return True


def _has_finite_sum(samples: np.ndarray) -> bool:
    """Which proves that all are finite, in half the time of a test of each."""
    with np.errstate(over="ignore", invalid="ignore"):
        return samples.dtype == np.float64 and math.isfinite(samples.sum())


def unpadded_lengths(samples: np.ndarray) -> np.ndarray:
    """The length of each row without the NaN at its end."""
    present = ~np.isnan(samples)
    return np.where(present.any(axis=1), samples.shape[1] - present[:, ::-1].argmax(axis=1), 0)
