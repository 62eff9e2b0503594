"""Write a new folder of saved objects, with the numbers that each gives."""

import json
import sys
from pathlib import Path

import joblib
import numpy as np
from sklearn.pipeline import make_pipeline, make_union
from sklearn.preprocessing import StandardScaler

import skentropy as se

from . import TRAIN, halves, use, windows_of

FITTED = {"r": 0.3, "r_mode": "fitted"}
TRANSFORMERS = [
    se.SampEnTransformer(**FITTED, delay=2).set_output(transform="pandas"),
    se.MCSampEn(**FITTED, n_templates=200, n_draws=4),
    se.MultiscaleEntropy([1, 3], **FITTED, scheme="refined_composite", correction="sd"),
    se.ApEnTransformer(**FITTED),
    se.FuzzyEnTransformer(**FITTED, power=1),
    se.PermEnTransformer(4, weighted=True),
    se.DispEnTransformer(3, 4, fluctuation=True),
    se.DistEnTransformer(bins=32),
    se.BubbleEnTransformer(5),
    se.ShannonEnTransformer(8, normalize=True),
    se.SpectralEnTransformer(method="welch"),
    se.SVDEnTransformer(4),
    se.Multiscale(se.MCSampEn(**FITTED, n_templates=150, n_draws=4), 2),
    se.Hierarchical(se.ApEnTransformer(**FITTED), 1),
    se.WaveletBands(se.ApEnTransformer(**FITTED), "db2", 2),
    se.Windowed(se.ApEnTransformer(**FITTED), 200, 100, summary=None),
    se.Cached(se.SampEnTransformer(**FITTED)),
    se.FunctionMeasure(np.quantile, name="upper", kw_args={"q": 0.9}),
    se.DiffEnTransformer("eeg", sfreq=100),
    se.WaveletEnTransformer("db2", 3, packets=True),
    se.SlopeEnTransformer(r_mode="fitted", statistic="renyi", q=3),
    se.IncrEnTransformer(3, 2),
    se.AttnEnTransformer(),
    se.PhaseEnTransformer(6),
    se.DivEnTransformer(3, 10),
    se.COSEnTransformer(**FITTED),
    se.LempelZivTransformer(),
    se.FractalTransformer(kmax=6),
    se.DFATransformer([4, 8, 16]),
    se.HjorthTransformer(),
    se.MutualInfoTransformer("symbolic", pairs=[(1, 0)]),
    se.CrossSampEnTransformer(**FITTED),
    se.MvSampEnTransformer(r_mode="fitted", variant="within"),
    se.MvFuzzyEnTransformer(power=1),
    se.MvDispEnTransformer(2, 4),
    se.MvPermEnTransformer(),
    se.FrequencyBands(se.ApEnTransformer(**FITTED), {"slow": (0, 8), "fast": (8, 30)}, sfreq=100),
    se.WaveletPackets(
        make_union(se.ApEnTransformer(**FITTED), se.MutualInfoTransformer()), "db2", 2
    ),
    se.Envelope(se.DispEnTransformer(mapping="quantile")),
    se.EntropyBank(sfreq=100),
    se.EntropySelector(se.Cached(se.EntropyBank()), 8, random_state=0),
    se.Decomposed(se.ApEnTransformer(**FITTED), halves, ["slow", "fast"]),
    se.FaultOrders({"outer": 3.585, "inner": 5.415}, 1800, sfreq=1000),
    se.PoolChannels(make_union(se.PermEnTransformer(), se.MutualInfoTransformer()), "max"),
]


def main(name):
    folder = Path(__file__).parent / name
    folder.mkdir()
    objects = {type(own).__name__: own.fit(TRAIN, [0, 1, 0, 1]) for own in TRANSFORMERS}
    objects["EntropySelector-columns"] = se.EntropySelector(
        se.FunctionMeasure(np.quantile, name=["low", "high"], kw_args={"q": [0.1, 0.9]}),
        columns=["ch1_high"],
    ).fit(TRAIN)
    offset = TRAIN + np.reshape([0, 3, 0, 3], (4, 1, 1))  # so that the shape gets a weight
    objects["EntropyClassifier"] = se.EntropyClassifier(random_state=0).fit(offset, list("abab"))
    windows = windows_of(TRAIN)
    baseline = se.Baseline(se.DiffEnTransformer([0, 10, 50]), "2s", gap="1s")
    objects["Baseline"] = baseline.fit(windows)
    model = se.EntropyClassifier(se.PoolChannels(baseline), random_state=0)
    model.fit(windows, ["calm", "calm", "calm", "event"] * len(TRAIN))
    objects["Monitor"] = se.Monitor(model, "1s", sfreq=128, resample=100, method="predict_proba")
    objects["Monitor"].update(np.hstack(TRAIN)[:, :1111])
    objects["Pipeline"] = make_pipeline(se.make_entropy_features(2), StandardScaler()).fit(
        TRAIN[:, 0]
    )
    objects["RollingSampEn"] = se.RollingSampEn(200, r=0.6)
    objects["RollingSampEn"].update(TRAIN[0, 0])
    objects["RollingSampEn-channels"] = se.RollingSampEn(200, r=[0.6, 0.7])
    objects["RollingSampEn-channels"].update(TRAIN[0])
    for name, item in objects.items():
        joblib.dump(item, folder / f"{name}.joblib")
    lines = [f"{json.dumps(name)}: {json.dumps(use(item))}" for name, item in objects.items()]
    (folder / "expected.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    main(sys.argv[1])
