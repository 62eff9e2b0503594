"""Write a new folder of saved objects, with the numbers that each gives."""

import json
import sys
from pathlib import Path

import joblib
import numpy as np
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import skentropy as se

from . import TRAIN, use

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
]


def main(name):
    folder = Path(__file__).parent / name
    folder.mkdir()
    objects = {type(transformer).__name__: transformer.fit(TRAIN) for transformer in TRANSFORMERS}
    objects["Pipeline"] = make_pipeline(se.make_entropy_features(2), StandardScaler()).fit(
        TRAIN[:, 0]
    )
    objects["RollingSampEn"] = se.RollingSampEn(200, r=0.6)
    objects["RollingSampEn"].update(TRAIN[0, 0])
    for name, item in objects.items():
        joblib.dump(item, folder / f"{name}.joblib")
    lines = [f"{json.dumps(name)}: {json.dumps(use(item))}" for name, item in objects.items()]
    (folder / "expected.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    main(sys.argv[1])
