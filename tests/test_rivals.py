"""The rivals in the benchmarks give the direct count, or their times would mean nothing."""

import numpy as np
import pytest

from benchmarks.papers.rivals import RIVALS
from skentropy import count_matches
from skentropy.datasets import make_colored_noise, make_mix

LENGTH = 4200  # several levels of each tree
DIGITS = np.random.default_rng(0).integers(0, 8, LENGTH).astype(float)
WHITE = make_colored_noise(LENGTH, random_state=0)
CASES = {
    "white noise": (WHITE, 0.5),
    "random walk": (make_colored_noise(LENGTH, "brown", random_state=0), 3.0),
    "MIX": (make_mix(LENGTH, 0.3, random_state=0), 0.15),
    "ties at r": (DIGITS, 1.0),
    "ties that round either way": (DIGITS * 0.1, 0.1),
    "ties far from zero": (DIGITS * 0.1 + 1e6, 0.2),
    "zero tolerance": (DIGITS // 3, 0.0),
    "an outlier": (np.insert(WHITE, 700, 1e15), 0.5),
    "constant": (np.ones(LENGTH), 0.2),
    "no match": (np.arange(float(LENGTH)), 0.5),
}

pytestmark = [pytest.mark.slow, pytest.mark.parametrize("rival", RIVALS)]


def direct(x, m, r):
    return count_matches(x, m, r, r_mode="absolute", algorithm="direct")


@pytest.mark.parametrize("case", CASES)
def test_equals_the_direct_count(rival, case):
    x, r = CASES[case]
    for m in (1, 2, 5):
        assert RIVALS[rival](x, m, r) == direct(x, m, r), f"m={m}"


def test_a_tie_is_a_match(rival):
    count = RIVALS[rival]
    below = np.nextafter(1.0, 0)
    assert count(DIGITS, 2, below) == direct(DIGITS, 2, below) != count(DIGITS, 2, 1.0)


@pytest.mark.parametrize("templates", [1, 2, 3, 1023, 1024, 1025, 2049])
def test_sizes_about_a_leaf(rival, templates):
    x = DIGITS[: templates + 2]
    assert RIVALS[rival](x, 2, 3.0) == direct(x, 2, 3.0)


def test_real_ecg(rival, recording):
    x = recording("mitdb_100")["X"][0, :8000].astype(float)
    assert RIVALS[rival](x, 4, 5.0) == direct(x, 4, 5.0)
