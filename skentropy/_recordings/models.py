"""What a model, ours or any other, needs of the windows that it is given."""

from collections.abc import Callable
from typing import Any

import numpy as np
from sklearn.base import BaseEstimator, clone
from sklearn.exceptions import NotFittedError
from sklearn.utils import get_tags
from sklearn.utils.validation import check_is_fitted

from .._base import EntropyTransformer
from .._compose.cached import Cached
from .._engine.report import tell
from .._input.signals import is_same_rate
from .._warnings import SuspectEntropyWarning
from .cutting import Cut
from .forms import as_nested

_JOINERS = ("steps", "transformer_list", "transformers")  # of a pipeline, a union, and by column
# Where searches, other meta-estimators, `Cached` and the selector keep what they have fitted.
_HOLDERS = (
    *("best_estimator_", "estimators_", "estimator_", "regressor_", "calibrated_classifiers_"),
    *("estimator", "transformer_", "features_"),
)


def _entries(model: Any) -> list[Any]:
    """The estimators inside `model` that are handed its input, or else `model` itself."""
    if isinstance(model, EntropyTransformer):
        return [model]
    for name in ("steps", "transformer_list", *_HOLDERS):
        held = getattr(model, name, None)
        steps = held if isinstance(held, list) else [held]
        steps = [step[1] if isinstance(step, tuple) else step for step in steps]
        steps = [step for step in steps if step is not None and not isinstance(step, str)]
        if steps:
            return [e for step in (steps[:1] if name == "steps" else steps) for e in _entries(step)]
    return [model]


def is_fitted(model: Any) -> bool:
    """A pipeline is judged by its first step too, since its last may have nothing to learn."""
    try:
        for step in [model, *_entries(model)] if hasattr(model, "steps") else [model]:
            if isinstance(step, BaseEstimator):
                check_is_fitted(step)
    except NotFittedError:
        return False
    return True


def _ours(model: Any) -> list[EntropyTransformer]:
    """The fitted transformers of this library that are handed the input of `model`."""
    return [e for e in _entries(model) if isinstance(e, EntropyTransformer) and is_fitted(e)]


def _column_names(model: Any) -> list[Any] | None:
    """Those of the frame that a model was fitted on."""
    found = (getattr(each, "feature_names_in_", None) for each in [*_entries(model), model])
    return next((list(names) for names in found if names is not None), None)


def fitted_channels(model: Any) -> list[Any] | None:
    """The names of the channels that a fitted model knows, in its order."""
    if not (ours := _ours(model)):
        return _column_names(model)
    names = _column_names(ours[0]) or ours[0]._channel_names
    return list(names) if names and ours[0]._layout == "channels" else None


def takes_gaps(model: Any) -> bool:
    """Whether a fitted model starts with entropy, and with a `nan_policy` that allows gaps."""
    by_column = [own for e in _entries(model) for _, own, _ in getattr(e, "transformers_", ())]
    ours = [each for part in (model, *by_column) for each in _ours(part)]
    return bool(ours) and all(get_tags(each).input_tags.allow_nan for each in ours)


def refuse_learners(model: Any) -> None:
    """Refuse a model that is not fitted, if it would learn anything from the windows."""
    for part in [model, *model.get_params().values()]:
        if not isinstance(part, BaseEstimator) or any(hasattr(part, each) for each in _JOINERS):
            continue
        if isinstance(part, EntropyTransformer):
            learns = part.get_params().get("r_mode") == "fitted"
        else:
            learns = get_tags(part).requires_fit and not isinstance(part, Cached)
        if learns:
            raise NotFittedError(
                f"{part!r} learns from data, so the model must be fitted first. Fit it on windows "
                "of training recordings, which make_windows cuts."
            )


def fit_copy(model: Any, cut: Cut) -> Any:
    """A copy of a model that learns nothing, told the channels and the rate by one window."""
    recording, model = cut.recording, clone(model)
    unset = [name for name, rate in _rates(model).items() if rate is None]
    model.set_params(**dict.fromkeys(unset, recording.clock.sfreq))
    # A gap at its end would pass for padding, and so for a shorter window.
    window = np.nan_to_num(cut._replace(starts=cut.starts[:1]).read())
    if recording.has_channels and recording.channel_names:
        window = as_nested(window, map(str, recording.channel_names), recording.clock.sfreq)
    return model.fit(window if recording.has_channels else window[:, 0])


def _rates(model: Any) -> dict[str, Any]:
    """The arguments `sfreq` anywhere in a model."""
    return {k: v for k, v in model.get_params().items() if k.rpartition("__")[2] == "sfreq"}


def feeder(model: Any, cut: Cut) -> Callable[[np.ndarray], Any]:
    """What turns an array of windows like those of `cut` into the form that `model` knows."""
    import pandas as pd

    recording, ours, names = cut.recording, _ours(model), _column_names(model)
    for each in ours:
        _check_like_fit(each, cut)
    if len(ours) == len(_entries(model)):
        return lambda X: X  # ours take it whatever they were fitted on, and read it fastest
    if ours:
        is_flat = ours[0]._layout != "channels"
    else:
        width = getattr(_entries(model)[0], "n_features_in_", None)
        is_flat = recording.n_channels == 1 and (
            width == cut.size or not (recording.has_channels or width == 1)
        )
    if is_flat:
        return lambda X: X[:, 0] if names is None else pd.DataFrame(X[:, 0], columns=names)
    return lambda X: X if names is None else as_nested(X, names, recording.clock.sfreq)


def _check_like_fit(fitted: EntropyTransformer, cut: Cut) -> None:
    recording, rate = cut.recording, cut.recording.clock.sfreq
    if recording.n_channels != fitted.n_channels_:
        raise ValueError(
            f"There are {recording.n_channels} channel(s) in {recording.name}, but the model was "
            f"fitted on {fitted.n_channels_}. Pass the same channels, and no other columns."
        )
    if fitted._layout == "table" and fitted.n_features_in_ != cut.size:
        raise ValueError(
            f"The model was fitted on windows of {fitted.n_features_in_:,} samples, but size makes "
            f"them {cut.size:,}. Pass the size that it was fitted on."
        )
    known = [own for own in (fitted._sfreq, *_rates(fitted).values()) if own]
    if rate and (others := [own for own in known if not is_same_rate(own, rate)]):
        tell(
            f"The model is made for {others[0]:g} Hz, but the recording has {rate:g} Hz, so the "
            "features do not mean the same. Resample the recording.",
            SuspectEntropyWarning,
        )
