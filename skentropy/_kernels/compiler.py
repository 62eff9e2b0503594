"""How kernels are compiled: on first use, without the GIL, and cached where that is possible."""

import contextlib
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable

from .cache import KernelCache

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile a function that Python calls.

    It must not return a tuple of arrays: numba turns Ctrl-C into a SystemError while building one.
    """
    compiled: Any = numba.njit(nogil=True, error_model="numpy")(function)
    if hasattr(compiled, "compile"):  # it has not with the JIT off
        with contextlib.suppress(RuntimeError, OSError):  # no folder is writable
            compiled._cache = KernelCache(function)
        compiled.compile = partial(_uninterrupted, compiled.compile)
    return cast(Function, compiled)


def _uninterrupted(step: Callable[[Any], Any], signature: Any) -> Any:
    """Make Ctrl-C wait for `step`, since an interrupted numba may never compile again."""
    main = threading.main_thread()
    if threading.current_thread() is not main or not main.is_alive():
        return step(signature)
    with ThreadPoolExecutor(1, "skentropy-compiler") as beyond_signals:
        return beyond_signals.submit(step, signature).result()


def helper(function: Function) -> Function:
    """Compile a function into the kernels that call it. It cannot allocate arrays."""
    # Without reference counting, passing an array costs no atomic operations.
    options = {"forceinline": True, "error_model": "numpy", "_nrt": False}
    return cast(Function, register_jitable(**options)(function))
