"""`EntropyBank`: what its columns hold, and how it adapts to its input."""

import re

import numpy as np
import pytest
from sklearn.impute import SimpleImputer
from sklearn.pipeline import make_pipeline

import skentropy as se
from skentropy._engine.job import Job
from skentropy._engine.store import STORE

from . import frequency_oracles as oracles
from .catalog import SIGNALS, noise, undefined_allowed

AWKWARD = {
    "alternating": lambda t: (-1.0) ** t,
    "tone": lambda t: np.sin(np.pi / 4 * t),
    "ramp": lambda t: t,
    "step": lambda t: t > t.size / 3,
    "first sample": lambda t: t == 0,
    "last sample": lambda t: t == t.size - 1,
    "huge": lambda t: 1e300 * np.sin(t**2),
    "tiny": lambda t: 1e-300 * np.sin(t**2),
    "decay": lambda t: 0.5**t,
}


def table(X, **settings):
    return se.EntropyBank(**settings).set_output(transform="pandas").fit_transform(X)


def test_a_name_says_what_the_column_holds():
    X = noise(1, 2, 1024)
    (u, v), found = X[0], table(X, sfreq=128).iloc[0]
    envelope = oracles.envelope(u)
    details = [oracles.packets(x, "db4", 1)[1] for x in (u, v)]
    expected = {
        "ch0_diffen_8-9.514Hz": oracles.in_band(u, (8, 8 * 2**0.25), 128),
        "ch1_diffen_63-64Hz": oracles.in_band(v, (63, 64), 128),
        "ch0_permen": se.permutation_entropy(u, 4),
        "ch1_sampen_scale4": se.sample_entropy(v.reshape(-1, 4).mean(axis=1), r=0.25),
        "ch0_slopeen_D1_32-64Hz": se.slope_entropy(details[0]),
        "ch0_weighted__permen_envelope": se.permutation_entropy(envelope, weighted=True),
        "ch0_reldiffen_2-2.828Hz_envelope": oracles.in_band(envelope, (2, 8**0.5), 128, True),
        "ch0-ch1_logmi_D1_32-64Hz": np.log(se.mutual_information(*details) + 0.01),
    }
    assert found[list(expected)].tolist() == pytest.approx(list(expected.values()))
    assert "ch0_permen_A5_0-2Hz" in found


@pytest.mark.parametrize("length", [64, 1000, 2**16])
@pytest.mark.parametrize("sfreq", [None, 0.01, 173.61, 51_200])
def test_names_are_distinct_and_the_rate_changes_nothing_else(length, sfreq):
    X = noise(1, length)
    found = table(X, sfreq=sfreq)
    assert found.columns.is_unique
    assert found.columns.str.contains("Hz").any() == (sfreq is not None)
    np.testing.assert_array_equal(found, table(X))


def test_names_and_rate_come_from_mne():
    mne = pytest.importorskip("mne")
    info = mne.create_info(["Fz", "Cz"], 128, "eeg")
    found = table(mne.EpochsArray(noise(2, 2, 256), info, verbose=False))
    assert {"Cz_diffen_8-9.514Hz", "Fz-Cz_logmi_D1_32-64Hz"} <= set(found)
    np.testing.assert_array_equal(found, table(list(noise(2, 2, 256))))


@pytest.mark.parametrize("length", [64, 65, 113, 114, 228, 1024])
def test_finite_on_any_series_that_is_not_flat(length):
    rng, time = np.random.default_rng(length), np.arange(float(length))
    rows = [make(time) for make in AWKWARD.values()]
    rows += [make(rng, length) for name, make in SIGNALS.items() if name != "constant"]
    X = np.array(rows, float)
    assert np.isfinite(table(np.stack([X, X[::-1]], axis=1))).all(axis=None)


@pytest.mark.filterwarnings("error::skentropy.SuspectEntropyWarning")
def test_spikes_are_not_suspect_but_a_dead_channel_is():
    beats = np.sin(np.arange(4096) * np.pi / 900) ** 2000 + np.sin(np.arange(4096) / 50) / 2
    table([beats])
    with pytest.warns(se.SuspectEntropyWarning, match="rounding"):
        table([3.3 + 1e-15 * noise(256)])


def test_a_flat_channel_harms_no_other_and_can_be_imputed():
    X = noise(4, 2, 128)
    clean, X[0, 1] = table(X), 7.0
    with pytest.warns(se.UndefinedEntropyWarning, match="row 0, channel 1.*SimpleImputer"):
        found = table(X)
    assert all(re.match("ch1_diffen", name) for name in found.columns[found.isna().any()])
    np.testing.assert_array_equal(found[1:], clean[1:])
    np.testing.assert_array_equal(found.filter(like="ch0_"), clean.filter(like="ch0_"))
    with undefined_allowed():
        assert np.isfinite(make_pipeline(se.EntropyBank(), SimpleImputer()).fit_transform(X)).all()


def test_only_the_power_follows_the_unit():
    X = noise(2, 2, 512)
    change = table(1000 * X - 50) - table(X)
    is_power = change.columns.str.contains("_diffen")
    np.testing.assert_allclose(change.loc[:, is_power], np.log(1000))
    np.testing.assert_allclose(change.loc[:, ~is_power], 0, atol=1e-9)


def test_the_shortest_row_decides_the_columns():
    rows = [noise(length) for length in (700, 300, 2000)]
    bank = se.EntropyBank().fit(rows)
    assert bank.get_feature_names_out().tolist() == list(table([noise(256)]))
    np.testing.assert_array_equal(bank.transform(rows)[2:], bank.transform(rows[2:]))
    padded = [np.r_[row, np.full(2000 - row.size, np.nan)] for row in rows]
    np.testing.assert_array_equal(table(np.array(padded), nan_policy="omit"), bank.transform(rows))


@pytest.mark.parametrize("length", [64, 256, 4096])
def test_rows_may_be_half_as_long_as_in_fit(length):
    bank = se.EntropyBank().fit([noise(length)])
    assert np.isfinite(bank.transform([noise(length // 2)])).all()
    with pytest.warns(se.UndefinedEntropyWarning, match="too short"):
        assert 0 < np.isnan(bank.transform([noise(length // 8)])).mean() < 1


@pytest.mark.parametrize(("policy", "lost"), [("omit", 50), ("omit", 512), ("propagate", 400)])
def test_gaps_at_the_end_of_a_row_leave_the_others_their_columns(policy, lost):
    X = noise(3, 512)
    clean, X[0, -lost:] = table(X), np.nan
    with undefined_allowed():
        np.testing.assert_array_equal(table(X, nan_policy=policy)[1:], clean[1:])


def test_gaps():
    X = noise(8, 2, 1024)
    clean = table(X)
    X[0, 1, [3, *range(500, 520)]] = np.nan
    with pytest.raises(ValueError, match="NaN at row 0"):
        table(X)
    omitted, propagated = (table(X, nan_policy=policy) for policy in ("omit", "propagate"))
    assert np.isfinite(omitted).all(axis=None)
    assert ((omitted - clean).abs() / clean.std()).iloc[0].filter(like="ch1").median() < 0.3
    assert propagated.iloc[0].isna().tolist() == ["ch1" in name for name in clean]
    for found in (omitted, propagated):
        np.testing.assert_array_equal(found[1:], clean[1:])


@pytest.mark.parametrize(("n_channels", "n_pairs"), [(23, 253), (64, 256), (256, 256)])
def test_the_width_is_bounded(n_channels, n_pairs):
    X = np.broadcast_to(noise(2**16), (1, n_channels, 2**16))
    names = se.EntropyBank().fit(X).get_feature_names_out()
    assert len(names) < 17_000
    pairs = {name.partition("_")[0] for name in names if "logmi" in name}
    assert len(pairs) == n_pairs
    assert len({channel for pair in pairs for channel in pair.split("-")}) == n_channels


def test_many_channels_get_some_of_the_same_columns():
    X = noise(2, 70, 128)
    many, few = table(X), table(X[:, :2])
    assert np.isfinite(many).all(axis=None)
    same = ["ch1_permen_scale4", "ch0_dispen_envelope", "ch0-ch1_logmi_D1"]
    np.testing.assert_array_equal(many[same], few[same])


def test_cached_serves_every_fold_of_ragged_rows(monkeypatch):
    rows = [noise(300 + 20 * i, seed=i) for i in range(6)]
    STORE.clear()
    expected = se.Cached(se.EntropyBank()).fit_transform(rows)
    monkeypatch.setattr(Job, "_compute", None)
    found = se.Cached(se.EntropyBank()).fit(rows[3:]).transform(rows)
    np.testing.assert_array_equal(found, expected)
