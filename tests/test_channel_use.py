"""The measures across channels as a user meets them: containers, names, gaps, warnings, saving."""

import pickle

import dask.array as da
import mne
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from sklearn.base import clone
from sklearn.pipeline import make_union
from sklearn.utils import estimator_checks

import skentropy as se

from .catalog import noise
from .channel_catalog import FUNCTION_OF, MEASURES, MULTIVARIATE, PAIRWISE, each, quietly

X = noise(4, 3, 150)
X.flags.writeable = False
pytestmark = pytest.mark.filterwarnings("error::skentropy.SuspectEntropyWarning")
NAMES = ["Fz", "Cz", "Pz"]


def epochs():
    return mne.EpochsArray(X, mne.create_info(NAMES, 100, "eeg"), verbose=False)


def frame():
    return pd.DataFrame([list(row) for row in X], columns=NAMES)


def function_of(measure):
    """It takes (..., channel, time) and `axis`; for a measure over pairs, of the first two."""
    arguments = {k: v for k, v in measure.get_params().items() if k != "pairs"}

    def function(x, axis=-1):
        signals = (
            np.moveaxis(x, -2 if axis == -1 else -1, 0)[:2] if hasattr(measure, "pairs") else [x]
        )
        return FUNCTION_OF[type(measure)](*signals, **arguments, axis=axis)

    return function


@each(MEASURES)
def test_containers_threads_and_rows_alone(measure):
    expected = measure.fit_transform(X)
    stored = da.from_array(X, chunks=(3, 2, 70))
    for container in (list(X), np.asfortranarray(X), frame(), epochs(), stored):
        assert_array_equal(clone(measure).fit_transform(container), expected)
    many = np.tile(X, (8, 1, 1))
    assert_array_equal(clone(measure).set_params(n_jobs=2).fit_transform(many)[-4:], expected)
    ragged = measure.transform([X[0, :, :120], X[1]])
    with pytest.warns(se.SuspectEntropyWarning, match="windows of 120 samples"):
        shorter = measure.transform(X[:1, :, :120])
    assert_array_equal(ragged, [shorter[0], expected[1]])


@each(MEASURES)
def test_the_function_gives_the_transformers_values(measure):
    function, expected = function_of(measure), measure.fit_transform(X)[:, 0]
    assert type(function(X[0])) is float
    assert function(X[0]) == function(X[0].T, axis=0) == expected[0]
    assert_array_equal(function(X), expected)
    assert_array_equal(function(X.swapaxes(1, 2), axis=1), expected)
    assert_array_equal(function(X.reshape(2, 2, 3, -1)), expected.reshape(2, 2))


def test_functions_take_lists_and_frames():
    function = se.multivariate_dispersion_entropy
    assert function(list(X[0])) == function(pd.DataFrame(X[0].T), axis=0) == function(X[0])
    assert function(da.from_array(X[0], chunks=50)) == function(X[0])
    assert_array_equal(function([X[0, :, :99], X[1]]), [function(X[0, :, :99]), function(X[1])])
    u, v = [X[0, 0, :99], X[1, 0]], [X[0, 1, :99], X[1, 1]]
    assert_array_equal(se.mutual_information(u, v), list(map(se.mutual_information, u, v)))
    assert se.mutual_information(pd.Series(u[0]), v[0].tolist()) == se.mutual_information(u, v)[0]


def test_a_function_heeds_the_bad_spans_of_a_recording():
    raw = mne.io.RawArray(X[0], mne.create_info(NAMES, 100, "eeg"), verbose=False)
    raw.set_annotations(mne.Annotations([0.5], [0.2], ["BAD_blink"]))
    function, gappy = se.multivariate_dispersion_entropy, X[0].copy()
    gappy[:, 50:70] = np.nan
    assert function(raw, nan_policy="omit") == function(gappy, nan_policy="omit")
    with pytest.warns(se.SuspectEntropyWarning, match="annotated as BAD"):
        assert function(raw) == function(X[0])


@each(PAIRWISE)
def test_a_pair_is_the_same_beside_any_others(measure):
    wide = noise(3, 9, 203)
    wide[1, 4, 17] = np.nan
    measure.set_params(nan_policy="omit")
    whole = measure.fit_transform(wide)
    pairs = np.column_stack(np.triu_indices(9, 1))
    for columns in ([35], [20, 3, 11], range(0, 36, 5)):
        some = clone(measure).set_params(pairs=pairs[columns]).fit_transform(wide[1:])
        assert_array_equal(some, whole[1:, columns])


@each(PAIRWISE)
def test_kept_columns_need_only_their_channels(measure):
    transformer = se.Multiscale(measure, 2).fit(X)
    (task,) = transformer._plan()[0].keep([3]).tasks
    assert task.channels == (0, 2)
    assert [column.channels for column in task.step.columns] == [(0, 2)]


@each(PAIRWISE)
def test_a_selector_gives_the_values_of_all_pairs(measure):
    wide, y = noise(12, 6, 150), np.arange(12) % 2
    with quietly():
        selector = se.EntropySelector(se.Multiscale(measure, 2), 3, random_state=0).fit(wide, y)
        whole = se.Multiscale(measure, 2).fit_transform(wide)
        assert_array_equal(selector.transform(wide), whole[:, selector.get_support()])


def test_pairs_by_name_and_the_names_of_columns():
    expected = se.MutualInfoTransformer().fit_transform(X)[:, [2, 0]]
    for container in (epochs(), frame()):
        measure = se.MutualInfoTransformer(pairs=[("Cz", "Pz"), (1, "Fz")])
        assert_array_equal(measure.fit_transform(container), expected)
        assert list(measure.get_feature_names_out()) == ["Cz-Pz_mi", "Cz-Fz_mi"]
    union = make_union(se.CrossSampEnTransformer(pairs=[("ch0", "ch2")]), se.MvPermEnTransformer())
    assert list(se.Multiscale(union, [2]).fit(X).get_feature_names_out()) == [
        "ch0-ch2_crosssampentransformer__xsampen_scale2",
        "mvpermentransformer__mvpermen_scale2",
    ]


@each(MEASURES)
def test_each_nan_policy(measure):
    gappy = X.copy()
    gappy[1, 2, 40] = np.nan
    clean = measure.fit_transform(X)
    with pytest.raises(ValueError, match="NaN at row 1, channel 2"):
        measure.transform(gappy)
    touched = np.zeros(clean.shape, bool)
    touched[1, -2:] = True
    found = measure.set_params(nan_policy="propagate").transform(gappy)
    assert_array_equal(found, np.where(touched, np.nan, clean))

    gappy[1, 2] = np.nan
    with pytest.warns(se.UndefinedEntropyWarning, match="row 1, .*gaps"):
        found = measure.set_params(nan_policy="omit").transform(gappy)
    assert_array_equal(found, np.where(touched, np.nan, clean))


@each(MEASURES)
def test_cached_and_pickled(measure):
    expected = measure.fit_transform(X)
    cached = se.Cached(measure).fit(X)
    assert_array_equal(cached.transform(X[:2]), expected[:2])
    assert_array_equal(cached.transform(X), expected)
    assert_array_equal(cached.transform(X[:, ::-1]), measure.transform(X[:, ::-1]))
    assert_array_equal(pickle.loads(pickle.dumps(measure)).transform(X), expected)


@each(MEASURES)
@pytest.mark.filterwarnings("ignore:Skipping check check_array_api_input")
def test_estimator_checks(measure):
    """They feed one channel, so those that need two may fail, but only for that reason."""
    with quietly():
        results = estimator_checks.check_estimator(measure, on_fail=None)
    failures = [own["exception"] for own in results if own["status"] == "failed"]
    takes_one = isinstance(measure, se.MvSampEnTransformer | se.MvFuzzyEnTransformer)
    for error in failures:
        assert not takes_one
        assert "at least two channels" in f"{error} {error.__cause__} {error.__context__}"
    assert len(results) - len(failures) >= 15


@each(PAIRWISE + MULTIVARIATE[2:])
def test_one_channel_is_refused(measure):
    for one in (X[:, 0], X[:, :1]):
        with pytest.raises(ValueError, match=r"two channels.*\(n_series, n_channels, n_times\)"):
            measure.fit(one)


@pytest.mark.parametrize(
    ("transformer", "message"),
    [
        (se.MutualInfoTransformer(pairs=(0, 1)), "list of pairs"),
        (se.MutualInfoTransformer(pairs=[]), "list of pairs"),
        (se.MutualInfoTransformer(pairs=[(0, 1.0)]), "list of pairs"),
        (se.MutualInfoTransformer(pairs=[(0, 3)]), "positions 0 to 2"),
        (se.MutualInfoTransformer(pairs=[("Fz", "Cz")]), "'Fz'.*Names come from MNE"),
        (se.MutualInfoTransformer(pairs=[(1, "ch1")]), "with itself"),
        (se.MutualInfoTransformer(pairs=[(0, 1), (0, 1)]), "twice"),
        (se.MutualInfoTransformer("symbolic", m=2), "from 3 to 6"),
        (se.MutualInfoTransformer("symbolic", log=True), "can be negative"),
        (se.MvSampEnTransformer(variant="naive"), "'full', 'within'"),
        (se.MvFuzzyEnTransformer(r=0), "above 0"),
        (se.MvDispEnTransformer(m=8), r"6\^8 patterns"),
    ],
    ids=str,
)
def test_bad_arguments(transformer, message):
    with pytest.raises(ValueError, match=message):
        transformer.fit(X)


def test_bad_shapes():
    with pytest.raises(ValueError, match="one has 99 samples and another 150"):
        se.cross_sample_entropy(X[0, 0], X[0, 1, :99])
    with pytest.raises(ValueError, match="one has 99 samples and another 150"):
        se.multivariate_sample_entropy([X[0, 0], X[0, 1, :99]])
    with pytest.raises(ValueError, match=r"shapes are \(\) and \(3,\)"):
        se.mutual_information(X[0, 0], X[0])
    with pytest.raises(ValueError, match=r"2,000 channels.*Time must be the last axis"):
        se.multivariate_fuzzy_entropy(noise(2000, 8))
    with pytest.warns(se.SuspectEntropyWarning, match="If time runs along another axis"):
        se.multivariate_permutation_entropy(noise(600, 8))


@pytest.mark.parametrize(
    ("measure", "pairs"),
    [
        (se.CrossSampEnTransformer(r=1e-9), 148**2),
        (se.MvSampEnTransformer(r=1e-9), 444 * 443 / 2),
        (se.MvSampEnTransformer(r=1e-9, variant="within"), 3 * 148 * 147 / 2),
    ],
)
def test_nothing_matches(measure, pairs):
    with pytest.warns(se.UndefinedEntropyWarning, match="bound.*Raise r"):
        assert_array_equal(measure.fit_transform(X), np.log(pairs))
    with pytest.warns(se.UndefinedEntropyWarning, match="NaN"):
        assert np.isnan(clone(measure).set_params(undefined="nan").fit_transform(X)).all()
    with pytest.raises(ValueError, match="undefined"):
        clone(measure).set_params(undefined="raise").fit_transform(X)


@each([se.CrossSampEnTransformer(), se.MvSampEnTransformer(), se.MvFuzzyEnTransformer()])
def test_artefacts_that_widen_the_tolerance_warn(measure):
    spiked = noise(2, 2, 600)
    spiked[1, :, 0] = 1e5
    with pytest.warns(se.SuspectEntropyWarning, match="1 of 2 .*row 1, .*matches nearly all"):
        measure.fit_transform(spiked)


def test_the_default_r_warns_with_many_channels():
    with pytest.warns(se.SuspectEntropyWarning, match="r is 9.6; its default grows"):
        se.multivariate_sample_entropy(noise(64, 100))


def test_an_artefact_that_empties_the_classes_warns():
    spiked = noise(2, 600)
    spiked[1, 0] = 1e5
    with pytest.warns(se.SuspectEntropyWarning, match="outlier"):
        se.multivariate_dispersion_entropy(spiked)


@each([se.MvPermEnTransformer(m=10), se.MutualInfoTransformer("symbolic", m=6)])
def test_patterns_that_occur_once_warn(measure):
    with pytest.warns(se.SuspectEntropyWarning, match="only once"):
        measure.fit_transform(np.random.default_rng(0).standard_normal((1, 2, 80)))


@each(MEASURES)
def test_a_dead_channel_warns_in_its_own_columns(measure):
    dead = X.copy()
    dead[2, 2] = 3.3 + 4e-16 * np.random.default_rng(0).integers(-3, 4, 150)
    count = "2 of 12" if hasattr(measure, "pairs") else "1 of 4"
    with pytest.warns(se.SuspectEntropyWarning, match=f"{count} .*row 2, .*rounding"):
        measure.fit_transform(dead)
