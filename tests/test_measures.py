"""Each measure against its oracle, and what its options and functions do."""

import inspect

import numpy as np
import pytest
from sklearn.base import clone

import skentropy as se
from benchmarks.timing import peak_bytes
from skentropy._kernels import columns
from skentropy._measures import histograms

from . import wrapper_oracles
from .catalog import FUNCTION_OF, MEASURES, SIGNALS, can_omit, noise, over, undefined_allowed
from .sweep import random_measure

OTHER_VALUE = {
    "band": (0.1, 0.2),
    "bands": [0.1, 0.2],
    "sfreq": 2,
    "nperseg": 64,
    "relative": True,
    "low": 0.2,
    "high": 1,
    "wavelet": "haar",
    "levels": 2,
    "packets": True,
    "m": 4,
    "r": 0.5,
    "delay": 2,
    "metric": "euclidean",
    "power": 1.5,
    "weighted": True,
    "normalize": True,
    "n_classes": 4,
    "fluctuation": True,
    "bins": 7,
    "method": "welch",
    "n_templates": 500,
    "n_draws": 9,
    "tol": 0.001,
    "random_state": 1,
    "scales": [3, 5],
    "scheme": "composite",
    "correction": "sd",
    "summary": "sum",
    "r_mode": "fitted",
    "statistic": "renyi",
    "q": 0.5,
    "ties": "equal",
    "mapping": "quantile",
    "resolution": 2,
    "sectors": 9,
    "kmax": 5,
    "sizes": range(4, 17),
}
# What an option needs to have an effect, where the transformer has it.
NEEDS = {
    "q": {"statistic": "tsallis"},
    "sfreq": {"band": (0.1, 0.2), "bands": [0.1, 0.2]},
    "relative": {"bands": [0.1, 0.2]},
    "nperseg": {"method": "welch"},
}
# These change how, or act only on gaps and undefined values; other tests cover them.
SAME_VALUES = {"algorithm", "n_jobs", "verbose", "nan_policy", "undefined"}
OWN_VALUE = {se.DivEnTransformer: {"m": 3}, se.FractalTransformer: {"method": "katz"}}


@over("measure", [*MEASURES, se.COSEnTransformer()])
@pytest.mark.parametrize("kind", SIGNALS)
def test_equals_its_oracle(measure, kind, monkeypatch):
    # Several stretches and parts, even on a short series.
    monkeypatch.setattr(histograms, "PIECE_SAMPLES", 40)
    monkeypatch.setattr(columns, "_STEPS_PER_PART", 2**14)
    rng = np.random.default_rng(list(SIGNALS).index(kind))
    for _ in range(3):
        measure = random_measure(rng, type(measure))
        rows = [SIGNALS[kind](rng, int(rng.integers(40, 160))) for _ in range(2)]
        if can_omit(measure):
            measure.nan_policy, rows[1][[9, 30]] = "omit", np.nan
        with undefined_allowed():
            found = measure.fit_transform(rows)
        np.testing.assert_allclose(found, wrapper_oracles.table(measure, rows), rtol=0, atol=1e-10)


@pytest.mark.parametrize(
    "measure", [se.FuzzyEnTransformer(), se.SpectralEnTransformer(method="welch")]
)
def test_equals_its_oracle_at_a_usual_length(measure):
    x = noise(2048)
    assert measure.fit_transform([x]) == pytest.approx(
        wrapper_oracles.table(measure, [x]), abs=1e-10
    )


@over("kind", FUNCTION_OF)
def test_each_option_changes_the_result_and_reaches_the_function(kind):
    base = kind()
    if kind is se.MCSampEn:
        base.set_params(n_templates=200, n_draws=20, random_state=0)
    for option in base.get_params().keys() - SAME_VALUES:
        needs = {k: v for k, v in NEEDS.get(option, {}).items() if k in base.get_params()}
        start = clone(base).set_params(**needs)
        changed = clone(start).set_params(
            **{option: (OTHER_VALUE | OWN_VALUE.get(kind, {}))[option]}
        )
        X = np.round(noise(2, 600) * [[1], [3]], 1 if option == "ties" else 15)
        with undefined_allowed():
            usual = start.fit_transform(X)
            found = changed.fit_transform(X)
            by_function = FUNCTION_OF[kind](X, **changed.get_params())
        assert found.shape != usual.shape or np.abs(found - usual).max() > 1e-6, option
        np.testing.assert_array_equal(by_function.reshape(2, -1), found)


@over("kind", FUNCTION_OF)
def test_a_function_takes_the_arguments_of_its_transformer(kind):
    own = list(inspect.signature(FUNCTION_OF[kind]).parameters.values())
    shared = [p for p in own[1:] if p.name not in ("axis", "return_std")]
    assert shared == list(inspect.signature(kind).parameters.values())


@pytest.mark.parametrize("axis", [0, 1, 2, -1, -2])
def test_a_function_keeps_the_other_axes(axis):
    cube = noise(2, 3, 200)
    moved = np.moveaxis(cube, -1, axis)
    expected = [[se.sample_entropy(x) for x in row] for row in cube]
    np.testing.assert_array_equal(se.sample_entropy(moved, axis=axis), expected)
    np.testing.assert_array_equal(se.multiscale_entropy(moved, 2, axis=axis)[..., 0], expected)
    np.testing.assert_array_equal(se.sample_entropy(list(moved), axis=axis), expected)
    np.testing.assert_array_equal(
        se.sample_entropy(moved[..., np.newaxis], axis=axis % 3)[..., 0], expected
    )


def test_fitted_scale_is_per_channel_and_from_the_training_rows_alone():
    train, test = noise(5, 2, 200) * [[1], [50]], noise(3, 2, 200, seed=1) * 7
    measure = se.ApEnTransformer(r_mode="fitted").fit(train)
    np.testing.assert_allclose(measure.scale_, np.sqrt(train.var(axis=2).mean(axis=0)))
    for channel, scale in enumerate(measure.scale_):
        expected = se.approximate_entropy(test[:, channel], r=0.2 * scale, r_mode="absolute")
        np.testing.assert_array_equal(measure.transform(test)[:, channel], expected)


@pytest.mark.parametrize(
    "measure",
    [
        se.PermEnTransformer(20),
        se.DispEnTransformer(20, 8),
        se.DistEnTransformer(),
        se.FuzzyEnTransformer(),
        se.ApEnTransformer(),
        se.Multiscale(se.PermEnTransformer(12), 3, scheme="refined_composite"),
    ],
    ids=repr,
)
def test_builds_no_table_of_all_pairs_or_patterns(measure):
    X = noise(1, 5000)
    measure.fit_transform(X)
    assert peak_bytes(lambda: measure.transform(X)) < 40 * X.nbytes
