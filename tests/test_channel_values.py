"""The measures across channels against reference values and their definitions."""

import math
from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.stats import zscore
from sklearn.base import clone

import skentropy as se
from skentropy._counting import channels as counting
from skentropy._kernels import composites
from skentropy._measures import mutual_info, mv_dispersion
from skentropy._work import Work

from . import channel_oracles as oracles
from . import frequency_oracles
from .catalog import SCHEMES_WITH_ONE_SD, noise
from .channel_catalog import MEASURES, each, quietly
from .channel_sweep import check_case
from .wrapper_oracles import own_series

Z = np.random.RandomState(0).standard_normal((3, 600))
FIRST = [(0, 1)]


def scales(measure, scheme="mean"):
    return se.Multiscale(measure, [2, 3], scheme=scheme)


@pytest.mark.parametrize(
    ("transformer", "expected"),
    [
        (se.MutualInfoTransformer(), [0.0001259963, 0.0011135225, 0.0000217247]),
        (se.MutualInfoTransformer("symbolic", pairs=FIRST), [0.0100852043]),
        (se.MutualInfoTransformer("symbolic", pairs=FIRST, m=4, delay=2), [0.4779073651]),
        (se.CrossSampEnTransformer(pairs=FIRST), [2.1891924056]),
        (se.CrossSampEnTransformer(pairs=FIRST, delay=3), [2.2314544447]),
        (se.MvSampEnTransformer(), [0.9757914590]),
        (se.MvSampEnTransformer(variant="within"), [1.3588953869]),
        (scales(se.MvSampEnTransformer()), [1.0467872208, 0.7689806414]),
        (scales(se.MvSampEnTransformer(), "refined_composite"), [1.0380141047, 0.7890253104]),
        (se.MvFuzzyEnTransformer(), [0.5785589595]),
        (scales(se.MvFuzzyEnTransformer()), [0.3860676536, 0.2747195580]),
        (se.MvPermEnTransformer(), [1.7908565536]),
        (scales(se.MvPermEnTransformer()), [1.7872799262, 1.7911129008]),
        (se.MvDispEnTransformer(), [3.5780181616]),
        (se.MvDispEnTransformer(m=3), [5.3592223778]),
        (scales(se.MvDispEnTransformer()), [3.4100418487, 3.1708472571]),
        (scales(se.MvDispEnTransformer(), "refined_composite"), [3.4123198419, 3.1908559940]),
    ],
    ids=str,
)
def test_reference_values(transformer, expected):
    assert_allclose(transformer.fit_transform([Z])[0], expected, rtol=0, atol=1e-10)


def test_reference_counts():
    S = zscore(Z, axis=1)
    cross = counting.count_cross_matches(S, np.array(FIRST, np.int64), 0.2, 2, 1, Work())
    assert cross.tolist() == [[4464, 500, 598**2]]
    assert counting.count_composite_matches(S[None], 0.45, 2, 1, True, Work()).tolist() == [
        [48, 163]
    ]


@pytest.mark.parametrize(
    ("channels", "length", "m", "delay"),
    [
        (2, 1100, 2, 1),
        (2, 1060, 1, 3),
        (5, 60, 2, 2),
        (3, 90, 31, 1),
        (2, 640, 32, 1),
        (2, 200, 70, 2),
    ],
)
def test_counts_over_several_stretches_blocks_and_tables(monkeypatch, channels, length, m, delay):
    monkeypatch.setattr(counting, "TABLE_ROWS", 1)
    monkeypatch.setattr(counting, "_STEPS_PER_PART", 1)
    rng = np.random.default_rng(length)
    X = rng.integers(0, 4, (channels, length)).astype(float)
    X[rng.random(X.shape) > 2 / m] = 1  # so that long templates match too
    X[:, [3, length - 9]] = np.nan
    for variant in ("full", "within"):
        found = counting.count_composite_matches(X[None], 1, m, delay, variant == "full", Work())
        short, long, pairs, _ = oracles.composite_sums(X, m, delay, variant, oracles.matching(1))
        assert 0 < short < pairs
        assert found.tolist() == [[short, long]]
    X[0, length // 2] = np.nan
    found = counting.count_cross_matches(X, np.array([[1, 0]], np.int64), 1, m, delay, Work())
    assert tuple(found[0]) == oracles.cross_counts(X[1], X[0], m, 1, delay)


@each([*MEASURES, se.MvDispEnTransformer(m=4), se.MvFuzzyEnTransformer(variant="within")])
def test_work_in_parts(monkeypatch, measure):
    for module in (counting, composites, mv_dispersion):
        monkeypatch.setattr(module, "_STEPS_PER_PART", 2**12)
    monkeypatch.setattr(mutual_info, "_SAMPLES_PER_PART", 2**9)
    X = noise(2, 3, 60 if getattr(measure, "m", 0) == 4 else 300)
    found = measure.fit_transform(X)
    assert_allclose(found, oracles.table(measure, X), rtol=0, atol=1e-10)
    assert_array_equal(clone(measure).set_params(n_jobs=2).fit_transform(X), found)


WRAPPERS = {
    **{scheme: partial(scales, scheme=scheme) for scheme in SCHEMES_WITH_ONE_SD},
    "hierarchical": lambda own: se.Hierarchical(own, 1),
    "wavelet": lambda own: se.WaveletBands(own, "db2", 1),
    "windowed": lambda own: se.Windowed(own, 40, 20, summary=None),
}


@each(MEASURES)
@pytest.mark.parametrize("wrapper", WRAPPERS)
def test_wrappers_with_gaps(measure, wrapper):
    X = noise(2, 3, 64)
    X[1, 0, 5] = X[1, 2, 50] = np.nan
    transformer = WRAPPERS[wrapper](measure).set_params(nan_policy="omit")
    with quietly():
        found = transformer.fit_transform(X)
    assert np.isfinite(found).all()
    assert_allclose(found, oracles.table(transformer, X), rtol=0, atol=1e-10)


OWN_SERIES = {
    "band": (
        lambda own: se.FrequencyBands(own, [8, 30], sfreq=100),
        lambda x: frequency_oracles.filtered(x, (8, 30), 100),
    ),
    **{
        scheme: (
            partial(scales, scheme=scheme),
            lambda x, scheme=scheme: own_series(x, 2, scheme),
        )
        for scheme in ("variance", "rms", "lowpass")
    },
    "envelope": (se.Envelope, frequency_oracles.envelope),
    "packet": (
        lambda own: se.WaveletPackets(own, "db2", 1),
        lambda x: frequency_oracles.packets(x, "db2", 1)[0],
    ),
}


@each(MEASURES)
@pytest.mark.parametrize("part", OWN_SERIES)
def test_parts_that_are_series_in_their_own_right(measure, part):
    """The first column is that of the first part, and of the first pair if there are pairs."""
    (wrap, make), X = OWN_SERIES[part], noise(2, 3, 120)
    X[1, 1, 70] = np.nan
    with quietly():
        found = wrap(measure).set_params(nan_policy="omit").fit_transform(X)[:, 0]
    expected = oracles.table(measure, np.apply_along_axis(make, 2, X))[:, 0]
    assert np.isfinite(found).all()
    assert_allclose(found, expected, rtol=0, atol=1e-9)


@each(MEASURES)
def test_summaries_keep_the_pairs_apart(measure):
    X = noise(2, 3, 200)
    with quietly():
        by_scale = se.Multiscale(measure, 2).fit_transform(X).reshape(2, -1, 2)
        by_window = se.Windowed(measure, 100, summary=None).fit_transform(X).reshape(2, -1, 2)
        summed = se.Multiscale(measure, 2, summary="sum").fit_transform(X)
        averaged = se.Windowed(measure, 100, summary="mean").fit_transform(X)
    assert_allclose(summed, by_scale.sum(axis=2))
    assert_allclose(averaged, by_window.mean(axis=2))


@pytest.mark.parametrize("first", range(0, 50, 25))
def test_random_cases(first):
    for seed in range(first, first + 25):
        check_case(seed)


@pytest.mark.parametrize("r_mode", ["relative", "absolute", "fitted"])
@pytest.mark.parametrize("variant", ["full", "within"])
def test_one_channel_gives_the_measures_of_one_channel(r_mode, variant):
    X, shared = np.round(3 * noise(2, 200)), {"r": 1, "r_mode": r_mode, "delay": 2}
    found = se.MvSampEnTransformer(variant=variant, **shared).fit_transform(X)
    assert_array_equal(found, se.SampEnTransformer(**shared).fit_transform(X))
    found = se.MvFuzzyEnTransformer(variant=variant, **shared).fit_transform(X)
    assert_allclose(found, se.FuzzyEnTransformer(**shared).fit_transform(X), rtol=1e-10)


@each(MEASURES)
def test_each_channel_may_have_any_unit_and_offset(measure):
    X = noise(1, 3, 200)
    moved = (X + np.array([[0], [1000], [-7]])) * np.array([[1e-300], [3.0], [1e300]])
    assert_allclose(measure.fit_transform(moved), measure.fit_transform(X), rtol=0, atol=1e-10)


@each(MEASURES)
def test_flat_channels_give_zero(measure):
    X = np.full((1, 3, 100), 0.1) * np.array([[1], [7], [-3]])
    found = se.Multiscale(measure, 3).fit_transform(X)
    assert_allclose(found, 0, atol=1e-12)


def test_the_order_of_channels_matters_only_to_the_full_variant():
    for function in (se.multivariate_sample_entropy, se.multivariate_fuzzy_entropy):
        assert function(Z[[1, 0, 2]], variant="within") == pytest.approx(
            function(Z, variant="within")
        )
        assert function(Z[[1, 0, 2]]) != pytest.approx(function(Z))


def test_the_gaussian_information_of_long_series_with_and_without_gaps():
    X = noise(1, 10, 1300)
    X[0, 0, :600] = X[0, 1, 1100:] = np.nan
    measure = se.MutualInfoTransformer(nan_policy="omit")
    assert_allclose(measure.fit_transform(X), oracles.table(measure, X), rtol=0, atol=1e-12)


def test_parts_of_many_pairs(monkeypatch):
    X = noise(2, 20, 50)
    expected = se.MutualInfoTransformer().fit_transform(X)
    monkeypatch.setattr(mutual_info, "_SAMPLES_PER_PART", 1)
    assert_array_equal(se.MutualInfoTransformer(n_jobs=2).fit_transform(X), expected)


def test_the_ends_of_the_gaussian_information():
    assert se.mutual_information(Z[0], -3 * Z[0]) == -math.log(1e-12) / 2
    assert se.mutual_information(Z[0], np.full(600, 0.1)) == 0
    assert se.mutual_information(*Z[:2], log=True) == pytest.approx(math.log(0.0101259963))


def test_a_common_source_has_no_symbolic_information():
    assert se.mutual_information(Z[0], -2 * Z[0], "symbolic") == 0
    assert se.mutual_information(Z[0, 1:], Z[0, :-1], "symbolic") > 0.3


def test_a_fitted_sd_of_zero_leaves_only_equal_samples_close():
    measure = se.MvSampEnTransformer(m=1, r_mode="fitted", variant="within").fit(np.ones((1, 2, 9)))
    X = np.random.default_rng(0).integers(0, 3, (1, 2, 200))
    equal = se.multivariate_sample_entropy(X, 1, 0, variant="within", r_mode="absolute")
    assert_array_equal(measure.transform(X)[:, 0], equal)
