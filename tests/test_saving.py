"""What a release saved opens in every later one, and gives the same numbers."""

import io
import json
import pickle
from pathlib import Path

import joblib
import numpy as np
import pytest
from sklearn.base import clone
from sklearn.pipeline import make_pipeline, make_union
from sklearn.svm import SVC

import skentropy as se

from .catalog import TRANSFORMERS, name_of, over, python
from .channel_catalog import KINDS
from .saved import TEST, TRAIN, use

FILES = sorted((Path(__file__).parent / "saved").glob("*/*.joblib"))


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.InconsistentVersionWarning")
@pytest.mark.parametrize("file", FILES, ids=lambda file: f"{file.parent.name}-{file.stem}")
def test_saved_by_a_release(file):
    expected = json.loads(file.with_name("expected.json").read_text())[file.stem]
    saved = joblib.load(file)
    found = use(saved)
    assert found["names"] == expected["names"]
    assert found["values"] == pytest.approx(expected["values"], rel=0, abs=1e-10)
    if not isinstance(saved, se.RollingSampEn | se.Monitor):
        assert repr(clone(saved)) == repr(saved)  # no parameter is missing


def test_each_class_has_a_saved_file():
    kinds = [kind for kind in map(vars(se).get, se.__all__) if isinstance(kind, type)]
    classes = {kind.__name__ for kind in kinds if not issubclass(kind, Warning)}
    own_tests = {"Baseline", "Decomposed", "EntropySelector", "FaultOrders", "PoolChannels"}
    transformers = {kind.__name__ for kind in kinds if hasattr(kind, "transform")}
    assert transformers == {*map(name_of, [*TRANSFORMERS, *KINDS]), *own_tests}
    assert classes <= {file.stem for file in FILES if file.parent == FILES[-1].parent}


def test_no_saved_file_names_a_private_module():
    assert [file.name for file in FILES if b"skentropy._" in file.read_bytes()] == []


def test_a_pipeline_loads_in_a_new_process(tmp_path):
    features = make_union(*map(clone, TRANSFORMERS))
    model = make_pipeline(features, SVC()).fit(TRAIN, [0, 1, 0, 1])
    joblib.dump((model, TEST), tmp_path / "model")
    code = "import joblib; m, X = joblib.load('model'); print(m.decision_function(X).tolist())"
    assert json.loads(python("-c", code, cwd=tmp_path)) == model.decision_function(TEST).tolist()


@over("transformer", [*TRANSFORMERS, se.MultiscaleEntropy(2, r_mode="fitted")])
def test_a_pickle_holds_public_classes_and_plain_values_alone(transformer):
    named = set()

    class Reader(pickle.Unpickler):
        def find_class(self, module, name):
            named.add((module, name))
            return super().find_class(module, name)

    expected = transformer.fit_transform(TRAIN)
    stored = pickle.dumps(transformer)
    np.testing.assert_array_equal(Reader(io.BytesIO(stored)).load().transform(TRAIN), expected)
    ours = {(module, name) for module, name in named if not module.startswith(("numpy", "tests"))}
    assert ours == {("skentropy", "_restore")}  # which takes the public name of a class
    assert len(stored) < 1000
