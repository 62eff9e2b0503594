"""The progress bar, and Ctrl-C."""

import signal
import threading
import time
from functools import partial

import numpy as np
import pytest
from tqdm.auto import tqdm

import skentropy as se
from skentropy._kernels import compiler

from .catalog import FUNCTION_OF, TRANSFORMERS, configured, noise, over

pytestmark = pytest.mark.slow


@pytest.fixture(autouse=True)
def ctrl_c_is_heard():
    """A shell starts its background jobs with the signal ignored."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def press_ctrl_c():
    if hasattr(signal, "pthread_kill"):
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
    else:  # Windows, whose console raises it in another thread too
        signal.raise_signal(signal.SIGINT)


LONG = noise(2**17)
CALLS = {
    "many rows": lambda **how: se.sample_entropy(np.tile(LONG.reshape(-1, 1024), (50, 1)), **how),
    "one long series": lambda **how: se.sample_entropy(LONG, **how),
    "per template": lambda **how: se.approximate_entropy(LONG, **how),
    "direct": lambda **how: se.sample_entropy(LONG[:70_000], algorithm="direct", **how),
    "scales": lambda **how: se.multiscale_entropy(LONG, 3, **how),
    "draws": lambda **how: se.mc_sample_entropy(LONG, n_draws=300, **how),
    "fuzzy": lambda **how: se.fuzzy_entropy(LONG[:30_000], 3, **how),
    "distribution": lambda **how: se.distribution_entropy(LONG[:20_000], **how),
    "patterns": lambda **how: se.bubble_entropy(np.tile(LONG, 16), **how),
    "windows": lambda **how: se.Windowed(se.ApEnTransformer(), 999, 99, **how).fit_transform(
        [LONG]
    ),
}


@pytest.fixture
def steps(monkeypatch):
    """Each position of the bar."""
    seen, update = [], tqdm.update

    def record(bar, amount):
        update(bar, amount)
        seen.append(bar.n)

    monkeypatch.setattr(tqdm, "update", record)
    return seen


@pytest.mark.parametrize("n_jobs", [1, 2])
@pytest.mark.parametrize("call", CALLS)
def test_the_bar_moves_steadily_to_the_end(call, n_jobs, steps):
    CALLS[call](verbose=True, n_jobs=n_jobs)
    moves = np.diff([0, *steps])
    assert np.count_nonzero(moves > 0.001) >= 10
    assert -1e-9 < moves.min() <= moves.max() < 0.55
    assert steps[-1] == pytest.approx(1)


@over("transformer", TRANSFORMERS)
def test_only_verbose_prints(transformer, capsys):
    X = noise(2, 900)
    transformer.fit_transform(X)
    assert capsys.readouterr() == ("", "")
    configured(transformer, verbose=True).fit_transform(X)
    assert "100%" in capsys.readouterr().err
    if type(transformer) in FUNCTION_OF:
        FUNCTION_OF[type(transformer)](X, verbose=True)
        assert "100%" in capsys.readouterr().err


@pytest.mark.parametrize("n_jobs", [1, 2])
@pytest.mark.parametrize("call", CALLS)
def test_ctrl_c_stops_the_work_and_leaves_no_threads(call, n_jobs, monkeypatch):
    bars, update, threads = [], tqdm.update, set(threading.enumerate())

    def interrupt_once(bar, amount):
        update(bar, amount)
        if bar.n > 0.01 and not bars:
            bars.append(bar)
            press_ctrl_c()

    monkeypatch.setattr(tqdm, "update", interrupt_once)
    with pytest.raises(KeyboardInterrupt):
        CALLS[call](verbose=True, n_jobs=n_jobs)
    assert bars[0].n < 0.99
    assert set(threading.enumerate()) <= threads


def test_ctrl_c_waits_for_the_compiler():
    finished = []

    def compile_step(signature):
        time.sleep(0.1)  # until the main thread waits
        press_ctrl_c()
        time.sleep(0.1)
        finished.append(signature)

    with pytest.raises(KeyboardInterrupt):
        compiler._uninterrupted(partial(compile_step, "signature"))
    assert finished == ["signature"]
