"""What follows from plans: unions under wrappers, shared work, and computing only some columns."""

import inspect
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest
import pywt
from sklearn.base import clone
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import FeatureUnion, make_pipeline, make_union
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC
from sklearn.utils import estimator_html_repr

import skentropy as se
from skentropy._compose.members import transform_together
from skentropy._engine.job import Job
from skentropy._engine.store import STORE
from skentropy._input.amplitude import find_outline, survey
from skentropy._kernels.outlines import EXTREME, GAPS, INFINITY

from .catalog import SIGNALS, TRANSFORMERS, WRAPPERS, noise, over, undefined_allowed
from .oracles import slack_of

X = noise(3, 2, 400) * [[1], [5]]
THREE = [
    ("sample", se.SampEnTransformer(r=0.4)),
    ("fitted", se.ApEnTransformer(r_mode="fitted")),
    ("order", se.PermEnTransformer(4)),
]


def named(transformer, rows=X):
    with undefined_allowed():
        return pd.DataFrame(
            transformer.fit_transform(rows), columns=transformer.get_feature_names_out()
        )


@pytest.mark.parametrize("wrapper", WRAPPERS)
def test_a_union_under_a_wrapper_gives_the_numbers_of_its_members_apart(wrapper):
    together = named(WRAPPERS[wrapper](FeatureUnion(THREE)))
    apart = pd.concat(
        [
            named(WRAPPERS[wrapper](measure)).rename(
                columns=lambda c, n=name: f"{c[:4]}{n}__{c[4:]}"
            )
            for name, measure in THREE
        ],
        axis=1,
    )
    pd.testing.assert_frame_equal(together, apart, check_like=True, check_exact=True)


def test_a_union_of_three_decomposes_once(monkeypatch):
    inside = se.WaveletBands(FeatureUnion(THREE), levels=3).fit(X)
    outside = se.Cached(make_union(*(se.WaveletBands(m, levels=3) for _, m in THREE))).fit(X)
    lengths, dwt = [], pywt.dwt
    monkeypatch.setattr(pywt, "dwt", lambda x, *a, **k: lengths.append(x.shape) or dwt(x, *a, **k))
    STORE.clear()
    for features in (inside, outside):
        lengths.clear()
        with undefined_allowed():
            features.transform(X)
        assert lengths == [(6, 400), (6, 203), (6, 105)]


def test_the_starting_features_on_windows():
    rows = noise(2, 3100)
    found = named(se.Windowed(se.make_entropy_features(), 1024), rows)
    windows = rows[:, :3072].reshape(6, 1024)
    expected = se.make_entropy_features().fit_transform(windows).reshape(2, 3, 40)
    np.testing.assert_allclose(found, np.hstack([expected.mean(axis=1), expected.std(axis=1)]))
    assert list(found)[1] == "relative__mse_scale2_mean"


def test_weights_dropped_members_and_plain_names():
    members = [*THREE[:2], ("gone", "drop")]
    options = {"transformer_weights": {"fitted": 3}, "verbose_feature_names_out": False}
    union = FeatureUnion(members, **options)
    found = named(se.Multiscale(union, [1]), X[:, 0])
    np.testing.assert_array_equal(found, union.fit_transform(X[:, 0]))
    assert list(found) == ["sampen_scale1", "apen_scale1"]


def test_each_sampled_member_has_a_seed_of_its_own():
    members = [se.MCSampEn(r=0.5, n_templates=99, n_draws=3, random_state=s) for s in (0, 1)]
    found = se.Multiscale(make_union(*members), [1]).fit_transform(X[:, 0])
    np.testing.assert_array_equal(found, make_union(*members).fit_transform(X[:, 0]))


@pytest.mark.parametrize(
    ("union", "message"),
    [
        (make_union(se.PermEnTransformer(), StandardScaler()), "measure must be an instance"),
        (FeatureUnion([("all", "passthrough")]), "measure must be an instance"),
        (FeatureUnion([("none", "drop")]), "measure must be an instance"),
        (
            FeatureUnion([THREE[2], ("b", THREE[2][1])], verbose_feature_names_out=False),
            "same name",
        ),
        (
            make_union(*(se.PermEnTransformer(nan_policy=p) for p in ("omit", "propagate"))),
            "on the wrapper alone",
        ),
    ],
)
def test_unions_that_are_refused(union, message):
    with pytest.raises(ValueError, match=message):
        se.Windowed(union, 100).fit(X)


@pytest.fixture
def computed(monkeypatch):
    """The channels and the number of columns of each batch that was really computed."""
    STORE.clear()
    seen, compute = [], Job._compute

    def record(job, step, *rest):
        seen.append((job.naming.channels, step.width))
        return compute(job, step, *rest)

    monkeypatch.setattr(Job, "_compute", record)
    return seen


@pytest.mark.parametrize(
    "measure", [se.PermEnTransformer(), se.DiffEnTransformer("eeg", sfreq=256)], ids=repr
)
def test_batches_are_bounded(measure, computed):
    measure.fit_transform(noise(300, 4000))
    assert len(computed) == 3


def test_cached_computes_only_the_columns_that_it_lacks(computed):
    rows = noise(3, 1500)
    expected = se.multiscale_entropy(rows, 12)
    for scales, widths in [(10, [10]), (9, []), (12, [2]), ([11, 3], [])]:
        computed.clear()
        found = se.Cached(se.MultiscaleEntropy(scales)).fit_transform(rows)
        columns = np.arange(scales) if isinstance(scales, int) else np.subtract(scales, 1)
        np.testing.assert_array_equal(found, expected[:, columns])
        assert [width for _, width in computed] == widths


def test_a_cached_union_keeps_its_weights_policies_and_output():
    rows = X[:, 0].copy()
    rows[1, 7] = np.nan
    policies = [(p, se.PermEnTransformer(nan_policy=p)) for p in ("omit", "propagate")]
    inner = ("cached", se.Cached(make_union(*(clone(m) for _, m in policies))))
    union = FeatureUnion([*policies, inner], transformer_weights={"omit": 2, "cached": 3})
    union.set_output(transform="pandas")
    frame = pd.DataFrame(rows, index=[5, 6, 7])
    pd.testing.assert_frame_equal(se.Cached(union).fit_transform(frame), union.fit_transform(frame))


@pytest.mark.parametrize(
    "transformer",
    [
        se.Multiscale(FeatureUnion(THREE), [9, 2], scheme="composite"),
        se.Hierarchical(se.Multiscale(FeatureUnion(THREE), 2, scheme="refined_composite"), 2),
        se.Windowed(se.WaveletBands(FeatureUnion(THREE), "db2", 2), 200, summary=["max", "std"]),
        se.Windowed(FeatureUnion(THREE), 100, summary=None),
        se.WaveletBands(make_union(se.PermEnTransformer(), se.MutualInfoTransformer()), "db2", 2),
    ],
    ids=["scales", "nodes", "summaries", "windows", "pairs"],
)
def test_any_columns_alone_have_exactly_their_values(transformer):
    rows = noise(3, 4, 400)
    expected, rng = named(transformer, rows).to_numpy(), np.random.default_rng(0)
    for count in (1, 2, 7, 20):
        kept = np.sort(rng.choice(expected.shape[1], count, replace=False))
        with undefined_allowed():
            found = transform_together([transformer], rows, "", kept)
        np.testing.assert_array_equal(found, expected[:, kept])


def test_only_the_needed_channels_are_read(computed):
    rows = noise(3, 4, 400)
    fitted = se.MultiscaleEntropy(3).fit(rows)
    rows[:, 1] = np.inf
    transform_together([fitted], rows, "", np.array([0, 7, 8, 9]))
    assert sorted(computed) == [((0, 3), 1), ((2,), 2)]
    rows[2, 3, 5] = np.nan
    with pytest.raises(ValueError, match="NaN at row 2, channel 3, sample 5"):
        transform_together([fitted], rows, "", np.array([0, 9]))


def test_set_params_after_fit():
    measure = se.MultiscaleEntropy(2, r_mode="fitted").fit(X)
    expected = se.MultiscaleEntropy(3, r=0.3, r_mode="fitted").fit_transform(X)
    np.testing.assert_array_equal(
        measure.set_params(r=0.3, scales=3, n_jobs=2).transform(X), expected
    )
    with pytest.raises(ValueError, match="m must be"):
        measure.set_params(m=2.0).transform(X)


@over("transformer", TRANSFORMERS)
def test_it_can_be_inspected_and_drawn(transformer):
    for _ in ("before fit", "after"):
        assert "transform" in dict(inspect.getmembers(transformer))
        assert type(transformer).__name__ in estimator_html_repr(transformer)
        transformer.fit(X[:, 0])


def test_a_fitted_search_can_be_drawn():
    model = make_pipeline(se.MultiscaleEntropy(2), SVC())
    search = GridSearchCV(model, {"multiscaleentropy__r_mode": ["fitted"]}, cv=2)
    assert "MultiscaleEntropy" in estimator_html_repr(search.fit(noise(4, 400), [0, 1] * 2))


class WithOffset(se.SampEnTransformer):
    def __init__(self, m=2, r=0.2, offset=1):
        super().__init__(m, r)
        self.offset = offset

    def transform(self, X):
        return super().transform(X) + self.offset


@dataclass(eq=False, repr=False)
class WithNote(se.SampEnTransformer):
    note: str = ""


def test_a_subclass_with_one_more_parameter():
    expected = se.SampEnTransformer(r=0.3).fit_transform(X)
    np.testing.assert_array_equal(clone(WithOffset(r=0.3, offset=2)).fit_transform(X), expected + 2)
    np.testing.assert_array_equal(clone(WithNote(r=0.3, note="a")).fit_transform(X), expected)


def test_a_subclass_with_its_own_transform_is_honoured_or_refused():
    own, y = WithOffset(r=0.3, offset=2), [0, 1, 0]
    union = FeatureUnion([("own", own), ("order", se.PermEnTransformer())])
    union.set_params(transformer_weights={"own": 3})
    for features in (own, union, se.Cached(own), se.Cached(union)):
        expected = clone(features).fit_transform(X)
        assert expected[:, :2].min() > 2
        best = se.EntropySelector(features).fit(X, y)
        np.testing.assert_array_equal(best.transform(X), expected)
        one = se.EntropySelector(features, columns=best.get_feature_names_out()[1:2])
        np.testing.assert_array_equal(one.fit_transform(X), expected[:, 1:2])
    for features in (own, union):
        with pytest.raises(ValueError, match=r"WithOffset overrides transform.*FunctionMeasure"):
            se.Multiscale(features).fit(X)


@pytest.mark.parametrize("wrap", [se.Envelope, se.Cached, se.EntropySelector])
def test_a_union_is_judged_as_scikit_learn_judges_it(wrap):
    y = [0, 1, 0]
    for union, message in [
        (FeatureUnion(THREE, transformer_weights={"sampel": 2}), 'weight transformer "sampel"'),
        (FeatureUnion([THREE[0], THREE[0]]), "not unique"),
    ]:
        for features in (union, wrap(union)):
            with pytest.raises(ValueError, match=message):
                features.fit(X, y)
    unweighted = wrap(FeatureUnion(THREE, transformer_weights={"order": None}))
    expected = wrap(FeatureUnion(THREE)).fit_transform(X, y)
    np.testing.assert_array_equal(unweighted.fit_transform(X, y), expected)


def test_each_measure_says_what_becomes_of_its_undefined_values():
    members = [se.SampEnTransformer(r=0, undefined=mode) for mode in ("bound", "nan")]
    with pytest.warns(se.UndefinedEntropyWarning, match="6 of 12.*upper bound.* 6 of 12.*to NaN"):
        se.Cached(make_union(*members)).fit_transform(X)


def test_the_bars_of_a_fitted_r_carry_the_name_of_the_transformer(capsys):
    se.MultiscaleEntropy(2, r_mode="fitted", verbose=True).fit_transform(X)
    labels = {line.partition(":")[0] for line in capsys.readouterr().err.splitlines() if line}
    assert labels == {"MultiscaleEntropy.fit", "MultiscaleEntropy"}


@pytest.mark.parametrize("kind", SIGNALS)
def test_the_mean_and_sd_are_those_of_numpy_to_the_last_bit(kind):
    rng = np.random.default_rng(0)
    for length in [2, 7, 8, 9, 127, 128, 129, 136, 257, 1000, 4097, 8192]:
        rows = np.array([SIGNALS[kind](rng, length) for _ in range(3)])
        rows[2, 1::5] = np.nan
        found, flat = survey(rows), np.nanmin(rows, axis=1) == np.nanmax(rows, axis=1)
        np.testing.assert_array_equal(found.mean[~flat], np.nanmean(rows, axis=1)[~flat])
        np.testing.assert_array_equal(found.sd, np.where(flat, 0, np.nanstd(rows, axis=1)))


@pytest.mark.parametrize("kind", SIGNALS)
def test_the_range_and_the_slack_are_those_of_the_definition(kind):
    rng = np.random.default_rng(0)
    for length in [*range(2, 36), 127, 128, 129, 1000]:
        rows = np.array([SIGNALS[kind](rng, length) for _ in range(4)])
        rows[1] = 20 + 0.1 * rows[1]
        rows[2, 1::5] = np.nan
        rows[3, -1] = np.nextafter(rows[3, -2] + 1, np.inf) - 1
        found, units, _ = find_outline(rows)
        np.testing.assert_array_equal(found.low, np.nanmin(rows, axis=1))
        np.testing.assert_array_equal(found.high, np.nanmax(rows, axis=1))
        as_they_are = units == 1  # the others are rescaled first
        expected = [slack_of(row) for row in rows[as_they_are]]
        np.testing.assert_array_equal(found.slack[as_they_are], expected)


@pytest.mark.parametrize("length", [1, 8, 9, 17, 40])
def test_one_bad_sample_is_met_wherever_it_is(length):
    def met(place, value):
        row = np.arange(1.0, length + 1)[np.newaxis]
        row[0, place] = value
        return find_outline(row)[2]

    for place in range(length):
        assert met(place, 0) == 0
        assert met(place, np.nan) == GAPS
        assert met(place, np.inf) | GAPS == met(place, -np.inf) | GAPS == INFINITY | GAPS
    assert met(slice(None), np.nan) == GAPS
    assert met(slice(None), 1.7e308 * (-1) ** (np.arange(length) // 16)) == EXTREME
