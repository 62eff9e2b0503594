"""Any function from a series to one number or several, as a measure."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from numbers import Real
from typing import Any, ClassVar

import numpy as np

from .._arguments import NanPolicy, Rule, name_list, refusal
from .._base import MeasureTransformer
from .._plan.batch import Batch
from .._plan.context import Context
from .._plan.measure import Measure
from .._plan.step import Column, Step
from .._plan.traits import Meaning
from .._work import Work
from .user_function import Unique, UserFunction, function_rule


@dataclass(frozen=True, kw_only=True)
class _Function(Measure):
    function: UserFunction
    names: tuple[str, ...]

    why_undefined = "the function returned NaN or infinity. See what it gives for that series."
    adds_up = False
    skips_gaps = False
    resists_outliers = True  # for all we know; the function may even look for them

    @classmethod
    def build(cls, arguments: Mapping[str, Any], context: Context) -> Step:
        function = UserFunction(arguments["func"].value, arguments["kw_args"].value)
        return cls(function=function, names=arguments["name"] or (function.name,))

    @cached_property
    def columns(self) -> tuple[Column, ...]:
        return tuple(Column(self, Meaning(name)) for name in self.names)

    def tally(self, batch: Batch, work: Work) -> np.ndarray:
        values = np.full((len(batch), self.width), np.nan)
        for row, place, returned in self.function.on_each(batch, work):
            values[row] = self._numbers(returned, place)
        return values

    def formula(self, tally: np.ndarray) -> np.ndarray:
        return tally

    def _numbers(self, returned: Any, place: str) -> list[float]:
        is_array = hasattr(returned, "__array__")
        items = np.ravel(returned).tolist() if is_array else returned
        items = list(map(_plain, items)) if isinstance(items, list | tuple) else [items]
        are_numbers = all(isinstance(item, Real) for item in items)
        if are_numbers and len(items) == self.width:
            return list(map(float, items))
        wanted = "one real number" if self.width == 1 else f"{self.width} real numbers"
        found = f"{len(items)} number(s)" if are_numbers else f"a {type(returned).__name__}"
        raise TypeError(
            f"The function {self.function.name!r} must return {wanted}, but at {place}, it "
            f"returned {found}. Give name a list with a name for each number, or wrap the function "
            "in one that picks the numbers."
        )


def _plain(item: Any) -> Any:
    return item.item() if isinstance(item, np.ndarray | np.generic) and item.size == 1 else item


def _column_names(name: str, value: Any) -> tuple[str, ...] | None:
    return None if value is None else name_list(name, value)


def _keywords(name: str, value: Any) -> Unique:
    is_dict = isinstance(value, Mapping) and all(isinstance(key, str) for key in value)
    if value is not None and not is_dict:
        raise refusal(name, value, "None, or a dict of keyword arguments")
    return Unique(value)


@dataclass(eq=False, repr=False)
class FunctionMeasure(MeasureTransformer):
    """Any function from one series to one number or several, as a measure.

    It takes every kind of input, and works under every wrapper, in `Cached`, on threads and on
    Dask. The function gets each series as a new 1-D array of float64 in the signal's own unit.

    The function sees only the series that it is given. So under `Multiscale` it does not learn
    the SD of the original signal, and the scheme "moving_average" cannot lengthen its delay. The
    scheme "refined_composite" adds up counts, which a function does not give; use "composite".

    `Cached` reuses a value only while the function is the same: its code, its arguments, and the
    globals and other functions that it uses. Where that cannot be checked, it computes the value
    again. It cannot see a change in a file, or in an installed package.

    Parameters
    ----------
    func : callable
        Called as `func(x, **kw_args)`. To pickle the transformer, define it in a module, and not as
        a lambda.
    name : str or list of str, default=None
        The name of the column; by default, that of the function. With a list of names, `func`
        returns that many numbers, in a tuple, a list or an array.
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
    name: str | Sequence[str] | None = None
    kw_args: Mapping[str, Any] | None = None
    nan_policy: NanPolicy = "raise"
    n_jobs: int | None = None
    verbose: bool = False

    _measure = _Function
    _rules: ClassVar[dict[str, Rule]] = {
        "func": function_rule,
        "name": _column_names,
        "kw_args": _keywords,
    }
