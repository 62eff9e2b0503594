"""The code on the pages runs, their links lead somewhere, and each benchmark has its place."""

import re
import sys
import types

import numpy as np
import pytest
from sklearn.utils.estimator_checks import check_estimator

import skentropy as se

from . import pages
from .catalog import ROOT, WRAPPERS, noise, undefined_allowed

TEXTS = {page: page.read_text(encoding="utf-8") for page in pages.PAGES}
QUICK_PAGES = {"README.md", "getting_started.md"}
PAGES_WITH_CODE = [
    pytest.param(page, id=page.name, marks=() if page.name in QUICK_PAGES else pytest.mark.slow)
    for page in filter(pages.blocks_of, TEXTS)
]


def run(page, monkeypatch):
    module = types.ModuleType("page")
    monkeypatch.setitem(sys.modules, "page", module)  # so that its classes can be pickled
    return module, pages.run(page, vars(module))


@pytest.mark.filterwarnings("error::skentropy.SuspectEntropyWarning")
@pytest.mark.parametrize("page", PAGES_WITH_CODE)
def test_the_code_runs_and_draws_the_pictures(page, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    _, figures = run(page, monkeypatch)
    assert list(figures) == re.findall(r"figures/(page_\w+\.png)", TEXTS[page])


def test_every_link_to_a_file_leads_to_one():
    """Sphinx checks the manual, but not the README."""
    broken = [
        f"{page.name}: {target}"
        for page, text in TEXTS.items()
        for target in re.findall(r"\]\(([\w./]+)(?:#[\w-]+)?\)", text)
        if not (page.parent / target).exists()
    ]
    assert not broken


def test_the_readme_links_to_every_page():
    linked = {ROOT / target for target in re.findall(r"\]\(([\w./]+)", TEXTS[ROOT / "README.md"])}
    unlinked = {page.relative_to(ROOT).as_posix() for page in set(TEXTS) - linked}
    assert unlinked == {"README.md", "docs/index.md", "docs/changelog.md"}


def test_the_tables_of_measures_name_every_transformer():
    transformers = {name for name in se.__all__ if hasattr(getattr(se, name), "transform")}
    named = set(re.findall(r"`(\w+)`", TEXTS[ROOT / "docs" / "measures.md"]))
    assert transformers <= named


def test_every_table_of_the_benchmarks_has_one_place():
    source = "".join(file.read_text(encoding="utf-8") for file in ROOT.glob("benchmarks/**/*.py"))
    written = re.findall(r'write_(?:table|scores|times)\(\s*options,\s*"(\w+)"', source)
    written += [f"threshold_{name}" for name in re.findall(r'_compare\(options, "(\w+)"', source)]
    places = re.findall(r"^<!-- table (\w+) -->$", "".join(TEXTS.values()), re.MULTILINE)
    assert sorted(places) == sorted(written)


@pytest.fixture
def new_measure(monkeypatch):
    return run(ROOT / "docs" / "contributing.md", monkeypatch)[0].SignEnTransformer


def sign_entropy(parts):
    """The contributor page's measure, written plainly, for the pooled patterns of some series."""
    rises = [np.diff(part) > 0 for part in parts]
    patterns = [own[i : i + 2] for own in rises for i in range(len(own) - 1)]
    shares = np.unique(patterns, axis=0, return_counts=True)[1] / len(patterns)
    return -np.sum(shares * np.log(shares))


def test_the_new_measure_has_the_right_values(new_measure):
    x = noise(301)
    assert new_measure().fit_transform([x]) == pytest.approx(sign_entropy([x]))
    pooled = se.Multiscale(new_measure(), [2], scheme="refined_composite").fit_transform([x])
    means = (x[1:] + x[:-1]) / 2
    assert pooled == pytest.approx(sign_entropy([means[0::2], means[1::2]]))
    x[100] = np.nan
    omitted = new_measure(nan_policy="omit").fit_transform([x])
    assert omitted == pytest.approx(sign_entropy([x[:100], x[101:]]))


@pytest.mark.parametrize("wrapper", WRAPPERS)
def test_the_new_measure_under_every_wrapper(new_measure, wrapper):
    features = se.Cached(WRAPPERS[wrapper](new_measure())).set_output(transform="pandas")
    found = features.fit_transform(noise(3, 400))
    assert found.columns.str.startswith("signen_").all()
    assert ((found >= 0) & (found <= np.log(4))).all(axis=None)
    assert found.iloc[:, 0].nunique() == 3


def test_the_new_measure_passes_the_checks_of_scikit_learn(new_measure):
    with undefined_allowed():
        results = check_estimator(new_measure(), on_skip=None)
    assert sum(result["status"] == "passed" for result in results) > 30
