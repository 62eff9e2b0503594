"""`describe_features`: the meaning of each column, as data."""

import numpy as np
import pandas as pd
import pytest
from sklearn.compose import ColumnTransformer
from sklearn.decomposition import PCA
from sklearn.exceptions import NotFittedError
from sklearn.linear_model import Ridge
from sklearn.pipeline import FeatureUnion, make_pipeline
from sklearn.preprocessing import StandardScaler

import skentropy as se

from .catalog import TRANSFORMERS, having, noise, over
from .recordings import CHANNELS, make_raw

ORDER = se.PermEnTransformer()
BIPOLAR = pd.DataFrame({"Fp1-F7": list(noise(4, 256)), "a_scale2": list(noise(4, 256, seed=1))})


def facts(transformer, X=BIPOLAR):
    """The values that apply, by the name of the column."""
    table = se.describe_features(transformer.fit(X))
    return {
        name: {key: value for key, value in row.dropna().items() if value is not False}
        for name, row in table.iterrows()
    }


@over("transformer", having("own channels", TRANSFORMERS))
def test_a_row_for_each_column_with_the_channels_of_mne(transformer):
    table = se.describe_features(transformer.fit([make_raw(seconds=3)]))
    assert table.index.tolist() == transformer.get_feature_names_out().tolist()
    assert table.channel.unique().tolist() == CHANNELS
    assert not table.duplicated().any()


def test_the_bank():
    bank = se.EntropyBank(sfreq=128)
    found = facts(bank)
    assert found["Fp1-F7_permen"] == {"channel": "Fp1-F7", "measure": "permen"}
    assert found["a_scale2_weighted__permen_scale4_envelope"] == {
        "channel": "a_scale2",
        "measure": "weighted__permen",
        "scale": 4,
        "envelope": True,
    }
    assert found["Fp1-F7-a_scale2_logmi_D2_16-32Hz"] == {
        "channel": "Fp1-F7",
        "partner": "a_scale2",
        "measure": "logmi",
        "band": "D2",
        "low": 16,
        "high": 32,
    }
    values = bank.set_output(transform="pandas").transform(BIPOLAR)
    tidy = values.melt(var_name="feature").join(se.describe_features(bank), on="feature")
    chosen = tidy.query("channel == 'Fp1-F7' and measure == 'diffen' and low == 8 and high == 9")
    assert chosen.value.tolist() == values["Fp1-F7_diffen_8-9Hz"].tolist()


@pytest.mark.parametrize(
    ("transformer", "name", "expected"),
    [
        (se.Hierarchical(ORDER, 1), "permen_node2", {"node": 2}),
        (se.Multiscale(ORDER, 2, summary="sum"), "permen_sum", {"summary": "sum"}),
        (se.Windowed(ORDER, 99), "permen_std", {"summary": "std"}),
        (se.Windowed(ORDER, 99, summary=None), "permen_window1", {"window": 1}),
        (se.Decomposed(ORDER, np.atleast_2d, ["imf"]), "permen_imf", {"mode": "imf"}),
        (
            se.FrequencyBands(ORDER, sfreq=100),
            "permen_alpha",
            {"band": "alpha", "low": 8, "high": 13},
        ),
        (se.WaveletBands(ORDER, levels=2), "permen_A2", {"band": "A2", "low": 0, "high": 0.125}),
        (
            se.FrequencyBands(se.WaveletBands(ORDER, levels=1), {"all": (0, 50)}, sfreq=100),
            "permen_D1_all",
            {"band": "D1_all", "low": 25, "high": 50},
        ),
        (
            se.Envelope(FeatureUnion([("one", ORDER)])),
            "one__permen_envelope",
            {"member": "one", "envelope": True},
        ),
    ],
)
def test_each_wrapper(transformer, name, expected):
    assert facts(transformer, noise(2, 256))[name] == {"measure": "permen", **expected}


def test_the_edges_of_a_packet_hold_its_tones():
    power = se.WaveletPackets(se.DiffEnTransformer(), "db10", 3).fit(noise(1, 2048))
    table = se.describe_features(power)
    tones = np.sin(2 * np.pi * np.outer((table.low + table.high) / 2, np.arange(2048)))
    assert power.transform(tones).argmax(axis=1).tolist() == list(range(8))


def test_a_union_and_a_selector():
    spectral = se.SpectralEnTransformer(band=(4, 8), sfreq=100)
    members = [("a", spectral), ("b", "drop"), ("c", se.Cached(se.MvPermEnTransformer()))]
    found = facts(FeatureUnion(members))
    assert found["c__mvpermen"] == {"measure": "mvpermen", "member": "c"}
    name = "a__Fp1-F7_spectralen"
    assert (found[name]["low"], found[name]["high"], found[name]["member"]) == (4, 8, "a")
    assert facts(se.EntropySelector(FeatureUnion(members), columns=[name])) == {name: found[name]}


def test_a_pipeline_and_a_column_transformer():
    scales = se.Multiscale(ORDER, 2)
    expected = facts(scales)
    assert facts(make_pipeline(scales, StandardScaler())) == expected
    assert facts(make_pipeline(scales, PCA(1))) == {"pca0": {"measure": "pca0"}}
    by_column = ColumnTransformer([("own", scales, ["Fp1-F7"])], remainder="passthrough")
    found = facts(by_column, BIPOLAR.assign(a_scale2=1.0))
    assert found["own__Fp1-F7_permen_scale2"] == expected["Fp1-F7_permen_scale2"] | {
        "member": "own"
    }
    assert found["remainder__a_scale2"] == {"measure": "remainder__a_scale2"}


def test_refusals():
    for transformer in (se.EntropyBank(), se.Cached(ORDER), se.EntropySelector()):
        with pytest.raises(NotFittedError):
            se.describe_features(transformer)
    with pytest.raises(ValueError, match=r"pass pipeline\[:-1\]"):
        se.describe_features(make_pipeline(ORDER, Ridge()))
