"""More public names."""

from ._recordings.over_time import over_time

__all__ = ["over_time"]
