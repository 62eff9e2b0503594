"""One small use of every transformer, function and kernel, to repeat in other environments."""

import numpy as np

import skentropy as se

from . import channel_catalog
from .catalog import FUNCTIONS, TRANSFORMERS, configured, noise, seeded

MULTISCALE = se.multiscale_entropy  # whose ten scales would need a longer series


def compute_everything(n_jobs=None):
    X, shared = noise(2, 150), {"n_jobs": n_jobs}
    found = [configured(t, **shared, **seeded(t)).fit_transform(X) for t in TRANSFORMERS]
    found += [function(X[0], **shared) for function in FUNCTIONS if function is not MULTISCALE]
    found += [
        MULTISCALE(X, 2, scheme="composite", **shared),
        se.count_matches(noise(1100), m=33, r=3, **shared),  # the kernel for long series
        se.count_matches(X, metric="euclidean", algorithm="vds", **shared),
        se.mc_sample_entropy(X, r=0.5, n_templates=60, n_draws=3, random_state=0, **shared),
        se.FaultOrders({"a": 3.5}, 3000, sfreq=1000, **shared).fit_transform(X),
        se.RollingSampEn(60, r=1).update(X[0])[59:],
    ]
    found += channel_catalog.compute_across_channels(X, n_jobs)
    return np.concatenate([np.ravel(values) for values in found]).tolist()
