"""A kernel has one signature, and its cache can cost a compile but never a result."""

import gc
import importlib.util
import io
import os
import runpy
import sys
from pathlib import Path

import numba
import numpy as np
import pytest
from numba.core import caching

import skentropy as se
from skentropy._kernels import cache, compiler, notice, shortcuts

pytestmark = pytest.mark.skipif(numba.config.DISABLE_JIT, reason="nothing is compiled")

SOURCE = """
import numpy as np
from skentropy._kernels.arrays import Floats1D
from skentropy._kernels.compiler import View, helper, kernel

@kernel
def scaled(values: np.ndarray, factor: float) -> float:
    return values[0] * factor

@kernel
def last(values: View) -> float:
    return values[-1]

@kernel
def first(values: Floats1D) -> float:
    return pick(values, 0)

@helper
def pick(values: np.ndarray, place: int) -> float:
    return values[place]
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


def test_a_declared_type_holds_from_the_first_call(start):
    module = start()
    for other in (VALUES.astype(int), VALUES[np.newaxis], None):
        with pytest.raises(TypeError, match=r"values must be an array\(float64, 1d, C\)"):
            module.first(other)
    assert compiler.compile_ahead(module.first)
    later = start().first
    assert later(VALUES) == 3
    assert not later.stats.cache_misses


def test_a_folder_that_can_only_be_read_is_read(start, tmp_path, monkeypatch):
    assert compiles(start())
    # Permissions would not stop root.
    monkeypatch.setattr(cache, "_is_writable", lambda folder: folder.name == "__pycache__")
    assert not compiles(start())
    assert start().last(VALUES) == 5
    stored = {file.name.split(".")[1]: file.parent.name for file in tmp_path.rglob("*.nbc")}
    assert stored == {"scaled": "skentropy", "last": "__pycache__"}


def test_a_chosen_folder_gets_its_own_files(start, tmp_path, monkeypatch):
    """Otherwise it would seem filled to the user who built it, and be empty for the others."""
    with monkeypatch.context() as without:
        without.setattr(numba.config, "CACHE_DIR", "")
        assert compiles(start())
    assert compiles(start())
    assert len(list((tmp_path / "cache").rglob("*.nbc"))) == 1


def changed(*arguments, **keywords):
    raise TypeError("numba has changed")


@pytest.mark.parametrize(
    "name",
    [
        "numba.core.compiler.CompileResult._rebuild",
        "numba.core.compiler.CompileResult._reduce",
        "numba.core.codegen.CPUCodegen.magic_tuple",
    ],
)
def test_without_numbas_private_methods_kernels_compile_each_time(start, monkeypatch, name):
    monkeypatch.setattr(name, changed)
    assert [compiles(start()), compiles(start())] == [True, True]


def test_numbas_cache_classes_are_not_needed(start, monkeypatch):
    for name in ("Cache", "FunctionCache", "CacheImpl", "IndexDataCacheFile", "_CacheLocator"):
        monkeypatch.setattr(getattr(caching, name), "__init__", changed)
        monkeypatch.delattr(caching, name)
    importlib.reload(cache)
    assert [compiles(start()), compiles(start())] == [True, False]


@pytest.mark.parametrize("change", ["version", "classes"])
def test_an_unknown_numba_gets_no_shortcuts(start, monkeypatch, change):
    with monkeypatch.context() as unknown:
        if change == "version":
            unknown.setattr(numba, "version_info", numba.version_info._replace(short=(9, 0)))
        else:
            unknown.delattr("numba.core.codegen.JITCodeLibrary")
        plain = runpy.run_path(shortcuts.__file__)
    for options in ("FOR_KERNELS", "FOR_HELPERS"):
        assert "pipeline_class" not in plain[options]
        monkeypatch.setattr(shortcuts, options, plain[options])
    assert start().first(VALUES) == 3


def test_garbage_collection_is_left_as_it_was(start):
    compiles(start())
    assert gc.isenabled()


class Terminal(io.StringIO):
    def isatty(self):
        return True


class Notebook(io.StringIO):
    __module__ = "ipykernel.iostream"


@pytest.fixture
def printed(start, monkeypatch):
    """What a new process prints on a kind of stream while it runs two kernels."""

    def printed(kind, patience=0):
        monkeypatch.setattr(notice, "_patience", patience)
        monkeypatch.setattr(notice, "_is_shown", False)
        monkeypatch.setattr(sys, "stderr", kind())
        module = start()
        module.scaled(VALUES, 2.0), module.last(VALUES)
        return sys.stderr.getvalue().splitlines()

    return printed


@pytest.mark.parametrize("kind", [Terminal, Notebook])
def test_one_line_tells_of_compiling_and_none_of_loading(printed, kind):
    (line,) = printed(kind)
    assert "compiling" in line
    assert "happens once" in line
    assert printed(kind) == []


@pytest.mark.parametrize(("kind", "patience"), [(io.StringIO, 0), (Terminal, 1000)])
def test_nothing_is_printed_to_a_log_or_for_a_moment(printed, kind, patience):
    assert printed(kind, patience) == []


def test_the_line_names_the_remedy_if_nothing_can_be_stored(printed, monkeypatch):
    monkeypatch.setattr(cache, "_is_writable", lambda folder: False)
    (line,) = printed(Terminal)
    assert "set NUMBA_CACHE_DIR" in line
