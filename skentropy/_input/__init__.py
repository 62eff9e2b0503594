"""The one boundary: any container in, checked series out."""

from .containers import as_signal, read_along, read_rows
from .samples import to_samples
from .signals import Piece, Signals
from .stream import Stream

__all__ = [
    "Piece",
    "Signals",
    "Stream",
    "as_signal",
    "read_along",
    "read_rows",
    "to_samples",
]
