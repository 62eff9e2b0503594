"""What an editor and a type checker see of the public names."""

import ast
import inspect
import re
from collections import defaultdict

import pytest

import skentropy as se

from .catalog import ROOT, name_of, over, python

PUBLIC = [getattr(se, name) for name in se.__all__ if name != "datasets"]
ENTRY = re.compile(r"^(\*{0,2}\w+) : (.+)\n((?:    .+\n)+)", re.MULTILINE)
# Each has one wording for each of its types, apart from those of the names that are listed.
SHARED = {
    "axis": [],
    "verbose": [],
    "n_channels_": [],
    "n_features_in_": [],
    "feature_names_in_": [],
    "n_jobs": [],
    "nan_policy": [],
    "delay": [],
    "r_mode": [],
    "normalize": [],
    "statistic": [],
    "q": [],
    "algorithm": [],
    "measure": [],
    "scales": [],
    "scheme": [],
    "correction": [],
}


def entries(item):
    return {name: (kind, text) for name, kind, text in ENTRY.findall(inspect.getdoc(item) + "\n")}


@over("item", PUBLIC)
def test_the_docstring_stands_whole_in_the_source(item):
    (definition,) = ast.parse(inspect.getsource(item)).body
    assert ast.get_docstring(definition) == inspect.getdoc(item)
    assert "$" not in item.__doc__


@over("kind", [item for item in PUBLIC if hasattr(item, "transform")])
def test_every_argument_is_described(kind):
    assert set(inspect.signature(kind).parameters) <= set(entries(kind))


@pytest.mark.parametrize("name", SHARED)
def test_shared_paragraphs_are_alike(name):
    wordings = defaultdict(lambda: defaultdict(list))
    for item in PUBLIC:
        if name in entries(item) and name_of(item) not in SHARED[name]:
            kind, text = entries(item)[name]
            wordings[kind][" ".join(text.split())].append(name_of(item))
    assert wordings
    assert {kind: dict(own) for kind, own in wordings.items() if len(own) > 1} == {}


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
def test_types_accept_what_is_right_and_reject_what_is_not():
    pytest.importorskip("mypy")
    # The project's settings make an ignore that is not needed an error.
    assert "Success" in python("-m", "mypy", "--follow-imports=silent", "-c", PROGRAM, cwd=ROOT)
