"""The few calls to Dask. None imports it unless the user already has."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any
from uuid import uuid4

_LARGE_GRAPH = "distributed.admin.large-graph-warning-threshold"


def on_worker() -> bool:
    """Whether this thread is running a task of a Dask worker."""
    try:
        return sys.modules["distributed"].get_worker() is not None
    except (KeyError, ValueError):
        return False


def _chosen_scheduler() -> Any:
    """The function with which Dask's `scheduler` setting, or else its default client, computes."""
    from dask.base import get_scheduler

    return get_scheduler()


def running_client() -> Any:
    """The client on which Dask would compute an array, if it would use one."""
    owner = None if on_worker() else getattr(_chosen_scheduler(), "__self__", None)
    return owner if hasattr(owner, "scheduler_info") else None


def is_dask_array(array: Any) -> bool:
    return hasattr(array, "__dask_graph__") and hasattr(array, "vindex")


def compute(array: Any) -> Any:
    """A Dask array's values. Unless the user chose a scheduler, this thread makes them."""
    return array.compute(scheduler=None if _chosen_scheduler() else "synchronous")


def _same(value: Any) -> Any:
    return value


def _apply(function: Callable[[Any], Any], item: Any) -> Any:
    return function(item)


@contextmanager
def submitted(
    client: Any, function: Callable[[Any], Any], items: Sequence[Any]
) -> Iterator[Iterator[Any]]:
    """The results of `function` for each item, in order. Leaving cancels what is still to do.

    Dask arrays within an item reach `function` computed.
    """
    import dask

    # The function may hold a long series. Unlike scattered data, a task's result can be made again
    # after the worker that held it has died, at the price of a large graph.
    token = uuid4().hex
    shared = dask.delayed(partial(_same, function), name=f"skentropy-load-{token}")(
        dask_key_name=f"skentropy-data-{token}"
    )
    apply = dask.delayed(_apply)
    tasks = [
        apply(shared, item, dask_key_name=(f"skentropy-part-{token}", index))
        for index, item in enumerate(items)
    ]
    with dask.config.set({_LARGE_GRAPH: 2**62}):
        futures = client.compute(tasks)

    def results() -> Iterator[Any]:
        for future in futures:
            yield future.result()
            future.release()

    try:
        yield results()
    finally:
        client.cancel(futures)
