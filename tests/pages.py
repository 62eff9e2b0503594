"""Runs the code on the manual's pages. `python -m tests.pages` draws their pictures anew.

A block marked `python` is run. One that needs a network, a cluster or another toolkit uses the
code-block directive instead. A picture named `page_*.png` right after a block is that block's plot.
"""

import os
import re
import runpy
import tempfile
import warnings
from pathlib import Path

import matplotlib.pyplot as plt

from .catalog import ROOT

FIGURES = ROOT / "docs" / "figures"
PAGES = [
    ROOT / "README.md",
    ROOT / "CHANGELOG.md",
    *sorted(ROOT.glob("docs/*.md")),
    *sorted(ROOT.glob("docs/benchmarks/*.md")),
]
BLOCK = re.compile(
    r"^```python\n(.*?)^```\n(?:\n!\[[^\n]*\]\(figures/(page_\w+\.png)\))?",
    re.MULTILINE | re.DOTALL,
)


def blocks_of(page):
    """The code of each block, and the name of its picture or an empty string."""
    return BLOCK.findall(page.read_text(encoding="utf-8"))


def run(page, names):
    """Run a page's blocks in the dict `names`. Returns the figure that each picture shows."""
    plt.switch_backend("agg")
    figures = {}
    with warnings.catch_warnings():  # a page may change the filters
        for code, picture in blocks_of(page):
            try:
                exec(compile(code, page.name, "exec"), names)
                if picture:
                    (number,) = plt.get_fignums()
                    figures[picture] = plt.figure(number)
            finally:
                plt.close("all")
    return figures


def draw():
    runpy.run_path(ROOT / "examples" / "plot_measures.py")["figure"].savefig(
        FIGURES / "measures.png", dpi=110
    )
    plt.close("all")
    for page in PAGES:
        for picture, figure in run(page, {"__name__": "page"}).items():
            figure.savefig(FIGURES / picture, dpi=110)


if __name__ == "__main__":
    start = Path.cwd()
    with tempfile.TemporaryDirectory() as folder:  # some pages write files
        os.chdir(folder)
        try:
            draw()
        finally:
            os.chdir(start)
