"""Any measure on sliding windows."""

from collections.abc import Callable, Sequence
from typing import Any, ClassVar

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .._arguments import Rule, choices
from .._base import EntropyTransformer
from .._input import Signals, Stream
from .._plan.amplitude import root_mean_square
from .._plan.batch import PIECE_SAMPLES, Series
from .._plan.result import Problem, Result
from .._public import public
from .._work import Work
from .wrapper import WRAPPER_RULES, Wrapper

_SUMMARIES: dict[str, Callable[..., np.ndarray]] = {
    "mean": np.mean,
    "std": np.std,
    "min": np.min,
    "max": np.max,
    "median": np.median,
}
_FOR_LEARNING = {"rms": root_mean_square}


@public
class Windowed(Wrapper):
    """Any measure on sliding windows: summarised, or as a column per window.

    Each window is a series in its own right, with its own SD. Samples after the last whole window
    are left out. A long recording is read piece by piece, so it need not fit in memory.

    Parameters
    ----------
    $measure
    size : int
        The samples in a window.
    step : int, default=None
        The samples from one window's start to the next; `size` by default.
    summary : str, sequence of str or None, default=("mean", "std")
        Any of "mean", "std", "min", "max" and "median", which give columns like `sampen_mean`.
        They skip windows that gaps have emptied; any other counts in full, however little is left.
        None gives `sampen_window0` and so on, for as many windows as the longest series in `fit`
        has, padding included.
    $wrapper

    Attributes
    ----------
    n_windows_ : int
        With `summary=None`, the number of windows.
    scale_ : ndarray of shape (n_channels,)
        With `r_mode="fitted"`, the root of the mean variance within the training series' windows.
    $fitted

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

    _rules: ClassVar[dict[str, Rule]] = {**WRAPPER_RULES, "summary": choices(*_SUMMARIES)}
    _parts_stand_alone = True
    _streams = True

    def __init__(
        self,
        measure: Any,
        size: int,
        step: int | None = None,
        *,
        summary: str | Sequence[str] | None = ("mean", "std"),
        nan_policy: str | None = None,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.measure = measure
        self.size = size
        self.step = step
        self.summary = summary
        self.nan_policy = nan_policy
        self.n_jobs = n_jobs
        self.verbose = verbose

    @property
    def _hop(self) -> int:
        return self.step or self.size

    def _count(self, length: int) -> int:
        return max((length - self.size) // self._hop + 1, 0)

    def _learn(self, signals: Signals) -> dict[str, Any]:
        if self.summary is not None:
            return super()._learn(signals)
        self.n_windows_ = max(self._count(max(signals.lengths)), 1)
        self._check_width()
        return {**super()._learn(signals), "n_windows_": self.n_windows_}

    def _learner(self) -> EntropyTransformer:
        learner = super()._learner()
        learner.summary = tuple(_FOR_LEARNING)
        return learner

    def _parts(self) -> list[str]:
        if self.summary is not None:
            return list(self.summary)
        return [f"window{index}" for index in range(self._fitted_windows())]

    def _n_columns(self) -> int:
        parts = self._fitted_windows() if self.summary is None else len(self.summary)
        return parts * self.measure._n_columns()

    def _fitted_windows(self) -> int:
        return getattr(self, "n_windows_", 0)

    def _evaluate(self, series: Series, work: Work) -> Result:
        self._check_count(series.length)
        return self._conclude(self._each_window(series, work))

    def _stream(self, record: Stream, learned: np.ndarray, work: Work) -> Result:
        self._check_count(record.length)
        results = []
        pending, skip = np.empty(0), 0
        for stretch, portion in work.in_turn(record.stretches(), record.n_stretches):
            pending = np.concatenate([pending, stretch[skip:]])
            skip = max(skip - stretch.size, 0)
            if count := self._count(pending.size):
                series = Series.of(pending[np.newaxis].copy(), learned, with_sd=False)
                results.append(self._each_window(series, portion))
                pending, skip = (
                    pending[count * self._hop :],
                    max(count * self._hop - pending.size, 0),
                )
        return self._conclude(Result.join([self._no_windows(1), *results], 1))

    def _check_count(self, length: int) -> None:
        if self.summary is None and not self._fitted_windows():
            raise self._stale()
        if self.summary is None and self._count(length) > self.n_windows_:
            raise ValueError(
                f"A series has {self._count(length):,} windows, but summary=None was fitted with "
                f"{self.n_windows_:,}. Fit on the longest series, or use a summary."
            )

    def _no_windows(self, rows: int) -> Result:
        return Result.missing(rows, 0).reshape(rows, 0, self.measure._n_columns())

    def _each_window(self, series: Series, work: Work) -> Result:
        """Results of shape (series, window, column)."""
        count = self._count(series.length)
        if count == 0:
            return self._no_windows(len(series))
        windows = sliding_window_view(series.values, self.size, axis=1)[:, :: self._hop]
        total, per_batch = len(series) * count, max(PIECE_SAMPLES // self.size, 1)

        def batch(first: int, work: Work) -> Result:
            rows, places = np.divmod(np.arange(first, min(first + per_batch, total)), count)
            values = np.ascontiguousarray(windows[rows, places])
            own = Series.of(values, series.learned[rows], self.measure._uses_sd, series.unit[rows])
            return self.measure._evaluate(own, work)

        batches = work.map(batch, range(0, total, per_batch))
        return Result.join(batches, 0).reshape(len(series), count, -1)

    def _conclude(self, windows: Result) -> Result:
        rows, count, width = windows.values.shape
        if self.summary is None or count == 0:
            absent = Result.missing(rows, self._n_columns() - count * width, Problem.TOO_SHORT)
            return Result.join([windows.reshape(rows, count * width), absent], 1)
        summaries = [{**_SUMMARIES, **_FOR_LEARNING}[name] for name in self.summary]
        # Windows go last, so that a series' sums round the same in any batch.
        values, problems = (np.ascontiguousarray(array.swapaxes(1, 2)) for array in windows)
        found = np.stack([summarise(values, axis=2) for summarise in summaries], axis=1)
        worst = problems.max(axis=2)
        emptied = problems == Problem.GAPS
        for row, column in np.argwhere(emptied.any(axis=2) & ~emptied.all(axis=2)):
            kept = ~emptied[row, column]
            found[row, :, column] = [f(values[row, column, kept], axis=0) for f in summaries]
            worst[row, column] = problems[row, column, kept].max()
        return Result(found.reshape(rows, -1), np.tile(worst, len(summaries)))

    def _length_advice(self, length: int) -> str:
        if length < self.size:
            return f"a window takes size={self.size:,}"
        if self.summary is None and self._count(length) < self.n_windows_:
            return (
                f"it holds {self._count(length):,} of the {self.n_windows_:,} windows seen in fit"
            )
        return f"a window has size={self.size:,}, where {self.measure._length_advice(self.size)}"
