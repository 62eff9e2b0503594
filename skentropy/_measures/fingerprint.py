"""A digest of all that a user's function depends on, so that `Cached` can know it again.

Pickle does the walking. It names a function or a class where we need its contents, so this one
writes the code instead, with the defaults, the closure and the globals that the code uses.
Installed packages are taken to stay as they are.
"""

import hashlib
import marshal
import pickle
import sys
from collections.abc import Iterator
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

_MOST_BYTES = 2**24  # beyond that, the digest might take longer than the function
_HIDDEN_INPUT = {"eval", "exec", "globals", "open", "environ", "getenv", "import_module"}
_INSTALLED = {"site-packages", "dist-packages"}


def fingerprint(value: Any) -> bytes | None:
    """Equal for values that are sure to act alike. None where that cannot be known."""
    sink = _Sink()
    try:
        _Walker(sink, pickle.HIGHEST_PROTOCOL).dump(value)
    except Exception:  # anything may go wrong in an object's own way to be pickled
        return None
    return sink.hash.digest()


class _Sink:
    def __init__(self) -> None:
        self.hash, self._size = hashlib.sha256(), 0

    def write(self, data: Any) -> None:
        raw = pickle.PickleBuffer(data).raw()
        self._size += raw.nbytes
        if self._size > _MOST_BYTES:
            raise pickle.PicklingError
        self.hash.update(raw)


class _Walker(pickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        contents = _contents(value)
        # As the state of a placeholder, the contents may refer back to the value.
        return NotImplemented if contents is None else (object, (), contents)


def _contents(value: Any) -> tuple | None:
    """What stands for a value that pickle would refuse, or only name."""
    if isinstance(value, FunctionType):
        cells = [cell.cell_contents for cell in value.__closure__ or ()]
        code = marshal.dumps(value.__code__, 2)  # later formats depend on reference counts
        own = (value.__defaults__, value.__kwdefaults__, cells)
        if _is_installed(value.__globals__.get("__name__")):
            return code, *own
        return code, *own, vars(value), _used_globals(value)
    if isinstance(value, ModuleType):
        return (value.__name__,) if _is_installed(value.__name__) else (_attributes(value),)
    if isinstance(value, type) and value is not object:
        if _is_installed(value.__module__) and "<" not in value.__qualname__:
            return value.__module__, value.__qualname__
        return value.__bases__, _attributes(value)
    if isinstance(value, property):
        return (value.fget,)
    if isinstance(value, staticmethod | classmethod):
        return type(value), value.__func__
    if hasattr(value, "__wrapped__") and isinstance(value.__reduce_ex__(2), str):
        return type(value), value.__wrapped__  # such as what `lru_cache` makes
    return None


def _used_globals(function: FunctionType) -> dict[str, Any]:
    names = dict.fromkeys(_names(function.__code__))
    if not _HIDDEN_INPUT.isdisjoint(names):
        raise pickle.PicklingError
    imported = {name: sys.modules[name] for name in names if name in sys.modules}
    known = {name: module for name, module in imported.items() if not _is_installed(name)}
    scope = function.__globals__
    return known | {name: scope[name] for name in names if name in scope}


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)


def _attributes(owner: Any) -> dict[str, Any]:
    """Those of a class or a module, without Python's own bookkeeping."""
    return {
        name: value
        for name, value in vars(owner).items()
        if isinstance(value, FunctionType) or not name.startswith(("__", "_abc_"))
    }


def _is_installed(module: str | None) -> bool:
    package = (module or "").partition(".")[0]
    if package == "skentropy" or package in sys.stdlib_module_names:
        return True
    file = getattr(sys.modules.get(package), "__file__", None) if package != "__main__" else None
    return not _INSTALLED.isdisjoint(Path(file or "").parts)
