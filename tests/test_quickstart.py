"""examples/quickstart.py, run as a user would run it."""

import re
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from skentropy.datasets import make_bearing_faults

pytestmark = pytest.mark.slow

SCRIPT = Path(__file__).parents[1] / "examples" / "quickstart.py"

# Runs a script as though no extra were installed.
WITHOUT_EXTRAS = """
import runpy, sys
sys.modules.update(dict.fromkeys(["matplotlib", "pooch", "dask", "mne"]))
runpy.run_path("quickstart.py", run_name="__main__")
"""


@pytest.fixture
def run(monkeypatch, capsys):
    def run(path, *options):
        monkeypatch.setattr(sys, "argv", ["quickstart.py", "--data", str(path), *options])
        runpy.run_path(str(SCRIPT), run_name="__main__")
        return capsys.readouterr().out

    return run


@pytest.fixture
def refusal(run, capsys):
    def refusal(path):
        with pytest.raises(SystemExit, match="2"):
            run(path)
        return capsys.readouterr().err

    return refusal


def accuracy(output):
    """The lowest of the three models' scores."""
    of_classifier, of_bank, of_selector = re.findall(r"(?:tune|SVC) +([\d.]+)$", output, re.M)
    return min(float(of_classifier), float(of_bank), float(of_selector))


def test_a_copy_runs_elsewhere_without_extras(tmp_path, monkeypatch):
    shutil.copy(SCRIPT, tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(SCRIPT.parents[1]))
    command = [sys.executable, "-c", WITHOUT_EXTRAS]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    assert "simulated" in done.stdout
    assert re.search(r"diffen_[\d.]+-[\d.]+Hz", done.stdout)
    assert accuracy(done.stdout) > 0.8  # chance is 0.25


def test_own_recordings_with_channels(run, tmp_path):
    X, y = make_bearing_faults(32, random_state=0)
    np.savez(tmp_path / "own.npz", X=np.stack([X * 0, X], axis=1), y=y)
    with pytest.warns(UserWarning, match="flat|without any observed values"):
        output = run(tmp_path / "own.npz", "--sfreq", "100")
    assert "32 signals of 2048 samples" in output
    assert re.search(r"ch1_\S+Hz", output)
    assert "ch0_" not in output
    assert "simulated" not in output


def test_bonn(run, data_folder):
    assert accuracy(run(data_folder / "bonn.npz")) > 0.8  # chance is 0.2


def test_missing_file(refusal, tmp_path):
    assert "there is no file" in refusal(tmp_path / "absent.npz")


def test_another_format(refusal, tmp_path):
    np.save(tmp_path / "one.npy", np.zeros(3))
    assert "is not an .npz file" in refusal(tmp_path / "one.npy")


LABELS = np.arange(16) % 2


@pytest.mark.parametrize(
    ("arrays", "message"),
    [
        ({"X": np.zeros((16, 50)), "labels": LABELS}, "no array y; it holds X, labels"),
        ({}, "no array X or y; it holds nothing"),
        ({"X": np.zeros((16, 50)), "y": LABELS.astype(object)}, "never unpickled"),
        ({"X": np.zeros(16), "y": LABELS}, "shapes are (16,) and (16,)"),
        ({"X": np.zeros((50, 16)), "y": LABELS}, "shapes are (50, 16) and (16,)"),
        ({"X": np.zeros((16, 50)), "y": np.zeros(16)}, "two or more classes"),
        ({"X": np.zeros((16, 50)), "y": np.arange(16) % 4}, "the smallest holds 4"),
        ({"X": np.full((16, 50), np.nan), "y": LABELS}, "NaN at row 0"),
    ],
)
def test_bad_arrays(refusal, tmp_path, arrays, message):
    np.savez(tmp_path / "bad.npz", **arrays)
    assert message in refusal(tmp_path / "bad.npz")
