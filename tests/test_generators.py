import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import signal, stats

from skentropy import bearing_orders
from skentropy.datasets import make_bearing_faults, make_colored_noise, make_mix

GENERATORS = {
    "bearing": lambda **options: make_bearing_faults(4, 256, **options)[0],
    "mix": lambda **options: make_mix(256, 0.5, **options),
    "white": lambda **options: make_colored_noise(256, **options),
    "pink": lambda **options: make_colored_noise(256, "pink", **options),
    "brown": lambda **options: make_colored_noise(256, "brown", **options),
}


@pytest.mark.parametrize("source", [int, np.random.default_rng, np.random.RandomState])
@pytest.mark.parametrize("name", GENERATORS)
def test_random_state_decides_the_values(name, source):
    first, again, other = (GENERATORS[name](random_state=source(seed)) for seed in (0, 0, 1))
    assert first.dtype == np.float64
    assert_array_equal(first, again)
    assert not np.array_equal(first, other)


@pytest.mark.parametrize(
    ("generator", "arguments", "name"),
    [
        (make_bearing_faults, {"n_samples": 0}, "n_samples"),
        (make_bearing_faults, {"length": 2.5}, "length"),
        (make_bearing_faults, {"fs": 100}, "fs"),
        (make_bearing_faults, {"sfreq": 100}, "sfreq"),
        (make_bearing_faults, {"rpm": 0}, "rpm"),
        (make_bearing_faults, {"orders": {"outer": 3.5}}, "orders"),
        (make_bearing_faults, {"noise": -1}, "noise"),
        (make_bearing_faults, {"random_state": "0"}, "random_state"),
        (make_mix, {"length": True, "p": 0.5}, "length"),
        (make_mix, {"length": 10, "p": 1.5}, "p"),
        (make_mix, {"length": 10, "p": np.nan}, "p"),
        (make_colored_noise, {"length": 1, "color": "pink"}, "length"),
        (make_colored_noise, {"length": 10, "color": "blue"}, "color"),
    ],
)
def test_a_bad_argument_is_named(generator, arguments, name):
    with pytest.raises(ValueError, match=f"^{name} must be"):
        generator(**arguments)


@pytest.mark.parametrize("length", [1, 100])
def test_bearing_classes_are_balanced_and_shuffled(length):
    X, y = make_bearing_faults(42, length, random_state=0)
    labels, counts = np.unique(y, return_counts=True)
    assert X.shape == (42, length)
    assert labels.tolist() == ["ball", "healthy", "inner_race", "outer_race"]
    assert sorted(counts) == [10, 10, 11, 11]
    assert (y[4:] != y[:-4]).any()
    assert np.count_nonzero(y[1:] != y[:-1]) > 3


def test_a_seed_keeps_giving_the_released_signals():
    X, y = make_bearing_faults(4, 512, fs=16_000, random_state=0)
    assert y.tolist() == ["outer_race", "ball", "healthy", "inner_race"]
    assert_allclose((X**2).sum(axis=1), [108.976338, 65.348648, 50.181229, 89.867165])
    assert_array_equal(make_bearing_faults(4, 512, sfreq=16_000, random_state=0)[0], X)
    with pytest.raises(ValueError, match="another name for sfreq"):
        make_bearing_faults(fs=16_000, sfreq=12_000)


@pytest.mark.parametrize("machine", [{}, {"rpm": 1200, "orders": bearing_orders(13, 3.5, 25.6)}])
def test_the_bunch_tells_the_speed_and_the_orders(machine):
    rig = make_bearing_faults(8, 48_000, **machine, noise=0.05, return_X_y=False, random_state=0)
    orders = machine.get("orders", bearing_orders(9, 7.94, 39.04))
    assert rig.orders == pytest.approx(orders, rel=1e-3)
    for series, label, rpm in zip(rig.data, rig.target, rig.rpm, strict=True):
        assert rpm == machine.get("rpm", rpm)
        assert _strongest(series, rig.sfreq, 10, 50) == pytest.approx(rpm / 60, abs=0.13)
        if label != "healthy":
            beat = _strongest(np.abs(signal.hilbert(series)), rig.sfreq, 70, 190)
            assert beat == pytest.approx(orders[label.removesuffix("_race")] * rpm / 60, rel=0.01)


def _strongest(series, fs, low, high):
    frequencies, power = signal.periodogram(series, fs)
    band = (low <= frequencies) & (frequencies <= high)
    return frequencies[band][power[band].argmax()]


@pytest.mark.parametrize("fs", [8000, 48000])
@pytest.mark.parametrize(
    ("label", "impact_rate", "modulation_rate"),
    [("inner_race", 5.415, 1.0), ("outer_race", 3.585, None), ("ball", 4.714, 0.398)],
)
def test_envelope_analysis_finds_the_fault(label, impact_rate, modulation_rate, fs):
    X, y = make_bearing_faults(8, 2 * fs, fs=fs, noise=0.05, random_state=0)
    for series in X[y == label]:
        shaft_hz = _strongest(series, fs, 10, 50)
        ringing = signal.sosfilt(signal.butter(4, 1000, "high", fs=fs, output="sos"), series)
        envelope = np.abs(signal.hilbert(ringing))
        assert 28.5 <= shaft_hz <= 30
        assert 2600 < _strongest(series, fs, 500, fs / 2) < 3400
        assert _strongest(envelope, fs, 70, 190) / shaft_hz == pytest.approx(impact_rate, rel=0.03)
        if modulation_rate:
            modulation_hz = _strongest(envelope, fs, 5, 50)
            assert modulation_hz / shaft_hz == pytest.approx(modulation_rate, rel=0.05)


def test_impacts_reach_both_ends_of_a_series():
    X, y = make_bearing_faults(8, 60_000, noise=0, random_state=0)
    faulty = X[y == "outer_race"]
    assert (np.abs(faulty[:, :150]).max(axis=1) > 1).all()
    assert (np.abs(faulty[:, -150:]).max(axis=1) > 1).all()


@pytest.mark.parametrize("noise", [0.3, 2.0])
def test_a_healthy_bearing_gives_noise_without_impacts(noise):
    X, y = make_bearing_faults(40, noise=noise, random_state=0)
    healthy = X[y == "healthy"].ravel()
    assert healthy.std() == pytest.approx(noise, rel=0.05)
    assert abs(stats.kurtosis(healthy)) < 0.2


@pytest.mark.parametrize("p", [0, 0.05, 0.5, 0.95, 1])
def test_mix_replaces_a_share_of_a_sine_with_uniform_noise(p):
    series = make_mix(50_000, p, random_state=0)
    sine = np.sqrt(2) * np.sin(2 * np.pi * np.arange(1, 50_001) / 12)
    replaced = np.abs(series - sine) > 1e-9
    assert replaced.mean() == pytest.approx(p, abs=0.01)
    assert series.var() == pytest.approx(1, abs=0.02)
    if p:
        uniform = stats.uniform(-np.sqrt(3), 2 * np.sqrt(3))
        assert stats.kstest(series[replaced], uniform.cdf).pvalue > 1e-4


def test_mix_without_noise_repeats_exactly():
    series = make_mix(10_000, 0)
    assert_array_equal(series[12:], series[:-12])


@pytest.mark.parametrize(("color", "exponent"), [("white", 0), ("pink", -1), ("brown", -2)])
def test_power_falls_with_frequency_as_the_color_says(color, exponent):
    frequencies, power = signal.welch(make_colored_noise(2**16, color, random_state=0), 1, "hann")
    band = (frequencies > 0.01) & (frequencies < 0.1)
    slope = np.polyfit(np.log(frequencies[band]), np.log(power[band]), 1)[0]
    assert slope == pytest.approx(exponent, abs=0.15)


@pytest.mark.parametrize("length", [2, 3, 1001])
def test_pink_noise_is_standardised_at_any_length(length):
    series = make_colored_noise(length, "pink", random_state=0)
    assert series.shape == (length,)
    assert_allclose([series.mean(), series.std()], [0, 1], atol=1e-12)


def test_white_noise_and_the_steps_of_a_walk_are_standard_normal():
    white = make_colored_noise(10_000, random_state=0)
    steps = np.diff(make_colored_noise(10_000, "brown", random_state=1))
    assert stats.kstest(white, stats.norm.cdf).pvalue > 1e-4
    assert stats.kstest(steps, stats.norm.cdf).pvalue > 1e-4
