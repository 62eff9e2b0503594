import os
from pathlib import Path

import numpy as np
import pytest

from skentropy._precompile import find_kernels

os.environ["MPLBACKEND"] = "agg"  # or plots would open windows on a desktop


def pytest_addoption(parser):
    parser.addoption(
        "--every-kernel", action="store_true", help="fail unless the chosen tests run every kernel"
    )


@pytest.fixture(scope="session", autouse=True)
def every_kernel_runs(request):
    """Keeps a short list of tests, such as that for an emulator, complete."""
    yield
    if request.config.getoption("--every-kernel"):
        unused = [f"{k.__module__}.{k.__name__}" for k in find_kernels(()) if not k.signatures]
        assert not unused, f"No test ran {', '.join(unused)}."


@pytest.fixture(scope="session")
def data_folder():
    """The folder of real recordings."""
    folder = os.environ.get("SKENTROPY_TEST_DATA")
    if not folder:
        pytest.skip("needs real recordings: set SKENTROPY_TEST_DATA to their folder")
    return Path(folder)


@pytest.fixture(scope="session")
def recording(data_folder):
    """Loads the arrays of one file of real recordings, as in recording("bonn")."""

    def load(name):
        with np.load(data_folder / f"{name}.npz") as arrays:
            return dict(arrays)

    return load
