"""Arguments that are a duration, such as "2s", or else a number of samples."""

import datetime
import math
import re
from typing import Any

import numpy as np

from .._arguments import SHARED_RULES, ArgumentError

Extent = int | float  # an int counts samples, and a float seconds

_THOUSANDS = re.compile(r"(?<![\d.,])[1-9]\d{0,2}([, ]\d{3})+(?![\d,:])")
_SPLIT_NUMBER = re.compile(r"(^|\d)[, ]+\d")  # pandas joins its parts, and reads "0,5s" as 5 s


def is_duration(value: Any) -> bool:
    """Whether a value is meant as a duration, valid or not."""
    return isinstance(value, str | datetime.timedelta | np.timedelta64)


def read_extent(name: str, value: Any) -> Extent:
    """The argument `size` or `step`."""
    if is_duration(value):
        return seconds(name, value)
    is_float = isinstance(value, float | np.floating) and math.isfinite(value)
    if is_float and math.isclose(value, round(value), rel_tol=1e-9):
        value = round(value)
    if (is_float and not isinstance(value, int)) or value is None:
        raise ArgumentError(
            f'{name} must be a whole number of samples, or a duration such as "2s"; got '
            f"{name}={value!r}."
        )
    return SHARED_RULES[name](name, value)


def in_samples(name: str, extent: Extent, rate: float | None, source: str) -> int:
    """The argument `size` or `step` in whole samples of `source`, whose rate may be unknown."""
    if isinstance(extent, int):
        return extent
    if not rate:
        raise ArgumentError(
            f"{name} is a duration, but the rate of {source} is unknown. Pass sfreq, give a table "
            f"time stamps that are dates or durations, or give {name} in samples."
        )
    if (count := round(extent * rate)) < (least := 2 if name == "size" else 1):
        raise ArgumentError(
            f"{name} must be at least {least} sample(s), but {extent:g} s are {extent * rate:g} "
            f"at the {rate:g} Hz of {source}."
        )
    return count


def seconds(name: str, value: Any, *, allow_zero: bool = False) -> float:
    """A duration in seconds. A bare number has no unit, and is refused."""
    import pandas as pd

    has_unit = is_duration(value)
    if isinstance(value, str):
        has_unit = any(map(str.isalpha, value)) or ":" in value
        if _SPLIT_NUMBER.search(_THOUSANDS.sub("0", value.strip())):
            raise ArgumentError(
                f"{name}={value!r} has a comma or a space in its number. Write it with a decimal "
                'point, as in "0.5s".'
            )
    try:
        found = pd.Timedelta(value) / pd.Timedelta(1, "s") if has_unit else math.nan
    except (ValueError, OverflowError):
        found = math.nan
    if not (found > 0 or (allow_zero and found == 0)):
        raise ArgumentError(
            f"{name} must be a {'positive ' * (not allow_zero)}duration with its unit, such as "
            f'"2s", "500ms" or "10min"; got {name}={value!r}.'
        )
    return float(found)
