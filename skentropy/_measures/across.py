"""What the measures across channels share: their columns, and the preparation of channels."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations
from typing import Any, ClassVar

import numpy as np

from .._arguments import ArgumentError, refusal
from .._plan.batch import Batch, find_complete
from .._plan.context import Context
from .._plan.measure import Measure
from .._plan.result import Problem, Result
from .._plan.spread import Spread
from .._plan.step import Column, Step
from .._plan.tally import Tally
from .._plan.traits import Meaning

Pairs = Sequence[Sequence[int | str]] | np.ndarray | None

MAX_CHANNELS = 1024  # where the work grows with their square or faster


class NeedsLiveChannels(Measure):
    """A measure for which a flat channel beside live ones gives a plausible but empty value."""

    def conclude(self, tally: Tally, batch: Batch) -> Result:
        result = super().conclude(tally, batch)
        if (flat := batch.flat).any():
            is_mixed = self.touches(flat, batch) & self.touches(~flat, batch)
            result.doubt(is_mixed, Problem.FLAT_CHANNEL)
        return result


@dataclass(frozen=True, kw_only=True)
class Multivariate(NeedsLiveChannels):
    """A measure that gives one column for all channels."""

    n_channels: int

    across_channels = True
    for_one_channel: ClassVar[str | None] = None  # the transformer to use instead, if it needs two

    @classmethod
    def build(cls, arguments: Mapping[str, Any], context: Context) -> Step:
        if cls.for_one_channel:
            _need_two(context, f"For one channel, use {cls.for_one_channel}.")
        return super().build({**arguments, "n_channels": context.n_channels}, context)

    @cached_property
    def columns(self) -> tuple[Column, ...]:
        return (Column(self, Meaning(self.label), tuple(range(self.n_channels))),)


@dataclass(frozen=True, kw_only=True)
class Pairwise(Measure):
    """A measure that gives a column for each pair of channels, from those two alone.

    Its tally has the same few numbers for each pair in turn.
    """

    pairs: tuple[tuple[int, int], ...]

    across_channels = True

    @classmethod
    def build(cls, arguments: Mapping[str, Any], context: Context) -> Step:
        if context.n_pooled and context.n_channels == 1:  # the plan leaves out this pair
            return super().build({**arguments, "pairs": ((0, 1),)}, context)
        _need_two(context, "Two signals x and y make one such row as np.stack([x, y])[np.newaxis].")
        return super().build({**arguments, "pairs": _find(arguments["pairs"], context)}, context)

    @cached_property
    def columns(self) -> tuple[Column, ...]:
        return tuple(Column(self, Meaning(self.label), pair, named=pair) for pair in self.pairs)

    @cached_property
    def _channels(self) -> np.ndarray:
        return np.array(self.pairs, np.int64)

    def _keep(self, columns: Sequence[int]) -> Step:
        return replace(self, pairs=tuple(self.pairs[i] for i in columns))

    def positions(self, batch: Batch) -> np.ndarray:
        """Where the two channels of each pair are among those that the batch has."""
        return np.searchsorted(batch.naming.channels, self._channels).astype(np.int64)

    def series_of(self, batch: Batch, groups: int) -> np.ndarray:
        """The two series of each pair, for each of `groups` runs of the batch's channels."""
        firsts = np.arange(groups, dtype=np.int64) * batch.together
        return (firsts[:, np.newaxis, np.newaxis] + self.positions(batch)).reshape(-1, 2)

    def by_pair(self, tally: np.ndarray) -> np.ndarray:
        """The tally with the shape (number, row, pair)."""
        return tally.reshape(len(tally), len(self.pairs), -1).transpose(2, 0, 1)

    def touches(self, marked: np.ndarray, batch: Batch) -> np.ndarray:
        by_channel = marked.reshape(batch.n_results, batch.shifts, batch.together).any(axis=1)
        return np.any(by_channel[:, self.positions(batch)], axis=2)

    def emptied(self, batch: Batch) -> np.ndarray:
        complete = find_complete(batch.values, self.template_length, batch.delay)
        usable = self.count_usable(complete.reshape(-1, batch.together, complete.shape[1]))
        u, v = self.positions(batch).T
        return np.all(usable[:, u, v].reshape(batch.n_results, batch.shifts, -1) < 2, axis=1)

    def count_usable(self, complete: np.ndarray) -> np.ndarray:
        """For each row and any two of its channels, the templates that are complete in both."""
        ones = complete.astype(np.float32)
        return ones @ ones.swapaxes(1, 2)


def pair_list(name: str, value: Any) -> tuple[tuple[int | str, ...], ...] | None:
    """The rule for `pairs`: None, or a sequence of pairs of positions or names."""

    def plain(items: Any) -> Any:
        return items.tolist() if isinstance(items, np.ndarray | np.generic) else items

    def is_pair(pair: Any) -> bool:
        is_two = isinstance(pair, list | tuple) and len(pair) == 2
        return is_two and all(type(plain(channel)) in (int, str) for channel in pair)

    if value is None:
        return None
    pairs = list(map(plain, value)) if isinstance(plain(value), list | tuple) else []
    if not (pairs and all(map(is_pair, pairs))):
        allowed = 'None or a list of pairs of channels, such as [(0, 1)] or [("Fz", "Cz")]'
        raise refusal(name, value, allowed)
    return tuple((plain(u), plain(v)) for u, v in pairs)


def _find(pairs: Any, context: Context) -> tuple[tuple[int, ...], ...]:
    """The positions of the channels in `pairs`."""
    count = context.n_channels
    if pairs is None:
        limit_channels(count, "list the pairs that you need")
        return tuple(combinations(range(count), 2))
    names = context.channel_names or [f"ch{i}" for i in range(count)]
    position: dict[int | str, int] = {key: i for i, name in enumerate(names) for key in (i, name)}
    found: dict[tuple[int, ...], None] = {}
    for pair in pairs:
        for channel in pair:
            if channel not in position:
                shown = ", ".join(map(repr, names[:8])) + ", ..." * (count > 8)
                raise ArgumentError(
                    f"pairs has the channel {channel!r}, but the input has the positions 0 to "
                    f"{count - 1} and the names {shown}. Names come from MNE, or from the columns "
                    "of a DataFrame with a series in each cell."
                )
        own = tuple(position[channel] for channel in pair)
        if own[0] == own[1] or own in found:
            fault = "is there twice" if own in found else "is a channel with itself"
            raise ArgumentError(f"In pairs, {pair} {fault}. Leave it out.")
        found[own] = None
    return tuple(found)


def _need_two(context: Context, advice: str) -> None:
    if context.n_channels < 2:
        raise ValueError(
            "This measure needs at least two channels, but the input has one. A transformer takes "
            f"the shape (n_series, n_channels, n_times). {advice}"
        )


def limit_channels(count: int, remedy: str) -> None:
    """Refuse work that would hardly end, and most likely comes from a wrong time axis."""
    if count > MAX_CHANNELS:
        raise ValueError(
            f"The input was read as {count:,} channels, and the limit is {MAX_CHANNELS:,}. Time "
            f"must be the last axis, or the one that a function's axis names. If it is, {remedy}."
        )


def standardise(batch: Batch, spread: Spread) -> Batch:
    """The series in the unit of r, and less their means unless that unit is absolute."""
    divisor, origin = spread.as_divisor(batch), np.zeros(len(batch))
    if spread.mode != "absolute":
        divisor, origin = np.where(batch.flat, np.inf, divisor), batch.amplitude.mean
    with np.errstate(under="ignore"):
        values = batch.values - origin[:, np.newaxis]
        values /= divisor[:, np.newaxis]
    return batch.derive(values)


def share_gaps(batch: Batch) -> Batch:
    """The series with a gap wherever one of the channels beside them has one."""
    if not batch.gaps:
        return batch
    cube = by_channel(batch)
    shared = np.where(np.isnan(cube).any(axis=1, keepdims=True), np.nan, cube)
    return batch.derive(shared.reshape(batch.values.shape))


def by_channel(batch: Batch) -> np.ndarray:
    """The values with the shape (row and shift, channel, time)."""
    return batch.values.reshape(-1, batch.together, batch.length)
