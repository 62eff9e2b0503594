"""The progress bar, and the shares of it that pieces of work fill."""

import threading
from collections.abc import Callable


class Share:
    """A fraction of the bar. It tells the share that it is part of how much it has advanced."""

    def __init__(
        self,
        size: float,
        report: Callable[[float], object],
        close: Callable[[], None] | None = None,
    ) -> None:
        self._size, self._done, self._report, self._close = size, 0.0, report, close
        self._lock = threading.Lock()

    def part(self, fraction: float) -> "Share":
        return Share(self._size * fraction, self._advance)

    def end(self, succeeded: bool) -> None:
        try:
            if succeeded:
                self._advance(self._size)
        finally:
            if self._close:
                self._close()

    def _advance(self, amount: float) -> None:
        with self._lock:
            amount = min(amount, self._size - self._done)
            self._done += amount
            self._report(amount)


def start_bar(label: str) -> Share:
    """Show a bar, which closes when the share ends."""
    from tqdm.auto import tqdm

    # The monitor is a thread that would outlive the call.
    progress_bar = type("Bar", (tqdm,), {"monitor_interval": 0})
    layout = "{l_bar}{bar}| {elapsed}<{remaining}"
    bar = progress_bar(total=1.0, desc=label, bar_format=layout, miniters=0)
    return Share(1.0, lambda amount: bar.update(min(amount, 1 - bar.n)), bar.close)
