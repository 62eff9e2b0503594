"""The ways to use our transformers with sktime and aeon. Each skips without its library."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from sklearn.linear_model import RidgeClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer

import skentropy as se

from .catalog import noise

# Their own deprecations are not ours to mend; a warning of ours still fails a test.
pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning", "ignore::FutureWarning")

X, Y = noise(12, 3, 300), np.array(["rough", "smooth"] * 6)
X[1::2, 1] = X[1::2, 1].cumsum(axis=1)


def by_channel(X):
    """The weights of a classifier that has seen one value per channel."""
    return RidgeClassifier().fit(se.permutation_entropy(X), Y).coef_


def test_sktime_pipeline_with_a_transpose():
    """sktime hands over each instance as a frame of shape (time, channel)."""
    compose = pytest.importorskip("sktime.classification.compose")
    entropy = make_pipeline(FunctionTransformer(np.transpose), se.PermEnTransformer())
    model = compose.SklearnClassifierPipeline(RidgeClassifier(), [entropy]).fit(X, Y)
    assert_allclose(model.classifier_.coef_, by_channel(X))
    assert model.predict(X).tolist() == Y.tolist()


def test_sktime_long_tables():
    table = pytest.importorskip("sktime.datatypes").convert_to(X, "pd-multiindex")
    assert_allclose(se.over_time(se.PermEnTransformer(), table, 300), se.permutation_entropy(X))


@pytest.mark.parametrize("form", ["numpy3D", "pd-multiindex", "df-list"])
def test_sktime_panels_in_a_scikit_learn_pipeline(form):
    convert_to = pytest.importorskip("sktime.datatypes").convert_to
    panel = convert_to(convert_to(X, form), "nested_univ", as_scitype="Panel")
    model = make_pipeline(se.PermEnTransformer(), RidgeClassifier()).fit(panel, Y)
    assert_allclose(model[-1].coef_, by_channel(X))


def test_aeon_transformers_and_ragged_collections_in_a_scikit_learn_pipeline():
    Normalizer = pytest.importorskip("aeon.transformations.collection").Normalizer
    ragged = [x[:, : 200 + 5 * i] for i, x in enumerate(X)]
    for collection in (X, ragged):
        model = make_pipeline(Normalizer(), se.PermEnTransformer(), RidgeClassifier())
        assert_allclose(model.fit(collection, Y)[-1].coef_, by_channel(collection))


def test_aeon_pipeline_of_one_channel():
    compose = pytest.importorskip("aeon.classification.compose")
    model = compose.ClassifierPipeline([se.PermEnTransformer()], RidgeClassifier())
    assert_allclose(model.fit(X[:, [1]], Y).steps_[-1][1].coef_, by_channel(X[:, [1]]))
