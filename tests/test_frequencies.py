"""Measures and wrappers that see frequencies, against SciPy, PyWavelets and reference values."""

import numpy as np
import pytest
import pywt
from scipy import fft, signal
from sklearn.pipeline import make_union

import skentropy as se
from skentropy._kernels.spectra import spectral_entropies
from skentropy._measures.bands import EEG

from . import frequency_oracles as oracles
from .catalog import SIGNALS, noise, over
from .oracles import shannon_of

x = np.random.RandomState(0).standard_normal(600)
w = np.random.RandomState(0).randint(0, 8, 600).astype(float)
PERM = se.PermEnTransformer()
# Between them, these see the order, the amplitude and the offset of a part.
PROBES = make_union(
    se.SampEnTransformer(1, 0.5, nan_policy="omit"),
    se.DiffEnTransformer(nan_policy="omit"),
    se.SVDEnTransformer(nan_policy="omit"),
)
IN_EEG_BANDS = [0.0264277509, -0.0067328653, 0.2770617718, 0.7733674004, 0.8805889294]


def probe(parts):
    return PROBES.fit_transform(parts).ravel()


def with_gaps(values):
    values = values.copy()
    values[[0, 1, 50, *range(100, 140)]] = np.nan
    return values


def names(transformer, X=(x,)):
    return transformer.fit(list(X)).get_feature_names_out().tolist()


@pytest.mark.parametrize(
    ("transformer", "values", "expected"),
    [
        (se.DiffEnTransformer(), x, [1.4224350457]),
        (se.DiffEnTransformer("eeg", sfreq=100), x, IN_EEG_BANDS),
        (
            se.FrequencyBands(PERM, sfreq=100),
            x,
            [0.9547277843, 1.1707207432, 1.3672890122, 1.7125238465, 1.7608961199],
        ),
        (se.Envelope(PERM), x, [1.7690321144]),
        (se.SpectralEnTransformer(band=(8, 30), sfreq=100), x, [4.4614473449]),
        (se.SpectralEnTransformer(method="welch", nperseg=100), x, [3.8713935670]),
        (se.WaveletEnTransformer(), x, [1.3956791297]),
        (se.WaveletEnTransformer(levels=3, packets=True), x, [2.0438328000]),
        (
            se.WaveletPackets(se.SampEnTransformer(), levels=2),
            x,
            [1.9178709290, 2.3671236141, 2.6646997602, 2.1639989297],
        ),
        (se.SlopeEnTransformer(), x, [2.6231428788]),
        (se.SlopeEnTransformer(3, 0.001, 1, r_mode="absolute"), x, [2.6368532672]),
        (se.SlopeEnTransformer(3, 0.001, 1, r_mode="absolute"), w, [2.8597487116]),
    ],
)
def test_reference_values(transformer, values, expected):
    assert transformer.fit_transform([values])[0] == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("kind", ["white", "walk", "integers", "heavy-tailed"])
@pytest.mark.parametrize("length", [200, 251, 700])
def test_bands_of_the_spectrum_equal_scipy(kind, length):
    values = SIGNALS[kind](np.random.default_rng(length), length)
    bands = {"slow": (0, 7), "middle": (5, 21), "fast": (21, 35)}
    for own in (values, with_gaps(values)):
        for relative in (False, True):
            found = se.differential_entropy(
                own, bands, sfreq=70, relative=relative, nan_policy="omit"
            )
            expected = [oracles.in_band(own, band, 70, relative) for band in bands.values()]
            assert found == pytest.approx(expected, abs=1e-9)
    for band in bands.values():
        for method, nperseg in [("fft", None), ("welch", 70), ("welch", 33)]:
            found = se.spectral_entropy(values, method=method, band=band, sfreq=70, nperseg=nperseg)
            assert found == pytest.approx(oracles.spectral(values, band, 70, nperseg), abs=1e-9)


@pytest.mark.parametrize("values", [noise(301) + 5, with_gaps(noise(300) + 5)])
def test_parts_equal_scipy_and_pywavelets(values):
    def found(wrapper, *arguments, **settings):
        return wrapper(PROBES, *arguments, **settings).fit_transform([values])[0]

    for order in (1, 4, 5):
        parts = [oracles.filtered(values, b, 100, order) for b in [(0, 8), (8, 30), (30, 50)]]
        by_filters = found(se.FrequencyBands, [0, 8, 30, 50], sfreq=100, order=order)
        assert by_filters == pytest.approx(probe(parts), abs=1e-9)
    assert found(se.FrequencyBands, [0, 0.5]) == pytest.approx(probe([values]))
    assert found(se.Envelope) == pytest.approx(probe([oracles.envelope(values)]), abs=1e-9)
    packets = oracles.packets(values, "db2", 3)
    assert found(se.WaveletPackets, "db2", 3) == pytest.approx(probe(packets), abs=1e-9)


@pytest.mark.parametrize("gap", [np.s_[5::50], np.s_[1000:1600]], ids=["scattered", "long"])
@pytest.mark.parametrize("memory", [0, 0.98])
def test_gaps_leave_the_power_of_each_band_nearly_as_it_was(gap, memory):
    white = np.random.default_rng(0).standard_normal((60, 2048))
    X = signal.lfilter([1], [1, -memory], white)
    holed, edges = X.copy(), [0.002, 0.01, 0.1, 0.3, 0.5]
    holed[:, gap] = np.nan
    change = se.differential_entropy(holed, edges, nan_policy="omit")
    change -= se.differential_entropy(X, edges)
    assert np.abs(change.mean(axis=0)).max() < 0.06


def test_packets_rise_in_frequency():
    tones = np.sin(2 * np.pi * np.outer((np.arange(8) + 0.5) / 16, np.arange(1024)))
    power = se.WaveletPackets(se.DiffEnTransformer(), "db8").fit_transform(tones)
    assert power.argmax(axis=1).tolist() == list(range(8))


def test_names():
    assert names(se.DiffEnTransformer("eeg", sfreq=100)) == [f"diffen_{band}" for band in EEG]
    assert names(se.DiffEnTransformer([0.5, 4, 8], sfreq=100)) == ["diffen_0.5-4Hz", "diffen_4-8Hz"]
    assert names(se.FrequencyBands(PERM, np.array([0, 0.25]))) == ["permen_0-0.25"]
    close = names(se.DiffEnTransformer([0.1, 0.10001, 0.10002]))
    assert close == ["diffen_0.1-0.10001", "diffen_0.10001-0.10002"]
    assert names(se.WaveletPackets(PERM, levels=1)) == ["permen_packet0", "permen_packet1"]
    nested = se.FrequencyBands(se.Envelope(PERM), {"hum": (45, 55)}, sfreq=200)
    assert names(nested) == ["permen_envelope_hum"]


def test_the_rate_follows_the_series_through_wrappers():
    coarse = x.reshape(-1, 4).mean(axis=1)
    found = se.Multiscale(se.DiffEnTransformer("eeg", sfreq=400), [4]).fit_transform([x])[0]
    assert found == pytest.approx(se.differential_entropy(coarse, "eeg", sfreq=100))
    inherits = se.FrequencyBands(se.DiffEnTransformer("eeg"), [0, 50], sfreq=100)
    assert inherits.fit_transform([x])[0] == pytest.approx(IN_EEG_BANDS)


def test_the_rate_comes_from_mne():
    mne = pytest.importorskip("mne")
    epochs = mne.EpochsArray(x.reshape(1, 1, -1), mne.create_info(1, 100, "eeg"), verbose=False)
    assert se.DiffEnTransformer("eeg").fit_transform(epochs)[0] == pytest.approx(IN_EEG_BANDS)
    assert se.differential_entropy(epochs, "eeg")[0, 0] == pytest.approx(IN_EEG_BANDS)


@pytest.mark.parametrize("factor", [1e-300, 1e-6, 1e300])
def test_differential_entropy_grows_by_the_log_of_the_unit(factor):
    found = se.differential_entropy(x * factor, "eeg", sfreq=100) - np.log(factor)
    assert found == pytest.approx(IN_EEG_BANDS, abs=1e-9)
    in_envelope = se.Envelope(se.DiffEnTransformer()).fit_transform([x, x * factor])
    assert np.diff(in_envelope.ravel()) == pytest.approx(np.log(factor))


def test_the_entropy_of_a_spectrum_is_right_to_rounding():
    rng = np.random.default_rng(0)
    for size in (1, 7, 8, 9, 500):
        power = np.exp(rng.uniform(-1, 1, (40, size)) * np.geomspace(0.01, 300, 40)[:, np.newaxis])
        power[:, 1::5], found = 0, np.empty(40)
        spectral_entropies(power, found)
        assert found == pytest.approx([shannon_of(row) for row in power], rel=1e-14, abs=1e-15)


def test_a_row_does_not_depend_on_its_block():
    rows = noise(20, 4097)
    rows[3, 99] = np.nan
    spectra = make_union(se.DiffEnTransformer([0, 0.1, 0.5]), se.WaveletEnTransformer())
    parts = make_union(se.Envelope(spectra), se.FrequencyBands(spectra, [0, 0.1, 0.5]), spectra)
    features = se.Windowed(parts, 4097, nan_policy="omit").fit(rows)
    alone = np.vstack([features.transform([row]) for row in rows[[0, 3, 19]]])
    np.testing.assert_array_equal(features.transform(rows)[[0, 3, 19]], alone)


def test_a_band_without_power_has_the_floor():
    tone = np.sin(np.pi / 4 * np.arange(64))
    floor = se.differential_entropy(tone) + np.log(1e-15) / 2
    assert se.differential_entropy(tone, [0.3, 0.5]) == pytest.approx([floor])


def test_slopes_on_an_edge_do_not_depend_on_the_unit():
    tenths = se.slope_entropy(20 + w / 10, 3, 0.1, 0.3, r_mode="absolute")
    assert tenths == se.slope_entropy(w, 3, 1, 3, r_mode="absolute")


def test_one_transform_serves_all_that_need_it(monkeypatch):
    calls = []
    for module, name in [(fft, "rfft"), (pywt, "dwt")]:
        real = getattr(module, name)
        monkeypatch.setattr(module, name, lambda *a, f=real, **k: calls.append(f) or f(*a, **k))
    spectra = [se.SpectralEnTransformer(band=band) for band in [None, (0, 0.1), (0.1, 0.5)]]
    trees = se.WaveletBands(PERM, levels=2), se.WaveletPackets(PERM, levels=2)
    se.Windowed(make_union(*spectra, *trees), 600).fit_transform([x])
    assert sorted(call.__name__ for call in calls) == ["dwt", "dwt", "dwt", "rfft"]


@pytest.mark.parametrize(
    ("transformer", "message"),
    [
        (se.DiffEnTransformer("eeg"), "needs the sampling rate. Pass sfreq"),
        (se.FrequencyBands(PERM), "needs the sampling rate"),
        (se.FrequencyBands(PERM, sfreq=80), "'gamma' reaches 45 Hz, beyond the Nyquist .* 40 Hz"),
        (se.SpectralEnTransformer(band=(8, 30)), "Nyquist .* For bands in Hz, pass sfreq"),
        (se.Multiscale(se.DiffEnTransformer("eeg", sfreq=100), 2), "divided the rate by 2"),
        (se.DiffEnTransformer(relative=True), "Pass bands"),
        (se.SpectralEnTransformer(nperseg=64), 'Pass method="welch"'),
        (se.SpectralEnTransformer(method="welch", band=(0.1, 0.11), nperseg=8), "raise nperseg"),
        (se.SpectralEnTransformer(band=(0, 0.1, 0.2)), "two frequencies"),
        (se.FrequencyBands(PERM, [1e-9, 0.1]), "downsample"),
        (se.SlopeEnTransformer(low=1, high=0.5), "low must be at most high"),
        (se.WaveletEnTransformer(levels=13, packets=True), "at most 12"),
        (se.Multiscale(se.Envelope(PERM)), r"Use Envelope\(Multiscale"),
        (se.Hierarchical(se.WaveletPackets(PERM)), r"Use WaveletPackets\(Hierarchical"),
    ],
)
def test_refusals(transformer, message):
    with pytest.raises(ValueError, match=message):
        transformer.fit([x])


@pytest.mark.parametrize(
    "bands",
    ["alpha", [], [0.1], [0.2, 0.1], [-1, 0.1], [0, np.nan], {}, {"a": 1}, {1: (0, 0.1)}, 3],
)
def test_bad_bands(bands):
    with pytest.raises(ValueError, match='bands must be "eeg", a dict'):
        se.FrequencyBands(PERM, bands).fit([x])


@pytest.mark.parametrize(
    ("transformer", "defined", "message"),
    [
        (se.DiffEnTransformer([0.01, 0.02, 0.5]), [False, True], "at least 100 are needed"),
        (se.SpectralEnTransformer(band=(0.01, 0.02)), [False], "at least 100 are needed"),
        (se.FrequencyBands(PERM, [0, 0.1, 0.2]), [True, False], "order 4 needs at least 28"),
        (se.WaveletPackets(PERM, levels=2), [False] * 4, "deepest usable level for 'db4' is 1"),
        (se.WaveletEnTransformer(), [False], "at least 112 are needed"),
    ],
)
def test_a_short_series_loses_only_the_columns_that_need_more(transformer, defined, message):
    with pytest.warns(se.UndefinedEntropyWarning, match=message):
        assert np.isfinite(transformer.fit_transform([x[:27]])[0]).tolist() == defined


@over("measure", [se.DiffEnTransformer(), se.DiffEnTransformer([0, 0.5])])
def test_a_flat_series_has_no_differential_entropy(measure):
    with pytest.warns(se.UndefinedEntropyWarning, match="flat.*SimpleImputer"):
        assert np.isnan(measure.fit_transform([np.full(99, 0.1)])).all()
