"""Each column summarised over the channels, so that a model takes any montage."""

from collections.abc import Sequence
from itertools import chain
from typing import Any, Literal, get_args

import numpy as np
from sklearn.base import clone

from .._arguments import ArgumentError, choices, refusal
from .._base import EntropyTransformer
from .._compose.holder import Holder, check_features, inside
from .._compose.members import Kept, compute
from .._compose.unions import has_own_transform
from .._engine.report import one_report, tell
from .._input import Signals, read_rows
from .._plan.traits import Feature, Meaning, Trait
from .._warnings import UndefinedEntropyWarning
from .montage import columns_by_meaning, on_channels_of, with_absent_marked

Summary = Literal["mean", "std", "min", "max", "median"]


class PoolChannels(Holder):
    """Each feature summarised over the channels, and each feature of pairs over the pairs.

    Once fitted, it takes any number of channels, from one, in any order and with any names. So a
    model carries over to another montage, and finds an event on whichever channel it starts.

    A channel that is flat or entirely NaN in a window is left out of that window, without a
    warning. So are values that are undefined. A summary of no values is NaN, as are those of pairs
    for one channel; `EntropyClassifier` and scikit-learn's trees take NaN.

    Beyond 23 channels, `EntropyBank` takes only the pairs that are near each other in the input, so
    its pooled mutual information then depends on their order.

    Parameters
    ----------
    features : skentropy transformer or FeatureUnion of them
        What to compute. It is cloned, not modified. It may not have `r_mode="fitted"`, which learns
        an SD for each channel, or a multivariate measure, which has no channels to pool.
    summary : str or sequence of str, default=("mean", "std", "min", "max")
        Any of these and "median", which give columns like `sampen_scale2_max`. The SD is that of
        the population, so it is 0 for one channel.

    Attributes
    ----------
    features_ : transformer
        The fitted clone of `features`.
    n_features_in_ : int
        That of `features_`.
    feature_names_in_ : ndarray of str
        Those of `features_`.

    See Also
    --------
    Baseline : Inside `PoolChannels`, compares each channel with its own past.

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import PoolChannels, SampEnTransformer
    >>> X = np.random.RandomState(0).standard_normal((4, 6, 300))
    >>> pooled = PoolChannels(SampEnTransformer(), ["min", "max"]).fit(X)
    >>> pooled.get_feature_names_out().tolist()
    ['sampen_min', 'sampen_max']
    >>> pooled.transform(X[:, :2]).shape
    (4, 2)
    """

    _takes_any_channels = True

    def __init__(
        self, features: Any, summary: Summary | Sequence[Summary] = ("mean", "std", "min", "max")
    ) -> None:
        self.features = features
        self.summary = summary

    def fit(self, X: Any, y: Any = None) -> "PoolChannels":
        """Fit a clone of `features`.

        Parameters
        ----------
        X : array-like or list
            The signals, as `features` takes them.
        y : array-like of shape (n_series,), default=None
            Passed on to `features`.

        Returns
        -------
        self
            The fitted transformer.
        """
        self._summaries()
        check_features(self.features)
        features = clone(self.features).fit(with_absent_marked(read_rows(X)), y)
        for each in inside(features):
            if reason := _why_not_pooled(each):
                raise ArgumentError(f"PoolChannels cannot take {each!r}, which {reason}")
        self.features_ = features
        return self

    def transform(self, X: Any) -> np.ndarray:
        """Compute the features of each channel, and summarise them.

        Parameters
        ----------
        X : array-like or list
            The signals, with any channels.

        Returns
        -------
        ndarray of shape (n_series, n_features_out)
            The first summary of each feature, then the second, and so on.
        """
        return self._transform(X)

    def get_feature_names_out(self, input_features: Any = None) -> np.ndarray:
        """Name the columns of the output.

        Parameters
        ----------
        input_features : sequence of str, default=None
            The names of the channels, which are checked but not used.

        Returns
        -------
        ndarray of str objects
            The names that `features` gives, without the channel and with the summary.
        """
        if input_features is not None:
            self._held.get_feature_names_out(input_features)
        return np.array([feature.name for feature in self._describe()], dtype=object)

    def _summaries(self) -> tuple[str, ...]:
        if self.summary is None:
            raise refusal("summary", None, f"one or more of {get_args(Summary)}")
        return choices(*get_args(Summary))("summary", self.summary)

    def _kinds(self) -> list[Meaning]:
        """What the columns of `features` hold, whatever their channels."""
        return list(columns_by_meaning(self._held))

    def _describe(self) -> list[Feature]:
        traits, kinds = [Trait.named("pooled", name) for name in self._summaries()], self._kinds()
        return [Feature(kind.add(trait)) for trait in traits for kind in kinds]

    @one_report()
    def _compute(self, signals: Signals, kept: Kept) -> np.ndarray:
        summaries, kinds = self._summaries(), self._kinds()
        kept = np.arange(len(summaries) * len(kinds)) if kept is None else kept
        summary_of, kind_of = np.divmod(kept, len(kinds))
        needed, kind_of = np.unique(kind_of, return_inverse=True)

        signals = with_absent_marked(signals)
        features = on_channels_of(self._held, signals)
        by_meaning = columns_by_meaning(features)
        width = sum(map(len, by_meaning.values()))
        groups = [by_meaning.get(kinds[i], []) for i in needed]
        positions = np.array(sorted(chain.from_iterable(groups)), np.intp)
        values = np.full((signals.n_rows, width), np.nan)
        if positions.size:
            some = None if positions.size == width else positions
            values[:, positions] = compute(features, signals, some, type(self).__name__)
        pooled = _summarise(values, groups, summaries)[:, summary_of, kind_of]
        _warn_of_too_few(pooled, signals, [kinds[i] for i in needed[kind_of]])
        return pooled


def _why_not_pooled(transformer: Any) -> str | None:
    if has_own_transform(transformer):
        return "overrides transform. Write it as a function, and wrap that in FunctionMeasure."
    if not isinstance(transformer, EntropyTransformer):
        return None
    if hasattr(transformer, "scale_"):
        return 'learns an SD for each channel. Use r_mode="relative" or "absolute".'
    if any(column.channels and not column.named for column in transformer._plan()[0].step.columns):
        return "measures all channels together. Put it beside PoolChannels, in a FeatureUnion."
    return None


def _summarise(values: np.ndarray, groups: list[list[int]], names: Sequence[str]) -> np.ndarray:
    """An array of shape (row, summary, group), from the defined values of each group of columns."""
    found = np.full((len(values), len(names), len(groups)), np.nan)
    sizes = np.array([len(group) for group in groups])
    for size in np.unique(sizes[sizes > 0]):
        alike = np.flatnonzero(sizes == size)
        # Sorted, their sums do not depend on the order of the channels. NaN go last.
        ordered = np.sort(values.take([groups[i] for i in alike], axis=1), axis=2)
        for place, name in enumerate(names):
            found[:, place, alike] = _summary(ordered, name)
    return found


def _summary(ordered: np.ndarray, name: str) -> np.ndarray:
    counts = np.count_nonzero(~np.isnan(ordered), axis=2, keepdims=True)

    def at(ranks: np.ndarray) -> np.ndarray:
        return np.take_along_axis(ordered, ranks, axis=2)

    def mean(values: np.ndarray) -> np.ndarray:
        return np.nansum(values, axis=2, keepdims=True) / np.where(counts, counts, np.nan)

    formulas = {
        "mean": lambda: mean(ordered),
        "std": lambda: np.sqrt(mean((ordered - mean(ordered)) ** 2)),
        "min": lambda: ordered,
        "max": lambda: at(counts - 1),
        "median": lambda: (at((counts - 1) // 2) + at(counts // 2)) / 2,
    }
    return formulas[name]()[..., 0]


def _warn_of_too_few(pooled: np.ndarray, signals: Signals, kinds: list[Meaning]) -> None:
    """The features have warned of their own undefined values, but not of absent channels."""
    present = np.count_nonzero(~np.asarray(signals.absent), axis=1)
    lacking = np.isnan(pooled) & (present < 2)[:, np.newaxis]
    if not lacking.any():
        return
    row, column = np.argwhere(lacking)[0]
    cause = "a feature of pairs needs two channels with a signal"
    if not present[row]:
        cause = "all channels are flat or missing"
    tell(
        f"{np.count_nonzero(lacking):,} of {lacking.size:,} values are undefined and set to NaN, "
        f"first at row {row}, feature {kinds[column].name!r}: {cause}. Use a model that takes NaN, "
        "such as EntropyClassifier.",
        UndefinedEntropyWarning,
    )
