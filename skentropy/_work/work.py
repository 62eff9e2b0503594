"""Bounded pieces of work: on threads or a Dask cluster, with a progress bar and Ctrl-C."""

import importlib
import operator
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from dataclasses import dataclass
from functools import reduce
from typing import Any

from . import cluster
from .progress import Share, start_bar
from .workers import Workers


class _Stopped(Exception):
    """Ends a thread's work after another thread has failed or been interrupted."""


class Work:
    """A share of one call, and the means to do it. `Work()` runs everything in this thread.

    As a context manager, it counts as done on leaving.
    """

    def __init__(
        self, workers: Workers | None = None, share: Share | None = None, pooled: bool = False
    ) -> None:
        self._workers = workers or Workers.given(1, None)
        self._share = share  # None without a progress bar
        self._pooled = pooled  # whether this is one of the threads, which starts no more

    def __enter__(self) -> "Work":
        return self

    def __exit__(self, error: Any, *details: Any) -> None:
        if self._share:
            self._share.end(succeeded=error is None)

    @property
    def threads(self) -> int:
        return 1 if self._pooled else self._workers.found()[0]

    @property
    def client(self) -> Any:
        return self._workers.found()[1]

    def portion(self, fraction: float) -> "Work":
        """A fraction of this work, for a `with` block. Each is a chance to stop."""
        if self._workers.stopped:
            raise _Stopped
        return (
            Work(self._workers, self._share.part(fraction), self._pooled) if self._share else self
        )

    def in_turn(self, items: Iterable[Any], count: int) -> Iterator[tuple[Any, "Work"]]:
        """Pair each of `count` items with an equal portion, for work that must go in order."""
        for item in items:
            with self.portion(1 / count) as portion:
                yield item, portion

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
        if len(items) == 1:
            with self.portion(1) as portion:
                return combine(iter([function(items[0], portion)]))
        weights = weights or [1] * len(items)
        whole = sum(weights)
        threaded = 1 < self.threads <= len(items)
        work = Work(self._workers, self._share, pooled=True) if threaded else self

        def run(item: Any, weight: float) -> Any:
            with work.portion(weight / whole) as portion:
                return function(item, portion)

        if not threaded:
            return combine(map(run, items, weights))
        # The pool loses track of a thread if Ctrl-C comes while it starts, so none works yet.
        all_started = threading.Event()
        pool = ThreadPoolExecutor(self.threads, "skentropy", initializer=all_started.wait)
        try:
            caller = copy_context()
            results = pool.map(lambda *task: caller.copy().run(run, *task), items, weights)
            all_started.set()
            return combine(results)
        except BaseException:
            self._workers.stopped = True
            raise
        finally:
            all_started.set()
            pool.shutdown(cancel_futures=True)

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


def start_work(n_jobs: int | None, verbose: bool, label: str, client: Any = None) -> Work:
    """The work of one public call. `client` is that of the cluster which holds the data, if any."""
    workers = Workers.given(1, client) if client else Workers(n_jobs)
    return Work(workers, start_bar(label) if verbose else None)
