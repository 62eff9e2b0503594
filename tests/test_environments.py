"""The same numbers wherever the code runs."""

import json
import os
import shutil
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import joblib
import numpy as np
import pytest
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.svm import SVC

import skentropy as se
from skentropy._plan.measure import Measure

from .catalog import noise, python
from .everything import compute_everything

pytestmark = pytest.mark.slow

PRINT_EVERYTHING = "from tests.everything import *; print(compute_everything())"


@pytest.fixture(scope="module")
def expected():
    return compute_everything()


@pytest.mark.parametrize("setting", [{"NUMBA_DISABLE_JIT": "1"}, {"NUMBA_CPU_NAME": "generic"}])
def test_numba_settings(setting, expected):
    found = json.loads(python("-W", "error", "-c", PRINT_EVERYTHING, **setting))
    assert found == pytest.approx(expected, rel=0, abs=1e-12)


def test_no_folder_is_writable_for_the_cache(tmp_path):
    # Permissions do not stop root, but nobody can make a folder where a file is.
    package = tmp_path / "skentropy"
    shutil.copytree(Path(se.__file__).parent, package, ignore=shutil.ignore_patterns("__pycache__"))
    blocked = package / "_kernels" / "__pycache__"
    blocked.touch()
    folders = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"], str(blocked / "cache"))
    code = "import skentropy as se; print(se.__file__, se.permutation_entropy([0, 2, 1, 3]))"
    file, value = python("-c", code, cwd=tmp_path, **folders).split()
    assert Path(file).parent.samefile(package)
    assert float(value) == pytest.approx(np.log(2))
    assert not list(tmp_path.rglob("*.nbc"))


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_after_a_fork(expected):
    code = """
import multiprocessing
from tests.everything import compute_everything
compute_everything(2)
with multiprocessing.get_context("fork").Pool(2) as pool:
    print(pool.map(compute_everything, [2, 2]))
"""
    assert json.loads(python("-c", code)) == [expected, expected]


def test_in_threads(expected):
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(compute_everything, [None, 2] * 4)) == [expected] * 8


def test_in_a_thread_that_outlives_the_main_one():
    code = """
import threading
from tests.catalog import noise, se
def late():
    threading.main_thread().join()
    print(se.count_matches(noise(20_000), n_jobs=2))
threading.Thread(target=late).start()
"""
    assert python("-c", code).strip() == str(se.count_matches(noise(20_000)))


class CountThreads(Measure):
    """Its value is the number of threads that share the call."""

    label = "threads"

    def tally(self, batch, work):
        pooled = threading.current_thread().name.startswith("skentropy")
        return np.full(len(batch), 99 if pooled else work.threads)

    def formula(self, tally):
        return tally


class ThreadsGiven(se.PermEnTransformer):
    @classmethod
    def _step(cls, given, context):
        return CountThreads()


@pytest.mark.parametrize("backend", ["loky", "threading"])
def test_a_parallel_search_is_not_oversubscribed(backend):
    def threads(model, X, y):
        return model[0].transform(X).max()

    X, y = noise(8, 100), [0, 1] * 4
    model = make_pipeline(ThreadsGiven(n_jobs=-1), SVC())
    search = GridSearchCV(model, {"svc__C": [1, 2]}, scoring=threads, cv=2, error_score="raise")
    assert search.fit(X, y).best_score_ == joblib.cpu_count()
    with joblib.parallel_config(backend):
        assert search.set_params(n_jobs=-1).fit(X, y).best_score_ == 1


def test_everything_inside_a_parallel_search(expected):
    def same(model, X, y):
        return compute_everything(-1) == expected

    search = GridSearchCV(SVC(), {"C": [1]}, scoring=same, cv=2, n_jobs=-1, error_score="raise")
    assert search.fit(noise(8, 3), [0, 1] * 4).best_score_ == 1


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's limits on memory")
def test_past_a_limit_the_refusal_is_immediate():
    code = """
import resource
import numpy as np, pytest, skentropy as se
X, one = np.random.default_rng(0).random((2, 100)), se.SampEnTransformer()
held = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (held + 2**28,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (int(sum(resource.getrusage(0)[:2])) + 5,) * 2)
for transformer, message in [
    (se.MultiscaleEntropy(10**9), "scales must be .* 10,000"),
    (se.Multiscale(one, range(1, 10**9)), "scales must be .* 10,000"),
    (se.Hierarchical(one, 40), "levels must be .* 12"),
    (se.WaveletBands(one, levels=40), "levels must be .* 24"),
    (se.Hierarchical(se.Multiscale(one, 10_000), 12), "limit is 10,000,000"),
    (se.DistEnTransformer(bins=10**12), "bins must be .* 1,048,576"),
    (se.ShannonEnTransformer(10**12), "bins must be .* 1,048,576"),
    (se.DispEnTransformer(100), "limit is 2.62"),
    (se.PermEnTransformer(10**6), "m must be .* 20"),
    (se.SampEnTransformer(10**9), "m must be .* 256"),
    (se.MCSampEn(n_draws=10**12), "n_draws must be .* 1,000,000"),
    (se.MCSampEn(n_templates=10**12), "n_templates must be .* 1,048,576"),
]:
    with pytest.raises(ValueError, match=message):
        transformer.fit_transform(X)
for kind in (np.int8, float):
    with pytest.raises(ValueError, match="at most 2,147,418,112"):
        se.sample_entropy(np.broadcast_to(kind(0), 10**12))
print("refused")
"""
    assert python("-c", code) == "refused\n"
