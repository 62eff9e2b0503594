"""Which row and channel of the input a series is."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np


class Naming(NamedTuple):
    """Series are numbered row by row, and within a row over `channels`."""

    channels: tuple[int, ...]  # those of the input that are being measured
    has_rows: bool
    has_channels: bool
    origins: Sequence[int] = ()  # where the user has each channel, if they were put in order
    auxiliary: tuple[int, ...] = ()  # the channels that may have gaps under any nan_policy

    def __call__(self, number: int) -> str:
        """Such as "row 3, channel 1, ", to start a place in a message."""
        row, position = divmod(int(number), len(self.channels))
        return self.place(row, self.channels[position])

    def place(self, row: int, *channels: int) -> str:
        channels = tuple(self.origins[c] for c in channels) if self.origins else channels
        shown = f"channel{'s' * (len(channels) > 1)} {' and '.join(map(str, channels))}, "
        return f"row {row}, " * self.has_rows + shown * (self.has_channels and bool(channels))

    def channels_of(self, numbers: np.ndarray) -> np.ndarray:
        return np.take(self.channels, numbers % len(self.channels))


ONE_SERIES = Naming((0,), has_rows=False, has_channels=False)
