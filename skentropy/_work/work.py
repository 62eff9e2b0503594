"""Bounded pieces of work: on threads or a Dask cluster, with a progress bar and Ctrl-C."""

import importlib
import multiprocessing
import operator
import os
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import reduce
from typing import Any

import joblib

from . import cluster


class _Stopped(Exception):
    """Ends a thread's work after another thread has failed or been interrupted."""


@dataclass
class Work:
    """A share of one call, and the means to do it. `Work()` runs everything in this thread."""

    threads: int = 1
    client: Any = None
    _stop: threading.Event = field(default_factory=threading.Event)
    _report: Callable[[float], None] | None = None
    _share: float = 1.0
    _done: float = 0.0
    _lock: Any = field(default_factory=threading.Lock)

    def map(
        self,
        function: Callable[[Any, "Work"], Any],
        items: Sequence[Any],
        combine: Callable[[Iterator[Any]], Any] = list,
        weights: Sequence[float] | None = None,
    ) -> Any:
        """Call `function(item, work)` for each item, and `combine` the results in order.

        Threads take the items if there are enough of them. If not, each item gets the threads.
        """
        weights = weights or [1] * len(items)
        whole = sum(weights)
        threaded = 1 < self.threads <= len(items)

        def run(item: Any, weight: float) -> Any:
            with self.portion(weight / whole) as portion:
                portion.threads = 1 if threaded else self.threads
                return function(item, portion)

        if not threaded:
            return combine(map(run, items, weights))
        # The pool loses track of a thread if Ctrl-C comes while it starts, so none works yet.
        all_started = threading.Event()
        pool = ThreadPoolExecutor(self.threads, "skentropy", initializer=all_started.wait)
        try:
            results = pool.map(run, items, weights)
            all_started.set()
            return combine(results)
        except BaseException:
            self._stop.set()
            raise
        finally:
            all_started.set()
            pool.shutdown(cancel_futures=True)

    def in_turn(self, items: Iterable[Any], count: int) -> Iterator[tuple[Any, "Work"]]:
        """Pair each of `count` items with an equal portion, for work that must go in order."""
        for item in items:
            with self.portion(1 / count) as portion:
                yield item, portion

    @contextmanager
    def portion(self, fraction: float) -> Iterator["Work"]:
        """A fraction of this work, which counts as done on leaving. Each is a chance to stop."""
        if self._stop.is_set():
            raise _Stopped
        report = self._advance if self._report else None
        child = Work(self.threads, self.client, self._stop, report, self._share * fraction)
        yield child
        child._advance(child._share)

    def add_up(
        self, kernel: Any, arguments: tuple, parts: int, add: Callable[..., Any] = operator.add
    ) -> Any:
        """The sum of `kernel(*arguments, part, parts)` over the parts, always in the same order."""
        if parts == 1:
            return kernel(*arguments, 0, 1)
        job = _KernelJob(kernel.__module__, kernel.__name__, arguments, parts)
        return self.spread(job, range(parts), lambda results: reduce(add, results))

    def spread(
        self,
        function: Callable[[Any, "Work"], Any],
        items: Sequence[Any],
        combine: Callable[[Iterator[Any]], Any] = list,
        weights: Sequence[float] | None = None,
    ) -> Any:
        """Like `map`, but on the cluster if there is one. Each worker gets `function` once."""
        if self.client is None:
            return self.map(function, items, combine, weights)
        with cluster.submitted(self.client, _Alone(function), items) as results:
            return combine(result for result, _ in self.in_turn(results, len(items)))

    def _advance(self, amount: float) -> None:
        if self._report:
            with self._lock:
                amount = min(amount, self._share - self._done)
                self._done += amount
                self._report(amount)


@dataclass
class _KernelJob:
    """A kernel and its arguments. It goes by name, so that a worker uses its own numba cache."""

    module: str
    name: str
    arguments: tuple
    parts: int

    def __call__(self, part: int, work: Work) -> Any:
        kernel = getattr(importlib.import_module(self.module), self.name)
        return kernel(*self.arguments, part, self.parts)


@dataclass
class _Alone:
    """A `function(item, work)` as a worker runs it: in one thread."""

    function: Callable[[Any, Work], Any]

    def __call__(self, item: Any) -> Any:
        return self.function(item, Work())


@contextmanager
def start_work(n_jobs: int | None, verbose: bool, label: str, client: Any = None) -> Iterator[Work]:
    """The work of one public call. `client` is that of the cluster which holds the data, if any."""
    threads, client = (1, client) if client else _workers(n_jobs)
    if not verbose:
        yield Work(threads, client)
        return
    from tqdm.auto import tqdm

    # The monitor is a thread that would outlive the call.
    progress_bar = type("Bar", (tqdm,), {"monitor_interval": 0})
    layout = "{l_bar}{bar}| {elapsed}<{remaining}"
    with progress_bar(total=1.0, desc=label, bar_format=layout, miniters=0) as bar:
        work = Work(threads, client, _report=lambda amount: bar.update(min(amount, 1 - bar.n)))
        yield work
        bar.update(1 - bar.n)


def _workers(n_jobs: int | None) -> tuple[int, Any]:
    """How many threads, or which Dask client, joblib's settings and `n_jobs` call for."""
    # Python refuses new pools to a thread that outlives the main one.
    if cluster.on_worker() or not threading.main_thread().is_alive():
        return 1, None
    backend, _ = joblib.parallel.get_active_backend()
    threads = joblib.effective_n_jobs(n_jobs)
    if hasattr(backend, "client"):
        return 1, None if n_jobs == 1 else backend.client
    if backend.nesting_level:
        # Inside a parallel search. joblib tells each of its processes how many cores are its own.
        own = os.environ.get("OMP_NUM_THREADS", "") if multiprocessing.parent_process() else ""
        threads = min(threads, int(own) if own.isdigit() else 1)
    return max(threads, 1), None
