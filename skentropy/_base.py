"""What every transformer shares: fit, transform, column names and the report of problems."""

import copy
from collections.abc import Hashable
from typing import Any, ClassVar, TypeVar

import numpy as np
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.exceptions import NotFittedError
from sklearn.utils.validation import check_is_fitted, validate_data

from ._arguments import SHARED_RULES, Rule
from ._engine.report import report
from ._engine.run import run
from ._input import Signals, Stream, read_along, read_rows
from ._input.numbers import is_frame
from ._plan.amplitude import root_mean_square
from ._plan.batch import Series
from ._plan.result import Result
from ._work import Work

Self = TypeVar("Self", bound="EntropyTransformer")

_FITTED = ("scale_", "seed_", "n_windows_", "n_features_in_", "feature_names_in_")
_NO_EFFECT_ON_VALUES = ("n_jobs", "verbose", "random_state")  # the last acts through `seed_`


class EntropyTransformer(TransformerMixin, BaseEstimator):
    """Turns each series into columns.

    A fitted transformer holds its parameters and a few plain values, and nothing else. Each call
    works on a *recipe*: a copy whose arguments are checked and normalised. The private methods
    that subclasses write are called on the recipe.
    """

    nan_policy: Any
    n_jobs: Any
    verbose: Any

    _rules: ClassVar[dict[str, Rule]] = {}  # where they differ from SHARED_RULES
    _function: ClassVar[str | None] = None  # the function to suggest for a single signal
    _channel_names: list[str] | None = None
    _cached = False  # set by `Cached` on its own fitted copy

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
        recipe = self._recipe()
        signals = read_rows(X, self._function)
        state = recipe._learn(signals)
        for name in _FITTED:
            self.__dict__.pop(name, None)
        if signals.layout == "table" or is_frame(X):
            validate_data(self, _table(X, signals), skip_check_array=True)
        elif signals.layout == "channels":
            self.n_features_in_ = signals.n_channels
        self.__dict__.update(state)
        self.n_channels_ = signals.n_channels
        self._layout, self._channel_names = signals.layout, signals.channel_names
        return self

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
        return self._transform(self._fitted_recipe(), X)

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
        columns = self._fitted_recipe()._columns()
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
        if self._layout == "channels":
            channels = known if input_features is None else input_features
            channels = [f"ch{i}" for i in range(self.n_channels_)] if channels is None else channels
            columns = [f"{channel}_{column}" for channel in channels for column in columns]
        return np.array(columns, dtype=object)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.three_d_array = True
        tags.input_tags.allow_nan = self._gap_policy() in ("omit", "propagate")
        return tags

    # What a subclass writes.

    def _columns(self) -> list[str]:
        raise NotImplementedError

    def _n_columns(self) -> int:
        return len(self._columns())

    def _evaluate(self, series: Series, work: Work) -> Result:
        """A row of results for each series, or for each group of `series.shifts`."""
        raise NotImplementedError

    @property
    def _streams(self) -> bool:
        """Whether long series should come to `_stream`, rather than to `_evaluate`."""
        return False

    def _stream(self, record: Stream, learned: np.ndarray, work: Work) -> Result:
        raise NotImplementedError

    @property
    def _uses_sd(self) -> bool:
        """Whether `series.amplitude` must have the mean and SD."""
        raise NotImplementedError

    def _chain(self) -> list[Any]:
        """This transformer and those inside it, down to the measure."""
        return [self]

    def _learner(self) -> "EntropyTransformer":
        """A recipe whose columns are the SDs that `r_mode="fitted"` averages."""
        raise NotImplementedError

    def _min_length(self, stretch: int = 1) -> int:
        """The samples needed for every column, with the delay multiplied by `stretch`."""
        raise NotImplementedError

    def _length_advice(self, length: int) -> str:
        """What to tell a user whose series of `length` samples was too short."""
        return f"at least {self._min_length():,} are needed"

    def _gap_policy(self) -> Any:
        return self.nan_policy

    def _check_together(self) -> None:
        """Refuse arguments that are each fine, but make no sense together."""

    # The steps of a call.

    def _recipe(self: Self) -> Self:
        recipe = copy.copy(self)
        for name, value in self.get_params(deep=False).items():
            rule = self._rules.get(name) or SHARED_RULES[name]
            setattr(recipe, name, rule(name, value))
        recipe._check_together()
        return recipe

    def _learn(self, signals: Signals) -> dict[str, Any]:
        """The fitted values, by name."""
        signals.check(self.nan_policy, self._streams)
        state = self._chain()[-1]._draw_state()
        if self._is_fitted_mode():
            learner = self._learner()
            learner.nan_policy, learner.n_jobs = self.nan_policy, self.n_jobs
            learner.verbose = self.verbose
            sds = run(learner, signals, np.empty((signals.n_channels, 0))).values
            scale = root_mean_square(sds.reshape(signals.n_rows, signals.n_channels, -1), 0)
            state["scale_"] = scale[:, 0] if scale.shape[1] == 1 else scale
        return state

    def _is_fitted_mode(self) -> bool:
        return getattr(self._chain()[-1], "r_mode", None) == "fitted"

    def _fitted_recipe(self: Self) -> Self:
        check_is_fitted(self, "n_channels_")
        return self._recipe()

    def _transform(self, recipe: "EntropyTransformer", X: Any) -> np.ndarray:
        signals = read_rows(X, self._function)
        self._check_like_fit(X, signals)
        signals.check(recipe.nan_policy, recipe._streams)
        return recipe._compute(signals).reshape(signals.n_rows, -1)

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
        if signals.layout == self._layout and (self._layout == "table" or is_frame(X)):
            try:
                validate_data(self, _table(X, signals), reset=False, skip_check_array=True)
            except ValueError as error:
                if self._layout != "table" or signals.lengths[0] == self.n_features_in_:
                    raise
                raise ValueError(
                    f"{error} For signals of another length than in fit, pass a list of arrays, "
                    "such as list(np.asarray(X)), or a 3-D array."
                ) from None

    def _compute(self, signals: Signals) -> np.ndarray:
        """The values of each series, for a recipe that holds its fitted values."""
        learned = self._learned_scales(signals.n_channels)
        self._chain()[-1]._adopt_state(vars(self))
        result = run(self, signals, learned, self._key() if self._cached else None)
        report(self, result, signals)
        return result.values

    def _learned_scales(self, n_channels: int) -> np.ndarray:
        if not self._is_fitted_mode():
            return np.empty((n_channels, 0))
        scale = getattr(self, "scale_", np.empty(0))
        if scale.size != n_channels * self._learner()._n_columns():
            raise self._stale()
        return scale.reshape(n_channels, -1)

    def _stale(self) -> NotFittedError:
        return NotFittedError("The parameters have changed since fit. Call fit again.")

    def _key(self) -> Hashable:
        """All that decides the values, apart from the samples and the fitted SD."""
        key = [getattr(self, "seed_", None), getattr(self, "n_windows_", None)]
        for link in self._chain():
            arguments = link.get_params(deep=False).items()
            skipped = (*_NO_EFFECT_ON_VALUES, "measure")
            key += [type(link), *(item for item in arguments if item[0] not in skipped)]
        return tuple(key)

    def _apply(self, x: Any, axis: int, keep_columns: bool = False) -> Any:
        """What a function returns: fit and transform, with the axes other than time kept."""
        recipe = self._recipe()
        signals, shape = read_along(x, axis)
        recipe.__dict__.update(recipe._learn(signals))
        values = recipe._compute(signals)
        if keep_columns:
            return values.reshape(*shape, -1)
        return values.reshape(shape) if shape else float(values[0, 0])


def _table(X: Any, signals: Signals) -> Any:
    """What scikit-learn should count and name the features of."""
    return X if is_frame(X) else signals.views[0].array
