"""Any measure on each part that a user's function makes of a series."""

from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, ClassVar

import numpy as np

from .._arguments import NanPolicy, Rule, name_list
from .._base import Given
from .._input.setups import listed
from .._measures.user_function import UserFunction, function_rule
from .._plan.batch import Batch
from .._plan.context import Context
from .._plan.result import Problem, Result
from .._plan.split import Part
from .._plan.step import Step, depend_on
from .._plan.traits import Trait
from .._work import Work
from .wrapper import WRAPPER_RULES, Wrapper, on_each

_NO_SAMPLES = np.empty(0)


@dataclass(frozen=True)
class _Mode(Part):
    function: UserFunction
    position: int
    name: str

    wrapper = "Decomposed"

    @property
    def trait(self) -> Trait:
        return Trait.named("mode", self.name)

    def apply(self, inner: Step, batch: Batch, work: Work) -> Result:
        """Parts may differ in length, so those of each length are a batch of their own."""
        with work.portion(0.5) as portion:
            parts = batch.shared(self.function, lambda: _decompose(self.function, batch, portion))
        modes = [own[self.position] if self.position < len(own) else _NO_SAMPLES for own in parts]
        lengths = np.array([mode.size for mode in modes]).reshape(batch.n_results, batch.together)
        longest = lengths.max(axis=1)
        result = Result.missing(batch.n_results, inner.width, Problem.NO_PART)
        distinct = np.unique(longest[longest > 0])
        for length, portion in work.in_turn(distinct, 2 * len(distinct)):
            series = np.flatnonzero(np.repeat(longest == length, batch.together))
            values = np.full((series.size, length), np.nan)
            for row, source in zip(values, series, strict=True):
                row[: modes[source].size] = modes[source] * batch.unit[source]
            result.put(longest == length, inner.evaluate(batch.afresh(values, series), portion))
        if batch.together > 1:
            lacking = depend_on(inner.columns, lengths == 0, batch.naming.channels)
            result.blank(lacking, Problem.NO_PART)
        return result


def _decompose(function: UserFunction, batch: Batch, work: Work) -> list[list[np.ndarray]]:
    """The parts of each series. One that is not finite has no samples."""
    found: list[list[np.ndarray]] = [[] for _ in range(len(batch))]
    for row, place, returned in function.on_each(batch, work):
        parts = returned if isinstance(returned, list | tuple) else np.atleast_1d(returned)
        arrays = [np.asarray(part) for part in parts]
        is_transposed = len(arrays) >= batch.length - 1 > max((a.size for a in arrays), default=0)
        if is_transposed or not all(a.ndim == 1 and a.dtype.kind in "biuf" for a in arrays):
            raise TypeError(
                f"The function {function.name!r} must return real series, as an array of shape "
                f"(n_parts, n_times) or a list, but at {place}, it returned a "
                f"{type(returned).__name__} whose items have the shapes "
                f"{listed([each.shape for each in arrays])}. Pick or transpose its result."
            )
        found[row] = [a.astype(float) if np.isfinite(a).all() else _NO_SAMPLES for a in arrays]
    return found


@dataclass(eq=False, repr=False)
class Decomposed(Wrapper):
    """Apply a measure to each component of a signal decomposition, such as EMD or VMD.

    `func` runs once for each series, and returns its parts, such as the intrinsic mode functions
    of an empirical mode decomposition (EMD) or the modes of a variational one (VMD). Each part is
    treated as a new series, with its own standard deviation (SD) and the sampling rate of the
    original. The column names are those of the measure, followed by `_` and the part's name.

    Parameters
    ----------
    measure : skentropy transformer or FeatureUnion of them
        What to compute: any measure, another wrapper, or a union. It is not modified.
    func : callable
        Called as `func(x)` on a 1-D array of float64. It returns an array of shape
        (n_parts, n_times), or a list of series. It is never called on a series with gaps. `Cached`
        recognises it in the way that `FunctionMeasure` describes.
    names : list of str
        A name for each part. Further parts are left out. A part that is missing or not finite, as
        all are for a series with gaps, gives NaN and a warning.
    nan_policy : {"raise", "omit", "propagate"}, default=None
        What to do with gaps. None follows `measure`.
    n_jobs : int, default=None
        The number of threads; -1 means all cores. None follows `measure`.
    verbose : bool, default=False
        Whether to show a progress bar.

    Attributes
    ----------
    scale_ : ndarray of shape (n_channels, n_parts)
        With `r_mode="fitted"`, the root of the mean variance of each part of the training series.
    n_channels_ : int
        The number of channels; 1 for input without a channel axis.
    n_features_in_ : int
        The length of the rows of a 2-D `X`, or the number of channels if there is a channel axis.
    feature_names_in_ : ndarray of str
        The column names, if `X` was a DataFrame whose columns are named by strings.

    See Also
    --------
    FunctionMeasure : Your own measure, rather than your own decomposition.

    Examples
    --------
    >>> import numpy as np
    >>> from scipy.ndimage import uniform_filter1d
    >>> from skentropy import Decomposed, PermEnTransformer
    >>> def trend_and_rest(x):
    ...     trend = uniform_filter1d(x, 25)
    ...     return trend, x - trend
    >>> X = np.random.RandomState(0).standard_normal((2, 600))
    >>> features = Decomposed(PermEnTransformer(), trend_and_rest, ["trend", "rest"])
    >>> features.fit(X).get_feature_names_out().tolist()
    ['permen_trend', 'permen_rest']
    """

    measure: Any
    func: Callable[[np.ndarray], Any]
    names: Sequence[str]
    _: KW_ONLY
    nan_policy: NanPolicy | None = None
    n_jobs: int | None = None
    verbose: bool = False

    _rules: ClassVar[dict[str, Rule]] = WRAPPER_RULES | {"func": function_rule, "names": name_list}

    @classmethod
    def _step(cls, given: Given, context: Context) -> Step:
        function = UserFunction(given.func.value)
        modes = [_Mode(function, position, name) for position, name in enumerate(given.names)]
        return on_each(modes, given.measure, context)
