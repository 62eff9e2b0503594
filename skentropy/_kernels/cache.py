"""Where compiled kernels are kept between processes.

Numba's own files notice neither a change to a helper in another module nor a change of bounds
checking. They are numbered without a lock, so two processes can leave one's code under the other's
key, and a damaged one raises. Here a file is named after all that its code depends on, and checked.
"""

import contextlib
import hashlib
import os
import pickle
import re
import sys
import uuid
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core import caching, serialize

_SIBLING = re.compile(r"^from \.(\w+) import|^from \. import ([\w, ]+)", re.MULTILINE)
_CHECKSUM_BYTES = 32


class KernelCache(caching.FunctionCache):
    """Numba's choice of folder and its form of the code, in files of our own."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        source = Path(function.__code__.co_filename)
        stem = Path(self.cache_path) / f"{source.stem}.{function.__name__}"
        self._cache_file = _Files(stem, fingerprint(source))

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with contextlib.suppress(OSError):
            super().save_overload(signature, compiled)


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


class _Files:
    """The files of one kernel. Whatever goes wrong with them costs a compile and no more."""

    def __init__(self, stem: Path, sources: bytes) -> None:
        self._stem, self._sources = stem, sources

    def _path(self, key: Any) -> Path:
        """Numba's `key` holds the signature and the CPU."""
        versions = sys.modules["skentropy"].__version__, numba.__version__, sys.version
        checked = numba.config.BOUNDSCHECK  # type: ignore[attr-defined]
        digest = hashlib.sha256(repr((key, self._sources, versions, checked)).encode())
        return Path(f"{self._stem}.{digest.hexdigest()[:20]}.nbc")

    def load(self, key: Any) -> Any:
        try:
            content = self._path(key).read_bytes()
        except OSError:
            return None
        checksum, code = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
        return pickle.loads(code) if checksum == hashlib.sha256(code).digest() else None

    def save(self, key: Any, compiled: Any) -> None:
        code, path = serialize.dumps(compiled), self._path(key)
        draft = path.with_suffix(f".{uuid.uuid4().hex[:12]}")
        try:
            draft.write_bytes(hashlib.sha256(code).digest() + code)
            os.replace(draft, path)
        finally:
            draft.unlink(missing_ok=True)
