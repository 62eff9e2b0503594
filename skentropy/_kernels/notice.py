"""The one line that tells a person at a terminal or a notebook why the first call is slow."""

import multiprocessing
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

_KEPT = "skentropy is compiling its kernels. This happens once; later runs load them from disk."
_NOT_KEPT = (
    "skentropy is compiling its kernels. For this to happen only once, set NUMBA_CACHE_DIR to a "
    "folder that it can write to."
)

_patience = 1.0  # the seconds of compiling that may still pass in silence
_is_shown = False


@contextmanager
def while_compiling(is_kept: bool) -> Iterator[None]:
    """Show the line as soon as all the compiling in this process has taken more than a moment."""
    global _patience
    timer = threading.Timer(_patience, _show, [_KEPT if is_kept else _NOT_KEPT])
    if not _is_shown and _is_watched():
        with suppress(RuntimeError):  # no thread can start while Python exits
            timer.start()
    start = time.monotonic()
    try:
        yield
    finally:
        timer.cancel()
        if timer.is_alive():
            timer.join()
        _patience -= time.monotonic() - start


def _is_watched() -> bool:
    if multiprocessing.parent_process():  # each worker would repeat the line
        return False
    with suppress(AttributeError, ValueError):  # there is no stderr, or it is closed
        return type(sys.stderr).__module__.startswith("ipykernel") or sys.stderr.isatty()
    return False


def _show(line: str) -> None:
    global _is_shown
    _is_shown = True
    with suppress(OSError, ValueError):
        print(line, file=sys.stderr, flush=True)
