"""Frequency bands: the rules for the arguments `band` and `bands`, their names and their bins."""

import math
from collections.abc import Mapping, Sequence
from functools import partial
from itertools import pairwise
from operator import length_hint
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np

from .._arguments import MAX_BINS, MAX_PARTS, ArgumentError, number, refusal
from .._plan.context import Context
from .._plan.traits import Trait

Bands: TypeAlias = Literal["eeg"] | Mapping[str, Sequence[float]] | Sequence[float] | np.ndarray
Range: TypeAlias = tuple[float, float]

EEG = {"delta": (0.5, 4), "theta": (4, 8), "alpha": (8, 13), "beta": (13, 30), "gamma": (30, 45)}

_ROUNDING = 1e-12  # a frequency this near an edge, beside its size, lies on it
_frequency = number(0)


class Band(NamedTuple):
    """The edges are in cycles per sample of the series that is measured, from 0 to 0.5."""

    name: str
    low: float
    high: float
    edges: Range | None = None  # as the user gave them

    @property
    def trait(self) -> Trait:
        return Trait("band", self.name, self.name, self.edges)

    def bins(self, size: int, closed: bool = False) -> slice:
        """Those of the spectrum of `size` samples from `low` up to `high`.

        `high` itself counts if the band is `closed`, or ends at the Nyquist frequency.
        """
        first, stop = (math.ceil(edge * size * (1 - _ROUNDING)) for edge in (self.low, self.high))
        if closed or self.high == 0.5:
            stop = min(math.floor(self.high * size * (1 + _ROUNDING)), size // 2) + 1
        return slice(first, max(first, stop))

    def is_empty(self, size: int, closed: bool = False) -> bool:
        bins = self.bins(size, closed)
        return bins.start == bins.stop

    @property
    def sure_length(self) -> int:
        """From this many samples on, the spectrum has a bin in the band."""
        return math.ceil(1 / (self.high - self.low))


def _edges(value: Any) -> tuple[float, ...]:
    """Two or more rising frequencies; none if `value` is anything else."""
    if isinstance(value, str | bytes | Mapping | set | frozenset):
        return ()
    try:
        edges = tuple(_frequency("", edge) for edge in value)
    except TypeError:
        return ()
    return edges if len(edges) > 1 and all(low < high for low, high in pairwise(edges)) else ()


def band_rule(name: str, value: Any) -> tuple[float, ...] | None:
    """None, or (low, high)."""
    if value is not None and len(_edges(value)) != 2:
        raise refusal(name, value, "None, or two frequencies (low, high) with 0 <= low < high")
    return None if value is None else _edges(value)


def bands_rule(name: str, value: Any) -> Any:
    """The word "eeg", a tuple of edges, or a tuple of (name, (low, high))."""
    if isinstance(value, str) and value == "eeg":
        return "eeg"
    if length_hint(value) > MAX_BINS:
        raise ArgumentError(f"{name} has {len(value):,} items, and the limit is {MAX_BINS:,}.")
    if isinstance(value, Mapping):
        named = tuple((key, _edges(own)) for key, own in value.items())
        if named and all(isinstance(key, str) and key and len(own) == 2 for key, own in named):
            return named
    elif edges := _edges(value):
        return edges
    allowed = (
        '"eeg", a dict from names to (low, high) with 0 <= low < high, or a sequence of two or '
        "more rising edges, such as [1, 4, 8]"
    )
    raise refusal(name, value, allowed)


def name_ranges(ranges: Sequence[Range], in_hz: bool) -> dict[str, Range]:
    """Each range by a name such as "4-8Hz", with as many digits as tell them apart."""
    for digits in range(4, 18):
        show = partial(np.format_float_positional, precision=digits, fractional=False, trim="-")
        texts = {(show(float(low)), show(float(high))): (low, high) for low, high in ranges}
        if len(texts) == len(set(ranges)) and all(low != high for low, high in texts):
            break
    return {f"{low}-{high}{'Hz' * in_hz}": own for (low, high), own in texts.items()}


def find_bands(bands: Any, context: Context) -> tuple[Band, ...]:
    """The bands that `bands_rule` has let through, for the series that reach a step."""
    if bands == "eeg" and context.sfreq is None:
        raise ArgumentError(
            'bands="eeg" is in Hz, so it needs the sampling rate. Pass sfreq, or give bands in '
            "cycles per sample, such as bands=[0, 0.1, 0.5]."
        )
    count = len(bands) - isinstance(bands[0], float)  # edges are one more than their bands
    if context.length is not None and count > max(MAX_PARTS, context.length):
        raise ArgumentError(
            f"There are {count:,} bands for series of {context.length:,} samples, and the limit is "
            f"{MAX_PARTS:,}, or one for each sample if that is more. Use fewer, wider bands."
        )
    if bands == "eeg":
        named: Mapping[str, Range] = EEG
    elif isinstance(bands[0], tuple):
        named = dict(bands)
    else:
        named = name_ranges(list(pairwise(bands)), context.sfreq is not None)
    return tuple(_in_cycles(name, *own, context) for name, own in named.items())


def _in_cycles(name: str, low: float, high: float, context: Context) -> Band:
    nyquist = context.rate / 2
    if high <= nyquist * (1 + _ROUNDING) and low < nyquist * (1 - _ROUNDING):
        edges = float(low), float(high)
        ends_there = high >= nyquist * (1 - _ROUNDING)
        return Band(name, low / context.rate, 0.5 if ends_there else high / context.rate, edges)
    unit = " Hz" if context.sfreq else " cycles per sample"
    message = (
        f"The band {name!r} reaches {high:g}{unit}, beyond the Nyquist frequency of {nyquist:g}"
        f"{unit}, which is half the sampling rate."
    )
    if context.spacing > 1:
        message += f" Here the wrappers have divided the rate by {context.spacing}."
    remedy = " Give bands that end there." if context.sfreq else " For bands in Hz, pass sfreq."
    raise ArgumentError(message + remedy)
