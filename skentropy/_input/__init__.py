"""The one boundary: any container in, checked series out."""

from .containers import as_signal, read_along, read_rows
from .naming import Naming
from .samples import to_samples
from .signals import Signals
from .stream import Stream

__all__ = ["Naming", "Signals", "Stream", "as_signal", "read_along", "read_rows", "to_samples"]
