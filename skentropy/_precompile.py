"""Compiling kernels ahead of their first use."""

import importlib
import inspect
import pkgutil
import sys
import warnings
from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

from sklearn.base import BaseEstimator

from . import _kernels
from ._kernels import groups
from ._kernels.compiler import KERNELS, compile_ahead


def precompile(*transformers: Any) -> None:
    """Compile kernels now and store them, so that no later call or process waits for that.

    It needs no data, and covers input of any length, dtype and container, with or without gaps.
    Kernels that are stored already are only loaded.

    Parameters
    ----------
    *transformers : estimators or functions
        Transformers or functions of this library, or pipelines and searches that hold some, fitted
        or not. Each gets the kernels that it could use with any arguments. With none, all kernels
        are compiled. If a function of your own calls a measure, name that measure too.

    Warns
    -----
    RuntimeWarning
        If the kernels could not be stored, and so serve this process only.

    Examples
    --------
    >>> from skentropy import PermEnTransformer, precompile
    >>> precompile(PermEnTransformer())
    """
    stored = [compile_ahead(kernel) for kernel in find_kernels(transformers)]
    if not all(stored):
        warnings.warn(
            f"{stored.count(False)} of {len(stored)} kernels could not be stored, so the next "
            "process will compile them again. Set NUMBA_CACHE_DIR to a writable folder. If it is "
            "one, this version of numba may be too new for the cache.",
            RuntimeWarning,
            stacklevel=2,
        )


def find_kernels(transformers: tuple[Any, ...]) -> list[Any]:
    """The kernels in all the modules that the transformers import, directly or not."""
    if transformers:
        # Long tables are read by `groups`, which is imported only when one comes.
        modules = {groups.__name__}.union(*map(_modules_in, transformers))
    else:
        found = pkgutil.iter_modules(_kernels.__path__, f"{_kernels.__name__}.")
        modules = {importlib.import_module(module.name).__name__ for module in found}
    pending = list(modules)
    while pending:
        imported = _our_modules(vars(sys.modules[pending.pop()]).values()) - modules
        modules |= imported
        pending += imported
    return [kernel for kernel in KERNELS if kernel.__module__ in modules]


def _modules_in(transformer: Any) -> set[str]:
    """The modules of this library that define a transformer, or anything that it holds."""
    parts = list(_unpack(transformer, set()))
    bases = [base for part in parts for base in type(part).__mro__]
    if modules := _our_modules([*parts, *bases]):
        return modules
    raise TypeError(
        "precompile takes transformers and functions of skentropy, or estimators that hold some; "
        f"got {transformer!r}. Call it with no arguments to compile all kernels."
    )


def _unpack(item: Any, seen: set[int]) -> Iterator[Any]:
    """An item and all that it holds, such as a pipeline's steps or a search's grid."""
    if id(item) in seen:
        return
    seen.add(id(item))
    yield item
    inside: Iterable[Any] = ()
    if isinstance(item, list | tuple | dict):
        inside = item.values() if isinstance(item, dict) else item
    elif isinstance(item, partial):
        inside = item.func, item.args, item.keywords
    elif isinstance(item, BaseEstimator) or _our_modules([type(item)]):
        inside = getattr(item, "__dict__", {}).values()
    for part in inside:
        yield from _unpack(part, seen)


def _our_modules(items: Iterable[Any]) -> set[str]:
    """The modules of this library that are among the items, or that define them."""
    return {name for name in map(_module_name, items) if name.startswith("skentropy._")}


def _module_name(item: Any) -> str:
    if inspect.isfunction(item):  # the `__module__` of a public one is the package, for pickles
        return inspect.unwrap(item).__globals__.get("__name__", "")
    return item.__name__ if inspect.ismodule(item) else str(getattr(item, "__module__", ""))
