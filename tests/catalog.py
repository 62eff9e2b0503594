"""Every public transformer and function, and signals of every awkward kind.

test_catalog.py fails while a public name is missing here.
"""

import os
import subprocess
import sys
import warnings
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import get_args

import numpy as np
import pytest
from sklearn.base import BaseEstimator, clone

import skentropy as se
from skentropy._compose.scales import Scheme

from .wrapper_oracles import OWN_SERIES

ROOT = Path(__file__).parents[1]
SCHEMES = get_args(Scheme)
# These keep the SD of the whole series, so they take a correction and go inside Hierarchical.
SCHEMES_WITH_ONE_SD = [scheme for scheme in SCHEMES if scheme not in OWN_SERIES]
FUNCTION_OF = {
    se.SampEnTransformer: se.sample_entropy,
    se.MCSampEn: se.mc_sample_entropy,
    se.ApEnTransformer: se.approximate_entropy,
    se.FuzzyEnTransformer: se.fuzzy_entropy,
    se.PermEnTransformer: se.permutation_entropy,
    se.DispEnTransformer: se.dispersion_entropy,
    se.DistEnTransformer: se.distribution_entropy,
    se.BubbleEnTransformer: se.bubble_entropy,
    se.ShannonEnTransformer: se.shannon_entropy,
    se.SpectralEnTransformer: se.spectral_entropy,
    se.SVDEnTransformer: se.svd_entropy,
    se.MultiscaleEntropy: se.multiscale_entropy,
    se.DiffEnTransformer: se.differential_entropy,
    se.SlopeEnTransformer: se.slope_entropy,
    se.WaveletEnTransformer: se.wavelet_entropy,
    se.IncrEnTransformer: se.increment_entropy,
    se.AttnEnTransformer: se.attention_entropy,
    se.PhaseEnTransformer: se.phase_entropy,
    se.DivEnTransformer: se.diversity_entropy,
    se.LempelZivTransformer: se.lempel_ziv_complexity,
    se.FractalTransformer: se.fractal_dimension,
    se.DFATransformer: se.detrended_fluctuation,
    se.HjorthTransformer: se.hjorth_parameters,
}
# By default, wavelet entropy needs more samples than the parts of the tests' series have.
_SETTINGS = {se.WaveletEnTransformer: {"wavelet": "db2", "levels": 2}}
MEASURES = [k(**_SETTINGS.get(k, {})) for k in FUNCTION_OF if k is not se.MultiscaleEntropy]
# Measures with arguments that make them another computation.
VARIANTS = [
    # With its defaults, COSEn is undefined for the signals about 0 that most tests use.
    se.COSEnTransformer(2, 0.2, r_mode="relative", subtract_mean=False),
    se.PermEnTransformer(weighted=True, ties="equal", statistic="complexity"),
    se.FractalTransformer("katz"),
    se.FractalTransformer("petrosian"),
]


def even_and_odd(x):
    """A user's decomposition."""
    return x[::2], x[1::2]


WRAPPERS = {
    **{scheme: partial(se.Multiscale, scales=3, scheme=scheme) for scheme in SCHEMES},
    "variance": partial(se.Multiscale, scales=[2, 3], scheme="variance"),  # 1 has no variance
    "hierarchical": partial(se.Hierarchical, levels=2),
    "wavelet": partial(se.WaveletBands, wavelet="db2", levels=2),
    "packets": partial(se.WaveletPackets, wavelet="db2", levels=1),
    "filters": partial(se.FrequencyBands, bands=[0, 20, 40], sfreq=100, order=2),
    "envelope": partial(se.Envelope),
    "decomposed": partial(se.Decomposed, func=even_and_odd, names=["even", "odd"]),
    "windowed": partial(se.Windowed, size=70, step=40),
}


def mean_step(x):
    """A user's function, which ignores the unit and the offset."""
    spread = x.max() / 2 - x.min() / 2
    return np.mean(np.abs(np.diff(x / 2)) / spread) if spread else 0.0


# The measures, and one of each other transformer.
TRANSFORMERS = [
    *MEASURES,
    se.MultiscaleEntropy(3),
    se.Multiscale(se.DispEnTransformer(), 3, scheme="refined_composite"),
    se.Hierarchical(se.ShannonEnTransformer(), 1),
    se.WaveletBands(se.ApEnTransformer(), "db2", 2),
    se.Windowed(se.PermEnTransformer(), 50),
    se.Cached(se.SampEnTransformer()),
    se.FunctionMeasure(mean_step),
    se.FrequencyBands(se.PermEnTransformer(), [0, 10, 30, 50], sfreq=100, order=2),
    se.WaveletPackets(se.ApEnTransformer(), "db2", 2),
    se.Envelope(se.DispEnTransformer()),
    WRAPPERS["decomposed"](se.PermEnTransformer()),
    se.PoolChannels(se.PermEnTransformer()),
    se.EntropyBank(),
    *VARIANTS,
]
# What most transformers have, but these lack by their definition:
#   "unit", "offset": the value does not change with it
#   "same columns": each channel has the same columns, whatever the length, and there are no others
#   "own channels": it takes only the channels of `fit`, and each has columns, even a flat one
#   "flat": a flat series gives 0
#   "tally": it has one that adds up
#   "gaps": it can leave them out
#   "oracle": wrapper_oracles.table knows it; if not, its own tests have an oracle
LACKS = {
    se.SVDEnTransformer: {"offset"},
    se.FunctionMeasure: {"oracle"},
    se.DiffEnTransformer: {"unit", "flat"},
    se.EntropyBank: {"unit", "offset", "same columns", "flat", "oracle"},
    se.Decomposed: {"gaps"},
    se.PoolChannels: {"same columns", "own channels", "oracle"},
    se.DivEnTransformer: {"offset"},
    se.COSEnTransformer: {"flat", "unit"},
    se.LempelZivTransformer: {"tally", "gaps"},
    se.FractalTransformer: {"flat"},
    se.HjorthTransformer: {"flat"},
}
FUNCTIONS = [*FUNCTION_OF.values(), se.count_matches]


def name_of(item):
    return getattr(item, "__name__", type(item).__name__)


def having(trait, transformers):
    return [t for t in transformers if trait not in LACKS.get(type(t), ())]


def over(argument, items):
    """Run a test for each item, on its own copy if that is a transformer."""
    copies = [clone(item) if isinstance(item, BaseEstimator) else item for item in items]
    return pytest.mark.parametrize(argument, copies, ids=name_of)


def configured(transformer, **settings):
    """A clone with settings that every transformer has, a holder through what it holds."""
    prefix = {se.Cached: "transformer__", se.PoolChannels: "features__"}.get(type(transformer), "")
    return clone(transformer).set_params(**{prefix + k: v for k, v in settings.items()})


def python(*arguments, cwd=ROOT, timeout=280, **environment):
    """What a new process prints."""
    done = subprocess.run(
        [sys.executable, *arguments],
        cwd=cwd,
        env=os.environ | environment,
        capture_output=True,
        text=True,
        timeout=timeout,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def seeded(transformer):
    """The setting that makes two fits agree, if one is needed."""
    return {"random_state": 0} if isinstance(transformer, se.MCSampEn) else {}


def can_omit(item):
    return "spectral" not in repr(item).lower()


@contextmanager
def undefined_allowed():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", se.UndefinedEntropyWarning)
        yield


def noise(*shape, seed=0):
    """Correlated noise, in which templates match even at a few hundred samples."""
    white = np.random.default_rng(seed).standard_normal(shape)
    return white + 0.3 * np.cumsum(white, axis=-1)


SIGNALS = {
    "white": lambda rng, n: rng.standard_normal(n),
    "walk": lambda rng, n: np.cumsum(rng.standard_normal(n)),
    "integers": lambda rng, n: rng.integers(0, 8, n).astype(float),
    "tenths": lambda rng, n: rng.integers(-9, 9, n) / 10,  # differences round either side of r
    "two-valued": lambda rng, n: rng.integers(0, 2, n).astype(float),
    "constant": lambda rng, n: np.full(n, 0.1),
    "heavy-tailed": lambda rng, n: rng.standard_cauchy(n),
    "smooth": lambda rng, n: np.sin(np.arange(n) / 9 + rng.random()),
    "offset": lambda rng, n: 1e9 + rng.integers(0, 12, n) * 2.0**-22,  # differ in the last bits
}
