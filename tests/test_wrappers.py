"""Every measure under every wrapper, nesting, and the pairings that are refused."""

import numpy as np
import pytest
import pywt
from sklearn.exceptions import NotFittedError

import skentropy as se
from skentropy._base import Given
from skentropy._compose.coarse import coarse_grain
from skentropy._work import Work

from . import wrapper_oracles
from .catalog import (
    MEASURES,
    SCHEMES,
    VARIANTS,
    WRAPPERS,
    can_omit,
    having,
    noise,
    over,
    undefined_allowed,
)

X = noise(2, 151) * [[1], [4]] + 3
SAMPLE, PERMUTATION = se.SampEnTransformer(), se.PermEnTransformer()


def assert_equals_oracle(transformer, rows=X):
    with undefined_allowed():
        found = transformer.fit_transform(rows)
    np.testing.assert_allclose(found, wrapper_oracles.table(transformer, rows), rtol=0, atol=1e-10)
    assert np.isfinite(found).any()
    assert len(set(transformer.get_feature_names_out())) == found.shape[1]


@over("measure", [*MEASURES, *VARIANTS])
@pytest.mark.parametrize("wrapper", WRAPPERS)
def test_every_measure_under_every_wrapper(measure, wrapper):
    transformer = WRAPPERS[wrapper](measure)
    if wrapper == "refined_composite" and not having("tally", [measure]):
        with pytest.raises(ValueError, match='Use scheme="composite"'):
            transformer.fit(X)
        return
    assert_equals_oracle(transformer)
    if can_omit(measure):
        gappy = X.copy()
        gappy[0, 20], gappy[1, 140:] = np.nan, np.nan
        assert_equals_oracle(transformer.set_params(nan_policy="omit"), gappy)
    assert not hasattr(measure, "n_channels_")


@pytest.mark.parametrize("wrapper", WRAPPERS)
@pytest.mark.parametrize("r_mode", ["absolute", "fitted"])
def test_r_modes(wrapper, r_mode):
    assert_equals_oracle(WRAPPERS[wrapper](se.SampEnTransformer(r=0.4, r_mode=r_mode)))


@pytest.mark.parametrize("correction", ["sqrt", "sd"])
@pytest.mark.parametrize(
    "measure",
    [
        *(se.SampEnTransformer(r_mode=mode) for mode in ("relative", "absolute", "fitted")),
        se.FuzzyEnTransformer(),
        se.DispEnTransformer(),
        se.ShannonEnTransformer(),
    ],
    ids=repr,
)
def test_corrections(measure, correction):
    assert_equals_oracle(se.Multiscale(measure, 3, scheme="composite", correction=correction))


@pytest.mark.parametrize(
    "transformer",
    [
        se.Windowed(se.Multiscale(se.DispEnTransformer(), 2), 60, summary=None),
        se.Windowed(se.MultiscaleEntropy(2, r_mode="fitted"), 60, summary=["min", "median"]),
        se.Windowed(se.WaveletBands(se.ApEnTransformer(r_mode="fitted"), "haar", 2), 64),
        se.Windowed(se.Windowed(PERMUTATION, 20), 60),
        se.WaveletBands(se.Windowed(se.ApEnTransformer(r_mode="fitted"), 20), "db2", 1),
        se.WaveletBands(se.Hierarchical(se.FuzzyEnTransformer(), 1), "db2", 1),
        se.Multiscale(se.Hierarchical(se.DispEnTransformer(), 1), 3, scheme="refined_composite"),
        se.Hierarchical(se.MultiscaleEntropy(2, scheme="moving_average", correction="sd"), 1),
    ],
    ids=repr,
)
def test_nesting(transformer):
    assert_equals_oracle(transformer)


@pytest.mark.parametrize(
    ("scheme", "expected"),
    [
        ("mean", [[2, 5, 8]]),
        ("composite", [[2, 5], [3, 6], [4, 7]]),
        ("refined_composite", [[2, 5], [3, 6], [4, 7]]),
        ("time_shift", [[1, 4, 7, 10], [2, 5, 8], [3, 6, 9]]),
        ("moving_average", [[2, 3, 4, 5, 6, 7, 8, 9]]),
    ],
)
def test_coarse_graining_of_one_to_ten(scheme, expected):
    groups = coarse_grain(np.arange(1.0, 11)[np.newaxis], 3, scheme, Work())
    assert [shift for group in groups for shift in group[0].tolist()] == expected


@pytest.mark.parametrize("scheme", SCHEMES)
def test_multiscale_entropy_is_the_flat_form(scheme):
    scales = [2, 3] if scheme == "variance" else 3  # one sample has no variance
    flat = se.MultiscaleEntropy(scales, 1, 0.3, scheme=scheme, delay=2, r_mode="fitted")
    measure = se.SampEnTransformer(1, 0.3, delay=2, r_mode="fitted")
    nested = se.Multiscale(measure, scales, scheme=scheme)
    np.testing.assert_array_equal(flat.fit_transform(X), nested.fit_transform(X))


@pytest.mark.parametrize(
    ("transformer", "names"),
    [
        (se.MultiscaleEntropy([3, 1]), "mse_scale3 mse_scale1"),
        (se.Multiscale(se.DispEnTransformer(), [3]), "dispen_scale3"),
        (se.Hierarchical(SAMPLE, 1), "sampen_node0 sampen_node1 sampen_node2"),
        (se.WaveletBands(se.ApEnTransformer(), levels=1), "apen_D1 apen_A1"),
        (se.Windowed(SAMPLE, 70), "sampen_mean sampen_std"),
        (se.Windowed(SAMPLE, 70, summary=None), "sampen_window0 sampen_window1"),
        (se.Windowed(se.MultiscaleEntropy(2), 70, summary="max"), "mse_scale1_max mse_scale2_max"),
    ],
)
def test_column_names(transformer, names):
    assert transformer.fit(X).get_feature_names_out().tolist() == names.split()


def test_measure_column_names():
    names = [name for own in MEASURES for name in type(own)().fit(X).get_feature_names_out()]
    expected = (
        "sampen mcsampen apen fuzzyen permen dispen disten bubbleen shannonen spectralen svden"
    )
    assert " ".join(names[:11]) == expected
    assert len(set(names)) == len(names)


def test_wavelet_bands_learn_an_sd_per_channel_and_band_from_the_training_rows():
    train, test = noise(4, 2, 200) * [[1], [9]], noise(1, 2, 200, seed=1)
    bands = se.WaveletBands(se.ApEnTransformer(r_mode="fitted"), levels=2).fit(train)
    expected = [np.sqrt(b.var(axis=2).mean(axis=0)) for b in pywt.wavedec(train, "db4", level=2)]
    np.testing.assert_allclose(bands.scale_, np.transpose(expected[::-1]))
    columns = [wrapper_oracles.features(bands, test[0, c], bands.scale_[c]) for c in range(2)]
    np.testing.assert_allclose(bands.transform(test)[0], np.ravel(columns), atol=1e-12)


@pytest.mark.parametrize(
    ("transformer", "message"),
    [
        (se.Multiscale(PERMUTATION, correction="sd"), "no meaning for PermEnTransformer"),
        (se.Multiscale(se.Windowed(SAMPLE, 50)), "Multiscale cannot wrap Windowed"),
        (se.Hierarchical(se.WaveletBands(SAMPLE)), "Hierarchical cannot wrap WaveletBands"),
        (se.Multiscale(se.MultiscaleEntropy()), "cannot wrap another Multiscale"),
        (se.Hierarchical(se.Hierarchical(SAMPLE)), "cannot wrap another Hierarchical"),
        (se.WaveletBands(se.Windowed(SAMPLE, 9, summary=None)), "outermost"),
        (se.Windowed(se.Cached(SAMPLE), 50), "Cached cannot go inside"),
        (se.Multiscale(se.sample_entropy), "measure must be an instance"),
        (se.Multiscale(se.SampEnTransformer), "measure must be an instance"),
        (se.Multiscale(se.SpectralEnTransformer(), nan_policy="omit"), "cannot use nan_policy"),
        (
            se.Windowed(se.MultiscaleEntropy(nan_policy="omit"), 50, nan_policy="raise"),
            "one of them",
        ),
        (se.SampEnTransformer(metric="euclidean", algorithm="bitset"), "bitset.*euclidean"),
        (se.DispEnTransformer(m=1, fluctuation=True), "m must be at least 2"),
    ],
)
def test_pairings_without_meaning_are_refused_at_fit(transformer, message):
    with pytest.raises(ValueError, match=message):
        transformer.fit(X)


def test_settings_of_the_measure_reach_the_wrapper(capsys):
    gappy = np.where(np.arange(151) == 9, np.nan, X)
    inside = se.Windowed(se.PermEnTransformer(nan_policy="omit", verbose=True), 50)
    outside = se.Windowed(PERMUTATION, 50, nan_policy="omit")
    np.testing.assert_array_equal(inside.fit_transform(gappy), outside.fit_transform(gappy))
    assert "100%" in capsys.readouterr().err
    assert Given.of(se.Windowed(se.MultiscaleEntropy(n_jobs=3), 50)).settings().n_jobs == 3


def test_a_column_per_window_is_fixed_at_fit():
    windowed = se.Windowed(PERMUTATION, 50, summary=None).fit([X[0], X[1, :60]])
    with pytest.warns(se.UndefinedEntropyWarning, match="holds 1 of the 3 windows"):
        assert np.isnan(windowed.transform([X[1, :60]])).tolist() == [[False, True, True]]
    with pytest.raises(ValueError, match="has 4 windows"):
        windowed.transform([noise(200)])


@pytest.mark.parametrize(
    ("transformer", "change"),
    [
        (se.SampEnTransformer(), {"r_mode": "fitted"}),
        (se.WaveletBands(se.ApEnTransformer(r_mode="fitted"), levels=1), {"levels": 2}),
        (se.Windowed(PERMUTATION, 50), {"summary": None}),
        (se.Multiscale(PERMUTATION), {"measure": se.MCSampEn()}),
    ],
)
def test_a_change_that_needs_another_fit_says_so(transformer, change):
    with pytest.raises(NotFittedError, match="Call fit again"):
        transformer.fit(X).set_params(**change).transform(X)
