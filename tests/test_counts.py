"""Every counting kernel against the oracle."""

import itertools
from collections import Counter

import numpy as np
import pytest
from sklearn.pipeline import make_union

import skentropy as se
from skentropy._counting import exact
from skentropy._kernels import bitset_long, columns, ranks
from skentropy._kernels.ranks import find_levels
from skentropy._kernels.sorting import sort_rows
from skentropy._work import Work

from . import oracles, wrapper_oracles
from .catalog import SIGNALS, noise, undefined_allowed

ALGORITHMS = ["auto", "bitset", "long bitset", "sorted", "vds", "direct"]


@pytest.fixture(params=ALGORITHMS)
def algorithm(request, monkeypatch):
    """Each algorithm, cut into several parts even on short series."""
    monkeypatch.setattr(columns, "_STEPS_PER_PART", 2**14)
    monkeypatch.setattr(bitset_long, "count_parts", lambda layout: 2)
    if request.param == "long bitset":
        monkeypatch.setattr(exact, "LONGEST_FOR_SHORT_BITSETS", 0)
    return request.param.removeprefix("long ")


def cases(kind, count=12):
    """Series with m from 1 to 6, delays and gaps, and an r that some pair is exactly apart."""
    rng = np.random.default_rng(list(SIGNALS).index(kind))
    for m in itertools.islice(itertools.cycle(range(1, 7)), count):
        delay = int(rng.choice([1, 1, 2, 5]))
        x = SIGNALS[kind](rng, m * delay + int(rng.integers(2, 260)))
        r = np.quantile(np.abs(x - x[0]), rng.random() * 0.6, method="lower")
        x[rng.random(x.size) < rng.choice([0, 0, 0.03])] = np.nan
        yield x, {"m": m, "r": r, "delay": delay}


def count(x, **arguments):
    return se.count_matches(x, r_mode="absolute", nan_policy="omit", **arguments)


@pytest.mark.parametrize("kind", SIGNALS)
def test_pair_counts(algorithm, kind):
    for x, arguments in cases(kind):
        assert count(x, algorithm=algorithm, **arguments) == oracles.pair_counts(x, **arguments)


@pytest.mark.parametrize("kind", SIGNALS)
def test_counts_per_template(algorithm, kind):
    for x, arguments in cases(kind, 6):
        measure = se.ApEnTransformer(r_mode="absolute", algorithm=algorithm, **arguments)
        with undefined_allowed():
            found = measure.set_params(nan_policy="omit").fit_transform([x])
        np.testing.assert_allclose(found, wrapper_oracles.table(measure, [x]), atol=1e-12)


@pytest.mark.parametrize("kind", SIGNALS)
@pytest.mark.parametrize("algorithm", ["auto", "sorted", "vds", "direct"])
def test_euclidean_counts_with_ties(algorithm, kind):
    for x, arguments in cases(kind, 6):
        table = oracles.templates(x, arguments["m"] + 1, arguments["delay"])
        distances = oracles.pair_distances(table[:20], "euclidean")
        arguments |= {"metric": "euclidean", "r": np.sort([0, *distances])[len(distances) // 3]}
        assert count(x, algorithm=algorithm, **arguments) == oracles.pair_counts(x, **arguments)


def test_lengths_around_each_block(algorithm):
    edges = [8, 62, 64, 496, 512, 560, 992, 1024, 1536]
    x = SIGNALS["integers"](np.random.default_rng(0), 1600)
    table = oracles.templates(x, 3, 1)
    # The pairs that each template forms with earlier ones, so that one pass serves all lengths.
    found = [
        [np.sum(oracles.distances_from(table[i, :k], table[:i, :k]) <= 1) for k in (2, 3)]
        for i in range(len(table))
    ]
    totals = np.cumsum(found, axis=0)
    for length in {edge + offset for edge in edges for offset in range(-1, 5)}:
        assert count(x[:length], r=1, algorithm=algorithm) == tuple(totals[length - 3])


@pytest.mark.slow
@pytest.mark.parametrize("offset", [0, 1])
def test_lengths_around_the_choice_of_bitsets(offset):
    length = exact.LONGEST_FOR_SHORT_BITSETS + offset
    x = SIGNALS["tenths"](np.random.default_rng(1), length)
    assert count(x, r=0.2) == oracles.pair_counts(x, 2, 0.2)


@pytest.mark.parametrize("kind", SIGNALS)
@pytest.mark.parametrize("m", [1, 2, 5])
def test_many_strips_agree_with_the_direct_count(kind, m):
    x = SIGNALS[kind](np.random.default_rng(m), 12_000)
    x[[5, 7000]] = np.nan
    arguments = {"m": m, "r": np.quantile(np.abs(x[8:999] - x[0]), 0.3, method="lower")}
    assert count(x, **arguments) == count(x, algorithm="direct", **arguments)
    arguments |= {"r_mode": "absolute", "nan_policy": "omit"}
    direct = se.approximate_entropy(x, algorithm="direct", **arguments)
    assert se.approximate_entropy(x, **arguments) == direct


@pytest.mark.parametrize("m", [31, 32, 33, 70])
def test_long_templates(algorithm, m):
    rng = np.random.default_rng(0)
    x = SIGNALS["smooth"](rng, 700) + rng.normal(0, 0.07, 700)
    expected = oracles.pair_counts(x, m, 0.3)
    assert expected[0] > expected[1] > 0
    assert count(x, m=m, r=0.3, algorithm=algorithm) == expected


def test_a_batch_gives_each_row_its_own_counts(algorithm):
    X = np.array([make(np.random.default_rng(2), 150) for make in SIGNALS.values()])
    expected = [oracles.pair_counts(x, 2, 0.5 * x.std()) for x in X]
    assert list(zip(*se.count_matches(X, r=0.5, algorithm=algorithm), strict=True)) == expected


@pytest.mark.parametrize("kind", SIGNALS)
def test_several_m_in_one_pass(kind):
    rng = np.random.default_rng(0)
    for m, size in [(1, 5), (2, 6), (1, 488), (1, 489), (2, 482), (5, 530), (28, 300)]:
        X = np.array([SIGNALS[kind](rng, size) for _ in range(2)])
        r = np.quantile(np.abs(X - X[:, :1]), [0.5, 1][m > 9], axis=1, method="lower")
        (found,) = exact.count_together(X, False, 1, [(r, {m, m + 1, m + 2})])
        assert len(found) == 3
        for own, counts in found.items():
            assert tuple(counts[1]) == oracles.pair_counts(X[1], own, r[1])


def test_a_union_ranks_once_and_makes_one_pass_for_each_r(monkeypatch):
    calls = Counter()
    for module, name in [
        (exact, "find_levels"),
        (exact, "count_lengths"),
        (exact.bitset_short, "count_short"),
    ]:
        real = getattr(module, name)
        monkeypatch.setattr(
            module, name, lambda *a, real=real, name=name: calls.update([name]) or real(*a)
        )
    members = [se.SampEnTransformer(m, r) for m in (1, 2, 3) for r in (0.2, 0.3)]
    se.Multiscale(make_union(*members, se.SampEnTransformer(2, 0.4)), [1]).fit_transform(
        noise(3, 300)
    )
    assert calls == {"find_levels": 1, "count_lengths": 2, "count_short": 1}


@pytest.mark.parametrize("length", [3, 4, 5, 400])
@pytest.mark.parametrize("gap", [False, True])
def test_sharing_changes_no_value(length, gap, monkeypatch):
    monkeypatch.setattr(exact, "_RANKED_AT_ONCE", 2 * length)
    X = noise(3, length)
    X[1, 1] = np.nan if gap else 0
    settings = [
        {},
        {"delay": 2},
        {"r_mode": "absolute"},
        {"r_mode": "fitted"},
        {"metric": "euclidean"},
    ]
    members = [
        se.SampEnTransformer(m, 0.9, nan_policy="omit", **own)
        for m in (1, 2, 4, 5, 9)
        for own in settings
    ]
    with undefined_allowed():
        together = se.Multiscale(make_union(*members), [1]).fit_transform(X)
        apart = np.hstack([member.fit_transform(X) for member in members])
    np.testing.assert_array_equal(together, apart)


def test_vds_keeps_pairs_whose_sums_round_apart():
    # The second half is exactly r above the first, but a sum of three has fewer bits to spare.
    r, half = 0.25, np.random.default_rng(0).uniform(1, 1.7, 200)
    x = np.concatenate([half, half + r])
    table = oracles.templates(x, 3, 1)
    matching = oracles.pair_distances(table) <= r
    sums_apart = oracles.pair_distances(table.sum(axis=1, keepdims=True)) > 3 * r
    assert (matching & sums_apart).any()
    assert count(x, m=3, r=r, algorithm="vds") == oracles.pair_counts(x, 3, r)


@pytest.mark.parametrize("kind", SIGNALS)
@pytest.mark.parametrize("largest", [0, 2**20], ids=["scan", "bitsets"])
def test_drawn_templates(kind, largest, monkeypatch):
    monkeypatch.setattr(exact, "LARGEST_DRAW_FOR_BITSETS", largest)
    rng = np.random.default_rng(0)
    for m, size in zip([6, 5, 4, 3, 2, 1], [2, 65, 511, 512, 513, 1030], strict=True):
        draws = SIGNALS[kind](rng, 2 * size * (m + 1)).reshape(2, size, m + 1)
        r = np.quantile(np.abs(draws - draws.flat[0]), 0.5, method="lower")
        draws[1][rng.random((size, m + 1)) < 0.02] = np.nan
        expected = []
        for draw in draws:
            table = draw[~np.isnan(draw).any(axis=1)]
            pairs = [np.sum(oracles.pair_distances(table[:, :k]) <= r) for k in (m, m + 1)]
            expected.append([*pairs, len(table)])
        assert exact.count_drawn(draws.swapaxes(1, 2).copy(), r, Work()).tolist() == expected


def test_counts_beyond_32_bits():
    assert se.count_matches(np.zeros(100_002)) == (4_999_950_000, 4_999_950_000)


@pytest.mark.parametrize("kind", SIGNALS)
@pytest.mark.parametrize("length", [4, 999, 40_000])
def test_sorting_and_levels(kind, length):
    X = np.array([SIGNALS[kind](np.random.default_rng(seed), length) for seed in range(7)])
    X[1, :4] = [np.nan, -np.nan, 0.0, -0.0]
    X[2, :3] = [1.7e308, -1.7e308, np.nan]
    X[3, 0] += 1e12  # crowds the others into one cell of a grid
    X[4, 1] = np.nextafter(X[4, 0], np.inf)
    X[5] *= 1e-315
    X[6] = np.nan
    ordered, order = sort_rows(X)
    np.testing.assert_array_equal(ordered, np.sort(X))
    np.testing.assert_array_equal(np.take_along_axis(X, order, 1), ordered)
    assert (np.sort(order) == np.arange(length)).all()
    for x, level, values, levels in zip(X, *find_levels(X), strict=True):
        distinct = np.unique(x[~np.isnan(x)])
        np.testing.assert_array_equal(values[:levels], distinct)
        np.testing.assert_array_equal(level, np.searchsorted(distinct, [*x, np.nan]))


@pytest.mark.parametrize("length", [2, 50, 3000])
def test_values_that_share_a_cell_are_numbered_without_sorting(length, monkeypatch):
    monkeypatch.delattr(ranks, "sort_rows")
    rng = np.random.default_rng(length)
    X = rng.standard_normal((20, length))
    twins = length // 10
    X[:10, :twins] = X[:10, length - twins :] + rng.integers(-2, 3, (10, twins)) * 1e-13
    X[::3, 1] = np.nan
    for x, level, values, levels in zip(X, *find_levels(X), strict=True):
        distinct = np.unique(x[~np.isnan(x)])
        np.testing.assert_array_equal(values[:levels], distinct)
        np.testing.assert_array_equal(level, np.searchsorted(distinct, [*x, np.nan]))


@pytest.mark.parametrize("m", [1, 2, 7])
@pytest.mark.parametrize("length", [520, 1100])
def test_gaps_anywhere_in_several_stretches(m, length):
    rng = np.random.default_rng(m)
    x = SIGNALS["integers"](rng, length)
    x[rng.random(length) < 0.05] = x[-1] = x[200:330] = np.nan
    assert count(x, m=m, r=3) == oracles.pair_counts(x, m, 3)
