"""The sampling of MCSampEn, on series long enough to be sampled."""

import itertools
import math
from collections import Counter

import numpy as np
import pytest
from scipy import stats

import skentropy as se
from skentropy._counting import sampled
from skentropy._kernels.sampling import choose_distinct, take_templates

from . import oracles
from .catalog import WRAPPERS, noise

SMALL = {"n_templates": 400, "n_draws": 30}


def randoms(*shape):
    return np.random.default_rng(0).integers(0, 2**63, shape)


@pytest.mark.parametrize("kind", [np.uint8, np.uint16, np.uint32, np.uint64])
def test_templates_are_taken_as_indexing_takes_them(kind):
    line, starts, offsets = randoms(200).astype(kind)[::2], randoms(3, 5) % 90, np.array([0, 4, 8])
    expected = line[starts[:, np.newaxis] + offsets[:, np.newaxis]]
    np.testing.assert_array_equal(take_templates(line, starts, offsets.astype(np.int64)), expected)


def test_every_subset_is_equally_likely():
    subsets = Counter(map(frozenset, choose_distinct(randoms(20_000, 3), 6).tolist()))
    assert set(subsets) == set(map(frozenset, itertools.combinations(range(6), 3)))
    assert stats.chisquare(list(subsets.values())).pvalue > 1e-4


@pytest.mark.parametrize("population", [500, 501, 4096, 2**50])
def test_positions_are_distinct_and_in_range(population):
    chosen = np.sort(choose_distinct(randoms(20, 500), population))
    assert (np.diff(chosen) > 0).all()
    assert 0 <= chosen.min() < 0.9 * population < chosen.max() < population


@pytest.mark.parametrize("gaps", [False, True])
def test_the_value_and_error_are_those_of_the_drawn_templates(gaps, monkeypatch):
    drawn = []
    monkeypatch.setattr(
        sampled, "choose_distinct", lambda *a: drawn.append(choose_distinct(*a)) or drawn[-1]
    )
    x = noise(5000)
    x[:-1:50] = np.nan if gaps else 0
    found = se.mc_sample_entropy(
        x, delay=3, n_templates=200, n_draws=8, nan_policy="omit", random_state=0, return_std=True
    )
    counts = []
    for starts in np.vstack(drawn):
        table = x[starts[:, np.newaxis] + [0, 3, 6]]
        table = table[~np.isnan(table).any(axis=1)]
        counts.append(
            [np.sum(oracles.pair_distances(table[:, :k]) <= 0.2 * np.nanstd(x)) for k in (2, 3)]
        )
    short, long = np.transpose(counts)
    error = np.std(short / short.mean() - long / long.mean(), ddof=1) / math.sqrt(8)
    assert found == pytest.approx((math.log(short.sum() / long.sum()), error), abs=1e-12)


@pytest.mark.parametrize("length", [9000, sampled.PIECE_SAMPLES + 1])
@pytest.mark.parametrize("tol", [None, 0.01])
def test_a_value_depends_on_its_row_and_the_seed_alone(length, tol):
    X = noise(3, length)
    measure = se.MCSampEn(**SMALL, tol=tol, random_state=7).fit(X)
    values = measure.transform(X)
    np.testing.assert_array_equal(measure.transform(X[::-1]), values[::-1])
    np.testing.assert_array_equal(measure.set_params(n_jobs=2).transform(X), values)
    np.testing.assert_array_equal(measure.transform([X[1]]), values[1:2])
    assert se.mc_sample_entropy(X[2], **SMALL, tol=tol, random_state=7) == values[2, 0]


def test_draws_do_not_depend_on_their_grouping(monkeypatch):
    x = noise(9000)
    expected = se.mc_sample_entropy(x, **SMALL, random_state=0)
    monkeypatch.setattr(sampled, "PIECE_SAMPLES", 5000)
    assert se.mc_sample_entropy(x, **SMALL, random_state=0, n_jobs=2) == expected


@pytest.mark.parametrize("source", [lambda: None, np.random.default_rng, np.random.RandomState])
def test_transform_repeats_until_the_next_fit(source):
    X = noise(1, 9000)
    measure = se.MCSampEn(**SMALL, random_state=source())
    first = measure.fit_transform(X)
    assert measure.transform(X) == first
    assert measure.fit_transform(X) != first


def test_estimate_gives_values_and_errors_per_channel():
    X = noise(2, 3, 9000)
    measure = se.MCSampEn(**SMALL, random_state=0).fit(X)
    values, errors = measure.estimate(X)
    np.testing.assert_array_equal(values, measure.transform(X))
    assert (errors > 0).all()
    assert (np.abs(values - se.sample_entropy(X)) < 5 * errors).all()
    by_function = se.mc_sample_entropy(X, **SMALL, random_state=0, return_std=True)
    np.testing.assert_array_equal(by_function, (values, errors))


def test_enough_templates_count_exactly():
    x = noise(2002)
    assert se.mc_sample_entropy(x, return_std=True) == (se.sample_entropy(x), 0)
    assert se.mc_sample_entropy(noise(2003), return_std=True)[1] > 0


@pytest.mark.parametrize(
    ("n", "expected"),
    [(2000, (1024, 1)), (2**14, (1024, 16)), (2**20, (1024, 25)), (2**24, (4096, 29))],
)
def test_the_second_strategy(n, expected):
    plan = sampled.Sampler.plan(n, 2, 1, "auto", "auto", None, 0)
    assert (plan.n_templates, plan.n_draws) == expected


def test_tol_samples_on_or_counts_exactly():
    x = np.random.default_rng(0).standard_normal(400_000)
    arguments = {**SMALL, "random_state": 0, "return_std": True}
    assert se.mc_sample_entropy(x, **arguments)[1] > 0.008
    assert 0 < se.mc_sample_entropy(x, **arguments, tol=0.008)[1] <= 0.008
    assert se.mc_sample_entropy(x, **arguments, tol=1e-6) == (se.sample_entropy(x), 0)


def test_a_tol_out_of_reach_warns(monkeypatch):
    monkeypatch.setattr(sampled, "MAX_DRAWS", 40)
    with pytest.warns(se.UndefinedEntropyWarning, match="less precise than tol"):
        assert se.mc_sample_entropy(noise(400_000), **SMALL, tol=1e-6) > 0


@pytest.mark.parametrize("wrapper", sorted(WRAPPERS.keys() - {"windowed"}))
def test_sampling_under_wrappers(wrapper):
    X = noise(1, 12_000)
    exact = WRAPPERS[wrapper](se.SampEnTransformer(r=0.5)).fit_transform(X)
    sampled = WRAPPERS[wrapper](se.MCSampEn(r=0.5, **SMALL, random_state=0)).fit_transform(X)
    assert 0 < np.abs(sampled - exact).max() < 0.05
