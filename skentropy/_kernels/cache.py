"""Where compiled kernels are kept between processes.

Numba's own cache ignores a folder that it can only read, and notices neither a change to a helper
in another module nor a change of bounds checking. Its files are numbered without a lock, so two
processes can leave one's code under the other's key, and a damaged one raises. Here a file is named
after all that its code depends on, and checked.

Only numba's private methods turn compiled code into bytes and back. So whatever goes wrong here,
with them or with a file, costs a compile and no more.
"""

import hashlib
import os
import pickle
import re
import sys
import uuid
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba

_SIBLING = re.compile(r"^from \.(\w+) import|^from \. import ([\w, ]+)", re.MULTILINE)
_CHECKSUM_BYTES = 32


def load(kernel: Any, signature: tuple) -> bool:
    """Give a kernel its stored code. Returns whether there was any."""
    with suppress(Exception):
        from numba.core.compiler import CompileResult
        from numba.core.compiler_lock import global_compiler_lock

        if code := _read(kernel, signature):
            with global_compiler_lock:
                kernel.targetctx.refresh()
                kernel.add_overload(CompileResult._rebuild(kernel.targetctx, *pickle.loads(code)))
            return True
    return False


def save(kernel: Any, signature: tuple) -> None:
    """Store the code that a kernel has just compiled."""
    with suppress(Exception):
        from numba.core.compiler_lock import global_compiler_lock
        from numba.core.serialize import dumps

        folder, compiled = _folders(kernel)[0], kernel.overloads[signature]
        # Dynamic globals are addresses within this process.
        if folder and not compiled.library.has_dynamic_globals:
            with global_compiler_lock:
                code = dumps(compiled._reduce())
            _write(folder / _file_name(kernel, signature), code)


def holds(kernel: Any, signature: tuple) -> bool:
    """Whether a kernel's code is stored."""
    with suppress(Exception):
        return _read(kernel, signature) is not None
    return False


def can_keep(kernel: Any) -> bool:
    """Whether any folder would take a kernel's code."""
    return _folders(kernel)[0] is not None


def _folders(kernel: Any) -> tuple[Path | None, list[Path]]:
    """The first folder that is writable, and those to read: that one, and all read-only ones."""
    source, chosen = (
        Path(kernel.py_func.__code__.co_filename),
        getattr(numba.config, "CACHE_DIR", ""),
    )
    folders = [Path(chosen, "skentropy")] if chosen else []
    if os.path.isfile(source):
        folders.append(source.with_name("__pycache__"))
    with suppress(Exception):
        from numba.misc.appdirs import user_cache_dir

        folders.append(Path(user_cache_dir("numba", appauthor=False), "skentropy"))
    own = next(filter(_make_writable, folders), None)
    return own, [folder for folder in folders if folder == own or not _is_writable(folder)]


def _make_writable(folder: Path) -> bool:
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
    return _is_writable(folder)


def _is_writable(folder: Path) -> bool:
    """By trying, since `os.access` knows nothing of Windows' permissions."""
    trial = folder / uuid.uuid4().hex
    with suppress(OSError):
        trial.touch()
        trial.unlink()
        return True
    return False


def _file_name(kernel: Any, signature: tuple) -> str:
    code = kernel.py_func.__code__
    source, cpu = Path(code.co_filename), kernel.targetctx.codegen().magic_tuple()
    versions = sys.modules["skentropy"].__version__, numba.__version__, sys.version
    checked = numba.config.BOUNDSCHECK  # type: ignore[attr-defined]
    key = signature, cpu, fingerprint(source), code.co_code, versions, checked
    return f"{source.stem}.{code.co_name}.{hashlib.sha256(repr(key).encode()).hexdigest()[:20]}.nbc"


@cache
def fingerprint(source: Path) -> bytes:
    """A digest of a module and of all that it imports from its folder, directly or not."""
    try:
        text = source.read_bytes()
    except OSError:  # a frozen or zipped program, for which the version must do
        return b""
    names = re.findall(r"\w+", " ".join(map("".join, _SIBLING.findall(text.decode()))))
    imported = [fingerprint(source.with_name(f"{name}.py")) for name in names]
    return hashlib.sha256(b"".join([text, *imported])).digest()


def _read(kernel: Any, signature: tuple) -> bytes | None:
    name = _file_name(kernel, signature)
    for folder in _folders(kernel)[1]:
        with suppress(OSError):
            content = (folder / name).read_bytes()
            checksum, code = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
            if checksum == hashlib.sha256(code).digest():
                return code
    return None


def _write(path: Path, code: bytes) -> None:
    draft = path.with_suffix(f".{uuid.uuid4().hex[:12]}")
    try:
        draft.write_bytes(hashlib.sha256(code).digest() + code)
        os.replace(draft, path)
    finally:
        draft.unlink(missing_ok=True)
