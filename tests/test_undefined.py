"""Values that have no definition, flat and short series, and gaps."""

import math

import numpy as np
import pandas as pd
import polars as pl
import pytest
from sklearn.base import clone

import skentropy as se

from . import oracles, wrapper_oracles
from .catalog import (
    FUNCTION_OF,
    MEASURES,
    TRANSFORMERS,
    WRAPPERS,
    can_omit,
    configured,
    having,
    name_of,
    noise,
    over,
    undefined_allowed,
)

NO_MATCH = [0, 1, 5, 0, 1, 9, 3, 7]
X = noise(3, 300)


def only_warning(call, match):
    with pytest.warns(se.UndefinedEntropyWarning, match=match) as caught:
        value = call()
    assert [warning.filename for warning in caught] == [__file__]
    return value


@over("function", [se.sample_entropy, se.mc_sample_entropy])
def test_nothing_matches(function):
    assert only_warning(lambda: function(NO_MATCH), "1 of 1 .*bound.*Raise r") == math.log(15)
    assert math.isnan(only_warning(lambda: function(NO_MATCH, undefined="nan"), "set to NaN"))
    with pytest.raises(ValueError, match="no two templates match"):
        function(NO_MATCH, undefined="raise")


def test_one_warning_names_the_first_of_many_from_threads():
    cube = np.zeros((3000, 2, 8))
    cube[1200:, 1] = NO_MATCH
    measure = se.SampEnTransformer(n_jobs=2).fit(cube)
    message = "1,800 of 6,000 values .* row 1200, channel 1, column 'sampen'"
    assert only_warning(lambda: measure.transform(cube), message).max() == math.log(15)


def test_fuzzy_similarities_that_all_vanish():
    call = lambda: se.fuzzy_entropy(noise(50) * 1e9, r_mode="absolute")  # noqa: E731
    assert math.isnan(only_warning(call, "Raise r"))


def test_a_periodic_series():
    assert se.sample_entropy(np.tile([0, 1, 2], 6)) == 0


def wrapped(measures, wrappers):
    """Run a test for each measure with each wrapper that can take it."""
    pairs = [
        pytest.param(clone(measure), wrapper, id=f"{wrapper}-{name_of(measure)}")
        for measure in measures
        for wrapper in wrappers
        if wrapper != "refined_composite" or having("tally", [measure])
    ]
    return pytest.mark.parametrize(("measure", "wrapper"), pairs)


@wrapped(having("flat", MEASURES), [None, *WRAPPERS])
def test_a_flat_channel_gives_zero(measure, wrapper):
    cube = np.stack([noise(4, 300), np.ones((4, 300)) * [[0], [0.1], [-7e250], [1e-310]]], axis=1)
    transformer = WRAPPERS[wrapper](measure) if wrapper else measure
    flat = transformer.fit(cube).transform(np.stack([cube[:, 1]] * 2, axis=1))
    assert (flat == 0).all()
    assert not np.signbit(flat).any()


@over("measure", [m for m in MEASURES if hasattr(m, "r_mode")])
def test_a_channel_that_was_flat_in_training(measure):
    measure.set_params(r_mode="fitted").fit(np.ones((2, 300)))
    assert measure.scale_.tolist() == [0]
    assert measure.transform(np.full((1, 300), 5.0)) == 0


@over("transformer", having("own channels", TRANSFORMERS))
def test_a_short_record_is_nan_alone(transformer):
    expected = transformer.fit_transform(X)
    rows = [X[0], np.ones(1), X[2]]
    found = only_warning(
        lambda: transformer.transform(rows), "row 1, .*too short. Its length is 1;"
    )
    assert np.isnan(found[1]).all()
    np.testing.assert_array_equal(found[[0, 2]], expected[[0, 2]])


@pytest.mark.parametrize(
    ("scheme", "largest"),
    [
        ("mean", 10),
        ("composite", 8),
        ("refined_composite", 8),
        ("time_shift", 10),
        ("moving_average", 13),
    ],
)
def test_a_scale_too_large(scheme, largest):
    message = f"length is 41; the largest usable scale is {largest},"
    found = only_warning(lambda: se.multiscale_entropy(np.ones(41), 50, scheme=scheme), message)
    assert np.isfinite(found).tolist() == [True] * largest + [False] * (50 - largest)
    with pytest.raises(ValueError, match=message):
        se.multiscale_entropy(np.ones(41), 50, scheme=scheme, undefined="raise")


@pytest.mark.parametrize(
    ("transformer", "advice", "defined"),
    [
        (se.Hierarchical(se.ApEnTransformer(), 6), "deepest usable level is 3", 15),
        (se.WaveletBands(se.ApEnTransformer()), "deepest usable level for 'db4' is 2", 2),
        (se.WaveletBands(se.BubbleEnTransformer(), "haar", 2), "bands have 11 samples", 1),
        (se.Windowed(se.ApEnTransformer(), 50), "a window takes size=50", 0),
        (
            se.Windowed(se.MultiscaleEntropy(4), 12),
            "size=12, where the largest usable scale is 3",
            6,
        ),
    ],
)
def test_wrappers_say_what_would_fit(transformer, advice, defined):
    found = only_warning(lambda: transformer.fit_transform([np.ones(41)]), advice)
    assert np.isfinite(found).sum() == defined


def test_an_sd_that_could_not_be_learned():
    windowed = se.Windowed(se.ApEnTransformer(r_mode="fitted"), 50).fit([noise(20)])
    assert np.isnan(only_warning(lambda: windowed.transform(X), "Fit on longer series")).all()


@over("function", FUNCTION_OF.values())
def test_time_along_the_wrong_axis(function):
    assert np.isnan(only_warning(lambda: function(pd.DataFrame({"x": X[0]})), "axis=0")).all()


def with_gaps():
    gappy = X.copy()
    gappy[1, [40, 41, 200]] = np.nan
    return gappy


def gappy_containers():
    gappy = with_gaps()
    yield from (gappy, list(gappy), np.ma.array(np.nan_to_num(gappy, nan=9), mask=np.isnan(gappy)))
    yield list(np.ma.array(X, mask=np.isnan(gappy)))
    yield pd.DataFrame(gappy).astype("Float64")
    yield np.where(np.isnan(gappy), pd.NA, gappy)
    yield np.where(np.isnan(gappy), None, gappy).tolist()
    yield pl.DataFrame(gappy, nan_to_null=True)


@over("transformer", having("oracle", TRANSFORMERS))
@pytest.mark.filterwarnings("ignore:.*no two templates match")
def test_each_nan_policy_with_each_kind_of_gap(transformer):
    propagated = transformer.fit_transform(X)
    propagated[1] = np.nan
    omitted = (
        wrapper_oracles.table(getattr(transformer, "transformer", transformer), with_gaps())
        if can_omit(transformer)
        else None
    )
    for container in gappy_containers():
        with pytest.raises(ValueError, match=r"NaN at row 1, sample 40\. .*nan_policy"):
            transformer.fit(container)
        found = configured(transformer, nan_policy="propagate").fit_transform(container)
        np.testing.assert_array_equal(found, propagated)
        omitting = configured(transformer, nan_policy="omit")
        if not having("gaps", [transformer]):
            is_decomposed = isinstance(transformer, se.Decomposed)
            cause = "gaps, which a function never sees" if is_decomposed else "needs every sample"
            with pytest.warns(se.UndefinedEntropyWarning, match=f"row 1, .*{cause}"):
                np.testing.assert_array_equal(omitting.fit_transform(container), propagated)
        elif can_omit(transformer):
            np.testing.assert_allclose(omitting.fit_transform(container), omitted, atol=1e-10)
        else:
            with pytest.raises(ValueError, match='cannot use nan_policy="omit"'):
                omitting.fit(container)


@wrapped(MEASURES, WRAPPERS)
def test_raise_and_propagate_under_every_wrapper(measure, wrapper):
    transformer = WRAPPERS[wrapper](measure)
    with undefined_allowed():
        expected = transformer.fit_transform(X)
        expected[1] = np.nan
        with pytest.raises(ValueError, match="NaN at row 1"):
            transformer.transform(with_gaps())
        found = transformer.set_params(nan_policy="propagate").transform(with_gaps())
    np.testing.assert_array_equal(found, expected)


@over("transformer", [t for t in TRANSFORMERS if can_omit(t)])
def test_padding_is_the_same_as_a_shorter_series(transformer):
    lengths = np.array([[300], [251], [177]])
    padded = np.where(np.arange(300) < lengths, X, np.nan)
    ragged = [x[:length] for x, (length,) in zip(X, lengths, strict=True)]
    with undefined_allowed():
        found = configured(transformer, nan_policy="omit").fit_transform(padded)
        np.testing.assert_array_equal(found, transformer.fit_transform(ragged))


@over("transformer", [t for t in having("oracle", TRANSFORMERS) if can_omit(t)])
def test_a_series_of_gaps_alone(transformer):
    rows = np.where([[True], [False]], np.nan, X[:2])
    omitting = configured(transformer, nan_policy="omit").fit(rows)
    is_parsed = isinstance(transformer, se.LempelZivTransformer)
    cause = "it has gaps" if is_parsed else "gaps leave fewer than two"
    found = only_warning(lambda: omitting.transform(rows), f"row 0, .*{cause}")
    assert np.isnan(found).all(axis=1).tolist() == [True, False]


def test_no_template_joins_across_a_gap():
    x = with_gaps()[1]
    found = se.count_matches(x, nan_policy="omit")
    assert found == oracles.pair_counts(x, 2, 0.2 * np.nanstd(x))
    assert found != se.count_matches(x[~np.isnan(x)])


def test_window_summaries_skip_what_gaps_have_emptied():
    x = X[0].copy()
    x[100:200] = np.nan
    found = se.Windowed(se.PermEnTransformer(), 100, nan_policy="omit").fit_transform([x])
    others = se.permutation_entropy([x[:100], x[200:]])
    assert found.tolist() == [[others.mean(), others.std()]]


@pytest.mark.parametrize(("policy", "rows"), [("omit", [0, 1, 2]), ("propagate", [0, 2])])
def test_the_fitted_sd_ignores_gaps(policy, rows):
    measure = se.SampEnTransformer(r_mode="fitted", nan_policy=policy).fit(with_gaps())
    assert measure.scale_ == pytest.approx(np.sqrt(np.nanvar(with_gaps()[rows], axis=1).mean()))


@over("function", [se.permutation_entropy, se.spectral_entropy, se.sample_entropy])
def test_time_down_a_frame_of_many_channels(function):
    frame = pd.DataFrame(np.random.default_rng(0).standard_normal((600, 64)))
    with pytest.warns(UserWarning, match="600 series of 64 sample.*axis=0.*axis=1") as caught:
        function(frame)
    assert len(caught) == 1
    assert function(frame, axis=0).shape == (64,)
    assert se.permutation_entropy(frame, axis=1).shape == (600,)


def test_time_where_the_channels_belong():
    with pytest.warns(UserWarning, match="another axis.*transpose"):
        se.PermEnTransformer().fit_transform(noise(2, 1000, 16))


def test_the_starting_features_take_gaps():
    rows = noise(2, 900)
    expected = se.make_entropy_features(2).fit_transform(rows[:, :800])
    rows[:, 800:] = np.nan
    found = se.make_entropy_features(2, nan_policy="omit").fit_transform(rows)
    np.testing.assert_array_equal(found, expected)
