"""Any function from a series to a number, as a measure."""

import copy
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass
from functools import cached_property, partial
from inspect import ismethod, isroutine
from numbers import Real
from typing import Any, ClassVar

import joblib
import numpy as np

from .._arguments import NanPolicy, Rule, refusal
from .._base import MeasureTransformer
from .._plan.batch import Batch
from .._plan.context import Context
from .._plan.measure import Measure
from .._plan.step import Column, Step
from .._work import Work


class _Snapshot:
    """A user's object as it is now. It equals only those that are sure to act the same."""

    def __init__(self, value: Any) -> None:
        try:
            self.value, self._key = copy.deepcopy(value), _identity(value)
        except Exception:  # it cannot be copied or pickled, so we cannot tell if it changes
            self.value, self._key = value, object()

    def __hash__(self) -> int:
        return hash(self._key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Snapshot) and self._key == other._key


def _identity(value: Any) -> object:
    # A function is pickled by its name, which would not show that it has been defined again.
    if ismethod(value):
        return value.__func__, _identity(value.__self__)
    if isroutine(value):
        return value
    if isinstance(value, partial):
        return partial, _identity(value.func), _identity(value.args), _identity(value.keywords)
    if type(value) in (dict, list, tuple):
        items = value.items() if isinstance(value, dict) else value
        return type(value), *map(_identity, items)
    return type(value), joblib.hash(value)


@dataclass(frozen=True, kw_only=True)
class _Function(Measure):
    func: _Snapshot
    kw_args: _Snapshot
    name: str

    why_undefined = "the function returned NaN or infinity. See what it gives for that series."
    adds_up = False
    skips_gaps = False

    @classmethod
    def build(cls, arguments: Mapping[str, Any], context: Context) -> Step:
        name = arguments["name"] or _name_of(arguments["func"].value)
        return super().build({**arguments, "name": name}, context)

    @cached_property
    def columns(self) -> tuple[Column, ...]:
        return (Column(self, self.name),)

    def tally(self, batch: Batch, work: Work) -> np.ndarray:
        values = np.full(len(batch), np.nan)
        for row, _ in work.in_turn(range(len(batch)), len(batch)):
            x = batch.values[row] / batch.unit[row]  # a copy, which the function may change
            if not (batch.gaps and np.isnan(x).any()):
                values[row] = self._value(x, batch.naming(batch.numbers[row]))
        return values

    def formula(self, tally: np.ndarray) -> np.ndarray:
        return tally

    def _value(self, x: np.ndarray, place: str) -> float:
        where = f"{place}a series of {x.size:,} samples"
        try:
            value = self.func.value(x, **self.kw_args.value)
        except Exception as error:
            message = f"The function {self.name!r} failed at {where}: {error!r}"
            # Callers may be catching its type; only some are sure to take one message.
            kind = next((k for k in _PLAIN_ERRORS if isinstance(error, k)), RuntimeError)
            raise kind(message) from error
        if isinstance(value, np.ndarray | np.generic) and value.size == 1:
            value = value.item()
        if not isinstance(value, Real):
            raise TypeError(
                f"The function {self.name!r} must return one real number, but at {where}, it "
                f"returned a {type(value).__name__}. Wrap it in a function that picks the number."
            )
        return float(value)


_PLAIN_ERRORS = (ValueError, TypeError, ZeroDivisionError, ArithmeticError, IndexError, MemoryError)


def _name_of(func: Any) -> str:
    if isinstance(func, partial):
        return _name_of(func.func)
    return str(getattr(func, "__name__", type(func).__name__)).strip("<>")


def _callable(name: str, value: Any) -> _Snapshot:
    if not callable(value):
        raise refusal(name, value, "a function that takes one series and returns one number")
    return _Snapshot(value)


def _column_name(name: str, value: Any) -> str | None:
    if value is not None and not (isinstance(value, str) and value):
        raise refusal(name, value, "None, or the name of the column")
    return value


def _keywords(name: str, value: Any) -> _Snapshot:
    is_dict = isinstance(value, Mapping) and all(isinstance(key, str) for key in value)
    if value is not None and not is_dict:
        raise refusal(name, value, "None, or a dict of keyword arguments")
    return _Snapshot(dict(value or {}))


@dataclass(eq=False, repr=False)
class FunctionMeasure(MeasureTransformer):
    """Any function from one series to one number, as a measure.

    It takes every kind of input, and works under every wrapper, in `Cached`, on threads and on
    Dask. The function gets each series as a new 1-D array of float64 in the signal's own unit.

    The function sees only the series that it is given. So under `Multiscale` it does not learn
    the SD of the original signal, and the scheme "moving_average" cannot lengthen its delay. The
    scheme "refined_composite" adds up counts, which a function does not give; use "composite".

    Parameters
    ----------
    func : callable
        Called as `func(x, **kw_args)`. For `Cached` to be right, its value must depend on nothing
        else. To pickle the transformer, define it in a module, and not as a lambda.
    name : str, default=None
        The name of the column; by default, that of the function.
    kw_args : dict, default=None
        More arguments for the function.
    nan_policy : {"raise", "omit", "propagate"}, default="raise"
        What to do with gaps. The function never sees one: "omit" cuts NaN off the end of a series,
        and gives NaN with a warning if any other is left. "propagate" gives NaN for both.
    n_jobs : int, default=None
        The number of threads, which help only if the function releases the GIL.
    verbose : bool, default=False
        Whether to show a progress bar.

    Attributes
    ----------
    n_channels_ : int
        The number of channels; 1 for input without a channel axis.
    n_features_in_ : int
        The length of the rows of a 2-D `X`, or the number of channels if there is a channel axis.
    feature_names_in_ : ndarray of str
        The column names, if `X` was a DataFrame whose columns are named by strings.

    See Also
    --------
    Multiscale : Any measure at several time scales.

    Examples
    --------
    >>> import numpy as np
    >>> from scipy.stats import kurtosis
    >>> from skentropy import FunctionMeasure, WaveletBands
    >>> X = np.random.RandomState(0).standard_normal((2, 600))
    >>> features = WaveletBands(FunctionMeasure(kurtosis), levels=2)
    >>> features.fit(X).get_feature_names_out().tolist()
    ['kurtosis_D1', 'kurtosis_D2', 'kurtosis_A2']
    """

    func: Callable[..., Any]
    _: KW_ONLY
    name: str | None = None
    kw_args: Mapping[str, Any] | None = None
    nan_policy: NanPolicy = "raise"
    n_jobs: int | None = None
    verbose: bool = False

    _measure = _Function
    _rules: ClassVar[dict[str, Rule]] = {
        "func": _callable,
        "name": _column_name,
        "kw_args": _keywords,
    }
