"""What a model, ours or any other, needs of the windows that it is given."""

import math
from collections.abc import Callable
from numbers import Integral
from types import ModuleType
from typing import Any, TypeVar

import numpy as np
from sklearn.base import BaseEstimator, clone
from sklearn.exceptions import NotFittedError
from sklearn.utils import get_tags
from sklearn.utils.validation import check_is_fitted

from .._base import EntropyTransformer
from .._compose.holder import Holder, channels_read, inside, is_ours
from .._features.pooling import PoolChannels
from .._input.channel_names import match_names
from .._input.labelled import LabelledWindows
from .._input.setups import Setup
from .cuts import Cut, only_channel
from .forms import as_nested
from .recording import Recording

Found = TypeVar("Found")

_JOINERS = ("steps", "transformer_list", "transformers")  # of a pipeline, a union, and by column
# Where searches, other meta-estimators and our classifier keep what they have fitted.
_HOLDERS = (
    *("best_estimator_", "estimators_", "estimator_", "regressor_", "calibrated_classifiers_"),
    *("estimator", "features_"),
)


def _entries(model: Any) -> list[Any]:
    """The estimators inside `model` that are handed its input, or else `model` itself."""
    if is_ours(model):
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
    """The fitted transformers of this library that measure the input of `model`."""
    found = [each for entry in _entries(model) for each in inside(entry)]
    return [each for each in found if isinstance(each, EntropyTransformer) and is_fitted(each)]


def _starts_with_ours(model: Any) -> bool:
    return all(is_ours(entry) and is_fitted(entry) for entry in _entries(model))


def find_all(kind: type[Found], model: Any) -> list[Found]:
    """The estimators of this kind anywhere in a model, even in a user's own meta-estimator."""
    found, seen, pending = [], set(), [model]
    while pending:
        item = pending.pop()
        if id(item) in seen:
            continue
        seen.add(id(item))
        if isinstance(item, kind):
            found.append(item)
        if isinstance(item, list | tuple | dict):
            pending += item.values() if isinstance(item, dict) else item
        elif not isinstance(item, EntropyTransformer | type | ModuleType):
            pending += getattr(item, "__dict__", {}).values()
    return found


def _column_names(model: Any) -> list[Any] | None:
    """Those of the frame that a model was fitted on."""
    found = (getattr(each, "feature_names_in_", None) for each in [*_entries(model), model])
    return next((list(names) for names in found if names is not None), None)


def fitted_setup(model: Any) -> tuple[Setup | None, frozenset[int] | None]:
    """The channels that a fitted model knows, if it does, and those that it reads, unless all."""
    pooled = [e for pool in find_all(PoolChannels, _entries(model)) for e in inside(pool)]
    ours = [each for each in _ours(model) if each not in pooled]
    if not ours:
        names = () if pooled else tuple(map(str, _column_names(model) or ()))
        return Setup("the model", len(names), names, model="the model") if names else None, None
    setup = ours[0]._setup()._replace(name="the model", model="the model")
    read = [channels_read(entry) for entry in _entries(model)] if _starts_with_ours(model) else []
    if not read or None in read or any(each._channels() != setup.channels for each in ours):
        return setup, None
    return setup, frozenset(channel for own in read for channel in own or ())


def takes_gaps(model: Any) -> bool:
    """Whether a fitted model starts with entropy, and with a `nan_policy` that allows gaps."""
    by_column = [own for e in _entries(model) for _, own, _ in getattr(e, "transformers_", ())]
    ours = [each for part in (model, *by_column) for each in _ours(part)]
    return bool(ours) and all(get_tags(each).input_tags.allow_nan for each in ours)


def speed_channels(model: Any, recording: Recording) -> list[int]:
    """The positions of the channels that the model takes for the speed of a shaft."""
    asked = [
        own
        for each in find_all(EntropyTransformer, model)
        for own in _values(each, "rpm_channel").values()
    ]
    names, count = list(map(str, recording.channel_names or ())), recording.n_channels
    found = match_names(names, [each for each in set(asked) if isinstance(each, str)])
    return [
        *found.values(),
        *(int(i) for i in asked if isinstance(i, Integral) and -count <= int(i) < count),
    ]


def refuse_learners(model: Any) -> None:
    """Refuse a model that is not fitted, if it would learn anything from the windows."""
    for part in [model, *model.get_params().values()]:
        if not isinstance(part, BaseEstimator) or any(hasattr(part, each) for each in _JOINERS):
            continue
        if isinstance(part, EntropyTransformer):
            learns = part.get_params().get("r_mode") == "fitted"
        else:
            learns = part._learns if isinstance(part, Holder) else get_tags(part).requires_fit
        if learns:
            raise NotFittedError(
                f"{part!r} learns from data, so the model must be fitted first. Fit it on windows "
                "of training recordings, which make_windows cuts."
            )


def fit_copy(model: Any, cut: Cut, index: Any) -> Any:
    """A copy of a model that learns nothing, told the channels and the rate by one window."""
    recording, model = cut.recording, clone(model)
    unset = [name for name, rate in _values(model, "sfreq").items() if rate is None]
    model.set_params(**dict.fromkeys(unset, recording.clock.sfreq))
    # A gap at its end would pass for padding, and so for a shorter window.
    window = np.nan_to_num(cut.typical().read())
    if recording.has_channels and recording.channel_names:
        model.fit(_nested(window, recording, index, map(str, recording.channel_names)))
    else:
        model.fit(_labelled(window, recording, index, is_flat=not recording.has_channels))
    for each in _ours(model) if not isinstance(cut.starts, range) else ():
        each._longest = math.inf  # windows on the clock may have any length
    return model


def _values(model: Any, argument: str) -> dict[str, Any]:
    """Those of the arguments of this name anywhere in a model."""
    return {k: v for k, v in model.get_params().items() if k.rpartition("__")[2] == argument}


def feeder(model: Any, cut: Cut) -> Callable[[np.ndarray, Any], Any]:
    """What turns windows like those of `cut`, and their index, into the form that `model` knows."""
    import pandas as pd

    recording, ours, names = cut.recording, _ours(model), _column_names(model)
    for each in ours:
        if (
            isinstance(cut.starts, range)
            and each._layout == "table"
            and each.n_features_in_ != cut.size
        ):
            raise ValueError(
                f"The model was fitted on windows of {each.n_features_in_:,} samples, but size "
                f"makes them {cut.size:,}. Pass the size that it was fitted on."
            )
    if ours:
        is_flat = recording.n_channels == 1 and ours[0]._layout != "channels"
    else:
        widths = (getattr(each, "n_features_in_", None) for each in [model, *_entries(model)])
        width = next(filter(None, widths), None)
        is_flat = recording.n_channels == 1 and (
            width == cut.size or not (recording.has_channels or width == 1)
        )
    takes_labelled = bool(ours) and (names is None or _starts_with_ours(model))

    def feed(windows: np.ndarray, index: Any) -> Any:
        if takes_labelled:
            return _labelled(windows, recording, index, is_flat)
        if is_flat:
            windows = only_channel(windows)
            return windows if names is None else pd.DataFrame(windows, index, names)
        own = recording.channel_names if recording.n_channels != len(names or ()) else names
        return windows if names is None else _nested(windows, recording, index, own)

    return feed


def _nested(windows: np.ndarray, recording: Recording, index: Any, names: Any) -> Any:
    frame = as_nested(windows, names, recording.clock.sfreq, index)
    frame.attrs |= recording.clock.notes
    return frame


def _labelled(
    windows: np.ndarray, recording: Recording, index: Any, is_flat: bool
) -> LabelledWindows:
    labelled = (only_channel(windows) if is_flat else windows).view(LabelledWindows)
    labelled.name, labelled.sfreq, labelled.starts = recording.name, recording.clock.sfreq, index
    labelled.attrs = recording.clock.notes
    if recording.channel_names and not is_flat:
        labelled.channel_names = tuple(map(str, recording.channel_names))
    return labelled
