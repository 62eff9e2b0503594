"""`precompile` misses no kernel, and what it stores serves a user who cannot write."""

import ast
import os
import shutil
import subprocess
import sys
from functools import partial, wraps
from pathlib import Path

import numba
import numpy as np
import pytest
from sklearn.base import clone
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.svm import SVC

import skentropy as se
from skentropy._kernels import cache
from skentropy._kernels.compiler import KERNELS
from skentropy._precompile import find_kernels

from . import channel_catalog
from .catalog import ROOT, TRANSFORMERS, can_omit, configured, noise, over, python

pytestmark = pytest.mark.skipif(numba.config.DISABLE_JIT, reason="nothing is compiled")

PACKAGE = Path(se.__file__).parent


def names(kernels):
    return {f"{kernel.__module__.rpartition('.')[2]}.{kernel.__name__}" for kernel in kernels}


def test_every_kernel_in_the_sources_is_found_and_declares_its_types():
    written = {
        f"{file.stem}.{node.name}"
        for file in PACKAGE.rglob("*.py")
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8")))
        if isinstance(node, ast.FunctionDef) and "kernel" in map(ast.unparse, node.decorator_list)
    }
    found = find_kernels(())
    assert names(found) == written | {"sampling._take"}
    assert not names(k for k in found if None in KERNELS[k]), "use the types of _kernels/arrays.py"


@pytest.fixture
def record_calls(monkeypatch):
    """Starts to note each kernel that is called, and gives the set of them."""
    called = set()

    def noting(kernel):
        return wraps(kernel.py_func)(lambda *given: (called.add(kernel), kernel(*given))[1])

    def start():
        for module in [m for name, m in sys.modules.items() if name.startswith("skentropy.")]:
            for name, item in vars(module).items():
                if hasattr(item, "py_func"):
                    monkeypatch.setattr(module, name, noting(item))
        return called

    return start


@over("transformer", [*TRANSFORMERS, *channel_catalog.MEASURES])
def test_a_transformer_calls_only_the_kernels_found_for_it(transformer, record_calls):
    foreseen, called = set(find_kernels((transformer,))), record_calls()
    X = noise(1, 2, 300)
    with_gap = np.where(np.arange(300) == 9, np.nan, X)
    with channel_catalog.quietly():
        for values in (X, X * 1e-300, (9 * X).astype(np.int16)):
            clone(transformer).fit_transform(values)
        policy = "omit" if can_omit(transformer) and "Lempel" not in repr(transformer) else None
        configured(transformer, nan_policy=policy or "propagate").fit_transform(with_gap)
    assert called
    assert names(called - foreseen) == set()


def test_measures_are_found_wherever_they_are_held():
    class Own(se.FuzzyEnTransformer):
        pass

    fuzzy, plain = se.FuzzyEnTransformer(), make_pipeline(se.PermEnTransformer(), SVC())
    for holder in [
        Own(),
        se.FuzzyEnTransformer,
        se.fuzzy_entropy,
        se.FunctionMeasure(partial(se.fuzzy_entropy, m=1)),
        make_pipeline(se.Cached(se.Multiscale(fuzzy)), SVC()),
        GridSearchCV(plain, {"permentransformer": [fuzzy]}),
    ]:
        assert "cones.sweep_planes" in names(find_kernels((holder,)))
    assert "cones.sweep_planes" not in names(find_kernels((plain,)))


@pytest.mark.parametrize("other", [SVC(), "sampen", None, []])
def test_what_holds_no_measure_is_refused(other):
    with pytest.raises(TypeError, match="transformers and functions of skentropy"):
        se.precompile(other)


def test_it_warns_if_nothing_can_be_stored(monkeypatch):
    se.precompile(se.PermEnTransformer())
    monkeypatch.setattr(cache, "_folders", lambda kernel: (None, []))
    with pytest.warns(RuntimeWarning, match="could not be stored.*NUMBA_CACHE_DIR"):
        se.precompile(se.PermEnTransformer())


USE_EVERYTHING = """
import os, runpy
from numba.core import event
from tests import pages
from tests.everything import compute_everything

assert not os.access(os.environ["NUMBA_CACHE_DIR"] + "/skentropy", os.W_OK)
with event.install_recorder("numba:compile") as compiled:
    compute_everything()
    pages.run(pages.ROOT / "README.md", {})
    runpy.run_path("examples/quickstart.py", run_name="__main__")
print("compiled", len(compiled.buffer))
"""


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("setpriv"), reason="needs Linux's setpriv")
def test_a_user_who_can_only_read_compiles_nothing(tmp_path):
    settings = {"NUMBA_CACHE_DIR": str(tmp_path)}
    python("-W", "error", "-c", "import skentropy; skentropy.precompile()", **settings)
    (tmp_path / "skentropy").chmod(0o555)
    command = [sys.executable, "-c", USE_EVERYTHING]
    if os.getuid() == 0:  # whom permissions stop only without this privilege
        command = ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-all", *command]
    printed = subprocess.check_output(command, cwd=ROOT, env=os.environ | settings, text=True)
    assert printed.endswith("compiled 0\n")
