"""How kernels are compiled: on first use, for one signature, without the GIL, and cached."""

import gc
import inspect
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from typing import Annotated, Any, TypeVar, cast

import numba
import numpy as np
from numba import types
from numba.extending import register_jitable

from . import cache, notice, shortcuts

Function = TypeVar("Function", bound=Callable[..., Any])
View = Annotated[np.ndarray, "may have any strides, and be read-only"]

# Each kernel with its declared types, among which None is one that only a call can tell.
KERNELS: dict[Any, tuple] = {}

_SCALARS = {int: types.int64, float: types.float64, bool: types.boolean}
_compiling = threading.Lock()


def kernel(function: Function, **declared: Any) -> Function:
    """Compile a function that Python calls.

    Numbers are converted to the type of their annotation. An array is annotated with a type from
    `arrays`, or has numba's type in `declared`. As a mere `np.ndarray` or `View` it takes its type
    from the first call, which `precompile` cannot foresee.

    It must not return a tuple of arrays: numba turns Ctrl-C into a SystemError while building one.
    """
    compiled: Any = numba.njit(nogil=True, error_model="numpy", **shortcuts.FOR_KERNELS)(function)
    if hasattr(compiled, "compile"):  # it has not with the JIT off
        parameters = inspect.signature(function, eval_str=True).parameters.values()
        KERNELS[compiled] = tuple(declared.get(p.name) or _annotated_type(p) for p in parameters)
        compiled.compile = partial(_compile_for_call, compiled, parameters)
    return cast(Function, compiled)


def helper(function: Function) -> Function:
    """Compile a function into the kernels that call it. It cannot allocate arrays."""
    # Without reference counting, passing an array costs no atomic operations.
    options = {"forceinline": True, "error_model": "numpy", "_nrt": False}
    return cast(Function, register_jitable(**options, **shortcuts.FOR_HELPERS)(function))


def compile_ahead(compiled: Any) -> bool:
    """Compile or load a kernel without calling it. Returns whether later processes can load it."""
    signature = KERNELS[compiled]
    if None in signature:
        return False
    _uninterrupted(partial(_compile_once, compiled, signature))
    return cache.holds(compiled, signature)


def _annotated_type(parameter: inspect.Parameter) -> Any:
    note = getattr(parameter.annotation, "__metadata__", [None])[0]
    return note if isinstance(note, types.Type) else _SCALARS.get(parameter.annotation)


def _compile_for_call(compiled: Any, parameters: Any, given: tuple) -> Any:
    """Compile for the first call. Numba then refuses arguments that do not fit."""
    signature = tuple(map(_passed_type, parameters, KERNELS[compiled], given))
    _uninterrupted(partial(_compile_once, compiled, signature))
    if signature not in compiled.signatures:
        raise TypeError(f"The kernel {compiled.__name__} takes only {compiled.signatures[0]}.")
    return compiled.get_overload(signature)


def _passed_type(parameter: inspect.Parameter, declared: Any, given: Any) -> Any:
    if parameter.annotation in _SCALARS:
        return declared
    if isinstance(given, types.Array):
        if parameter.annotation is View or (declared and declared.layout == "A"):
            given = given.copy(layout="A", readonly=True)
        elif not (given.layout == "C" and given.mutable):
            raise TypeError(f"{parameter.name} must be C-contiguous and writable, not a {given}.")
    if declared and given != declared:
        raise TypeError(f"{parameter.name} must be an {declared}, not {given}.")
    return given


def _compile_once(compiled: Any, signature: tuple) -> None:
    with _compiling:
        if compiled.signatures:  # another thread came first
            return
        if not cache.load(compiled, signature):
            with notice.while_compiling(cache.can_keep(compiled)), _without_collecting():
                type(compiled).compile(compiled, signature)
            cache.save(compiled, signature)
        compiled.disable_compile()


@contextmanager
def _without_collecting() -> Iterator[None]:
    """Numba makes so many objects that looking for garbage would take 7% of its time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def _uninterrupted(step: Callable[[], None]) -> None:
    """Make Ctrl-C wait for `step`, since an interrupted numba may never compile again."""
    main = threading.main_thread()
    if threading.current_thread() is not main or not main.is_alive():
        return step()
    with ThreadPoolExecutor(1, "skentropy-compiler") as beyond_signals:
        return beyond_signals.submit(step).result()
