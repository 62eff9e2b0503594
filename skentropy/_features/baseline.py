"""Each column less its median over earlier windows of the same recording."""

from typing import Any

import numpy as np
from sklearn.base import clone

from .._arguments import ArgumentError, flag, refusal, whole
from .._compose.holder import Holder, check_features
from .._compose.members import Kept
from .._engine.report import one_report, tell
from .._input import Signals, read_rows
from .._input.durations import Extent, is_duration, seconds
from .._input.timeline import Timeline
from .._plan.traits import Feature, Trait
from .._warnings import SuspectEntropyWarning, UndefinedEntropyWarning
from .past import Past, Reach

_SUBTRACTED = Trait("baseline", True, "")


class Baseline(Holder):
    """Each feature less its median over earlier windows of the same recording.

    A model then sees how a signal has changed, and not the patient, the amplifier or the machine.
    Band powers are logarithms, so the gain and the unit drop out too. The columns keep their names.

    A window that starts at t is compared with those that start from t - gap - span to t - gap.
    During a recording's first `gap` it is compared with all windows up to itself, and after that
    with at least those of the first `gap`. So no value depends on a later window. A hole does not
    restart the baseline: if it leaves no window in that range, the last `span` before it is used.

    The recording and the time of each row come from the index that
    ``make_windows(..., as_frame=True)`` gives, and the rows may be in any order. Only the rows of
    one call are compared, so cross-validate with `groups`, and use `over_time` or `Monitor` for a
    recording that comes in parts.

    Parameters
    ----------
    features : skentropy transformer or FeatureUnion of them
        What to compute. It is cloned, not modified.
    span : str, timedelta or int, default="5min"
        The duration of the baseline, or its number of samples. If the rate is unknown, an index of
        plain numbers is taken to be in seconds, unless it is named "sample".
    gap : str, timedelta or int, default="30s"
        How long before a window its baseline ends, so that the onset of an event is not in it. An
        event that lasts longer than gap + span / 2 becomes its own baseline, and fades.
    trailing : bool, default=True
        If False, the baseline is the recording's first `span`, or as much of it as has passed, and
        `gap` is not used. This suits a machine that wears slowly.

    Attributes
    ----------
    features_ : transformer
        The fitted clone of `features`. No baseline is kept from `fit`.
    n_features_in_ : int
        That of `features_`.
    feature_names_in_ : ndarray of str
        Those of `features_`.

    See Also
    --------
    PoolChannels : Around `Baseline`, lets a model take any montage.

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import Baseline, DiffEnTransformer, make_windows
    >>> x = np.sin(np.arange(500.0)) * np.repeat([1, 1, 1, 1, np.e], 100)
    >>> X, _, _ = make_windows([x], None, "1s", sfreq=100, as_frame=True)
    >>> Baseline(DiffEnTransformer(), "3s", gap="1s").fit_transform(X).round(1).ravel() + 0
    array([0., 0., 0., 0., 1.])
    """

    # `over_time` and `Monitor` set this on their own copy: the `Past` of each recording, as tuples.
    _memory: dict[Any, tuple] | None = None

    def __init__(
        self, features: Any, span: Any = "5min", *, gap: Any = "30s", trailing: bool = True
    ) -> None:
        self.features = features
        self.span = span
        self.gap = gap
        self.trailing = trailing

    def fit(self, X: Any, y: Any = None) -> "Baseline":
        """Fit a clone of `features`, and check that the rows have times.

        Parameters
        ----------
        X : DataFrame
            Windows from ``make_windows(..., as_frame=True)``, or with such an index.
        y : array-like of shape (n_series,), default=None
            Passed on to `features`.

        Returns
        -------
        self
            The fitted transformer.
        """
        check_features(self.features)
        signals = read_rows(X)
        self._reach(_timeline(signals), signals.sfreq)
        self.features_ = clone(self.features).fit(X, y)
        return self

    def transform(self, X: Any) -> np.ndarray:
        """Compute the features of each window, and subtract their baselines.

        Parameters
        ----------
        X : DataFrame
            Windows from ``make_windows(..., as_frame=True)``, or with such an index.

        Returns
        -------
        ndarray of shape (n_series, n_features_out)
            The columns of `features`, less their baselines.
        """
        return self._transform(X)

    def get_feature_names_out(self, input_features: Any = None) -> np.ndarray:
        """Name the columns of the output.

        Parameters
        ----------
        input_features : sequence of str, default=None
            For input with channels, their names.

        Returns
        -------
        ndarray of str objects
            The names that `features` gives.
        """
        return self._held.get_feature_names_out(input_features)

    def _describe(self) -> list[Feature]:
        return [Feature(meaning.add(_SUBTRACTED), own) for meaning, own in super()._describe()]

    @one_report()
    def _compute(self, signals: Signals, kept: Kept) -> np.ndarray:
        timeline = _timeline(signals)
        reach = self._reach(timeline, signals.sfreq)
        values = super()._compute(signals, kept)
        medians = np.empty_like(values)
        for key, rows in timeline.recordings():
            times = timeline.times[rows]
            past = Past(times[0], times, values[rows])
            _check_times(past, reach)
            if self._memory is not None:
                if key in self._memory:
                    past = Past(*self._memory[key][0]).then(times, past.values)
                self._memory[key] = tuple(past), tuple(reach)
            medians[rows] = reach.medians(past, times)
        if (lacking := np.isnan(medians) & ~np.isnan(values)).any():
            tell(
                f"{np.count_nonzero(lacking):,} of {lacking.size:,} values are undefined and set "
                f"to NaN, first at row {lacking.any(axis=1).argmax()}: the feature was undefined "
                "throughout the recording's first span. Raise span, or drop that part.",
                UndefinedEntropyWarning,
            )
        return values - medians

    def _forget(self) -> None:
        """Keep only what later windows need. Recordings come one after the other."""
        if self._memory:
            key, (past, reach) = self._memory.popitem()
            self._memory.clear()
            self._memory[key] = tuple(Reach(*reach).still_needed(Past(*past))), reach

    def _reach(self, timeline: Timeline, sfreq: float | None) -> Reach:
        span, gap = _extent("span", self.span, 1), _extent("gap", self.gap, 0)
        trailing = flag("trailing", self.trailing)
        gap = gap if trailing else 0
        is_in_samples = timeline.unit == "samples"

        def in_unit(name: str, extent: Extent) -> float:
            if extent == 0 or isinstance(extent, int) == is_in_samples:
                return extent
            if sfreq:
                return extent * sfreq if is_in_samples else extent / sfreq
            unit, form = ("samples", "in samples") if is_in_samples else ("time", "as a duration")
            raise ArgumentError(
                f"{name}={getattr(self, name)!r} needs the sampling rate, since the index of the "
                f"windows counts {unit}. Pass sfreq where they are cut, or give {name} {form}."
            )

        return Reach(in_unit("span", span), in_unit("gap", gap), trailing)


def _extent(name: str, value: Any, least: int) -> Extent:
    if is_duration(value):
        return seconds(name, value, allow_zero=least == 0)
    try:
        return whole(least, 2**62)(name, value)
    except ArgumentError:
        raise refusal(name, value, 'a duration such as "5min", or a number of samples') from None


def _timeline(signals: Signals) -> Timeline:
    timeline = None if signals.index is None else Timeline.of(signals.index, signals.source)
    if timeline is None or timeline.unit == "none":
        raise ValueError(
            "Baseline needs the recording and the start time of each window, but X has no such "
            "index. Cut the windows with make_windows(..., as_frame=True), and for a new recording "
            'use over_time or Monitor. An index of your own has any ids, and then "time".'
        )
    return timeline


def _check_times(past: Past, reach: Reach) -> None:
    """Warn of times that probably do not say what they seem to."""
    steps = np.diff(past.times)
    repeats = np.flatnonzero(steps == 0)
    if not np.array_equal(past.values[repeats], past.values[repeats + 1], equal_nan=True):
        tell(
            "Different windows have the same recording and start time, so several recordings "
            "share one baseline. Give each an id of its own, as pandas.concat does with keys.",
            SuspectEntropyWarning,
        )
    if steps.size > 1 and steps.min() > reach.span:
        tell(
            f"The windows start {steps.min():g} or more apart, and span is only {reach.span:g}, so "
            "each baseline is a single window. Raise span. Plain numbers are taken as seconds.",
            SuspectEntropyWarning,
        )
