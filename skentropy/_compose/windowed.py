"""Any measure on sliding windows."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from datetime import timedelta
from typing import Any, ClassVar, Literal, NamedTuple, get_args

from .._arguments import SHARED_RULES, ArgumentError, NanPolicy, Rule, choices
from .._base import Given
from .._input.durations import in_samples, is_duration, seconds
from .._plan.context import Context
from .._plan.step import Step
from .window_steps import EachWindow, Summaries, WindowCount, Windows
from .wrapper import WRAPPER_RULES, Wrapper

Summary = Literal["mean", "std", "min", "max", "median"]


class _Duration(NamedTuple):
    """Unlike a float, it never equals a number of samples, whose plan it would then get."""

    seconds: float


def _extent(name: str, value: Any) -> Any:
    """The rule for `size` and `step`."""
    return (
        _Duration(seconds(name, value)) if is_duration(value) else SHARED_RULES[name](name, value)
    )


@dataclass(eq=False, repr=False)
class Windowed(Wrapper):
    """Apply a measure to sliding windows, and give summary statistics or a column per window.

    Each window is treated as a new series, with its own standard deviation (SD). Samples after the
    last complete window are left out. A long recording is read piece by piece, so it need not fit
    in memory.

    Parameters
    ----------
    measure : skentropy transformer or FeatureUnion of them
        What to compute: any measure, another wrapper, or a union. It is not modified.
    size : int, str or timedelta
        The samples in a window, or its duration, such as "2s", which is rounded to whole samples.
    step : int, str or timedelta, default=None
        From one window's start to the next; `size` by default.
    summary : str, sequence of str or None, default=("mean", "std")
        Any of "mean", "std", "min", "max" and "median", which give columns like `sampen_mean`.
        They skip windows that gaps have emptied; any other counts in full, however little is left.
        None gives `sampen_window0` and so on, for as many windows as the longest series in `fit`
        has, padding included.
    sfreq : float, default=None
        The sampling rate of the input, in Hz, which a duration needs. None takes it from MNE
        input, from the frame of `make_windows`, or from `measure`.
    nan_policy : {"raise", "omit", "propagate"}, default=None
        What to do with gaps. None follows `measure`.
    n_jobs : int, default=None
        The number of threads; -1 means all cores. None follows `measure`.
    verbose : bool, default=False
        Whether to show a progress bar.

    Attributes
    ----------
    n_windows_ : int
        With `summary=None`, the number of windows.
    scale_ : ndarray of shape (n_channels,)
        With `r_mode="fitted"`, the root of the mean variance within the training series' windows.
    n_channels_ : int
        The number of channels; 1 for input without a channel axis.
    n_features_in_ : int
        The length of the rows of a 2-D `X`, or the number of channels if there is a channel axis.
    feature_names_in_ : ndarray of str
        The column names, if `X` was a DataFrame whose columns are named by strings.

    See Also
    --------
    make_windows : Makes each window a row, to classify windows rather than recordings.
    RollingSampEn : A value per sample, for live data.

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import PermEnTransformer, Windowed
    >>> X = np.random.RandomState(0).standard_normal((2, 600))
    >>> Windowed(PermEnTransformer(), size=200).fit(X).get_feature_names_out().tolist()
    ['permen_mean', 'permen_std']
    >>> Windowed(PermEnTransformer(), size=200, step=100, summary=None).fit_transform(X).shape
    (2, 5)
    """

    measure: Any
    size: int | str | timedelta
    step: int | str | timedelta | None = None
    _: KW_ONLY
    summary: Summary | Sequence[Summary] | None = ("mean", "std")
    sfreq: float | None = None
    nan_policy: NanPolicy | None = None
    n_jobs: int | None = None
    verbose: bool = False

    _rules: ClassVar[dict[str, Rule]] = WRAPPER_RULES | {
        "size": _extent,
        "step": _extent,
        "summary": choices(*get_args(Summary)),
    }

    _depends_on_length = False  # its windows are alike, however long the rows

    @classmethod
    def _step(cls, given: Given, context: Context) -> Step:
        sfreq = context.sfreq or next(iter(given.measure.rates()), None)
        rate = sfreq and sfreq / context.spacing
        size, step = (
            in_samples(name, getattr(extent, "seconds", extent), rate, "the signals")
            for name, extent in {"size": given.size, "step": given.step or given.size}.items()
        )
        windows = Windows(size, step)
        inner = given.measure.build(context.inside(windows))
        if given.summary is not None:
            return Summaries(windows, inner, given.summary)
        if context.is_wrapped:
            raise ArgumentError(
                "No wrapper can take Windowed(summary=None), whose columns depend on the length. "
                "Give it a summary, or make it the outermost wrapper."
            )
        return EachWindow(windows, inner, WindowCount(windows))
