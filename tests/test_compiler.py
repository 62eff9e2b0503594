"""A kernel has one signature, and its cache can cost a compile but never a result."""

import importlib.util
import os
import sys
from pathlib import Path

import numba
import numpy as np
import pytest

import skentropy as se
from skentropy._kernels import cache

pytestmark = pytest.mark.skipif(numba.config.DISABLE_JIT, reason="nothing is compiled")

SOURCE = """
import numpy as np
from skentropy._kernels.compiler import View, kernel

@kernel
def scaled(values: np.ndarray, factor: float) -> float:
    return values[0] * factor

@kernel
def last(values: View) -> float:
    return values[-1]
"""
VALUES = np.array([3.0, 4.0, 5.0])


@pytest.fixture
def start(tmp_path, monkeypatch):
    """Imports the kernels afresh, as a new process would."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))
    file = tmp_path / "kernels.py"
    file.write_text(SOURCE)

    def start():
        spec = importlib.util.spec_from_file_location("kernels", file)
        module = importlib.util.module_from_spec(spec)
        monkeypatch.setitem(sys.modules, "kernels", module)
        spec.loader.exec_module(module)
        return module

    return start


def compiles(module):
    assert module.scaled(VALUES, 2.0) == 6
    return bool(module.scaled.stats.cache_misses)


def read_only(array):
    return np.broadcast_to(array, array.shape)


def test_numbers_and_views_of_any_kind_share_a_signature(start):
    module = start()
    assert [module.scaled(VALUES, k) for k in (2, 0.5, np.int8(1), np.float32(3))] == [6, 1.5, 3, 9]
    assert [module.last(x) for x in (VALUES, VALUES[::-1], read_only(VALUES))] == [5, 3, 5]
    assert len(module.scaled.signatures) == len(module.last.signatures) == 1


def test_a_second_signature_is_refused(start):
    scaled = start().scaled
    for awkward in (VALUES[::2], read_only(VALUES)):
        with pytest.raises(TypeError, match="C-contiguous and writable"):
            scaled(awkward, 2.0)
    scaled(VALUES, 2.0)
    for other in (VALUES[::2], read_only(VALUES), VALUES.astype(int), VALUES[np.newaxis], None):
        with pytest.raises(TypeError, match="No matching definition"):
            scaled(other, 2.0)
        with pytest.raises(TypeError):
            scaled.compile((numba.typeof(other), numba.float64))
    assert len(scaled.signatures) == 1


def test_two_processes_cannot_cross_their_code(start, tmp_path):
    start().scaled(VALUES, 2.0)
    (file,) = tmp_path.rglob("*.nbc")
    code = file.read_bytes()
    file.unlink()  # as the second process would find things, had it started at the same time
    assert start().scaled(np.array([7]), 2.0) == 14
    assert not file.exists()
    file.write_bytes(code)
    assert not compiles(start())
    assert start().scaled(np.array([7]), 2.0) == 14


@pytest.mark.parametrize(
    "damage",
    [lambda code: b"", lambda code: code[:-99], lambda code: code[:999] + bytes(99) + code[1098:]],
    ids=["empty", "cut", "overwritten"],
)
def test_a_damaged_file_costs_one_compile(start, tmp_path, damage):
    assert compiles(start())
    (file,) = tmp_path.rglob("*.nbc")
    file.write_bytes(damage(file.read_bytes()))
    assert [compiles(start()), compiles(start())] == [True, False]


def test_a_file_that_can_be_neither_read_nor_written(start, tmp_path):
    compiles(start())
    (file,) = tmp_path.rglob("*.nbc")
    file.unlink()
    file.mkdir()  # permissions would not stop root
    assert compiles(start())
    assert os.listdir(file.parent) == [file.name]


def test_without_sources_the_version_decides(start, monkeypatch):
    assert cache.fingerprint(Path("nowhere", "kernels.py")) == b""
    monkeypatch.setattr(cache, "fingerprint", lambda source: b"")
    assert [compiles(start()), compiles(start())] == [True, False]
    monkeypatch.setattr(se, "__version__", "99.0")
    assert compiles(start())


def test_bounds_checks_get_code_of_their_own(start, monkeypatch):
    compiles(start())
    monkeypatch.setattr(numba.config, "BOUNDSCHECK", not numba.config.BOUNDSCHECK)
    assert compiles(start())


def test_a_fingerprint_covers_what_is_imported_and_no_more(tmp_path):
    files = {"a": "from .b import x", "b": "from . import c, d", "c": "", "d": "", "e": ""}

    def after_editing(edited):
        for name, text in files.items():
            (tmp_path / f"{name}.py").write_text(text + "\n# an edit" * (name == edited))
        cache.fingerprint.cache_clear()
        return cache.fingerprint(tmp_path / "a.py")

    assert [name for name in files if after_editing(name) != after_editing(None)] == list("abcd")
