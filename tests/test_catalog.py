"""The lists behind the shared tests leave out nothing that is public."""

import inspect

import skentropy as se

from . import channel_catalog
from .catalog import FUNCTIONS, SCHEMES, TRANSFORMERS, WRAPPERS

PUBLIC = [getattr(se, name) for name in se.__all__]
PUBLIC_TRANSFORMERS = {item for item in PUBLIC if hasattr(item, "transform")}


def test_every_transformer_is_listed():
    # These need more than signals: recordings in order, labels or a shaft speed.
    tested_apart = {se.Baseline, se.EntropySelector, se.FaultOrders}
    listed = {*map(type, TRANSFORMERS), *channel_catalog.KINDS}
    assert listed == PUBLIC_TRANSFORMERS - tested_apart


def test_every_wrapper_and_scheme_is_listed():
    wrappers = {k for k in PUBLIC_TRANSFORMERS if "measure" in inspect.signature(k).parameters}
    assert {wrap.func for wrap in WRAPPERS.values()} == wrappers
    assert {wrap.keywords.get("scheme") for wrap in WRAPPERS.values()} == {*SCHEMES, None}


def test_every_function_of_signals_is_listed():
    functions = filter(inspect.isfunction, PUBLIC)
    of_signals = {f for f in functions if "nan_policy" in inspect.signature(f).parameters}
    tested_apart = {se.cosen, se.estimate_delay, se.estimate_m, se.make_entropy_features}
    assert {*FUNCTIONS, *channel_catalog.FUNCTION_OF.values()} == of_signals - tested_apart
