"""docs/migrating.md: every row of its tables, and the differences that it names."""

import math
import re
import warnings
from contextlib import contextmanager
from importlib.metadata import version

import numpy as np
import pytest
from numpy.testing import assert_allclose

import skentropy as se

from .catalog import ROOT

pytestmark = pytest.mark.slow

PAGE = (ROOT / "docs" / "migrating.md").read_text(encoding="utf-8")
MODULES = {
    "ant": "antropy",
    "nk": "neurokit2",
    "eh": "EntropyHub",
    "mf": "mne_features.univariate",
    "op": "ordpy",
    "fc": "tsfresh.feature_extraction.feature_calculators",
    "pywt": "pywt",
}
OPENING = PAGE.partition("skentropy takes")[0]
TESTED_WITH = {
    name.lower().replace("-", "_"): number
    for name, number in re.findall(r"([\w-]+) (\d+(?:\.\d+)+)", OPENING)
}
DIFFER_ON_TIES = re.compile(
    r"entropy_permutation|fc.permutation|PhasEn|entropy_phase|fractal_dfa|Typex=.equal"
    r"|PermEn(?!.*modified)"
)
ROWS = re.findall(r"^\| `(.+)` \| `(.+)` \|$", PAGE, re.MULTILINE)


def page_names(ties=False):
    """The names that the page defines in its first block of code."""
    code, names = re.search(r"```python\n(.*?)```", PAGE, re.DOTALL)[1], {}
    if ties:
        code = re.sub(r"^x = (.*)", r"x = np.round(3 * \1).astype(int) * 1.0", code, flags=re.M)
    exec(code, names)
    return names


def peers_in(call):
    return {alias: module for alias, module in MODULES.items() if re.search(rf"\b{alias}\.", call)}


@contextmanager
def blaming_a_new_peer(call):
    """Say so if the failure comes with another version of a peer than the page names."""
    try:
        yield
    except Exception as error:
        for module in peers_in(call).values():
            package = module.partition(".")[0].lower()
            if package in TESTED_WITH and version(package) != TESTED_WITH[package]:
                pytest.fail(
                    f"docs/migrating.md was tested with {package} {TESTED_WITH[package]}, and what "
                    f"it says of `{call}` does not hold with {version(package)}. If our own "
                    f"reference tests pass, {package} has changed its definition or its arguments. "
                    f"Update that row and the version on the page.\n{error}"
                )
        raise


def theirs(call, names):
    """The value of a call to a peer, whose warnings are not ours to mend."""
    with warnings.catch_warnings(), pytest.MonkeyPatch.context() as patch:
        warnings.simplefilter("ignore")
        modules = {alias: pytest.importorskip(module) for alias, module in peers_in(call).items()}
        patch.setattr(np, "math", math, raising=False)  # as the page says, for eh.MvDispEn
        return eval(call, names | modules)


def test_no_row_escapes():
    assert len(ROWS) == len(re.findall(r"^\|(?!---).*(?<!skentropy \|)$", PAGE, re.MULTILINE))
    assert {alias for call, _ in ROWS for alias in peers_in(call)} == set(MODULES)
    packages = {module.partition(".")[0].lower() for module in MODULES.values()}
    assert set(TESTED_WITH) == packages - {"pywt"}


def test_every_measure_has_a_row():
    functions = {name for name in se.__all__ if name.islower()} - {"datasets"}
    compared = {name for _, ours in ROWS for name in re.findall(r"se\.(\w+)", ours)}
    not_measures = {"make_entropy_features", "make_windows", "over_time", "find_events"}
    not_measures |= {"bearing_orders", "describe_features", "precompile"}
    estimates = {"estimate_delay", "estimate_m", "mc_sample_entropy"}
    assert functions - compared == not_measures | estimates


@pytest.mark.parametrize(
    ("call", "ours", "signal"),
    [(*row, "noise") for row in ROWS]
    + [(*row, "ties") for row in ROWS if not DIFFER_ON_TIES.search(row[0])],
)
def test_row(call, ours, signal):
    names = page_names(ties=signal == "ties")
    found = eval(ours, names)
    with blaming_a_new_peer(call):
        expected = theirs(call, names)
        assert np.isfinite(expected).all()
        assert_allclose(found, expected, rtol=1e-10)


def test_a_changed_peer_is_named(monkeypatch):
    pytest.importorskip("antropy")
    row = "ant.sample_entropy(x)", "se.sample_entropy(x, m=3)", "noise"
    monkeypatch.setitem(TESTED_WITH, "antropy", version("antropy"))
    with pytest.raises(AssertionError, match="Not equal"):
        test_row(*row)
    monkeypatch.setitem(TESTED_WITH, "antropy", "0.0.1")
    with pytest.raises(pytest.fail.Exception, match="antropy has changed its definition"):
        test_row(*row)


@pytest.mark.parametrize(("length", "r"), [(4999, np.nextafter(1, 0)), (5000, 1)])
def test_antropy_changes_its_comparison_with_the_length(length, r):
    x = np.random.default_rng(0).integers(8, size=length)
    ours, call = se.sample_entropy(x, r=r, r_mode="absolute"), "ant.sample_entropy(x, tolerance=1)"
    with blaming_a_new_peer(call):
        assert_allclose(ours, theirs(call, {"x": x}), rtol=1e-10)


@pytest.mark.parametrize(("place", "parameter"), [(0, "mobility"), (1, "complexity")])
def test_an_offset_changes_only_the_hjorth_parameters_of_mne_features(place, parameter):
    x, call = page_names()["x"], f"mf.compute_hjorth_{parameter}(x[None])"
    ours = se.hjorth_parameters(x)[place]
    assert se.hjorth_parameters(x + 100)[place] == pytest.approx(ours)
    with blaming_a_new_peer(call):
        assert_allclose(theirs(call, {"x": x}), ours, rtol=0.01)
        assert not np.allclose(theirs(call, {"x": x + 100}), ours, rtol=0.1)


def test_another_library_as_a_measure():
    names, call = page_names(), "nk.entropy_range(x, dimension=2)[0]"
    x = names["x"] = names["x"][:600]
    expected = [theirs(call, {"x": x.reshape(-1, scale).mean(axis=1)}) for scale in (1, 2, 3)]
    exec(re.search(r"```\{code-block\} python\n(.*?)```", PAGE, re.DOTALL)[1], names)
    assert_allclose(names["values"], [expected], rtol=1e-10)
    assert names["features"].get_feature_names_out()[-1] == "range_entropy_scale3"


NK_MULTISCALE = 'nk.entropy_multiscale(x, scale=[2, 3], dimension=2, method="{}")[1]["Value"]'
OUR_MULTISCALE = 'se.multiscale_entropy(x, [2, 3], r=r1, scheme="{}")'


@pytest.mark.parametrize(
    ("call", "nearest"),
    [
        ("nk.entropy_sample(x, delay=2)[0]", "se.sample_entropy(x, r=r1, delay=2)"),
        ("nk.entropy_bubble(x)[0]", "se.bubble_entropy(x, m=3)"),
        ("nk.entropy_spectral(x)[0]", "se.spectral_entropy(x, normalize=True)"),
        (NK_MULTISCALE.format("CMSEn"), OUR_MULTISCALE.format("composite")),
        (NK_MULTISCALE.format("RCMSEn"), OUR_MULTISCALE.format("refined_composite")),
        ("nk.entropy_differential(x)[0]", "se.differential_entropy(x) / ln2"),
        ("nk.fractal_petrosian(x)[0]", 'se.fractal_dimension(x, "petrosian")'),
        ("eh.MvSampEn(Z.T, r=1)[0]", 'se.multivariate_sample_entropy(Z, r=1, r_mode="absolute")'),
        ("eh.MvPermEn(Z.T, m=np.array([3, 3, 3]))[0]", "se.multivariate_permutation_entropy(Z)"),
        ("eh.SpecEn(x)[0]", "se.spectral_entropy(x, normalize=True)"),
        ("mf.compute_higuchi_fd(x[None])", "se.fractal_dimension(x)"),
        ("mf.compute_hjorth_mobility(x[None])", "se.hjorth_parameters(x)[0]"),
        ("mf.compute_hjorth_complexity(x[None])", "se.hjorth_parameters(x)[1]"),
        ("mf.compute_spect_entropy(100, x[None])", 'se.spectral_entropy(x, method="welch") / ln2'),
        ('mf.compute_spect_entropy(1000, x[None], "fft")', "se.spectral_entropy(x) / ln2"),
        ("fc.sample_entropy(x)", "se.sample_entropy(x)"),
        ("fc.permutation_entropy(x, tau=2, dimension=3)", "se.permutation_entropy(x, delay=2)"),
    ],
)
def test_stated_difference(call, nearest):
    """If a peer comes to agree, the page should gain a row."""
    names = page_names()
    found = eval(nearest, names)
    with blaming_a_new_peer(call):
        assert not np.allclose(found, theirs(call, names), rtol=1e-6)
