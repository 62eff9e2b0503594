"""The kernels behind fuzzy, distribution and SVD entropy, against the definitions."""

from decimal import Decimal

import numpy as np
import pytest
from numpy.testing import assert_allclose

import skentropy as se
from skentropy._counting import similarity
from skentropy._kernels import exponentials
from skentropy._work import Work

from . import oracles
from .catalog import SIGNALS


def plain_sums(x, spread, m, delay, r, power):
    whole, sums = oracles.templates(x, m + 1, delay), []
    for table in (whole[:, :-1] - whole[:, :1], whole - whole[:, :1]):
        distances = oracles.pair_distances(table - table.mean(axis=1, keepdims=True))
        sums.append(np.exp(-((distances / spread) ** power) / r).sum())
    return sums


def our_sums(x, spread, *arguments):
    return similarity.sum_similarities(np.array([x]), np.array([spread]), *arguments, Work())[0]


@pytest.fixture
def visits(monkeypatch):
    """For each call of the pair kernel, how many templates it was to visit."""
    seen, kernel = [], similarity.add_similarities

    def counted(columns, sizes, visited, *rest):
        seen.append(visited.tolist())
        return kernel(columns, sizes, visited, *rest)

    monkeypatch.setattr(similarity, "add_similarities", counted)
    return seen


def test_the_exponentials_are_as_accurate_as_stated():
    # Floats would round by as much as the error, so this sums Taylor series in 28 digits.
    def term(rate, weight, distance):
        angle = Decimal(rate.imag) / 2**30 * distance % Decimal("6.283185307179586476925286767")
        part, found = (Decimal(weight.real), Decimal(weight.imag)), 0
        for n in range(1, 50):
            found, part = found + part[0], (part[1] * angle / n, -part[0] * angle / n)
        return found * (-Decimal(rate.real) / 2**30 * distance).exp()

    for distance in (Decimal(step) ** 2 / 3000 for step in range(200)):
        found = sum(term(*pair, distance) for pair in exponentials._GAUSSIAN)
        assert abs(found - (-(distance**2)).exp()) < exponentials.ERROR


@pytest.mark.parametrize("kind", SIGNALS)
@pytest.mark.parametrize("power", [1, 2])
def test_sweeps_give_the_sums_of_the_definition(kind, power, monkeypatch):
    monkeypatch.setattr(similarity, "FEWEST_FOR_SWEEPS", 0)
    rng = np.random.default_rng(power)
    for m in (1, 2, 2, 2, 2, 3):
        delay, r = int(rng.choice([1, 3])), 10 ** rng.uniform(-4, 1)
        x = SIGNALS[kind](rng, m * delay + int(rng.integers(2, 300)))
        arguments = x.std() or 1.0, m, delay, r, power
        x[rng.random(x.size) < rng.choice([0, 0.05])] = np.nan
        assert_allclose(our_sums(x, *arguments), plain_sums(x, *arguments), 3e-11, 1e-290)


@pytest.mark.parametrize("power", [1, 2])
def test_only_outliers_are_visited(power, visits):
    x = np.random.default_rng(0).normal(size=500)
    arguments = 1.0, 2, 1, 0.2, power
    assert_allclose(our_sums(x, *arguments), plain_sums(x, *arguments), 1e-12)
    assert visits == []
    x[[100, 300]] = 1000, 1000.5  # their templates are similar to each other
    assert_allclose(our_sums(x, *arguments), plain_sums(x, *arguments), 1e-12)
    assert visits == [[4], [6]]


@pytest.mark.parametrize("power", [1, 2])
def test_templates_on_both_sides_of_the_reach(power):
    edge = 2 * (exponentials.REACH - 1) * exponentials.UNIT[power]
    x = np.resize([0, edge], 400) + np.random.default_rng(0).normal(size=400)
    arguments = 1.0, 2, 1, 1.0, power
    for scaled in (x, 0.75 * x):  # at length 2, and at length 3
        assert_allclose(our_sums(scaled, *arguments), plain_sums(scaled, *arguments), 1e-11)


def test_all_pairs_are_visited_where_few_are_similar(visits):
    x = np.random.default_rng(0).uniform(-90, 90, 400)
    assert_allclose(our_sums(x, 1.0, 2, 1, 1.0, 2), plain_sums(x, 1.0, 2, 1, 1.0, 2), 1e-12)
    assert visits == [[398]]


def test_a_fuzzy_value_depends_on_neither_its_neighbours_nor_the_threads(monkeypatch):
    X = np.random.default_rng(0).uniform(-1, 1, (4, 400)) * [[1], [90], [1], [1e6]]
    X[2, 7] = 1e4
    X[3, 200:] = X[3, :200]
    alone = [se.fuzzy_entropy(x, r=1, r_mode="absolute") for x in X]
    assert se.fuzzy_entropy(X, r=1, r_mode="absolute").tolist() == alone
    monkeypatch.setattr(similarity, "_FEWEST_FOR_PARTS", 0)
    for n_jobs in (1, 2):
        assert se.fuzzy_entropy(X[0], r=1, r_mode="absolute", n_jobs=n_jobs) == alone[0]


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["white", "walk", "tenths", "heavy-tailed", "smooth"])
@pytest.mark.parametrize("power", [1, 2])
def test_sweeps_agree_with_the_pair_kernel_on_long_series(kind, power, monkeypatch):
    x = SIGNALS[kind](np.random.default_rng(0), 70_000)
    swept = se.fuzzy_entropy(x, power=power)
    monkeypatch.setattr(similarity, "FEWEST_FOR_SWEEPS", 2**30)
    assert swept == pytest.approx(se.fuzzy_entropy(x, power=power), rel=0, abs=1e-10)


def entropy_of(weights):
    shares = weights[weights > 0] / weights.sum()
    return -np.sum(shares * np.log(shares))


@pytest.mark.parametrize(("m", "bins"), [(1, 16), (2, 512), (2, 10), (3, 48)])
@pytest.mark.parametrize(
    ("offset", "unit"), [(0, 1), (20, 0.1), (-3e4, 1 / 3), (0, 7e-9), (2**40, 1)]
)
def test_the_unit_does_not_move_distances_over_an_edge(m, bins, offset, unit):
    v = np.random.default_rng(0).integers(0, 31 if bins == 10 else 17, 300)
    distances = oracles.pair_distances(oracles.templates(v, m, 1)).astype(int)
    cells = (distances - distances.min()) * bins // np.ptp(distances)
    expected = entropy_of(np.bincount(np.minimum(cells, bins - 1)))
    assert se.distribution_entropy(offset + unit * v, m, bins) == pytest.approx(expected, abs=1e-12)


def test_distances_that_differ_only_by_rounding_fill_one_bin():
    assert (
        se.distribution_entropy([0, 1, 1, 0])
        == se.distribution_entropy([0.3, 0.4, 0.7 - 0.3, 0.1 + 0.2])
        == 0
    )


@pytest.mark.parametrize("kind", SIGNALS)
def test_svd_entropy_around_each_block(kind):
    rng = np.random.default_rng(0)
    for n, m in [(2, 5), (15, 2), (17, 3), (255, 3), (256, 4), (257, 20), (700, 3)]:
        x = SIGNALS[kind](rng, n + (m - 1) * 2)
        x[rng.random(x.size) < 0.02 * (n > 256 and m < 20)] = np.nan
        expected = entropy_of(np.linalg.svd(oracles.templates(x, m, 2), compute_uv=False))
        found = se.svd_entropy(x, m, delay=2, nan_policy="omit")
        assert found == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize("m", [3, 6])
@pytest.mark.parametrize("size", [1e-70, 1, 1e70])
def test_svd_entropy_of_several_stretches(m, size):
    x = SIGNALS["smooth"](np.random.default_rng(0), 2**17 + 50) + 1
    table = np.lib.stride_tricks.sliding_window_view(x, m)
    expected = entropy_of(np.linalg.svd(table, compute_uv=False))
    assert se.svd_entropy(size * x, m) == pytest.approx(expected, abs=1e-12)
    assert se.svd_entropy(np.full(x.size, 0.1 * size), m) == 0


def test_svd_entropy_keeps_small_singular_values():
    x = 1 + 1e-10 * np.random.default_rng(0).normal(size=1000)
    expected = entropy_of(np.linalg.svd(oracles.templates(x, 3, 1), compute_uv=False))
    assert se.svd_entropy(x) == pytest.approx(expected, rel=1e-4)
