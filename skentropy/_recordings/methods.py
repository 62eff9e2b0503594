"""Which method of a model is called, and what the columns of its output are."""

from contextlib import suppress
from typing import Any

import numpy as np
from scipy import sparse

from .._arguments import ArgumentError

_BY_CLASS = ("predict_proba", "predict_log_proba", "decision_function")
_METHODS = ("predict", "transform", *_BY_CLASS, "score_samples")  # by preference
# Where a meta-estimator keeps the fitted model whose decisions it passes on.
_DECIDERS = (
    "steps",
    "best_estimator_",
    "final_estimator_",
    "estimators_",
    "estimator_",
    "estimator",
)


def read_method(model: Any, method: Any) -> str:
    """The name of the method to call."""
    offered = [name for name in _METHODS if hasattr(model, name)]
    if isinstance(model, type) or not offered:
        raise ArgumentError(
            "model must be a transformer, such as SampEnTransformer(), or a fitted model; got "
            f"{model!r}. Wrap a plain function in FunctionMeasure."
        )
    if method is None:
        return offered[0]
    if not isinstance(method, str) or method.startswith("fit") or not hasattr(model, method):
        raise ArgumentError(f"method must be one of this model's {offered}; got method={method!r}.")
    return method


def as_table(output: Any, model: Any, method: str) -> tuple[np.ndarray, list[Any]]:
    """What a method has returned as a 2-D array, and the names of its columns."""
    classes = getattr(model, "classes_", None) if method in _BY_CLASS else None
    if isinstance(output, list) and classes is not None:  # the classes of several outputs
        return np.hstack(output), [f"output{i}_{c}" for i, own in enumerate(classes) for c in own]
    values = output.toarray() if sparse.issparse(output) else np.asarray(output)
    values = values.reshape(len(values), -1)
    width, names = values.shape[1], getattr(output, "columns", None)
    if names is None and method == "transform":
        try:
            names = model.get_feature_names_out()
        except AttributeError:  # a step that cannot name its columns
            names = None
    elif classes is not None and not (method == "decision_function" and _is_by_pair(model)):
        names = np.asarray(classes).tolist()
    if names is not None and len(names) == width:
        return values, list(names)
    stem = {"predict": "prediction", "transform": "feature"}.get(method, method)
    return values, [stem] if width == 1 else [f"{stem}{i}" for i in range(width)]


def no_output(model: Any, method: str) -> tuple[np.ndarray, list[Any]]:
    """Like `as_table`, for a model that has given nothing: a row of the type that it would give."""
    classes = getattr(model, "classes_", None)
    is_one_output = isinstance(classes, np.ndarray)
    width = 1
    if method == "predict" and is_one_output:
        return as_table(np.asarray(classes)[:1], model, method)
    if method == "transform":
        with suppress(AttributeError):
            width = len(model.get_feature_names_out())
    elif method in _BY_CLASS and is_one_output:
        count = len(model.classes_)
        width = 1 if method == "decision_function" and count == 2 else count
    return as_table(np.zeros((1, width)), model, method)


def _is_by_pair(model: Any) -> bool:
    """Whether a decision function has a column for each pair of classes."""
    if hasattr(model, "decision_function_shape"):
        return model.decision_function_shape == "ovo" and len(model.classes_) > 2
    for name in _DECIDERS:
        held = getattr(model, name, None)
        held = held[-1] if isinstance(held, list | tuple) and held else held
        held = held[-1] if isinstance(held, tuple) else held  # a pipeline's step has a name
        if hasattr(held, "classes_"):
            return _is_by_pair(held)
    return False
