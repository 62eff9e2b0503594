"""Runs the code on the manual's pages. `python -m tests.pages` draws their pictures anew.

Given file names, such as `eeg.md plot_measures.py`, it draws only the pictures of those.

A block marked `python` is run. One that needs a network, a cluster or another toolkit uses the
code-block directive instead. A picture named `page_*.png` right after a block is that block's plot.
"""

import os
import re
import runpy
import sys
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
SCRIPT_PICTURES = {"plot_classifier.py": "overview.png", "plot_measures.py": "measures.png"}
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


def draw(names):
    """Draw the pictures of the pages and scripts with these file names, or of all."""
    plt.switch_backend("agg")
    for script, picture in SCRIPT_PICTURES.items():
        if script in names or not names:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "FigureCanvasAgg is non-interactive")
                figure = runpy.run_path(ROOT / "examples" / script)["figure"]
            figure.savefig(FIGURES / picture, dpi=110)
            plt.close("all")
    for page in PAGES:
        if page.name in names or not names:
            for picture, figure in run(page, {"__name__": "page"}).items():
                figure.savefig(FIGURES / picture, dpi=110)


if __name__ == "__main__":
    start = Path.cwd()
    with tempfile.TemporaryDirectory() as folder:  # some pages write files
        os.chdir(folder)
        try:
            draw(sys.argv[1:])
        finally:
            os.chdir(start)
