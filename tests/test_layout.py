"""Imports run one way, and nothing is public by accident."""

import ast
import importlib.util
import inspect
import re
from pathlib import Path

import pytest

import skentropy as se
import skentropy.plot

from .catalog import ROOT, python

PACKAGE = Path(se.__file__).parent
# A part may import only from itself and from the layers above it.
LAYERS = [
    {"_arguments", "_kernels", "_optional", "_saving", "_warnings", "_work"},
    {"_input", "datasets"},
    {"_plan"},
    {"_counting", "_engine"},
    {"_base"},
    {"_measures"},
    {"_compose"},
    {"_features"},
    {"_recordings"},
    {"plot", "_precompile"},
    {"__init__"},
]
DEPTH = {part: depth for depth, layer in enumerate(LAYERS) for part in layer}
FILES = {".".join(f.relative_to(PACKAGE).with_suffix("").parts): f for f in PACKAGE.rglob("*.py")}


def imports(name):
    """The full name of all that a module imports."""
    package = f"skentropy.{name}".rpartition(".")[0]
    for node in ast.walk(ast.parse(FILES[name].read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            source = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{source}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


@pytest.mark.parametrize("name", sorted(FILES))
def test_imports(name):
    own = name.partition(".")[0]
    for imported in imports(name):
        library, part, *_ = [*imported.split("."), ""]
        if library == "skentropy":
            assert part == own or DEPTH[part] < DEPTH[own], imported
        if library == "sklearn":
            assert own not in ("_kernels", "_plan", "_engine", "_counting", "_work")
            assert "._" not in imported


@pytest.mark.parametrize("module", [se, se.datasets, se.plot], ids=lambda module: module.__name__)
def test_the_public_names_are_those_of_the_manual(module):
    pages = (ROOT / "docs" / "api.md").read_text().split(".. currentmodule:: ")
    own = "".join(page for page in pages if page.startswith(f"{module.__name__}\n"))
    assert set(module.__all__) - {"datasets"} == set(re.findall(r"^   (\w+)$", own, re.MULTILINE))


def test_no_other_module_or_method_is_public():
    modules = {name.removesuffix(".__init__") for name in FILES}
    public = {name for name in modules if not any(part[0] == "_" for part in name.split("."))}
    assert public == {"datasets", "plot"}
    classes = [item for item in vars(se).values() if inspect.isclass(item)]
    ours = [b for kind in classes for b in kind.__mro__ if b.__module__.startswith("skentropy")]
    methods = {n for b in ours for n, item in vars(b).items() if callable(item) and n[0] != "_"}
    assert methods - {"fit_transform"} == {
        "fit",
        "transform",
        "get_feature_names_out",
        "get_support",
        "estimate",
        "predict",
        "predict_proba",
        "update",
    }


def test_one_import_gives_the_plots_and_loads_no_extra():
    code = "import sys, skentropy; skentropy.plot.plot_multiscale; print(*sys.modules)"
    loaded = python("-c", code).split()
    assert {"numba", "skentropy.plot"} <= set(loaded)
    assert not {"dask", "distributed", "matplotlib", "pooch"} & set(loaded)


def test_no_kernel_returns_a_tuple():
    """Ctrl-C could then come out as a SystemError."""
    trees = [ast.parse(file.read_text(encoding="utf-8")) for file in FILES.values()]
    functions = [node for tree in trees for node in tree.body if isinstance(node, ast.FunctionDef)]
    kernels = [f for f in functions if "kernel" in map(ast.unparse, f.decorator_list)]
    assert len(kernels) > 10
    assert [f.name for f in kernels if "tuple" in ast.unparse(f.returns)] == []
