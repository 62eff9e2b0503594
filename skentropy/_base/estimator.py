"""What every transformer shares: fit, transform and column names."""

import copy
import math
from collections.abc import Collection
from contextlib import suppress
from typing import Any, ClassVar, TypeVar

import numpy as np
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils.validation import check_is_fitted, validate_data

from .._arguments import MAX_LENGTH, ArgumentError, Rule
from .._engine.report import one_report, report, tell_all, watched
from .._engine.run import Settings, run
from .._input import Signals, read_rows
from .._input.labelled import LabelledWindows
from .._input.numbers import is_frame
from .._input.pieces import check_ahead, check_length
from .._input.setups import Setup, contradicted_rate
from .._input.speed import is_named_like_speed
from .._plan.context import Context
from .._plan.measure import Measure
from .._plan.plan import Plan
from .._plan.step import Step
from .._plan.traits import Feature
from .._plan.unknown import Unknown
from .._saving import SavedByName
from .._warnings import SuspectEntropyWarning
from .given import Given
from .planning import learn, plan_for

Self = TypeVar("Self", bound="EntropyTransformer")


class EntropyTransformer(SavedByName, TransformerMixin, BaseEstimator):
    """Turns each series into columns.

    A subclass is a `dataclass(eq=False, repr=False)` of its arguments, and says with `_step` what
    they ask for. A fitted one holds those arguments and a few plain values, and nothing else.
    """

    _rules: ClassVar[dict[str, Rule]] = {}  # those that are not in SHARED_RULES, or differ
    _function: ClassVar[str | None] = None  # the function to suggest for a single signal
    _uses_mne_names: ClassVar[bool] = False  # for its columns, rather than "ch0", "ch1" and so on
    # Whether other input than that of `fit` changes what the columns mean. If the rate does not,
    # the plan is made for the rate of each input.
    _depends_on_rate: ClassVar[bool] = True
    _depends_on_length: ClassVar[bool] = True

    # What `fit` notes of its input. Files of earlier formats lack some, and take these defaults.
    _channel_names: list[str] | None = None
    _sfreq: float | None = None
    _length: int | None = None  # of the shortest row
    _longest: float = math.inf
    _n_pooled: int | None = None  # the channels of `fit`, on a copy that measures others
    _cached = False  # set by `Cached` on its own fitted clone

    @classmethod
    def _step(cls, given: Given, context: Context) -> Step:
        raise NotImplementedError

    @classmethod
    def _settings(cls, given: Given) -> Settings:
        return Settings(given.nan_policy, given.n_jobs, given.verbose)

    def fit(self: Self, X: Any, y: Any = None) -> Self:
        """Check the arguments and the data, and learn the SD if `r_mode="fitted"`.

        Parameters
        ----------
        X : array-like of shape (n_series, n_times) or (n_series, n_channels, n_times), or list
            The signals. The items of a list may differ in length.
        y : None
            Ignored.

        Returns
        -------
        self
            The fitted transformer.
        """
        given = Given.of(self)
        nan_policy = given.settings().nan_policy
        signals = copy.copy(read_rows(X, self._function).under(nan_policy))
        signals.doubts = ()  # those about the input are for transform to tell
        if max(signals.lengths) > MAX_LENGTH:  # before a pass over so many samples
            check_length(signals, given.build(Context.of(signals, None, nan_policy)).streams)
        # Padding decides the length, and so the plan, which says where "raise" allows gaps.
        length = min(signals.lengths) if nan_policy == "raise" else check_ahead(signals, nan_policy)
        context = Context.of(signals, length, nan_policy)
        learned = learn(given, context, signals)
        plan = plan_for(given, context, learned)  # which may refuse
        if nan_policy == "raise":
            check_ahead(signals.with_auxiliary(plan.auxiliary), signals.policy(nan_policy))

        outdated = [kind.attribute for kind in Unknown.__subclasses__()]
        for name in ["n_features_in_", "feature_names_in_", *outdated]:
            self.__dict__.pop(name, None)
        if signals.layout == "table" or is_frame(signals.source):
            validate_data(self, _table(signals), skip_check_array=True)
        elif signals.layout == "channels":
            self.n_features_in_ = signals.n_channels
        self.__dict__.update(learned)
        self._note_channels(signals)
        self._sfreq, self._length, self._longest = signals.sfreq, length, max(signals.lengths)
        signals.doubt(self._note_on_rate(signals))
        signals.doubt(_note_on_speed(plan, signals))
        tell_all(signals.doubts, SuspectEntropyWarning)
        return self

    def fit_transform(self, X: Any, y: Any = None, **fit_params: Any) -> np.ndarray:
        """Fit, and then compute the features of the same signals.

        Parameters
        ----------
        X : array-like of shape (n_series, n_times) or (n_series, n_channels, n_times), or list
            The signals. The items of a list may differ in length.
        y : None
            Ignored.
        **fit_params : dict
            Passed on to `fit`.

        Returns
        -------
        ndarray of shape (n_series, n_features_out)
            The columns that `get_feature_names_out` names, channel by channel.
        """
        with one_report():
            return super().fit_transform(X, y, **fit_params)

    def transform(self, X: Any) -> np.ndarray:
        """Compute the features of each signal.

        Parameters
        ----------
        X : array-like of shape (n_series, n_times) or (n_series, n_channels, n_times), or list
            The signals, with the channels seen in `fit`, which are matched by name where both have
            names. The items of a list may differ in length.

        Returns
        -------
        ndarray of shape (n_series, n_features_out)
            The columns that `get_feature_names_out` names, channel by channel.
        """
        return watched(self, self._features(X))

    def get_feature_names_out(self, input_features: Any = None) -> np.ndarray:
        """Name the columns of the output.

        Parameters
        ----------
        input_features : sequence of str, default=None
            For input with channels, their names; "ch0", "ch1" and so on by default.

        Returns
        -------
        ndarray of str objects
            One name per column.
        """
        plan, _ = self._plan()
        known = getattr(self, "feature_names_in_", None)
        if input_features is not None:
            if known is not None and not np.array_equal(known, input_features):
                raise ValueError("input_features is not equal to feature_names_in_; leave it out.")
            expected = getattr(self, "n_features_in_", None)
            if expected is not None and len(input_features) != expected:
                what = "channels" if self._layout == "channels" else "features"
                raise ValueError(
                    f"input_features should have length equal to number of {what} ({expected}), "
                    f"got {len(input_features)}."
                )
        channels = known if input_features is None else input_features
        if channels is None and (self._uses_mne_names or plan.step.across_channels):
            channels = self._channel_names
        return np.array([each.name for each in self._features_of(plan, channels)], dtype=object)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.three_d_array = True
        with suppress(ArgumentError):  # which is for fit to raise
            tags.input_tags.allow_nan = Given.of(self).settings().nan_policy != "raise"
        return tags

    def _features(self, X: Any, **changes: Any) -> np.ndarray:
        self._check_fitted()
        signals = read_rows(X, self._function)
        plan, settings = self._plan(signals.sfreq, **changes)
        signals = self._like_fit(signals, plan.channels).under(settings.nan_policy)
        result = run(plan, signals, settings, type(self).__name__, self._cached)
        report(plan, result, signals)
        return result.values

    def _plan(self, sfreq: float | None = None, **changes: Any) -> tuple[Plan, Settings]:
        """For the present arguments, which may have changed since `fit`, and input at `sfreq`."""
        self._check_fitted()
        given = Given.of(self).but(**changes)
        settings = given.settings()
        sfreq = self._sfreq if self._depends_on_rate else sfreq or self._sfreq
        context = Context(
            self.n_channels_,
            self._channels(),
            sfreq,
            self._length,
            settings.nan_policy,
            self._n_pooled,
        )
        return plan_for(given, context, vars(self)), settings

    def _describe(self) -> list[Feature]:
        return self._features_of(self._plan()[0], self._channels())

    def _features_of(self, plan: Plan, channels: Any) -> list[Feature]:
        if self._layout != "channels":
            return plan.features(None)
        unnamed = [f"ch{i}" for i in range(self.n_channels_)]
        return plan.features(unnamed if channels is None else list(map(str, channels)))

    def _on_channels_of(self: Self, signals: Signals) -> Self:
        """A copy that measures these channels as this one does those of `fit`."""
        is_as_many = signals.n_channels == self.n_channels_
        if is_as_many and signals.channel_names in (None, self._channels()):
            return self
        adapted = copy.copy(self)
        adapted.__dict__.pop("feature_names_in_", None)
        adapted._note_channels(signals)
        adapted._layout, adapted._n_pooled = "channels", self._n_pooled or self.n_channels_
        return adapted

    def _check_fitted(self) -> None:
        if "n_channels_" not in vars(self):  # which is much quicker to ask
            check_is_fitted(self, "n_channels_")

    def _note_channels(self, signals: Signals) -> None:
        self.n_channels_, self._layout = signals.n_channels, signals.layout
        self._channel_names = list(signals.channel_names) if signals.channel_names else None

    def _channels(self) -> tuple[str, ...] | None:
        """The names of those of `fit`. Earlier formats have a frame's in `feature_names_in_`."""
        names: Any = self._channel_names
        if names is None and self._layout == "channels":
            names = getattr(self, "feature_names_in_", None)
        return None if names is None else tuple(names)

    def _setup(self) -> Setup:
        """What input should be like."""
        return Setup(
            "the input of fit",
            self.n_channels_,
            self._channels(),
            self._sfreq if self._depends_on_rate else None,
            self._length if self._depends_on_length else None,
            self._longest,
            type(self).__name__,
        )

    def _like_fit(self, signals: Signals, needed: Collection[int]) -> Signals:
        """The signals with the channels of `fit` in their order, and doubts about the rest."""
        alike = signals.like(self._setup(), needed)
        alike.doubt(self._note_on_rate(signals))
        is_table = signals.layout == self._layout == "table"
        if is_table and not isinstance(signals.source, LabelledWindows):
            self._check_columns(signals)
        return alike

    def _note_on_rate(self, signals: Signals) -> str | None:
        if not signals.sfreq:
            return None
        return contradicted_rate(Given.of(self).rates(), signals.sfreq, signals.name)

    def _check_columns(self, signals: Signals) -> None:
        is_resized = signals.lengths[0] != self.n_features_in_
        if not (is_resized or is_frame(signals.source) or "feature_names_in_" in vars(self)):
            return  # scikit-learn would take a while to find nothing
        try:
            validate_data(self, _table(signals), reset=False, skip_check_array=True)
        except ValueError as error:
            if not is_resized:
                raise
            raise ValueError(
                f"{error} For signals of another length than in fit, pass a list of arrays, "
                "such as list(np.asarray(X)), or a 3-D array."
            ) from None


class MeasureTransformer(EntropyTransformer):
    """A transformer whose plan is one measure."""

    _measure: ClassVar[type[Measure]]

    @classmethod
    def _step(cls, given: Given, context: Context) -> Step:
        return cls._measure.build(given.arguments, context)


def _note_on_speed(plan: Plan, signals: Signals) -> str | None:
    """Name a channel that seems to hold a shaft's speed, if it has columns like any signal."""
    names = signals.channel_names or ()
    speeds = set(filter(is_named_like_speed, names)) if len(names) > 1 else ()
    features = plan.features(names) if speeds else ()
    measured = [name for each in features for name in each.channels if name in speeds]
    if not measured:
        return None
    return (
        f"The channel {measured[0]!r} is named like the speed of a shaft, but is measured like a "
        "vibration signal. Drop it, or give it to FaultOrders alone, as its rpm_channel."
    )


def _table(signals: Signals) -> Any:
    """What scikit-learn should count and name the features of."""
    return signals.source if is_frame(signals.source) else signals.views[0].array
