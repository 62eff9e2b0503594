"""How kernels are compiled: on first use, for one signature, without the GIL, and cached."""

import contextlib
import inspect
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Annotated, Any, TypeVar, cast

import numba
import numpy as np
from numba import types
from numba.core.compiler_lock import global_compiler_lock
from numba.extending import register_jitable

from .cache import KernelCache

Function = TypeVar("Function", bound=Callable[..., Any])
View = Annotated[np.ndarray, "may have any strides, and be read-only"]

_SCALARS = {int: types.int64, float: types.float64, bool: types.boolean}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls.

    Numbers are converted to the type of their annotation. An array is C-contiguous and writable,
    unless it is annotated as a `View`, and has the same type and dimensions in every call.

    It must not return a tuple of arrays: numba turns Ctrl-C into a SystemError while building one.
    """
    compiled: Any = numba.njit(nogil=True, error_model="numpy")(function)
    if hasattr(compiled, "compile"):  # it has not with the JIT off
        with contextlib.suppress(RuntimeError, OSError):  # no folder is writable
            compiled._cache = KernelCache(function)
        compiled.compile = partial(_uninterrupted, partial(_compile_once, compiled))
    return cast(Function, compiled)


def _compile_once(compiled: Any, given: tuple) -> Any:
    """Compile for the first call. Numba then refuses arguments that do not fit."""
    parameters = inspect.signature(compiled.py_func, eval_str=True).parameters.values()
    signature = tuple(map(_declared_type, parameters, given))
    with global_compiler_lock:
        if not compiled.overloads:  # another thread may have come first
            type(compiled).compile(compiled, signature)
            compiled.disable_compile()
    if signature not in compiled.overloads:
        raise TypeError(f"The kernel {compiled.__name__} takes only {compiled.signatures[0]}.")
    return compiled.overloads[signature].entry_point


def _declared_type(parameter: inspect.Parameter, given: Any) -> Any:
    if parameter.annotation is View:
        return given.copy(layout="A", readonly=True)
    if isinstance(given, types.Array) and not (given.layout == "C" and given.mutable):
        raise TypeError(f"{parameter.name} must be C-contiguous and writable, not a {given}.")
    return _SCALARS.get(parameter.annotation, given)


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
