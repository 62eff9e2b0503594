"""A real Dask cluster of two processes on loopback gives the numbers of a local run."""

import logging
import os
from contextlib import contextmanager

import dask
import dask.array as da
import joblib
import numpy as np
import pytest
from distributed import Client, LocalCluster, WorkerPlugin
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.svm import SVC

import skentropy as se
from skentropy.datasets import make_bearing_faults

from .catalog import noise

pytestmark = pytest.mark.slow

ROWS, LONG = noise(96, 2, 2000), noise(300_000)


class Witness(WorkerPlugin):
    """Notes the tasks that a worker runs. The process `victim` dies on starting its fourth."""

    name = "witness"

    def __init__(self, victim=None):
        self.victim, self.keys = victim, []

    def transition(self, key, start, finish, **details):
        if finish == "executing":
            self.keys.append(str(key))
            if os.getpid() == self.victim and len(self.keys) == 4:
                os._exit(1)


@pytest.fixture(scope="module")
def running():
    settings = {"host": "127.0.0.1", "silence_logs": logging.CRITICAL}
    # Even without a dashboard, the scheduler would claim one fixed port.
    settings["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=2, threads_per_worker=1, **settings) as cluster:
        yield cluster


@pytest.fixture
def cluster(running):
    """Connects for a block, and gives a dict that then holds the tasks of each worker."""

    @contextmanager
    def connected(kill_one=False):
        with Client(running) as client:
            client.wait_for_workers(2)
            client.run(se.sample_entropy, LONG[:10_000])  # so that neither starts far behind
            client.register_plugin(
                Witness(min(client.run(os.getpid).values()) if kill_one else None)
            )
            tasks = {}
            yield client, tasks
            tasks.update(client.run(lambda dask_worker: dask_worker.plugins["witness"].keys))

    return connected


def counts(tasks, name):
    """How many tasks of that name each worker ran."""
    return [sum(name in key for key in keys) for keys in tasks.values()]


def test_one_long_count_is_shared_and_its_series_travels_once(cluster):
    def arrivals(dask_worker):
        keys = [key for entry in dask_worker.transfer_incoming_log for key in entry["keys"]]
        return sum("skentropy-data" in str(key) for key in keys)

    with cluster() as (client, tasks), joblib.parallel_config(backend="dask"):
        before = sum(client.run(arrivals).values())
        found = se.count_matches(LONG, n_jobs=-1)
        assert sum(client.run(arrivals).values()) - before == 1
    assert found == se.count_matches(LONG)
    assert sorted(counts(tasks, "skentropy-data")) == [0, 1]
    assert min(counts(tasks, "skentropy-part")) > 1


@pytest.mark.parametrize(
    "transformer",
    [se.MultiscaleEntropy(3, r_mode="fitted"), se.Windowed(se.DispEnTransformer(), 500)],
    ids=["fitted", "windowed"],
)
def test_the_blocks_of_a_dask_array_are_computed_on_the_workers(cluster, transformer):
    client_process = os.getpid()

    def elsewhere(block):
        assert os.getpid() != client_process
        return block

    rows = np.tile(ROWS, (16, 1, 1))
    with cluster() as (_, tasks):
        blocks = da.from_array(rows, (128, 2, 2000)).map_blocks(elsewhere, meta=rows[:0])
        found = transformer.fit_transform(blocks)
    np.testing.assert_array_equal(found, transformer.fit_transform(rows))
    assert min(counts(tasks, "skentropy-part")) > 0


@pytest.mark.filterwarnings("ignore:Running on a single-machine scheduler")  # as older Dask says
def test_the_scheduler_setting_comes_before_the_default_client(cluster):
    with cluster() as (_, tasks), dask.config.set(scheduler="threads"):
        found = se.sample_entropy(da.from_array(ROWS))
    np.testing.assert_array_equal(found, se.sample_entropy(ROWS))
    assert not any(tasks.values())


def test_a_function_of_the_user_runs_on_the_workers(cluster):
    with cluster() as (client, _):
        found = se.FunctionMeasure(lambda x: os.getpid()).fit_transform(da.from_array(ROWS))
        assert set(found.ravel()) <= set(client.run(os.getpid).values())


def test_rows_in_memory_with_a_warning_and_an_error(cluster):
    rows = [*ROWS[:, 0], ROWS[0, 0, :3]]
    with cluster() as (_, tasks):
        with (
            joblib.parallel_config(backend="dask"),
            pytest.warns(se.UndefinedEntropyWarning, match="row 96.*too short"),
        ):
            found = se.sample_entropy(rows, n_jobs=-1)
        with pytest.raises(ValueError, match="infinity at row 0, channel 0, sample 0"):
            se.sample_entropy(da.from_array(ROWS) + np.inf)
    np.testing.assert_array_equal(found, [*se.sample_entropy(ROWS[:, 0]), np.nan])
    assert min(counts(tasks, "skentropy-part")) > 0


def test_monte_carlo_on_a_dask_array(cluster):
    x = da.random.default_rng(0).random(3 * 2**24 + 99, np.float32, chunks=3_000_000)
    arguments = {"r": 1, "n_draws": 4, "random_state": 0}
    with cluster() as (_, tasks):
        found = se.mc_sample_entropy(x, **arguments)
        with pytest.raises(ValueError, match=f"NaN at sample {2**24 + 7}"):
            se.mc_sample_entropy(da.concatenate([x[: 2**24 + 7], [np.nan]]), **arguments)
    assert found == se.mc_sample_entropy(x.compute(), **arguments)
    assert min(counts(tasks, "skentropy-part")) > 0


def test_a_grid_search(cluster):
    X, y = make_bearing_faults(40, 1024, random_state=0)
    model = make_pipeline(se.Cached(se.MultiscaleEntropy(3, n_jobs=-1)), SVC())
    grid = {"cached__transformer__r": [0.2, 0.3, 0.4], "svc__C": [1, 10]}
    with cluster() as (_, tasks), joblib.parallel_config(backend="dask"):
        found = GridSearchCV(model, grid, n_jobs=-1, error_score="raise").fit(X, y).cv_results_
    expected = GridSearchCV(model, grid).fit(X, y).cv_results_
    np.testing.assert_array_equal(found["mean_test_score"], expected["mean_test_score"])
    assert min(counts(tasks, "_fit_and_score")) > 0


@pytest.mark.parametrize("x", [LONG, ROWS], ids=["one series", "rows"])
def test_a_worker_dies_part_way(cluster, x):
    with cluster(kill_one=True) as (client, _), joblib.parallel_config(backend="dask"):
        before = set(client.run(os.getpid).values())
        found = se.sample_entropy(x, n_jobs=-1)
        client.wait_for_workers(2)
        assert len(before - set(client.run(os.getpid).values())) == 1
    np.testing.assert_array_equal(found, se.sample_entropy(x))
