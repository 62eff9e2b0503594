"""What an editor and a type checker see of the public names."""

import ast
import inspect
import re
from collections import defaultdict
from difflib import SequenceMatcher
from itertools import combinations

import pytest

import skentropy as se

from .catalog import name_of, over, python

PUBLIC = [getattr(se, name) for name in se.__all__ if name != "datasets"]
ENTRY = re.compile(r"^(\*{0,2}\w+(?:, \w+)*) : (.+)\n((?:    .+\n)+)", re.MULTILINE)


def entries(item):
    found = ENTRY.findall(inspect.getdoc(item) + "\n")
    return {name: (kind, text) for names, kind, text in found for name in names.split(", ")}


@over("item", PUBLIC)
def test_the_docstring_stands_whole_in_the_source(item):
    (definition,) = ast.parse(inspect.getsource(item)).body
    assert ast.get_docstring(definition) == inspect.getdoc(item)
    assert "$" not in item.__doc__


@over("item", [item for item in PUBLIC if hasattr(item, "transform") or inspect.isfunction(item)])
def test_every_argument_is_described(item):
    described = {name.lstrip("*") for name in entries(item)}
    assert set(inspect.signature(item).parameters) <= described


def test_shared_paragraphs_are_alike():
    """One argument may mean something else elsewhere, but a slight difference is a missed edit."""
    wordings = defaultdict(dict)
    for item in PUBLIC:
        for name, (kind, text) in entries(item).items():
            wordings[name, kind][" ".join(text.split())] = name_of(item)
    assert len(wordings["verbose", "bool, default=False"]) == 1
    near_misses = [
        (name, own[a], a, own[b], b)
        for (name, _), own in wordings.items()
        for a, b in combinations(own, 2)
        if SequenceMatcher(None, a.split(), b.split()).ratio() > 0.85
    ]
    assert near_misses == []


PROGRAM = """
import numpy as np
import skentropy
from skentropy import MultiscaleEntropy, SampEnTransformer, sample_entropy

round(sample_entropy(np.zeros(9)), 1)
sample_entropy(np.zeros((2, 9))).shape
MultiscaleEntropy(scales=np.arange(1, 5))
skentropy.plot.plot_multiscale(MultiscaleEntropy(), np.zeros((2, 9)))
SampEnTransformer(r_mode="fited")  # type: ignore[arg-type]
sample_entropy(np.zeros(9), r_mode="fited")  # type: ignore[arg-type]
"""


@pytest.mark.slow
def test_types_accept_what_is_right_and_reject_what_is_not(tmp_path):
    pytest.importorskip("mypy")
    # The project's settings make an ignore that is not needed an error.
    (tmp_path / "program.py").write_text(PROGRAM)
    assert "Success" in python("-m", "mypy", "--follow-imports=silent", tmp_path / "program.py")
