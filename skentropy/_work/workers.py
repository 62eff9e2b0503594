"""How many threads, or which Dask client, `n_jobs` and joblib's settings call for."""

import multiprocessing
import os
import threading
from typing import Any

import joblib

from . import cluster

# joblib sets each of these in its processes to their share of the cores, unless the user has
# exported it. So the lowest is the share, or a stricter wish.
_THREAD_LIMITS = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "BLIS_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
    "NUMEXPR_NUM_THREADS",
)


class Workers:
    """Those of one call. Asking joblib takes longer than a short series does, so it is put off."""

    _found: tuple[int, Any] | None = None
    stopped = False

    def __init__(self, n_jobs: int | None) -> None:
        self._n_jobs = n_jobs

    @classmethod
    def given(cls, threads: int, client: Any) -> "Workers":
        workers = cls(threads)
        workers._found = threads, client
        return workers

    def found(self) -> tuple[int, Any]:
        """The number of threads, and the client if there is one."""
        if self._found is None:
            self._found = _find(self._n_jobs)
        return self._found


def _find(n_jobs: int | None) -> tuple[int, Any]:
    # Python refuses new pools to a thread that outlives the main one.
    if n_jobs == 1 or cluster.on_worker() or not threading.main_thread().is_alive():
        return 1, None
    backend, configured = joblib.parallel.get_active_backend()
    if hasattr(backend, "client"):
        return 1, backend.client
    if isinstance(backend, joblib.parallel.SequentialBackend):
        return 1, None
    # Not joblib.effective_n_jobs, which answers for processes, and warns where it cannot start any.
    threads = n_jobs or configured or 1
    threads = joblib.cpu_count() + 1 + threads if threads < 0 else threads
    if backend.nesting_level:
        threads = min(threads, _share_of_cores())
    return max(threads, 1), None


def _share_of_cores() -> int:
    """The cores that belong to one job of a parallel search."""
    limits = [os.environ.get(name, "") for name in _THREAD_LIMITS]
    if not (multiprocessing.parent_process() and all(map(str.isdigit, limits))):
        return 1
    return min(map(int, limits))
