"""The two kinds of warning, and where they point."""

import inspect
import warnings
from pathlib import Path

_GO_BETWEENS = {"sklearn", "joblib", "contextlib.py"}


class UndefinedEntropyWarning(UserWarning):
    """Some entropy values have no defined value, and were replaced by a bound or by NaN.

    A call gives at most one. It says how many values, which is the first, why, and what to change.
    """


class SuspectEntropyWarning(UserWarning):
    """Some entropy values are as defined, but probably say nothing about the signal.

    The usual causes are an artefact that has widened the tolerance, a dead channel, and a table
    whose time runs the other way. The values are left as they are. A call gives at most one such
    warning, which says how many values, which is the first, the likely cause, and what to do.
    """


def warn(message: str, category: type[Warning] = UndefinedEntropyWarning) -> None:
    """Warn at the line that called into this package."""
    package = str(Path(__file__).parent)
    frame, level = inspect.currentframe(), 1
    while frame is not None:
        file = frame.f_code.co_filename
        if not (file.startswith(package) or _GO_BETWEENS.intersection(Path(file).parts)):
            break
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
