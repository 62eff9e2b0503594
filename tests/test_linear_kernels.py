"""The kernels of filters, wavelets and sums of products, against SciPy, PyWavelets and NumPy."""

import itertools

import numpy as np
import pytest
import pywt
from scipy import signal

from skentropy._kernels.filters import filter_both_ways
from skentropy._kernels.products import add_products
from skentropy._kernels.wavelets import split_in_halves

from .catalog import noise


@pytest.mark.parametrize("shape", [(1, 2), (3, 127), (8, 128), (9, 129), (17, 700)])
@pytest.mark.parametrize(
    "design", [(1, 0.3, "lowpass"), (5, 0.6, "highpass"), (4, (0.05, 0.2), "bandpass")]
)
def test_filtering_both_ways(shape, design):
    X, sections = noise(*shape), signal.butter(*design, output="sos")
    expected = signal.sosfiltfilt(sections, X, padlen=0)
    filter_both_ways(X, sections, signal.sosfilt_zi(sections))
    np.testing.assert_allclose(X, expected, rtol=0, atol=1e-11)


@pytest.mark.parametrize("wavelet", ["haar", "db4", "bior2.2", "coif5", "dmey"])
def test_one_level_of_a_wavelet_transform(wavelet):
    filters = np.array(pywt.Wavelet(wavelet).filter_bank[:2])
    for length in [*range(1, 70), 300, 301]:
        X = noise(3, length, seed=length)
        X[1, length // 3] = np.nan  # which must spread exactly as far
        expected = np.array(pywt.dwt(X, wavelet))
        found = np.empty_like(expected)
        split_in_halves(X, filters, found)
        np.testing.assert_allclose(found, expected, rtol=0, atol=1e-13)


def plain_products(u, v):
    both = ~np.isnan(u + v)
    u, v = (x[both] - x[both].mean() for x in (u, v))
    return u @ u, v @ v, u @ v


@pytest.mark.parametrize("channels", [2, 3, 4, 7])
@pytest.mark.parametrize("length", [5, 8, 511, 512, 1100])
def test_sums_of_products(channels, length):
    cube = noise(3, channels, length, seed=channels)
    cube[1, 0, 0] = cube[1, -1, 3] = np.nan
    pairs = np.array(list(itertools.permutations(range(channels), 2)), np.int64)
    found = add_products(cube, pairs)
    expected = [[plain_products(*row[pair]) for pair in pairs] for row in cube]
    np.testing.assert_allclose(found, expected, rtol=1e-10, atol=1e-10)
    for k in (0, -1):  # neither other pairs nor other channels change a pair's last bit
        alone = add_products(cube[:, pairs[k]].copy(), np.array([[0, 1]], np.int64))
        np.testing.assert_array_equal(alone[:, 0], found[:, k])
