"""What a step is built for: the input, as the wrappers around the step have changed it."""

from typing import NamedTuple

from .._arguments import ArgumentError
from .._input import Signals
from .split import Part


class Context(NamedTuple):
    n_channels: int
    channel_names: tuple[str, ...] | None
    sfreq: float | None  # of the input, in Hz, if it is known
    length: int | None  # of the shortest series in `fit`, at this step; None in a function
    nan_policy: str
    n_pooled: int | None = None  # the channels of `fit`, where `PoolChannels` has others
    spacing: int = 1  # how many samples of the input one that reaches the step stands for
    own_parts: tuple[Part, ...] = ()  # the enclosing parts that are series in their own right
    keepers: tuple[str, ...] = ()  # the enclosing wrappers that keep the amplitude

    @classmethod
    def of(cls, signals: Signals, length: int | None, nan_policy: str) -> "Context":
        return cls(signals.n_channels, signals.channel_names, signals.sfreq, length, nan_policy)

    @property
    def rate(self) -> float:
        """Of the series that reach the step: in Hz, or else per sample of the input."""
        return (self.sfreq or 1.0) / self.spacing

    @property
    def is_wrapped(self) -> bool:
        return bool(self.own_parts or self.keepers)

    def inside(self, part: Part) -> "Context":
        """That of a step on `part`. A nesting without meaning is refused."""
        name = part.wrapper
        if self.keepers and part.stands_alone:
            outer = self.keepers[-1]
            raise ArgumentError(
                f"{outer} cannot wrap {name}: it keeps the amplitude of the whole series, which "
                f"{name} discards. Use {name}({outer}(...))."
            )
        if name in self.keepers:
            raise ArgumentError(
                f"{name} cannot wrap another {name} decomposition, which would repeat its "
                "columns. Wrap a plain measure, and ask for more scales or levels."
            )
        return self._replace(
            length=self.length and part.length(self.length),
            spacing=self.spacing * part.spacing,
            own_parts=(*self.own_parts, part) if part.stands_alone else self.own_parts,
            keepers=self.keepers if part.stands_alone else (*self.keepers, name),
        )
