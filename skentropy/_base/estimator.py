"""What every transformer shares: fit, transform and column names."""

from contextlib import suppress
from typing import Any, ClassVar, TypeVar

import numpy as np
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils.validation import check_is_fitted, validate_data

from .._arguments import MAX_LENGTH, ArgumentError, Rule
from .._engine.report import one_report, report, tell
from .._engine.run import Settings, run
from .._input import Signals, read_rows
from .._input.mne_objects import other_channels, other_rate
from .._input.numbers import is_frame
from .._input.pieces import check_ahead, check_length
from .._plan.context import Context
from .._plan.measure import Measure
from .._plan.plan import Plan
from .._plan.step import Step
from .._plan.unknown import Unknown
from .._saving import SavedByName
from .._warnings import SuspectEntropyWarning
from .given import Given, draft

Self = TypeVar("Self", bound="EntropyTransformer")


class EntropyTransformer(SavedByName, TransformerMixin, BaseEstimator):
    """Turns each series into columns.

    A subclass is a `dataclass(eq=False, repr=False)` of its arguments, and says with `_step` what
    they ask for. A fitted one holds those arguments and a few plain values, and nothing else.
    """

    _rules: ClassVar[dict[str, Rule]] = {}  # those that are not in SHARED_RULES, or differ
    _function: ClassVar[str | None] = None  # the function to suggest for a single signal
    _uses_mne_names: ClassVar[bool] = False  # for its columns, rather than "ch0", "ch1" and so on

    # What `fit` notes of its input. Files of earlier formats lack some, and take these defaults.
    _channel_names: list[str] | None = None
    _sfreq: float | None = None
    _length: int | None = None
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
        signals = read_rows(X, self._function).under(nan_policy)
        signals.doubts = ()  # those about the input are for transform to tell
        names = _channel_names(X, signals)
        if max(signals.lengths) > MAX_LENGTH:  # before a pass over so many samples
            check_length(signals, draft(given, signals.n_channels, names, None, None).step.streams)
        length = check_ahead(signals, nan_policy)
        own = draft(given, signals.n_channels, names, signals.sfreq, length)
        learned = own.learn(signals, type(self).__name__)
        own.plan(learned)  # which may refuse

        outdated = [kind.attribute for kind in Unknown.__subclasses__()]
        for name in ["n_features_in_", "feature_names_in_", *outdated]:
            self.__dict__.pop(name, None)
        if signals.layout == "table" or is_frame(X):
            validate_data(self, _table(X, signals), skip_check_array=True)
        elif signals.layout == "channels":
            self.n_features_in_ = signals.n_channels
        self.__dict__.update(learned)
        self.n_channels_, self._layout = signals.n_channels, signals.layout
        self._channel_names, self._sfreq = signals.channel_names, signals.sfreq
        self._length = length
        if signals.doubts:
            tell(" ".join(signals.doubts), SuspectEntropyWarning)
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
            The signals, with the channels seen in `fit`. The items of a list may differ in length.

        Returns
        -------
        ndarray of shape (n_series, n_features_out)
            The columns that `get_feature_names_out` names, channel by channel.
        """
        return self._features(X)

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
        if channels is None and (self._uses_mne_names or plan.is_across_channels):
            channels = self._channel_names
        if channels is None:
            channels = [f"ch{i}" for i in range(self.n_channels_)]
        names = plan.names(list(channels) if self._layout == "channels" else None)
        return np.array(names, dtype=object)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.three_d_array = True
        with suppress(ArgumentError):  # which is for fit to raise
            tags.input_tags.allow_nan = Given.of(self).settings().nan_policy != "raise"
        return tags

    def _features(self, X: Any, **changes: Any) -> np.ndarray:
        plan, settings = self._plan(**changes)
        signals = read_rows(X, self._function, self._channel_names).under(settings.nan_policy)
        self._check_like_fit(X, signals)
        result = run(plan, signals, settings, type(self).__name__, self._cached)
        report(plan, result, signals)
        return result.values

    def _plan(self, **changes: Any) -> tuple[Plan, Settings]:
        """For the present arguments, which may have changed since `fit`."""
        if "n_channels_" not in vars(self):
            check_is_fitted(self, "n_channels_")
        names = self._channel_names
        if self._layout == "channels":
            names = getattr(self, "feature_names_in_", names)
        names_seen = None if names is None else tuple(names)
        given = Given.of(self).but(**changes)
        own = draft(given, self.n_channels_, names_seen, self._sfreq, self._length)
        return own.plan(vars(self)), own.settings

    def _check_like_fit(self, X: Any, signals: Signals) -> None:
        name = type(self).__name__
        if signals.n_channels != self.n_channels_:
            raise ValueError(
                f"X has {signals.n_channels} channel(s), but {name} was fitted on "
                f"{self.n_channels_}. Pass the same channels, as (series, channel, time)."
            )
        given, known = signals.channel_names, self._channel_names
        if given and known and given != known and set(given) == set(known):
            raise ValueError(
                f"X has the channels that {name} was fitted on, but in another order. Call its "
                f"reorder_channels({known}) first."
            )
        if given and known and set(given) != set(known):
            signals.doubt(f"X has {other_channels(given, known, 'the input of fit')}")
        if note := other_rate(signals.sfreq, self._sfreq, "the input of fit"):
            signals.doubt(f"X has {note}")
        if signals.layout == self._layout and (self._layout == "table" or is_frame(X)):
            self._check_columns(X, signals)

    def _check_columns(self, X: Any, signals: Signals) -> None:
        is_resized = self._layout == "table" and signals.lengths[0] != self.n_features_in_
        if not (is_resized or is_frame(X) or "feature_names_in_" in vars(self)):
            return  # scikit-learn would take a while to find nothing
        try:
            validate_data(self, _table(X, signals), reset=False, skip_check_array=True)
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


def _channel_names(X: Any, signals: Signals) -> tuple[str, ...] | None:
    """Those of MNE, or the columns of a frame that has a series in each cell."""
    names = signals.channel_names
    if signals.layout == "channels" and is_frame(X) and all(isinstance(c, str) for c in X.columns):
        names = list(X.columns)
    return None if names is None else tuple(names)


def _table(X: Any, signals: Signals) -> Any:
    """What scikit-learn should count and name the features of."""
    return X if is_frame(X) else signals.views[0].array
