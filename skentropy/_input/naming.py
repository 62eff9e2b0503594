"""Which row and channel of the input a series is."""

from typing import NamedTuple

import numpy as np


class Naming(NamedTuple):
    """Series are numbered row by row, and within a row over `channels`."""

    channels: tuple[int, ...]  # those of the input that are being measured
    has_rows: bool
    has_channels: bool

    def __call__(self, number: int) -> str:
        """Such as "row 3, channel 1, ", to start a place in a message."""
        row, position = divmod(int(number), len(self.channels))
        return self.place(row, self.channels[position])

    def place(self, row: int, channel: int | None) -> str:
        shows_channel = self.has_channels and channel is not None
        return f"row {row}, " * self.has_rows + f"channel {channel}, " * shows_channel

    def channels_of(self, numbers: np.ndarray) -> np.ndarray:
        return np.take(self.channels, numbers % len(self.channels))


ONE_SERIES = Naming((0,), has_rows=False, has_channels=False)
