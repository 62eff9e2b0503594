"""One method of a model on batches of windows, for `over_time` and `Monitor` alike."""

import copy
import re
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from joblib import parallel_config
from sklearn import config_context, get_config

from .._compose.meanings import describe
from .._engine.report import held_back, tell, tell_all, watching
from .._features.baseline import Baseline
from .._warnings import UndefinedEntropyWarning
from .._work import Work
from . import models
from .batches import Output, divide, in_users_terms, join, kind_of, with_nan
from .cuts import Cut, read_windows
from .methods import as_table, no_output, read_method
from .notices import warn_of_bad_spans, warn_of_triggers
from .recording import Recording
from .records import aligned

_REFUSES_NAN = re.compile(r"Input \w* ?contains NaN")  # scikit-learn's words, and not ours


class Fitted(NamedTuple):
    """A fitted model, ready for one kind of window."""

    model: Any
    feed: Callable[[np.ndarray, Any], Any]  # from windows and their index to what the model takes
    baselines: list[Baseline]  # those in it, each of which remembers the earlier batches
    takes_gaps: bool


class Runner:
    """The user's model is never changed. One that must be fitted, or remember, is copied."""

    def __init__(self, model: Any, method: Any) -> None:
        self.method, self._model = read_method(model, method), model
        self._is_fitted = models.is_fitted(model)
        if not self._is_fitted:
            models.refuse_learners(model)
        self._setup, self._needed = models.fitted_setup(model) if self._is_fitted else (None, None)
        self._fitted: dict[Any, Fitted] = {}

    @property
    def channels(self) -> list[str] | None:
        """The names of those that the model reads, if it knows them."""
        if not (self._setup and self._setup.channels):
            return None
        names = enumerate(self._setup.channels)
        return [name for i, name in names if self._needed is None or i in self._needed]

    def aligned(self, recordings: list[Recording]) -> list[Recording]:
        """The recordings with the channels that the model reads."""
        if not self.channels:
            warn_of_triggers(recordings[0])
        return aligned(recordings, self._setup, self._needed) if self._setup else recordings

    def fitted_for(self, cut: Cut, index: Any) -> Fitted:
        """The model for windows like these. `index` has a row that can stand for one of them."""
        if kind_of(cut) not in self._fitted:
            model = self._model
            if not self._is_fitted:
                with in_users_terms([cut]):  # its warnings come again when the window is measured
                    model = models.fit_copy(model, cut, index[:1])
            model, baselines = _with_memory(model)
            feed = models.feeder(model, cut)
            self._fitted[kind_of(cut)] = Fitted(model, feed, baselines, models.takes_gaps(model))
        return self._fitted[kind_of(cut)]

    def run(self, cuts: list[Cut], index: Any, work: Work) -> Any:
        """A DataFrame with a row for each window, on this index."""
        kinds = [self.fitted_for(cut, index) for cut in cuts]
        if not kinds[0].takes_gaps:
            remedy = 'To treat them as gaps, give the transformer nan_policy="omit".'
            warn_of_bad_spans(cuts, remedy)
        is_in_turn = bool(kinds[0].baselines)
        batches = list(divide(cuts, -(-len(index) // (1 if is_in_turn else work.threads))))
        counts = [sum(len(cut.starts) for cut in batch) for batch in batches]
        firsts, config = np.cumsum([0, *counts]), get_config()

        def on_batch(number: int, work: Work) -> Output:
            with config_context(**config):  # which is local to a thread
                return self._on_batch(batches[number], index[firsts[number] : firsts[number + 1]])

        if is_in_turn:
            # A baseline needs the batches in order and in this process, so threads share each one.
            with parallel_config("threading", n_jobs=work.threads):
                numbers = work.in_turn(range(len(batches)), len(batches))
                output = join((on_batch(*pair) for pair in numbers), counts)
        else:
            output = work.map(on_batch, range(len(batches)), lambda o: join(o, counts), counts)
        frame = self._as_frame(output, index, kinds[0].model)
        frame.attrs |= cuts[0].recording.clock.notes
        return frame

    def _on_batch(self, batch: list[Cut], index: Any) -> Output:
        fitted = self._fitted[kind_of(batch[0])]
        windows = read_windows(batch, fitted.takes_gaps)

        def call(rows: Any) -> tuple[np.ndarray, list[Any]]:
            output = getattr(fitted.model, self.method)(fitted.feed(windows[rows], index[rows]))
            return as_table(output, fitted.model, self.method)

        with in_users_terms(batch) as warnings, watching() as undefined:
            try:
                output = Output(*call(slice(None)), warnings)
            except ValueError as error:
                seen = [pair for pair in undefined if len(pair[1]) == len(windows)]
                if not (seen and _REFUSES_NAN.search(str(error))):
                    raise
                output = Output(*_where_possible(call, seen), warnings)
        for baseline in fitted.baselines:
            baseline._forget()
        return output

    def _as_frame(self, output: Output, index: Any, model: Any) -> Any:
        import pandas as pd

        for category, messages in output.warnings.items():
            tell_all(messages, category)
        values, columns = output.values, output.columns
        if columns is None:  # no window has a value
            blank, columns = no_output(model, self.method)
            values = np.full((len(index), len(columns)), np.nan, with_nan(blank.dtype))
        frame = pd.DataFrame(values, index, columns, copy=False)
        return frame.infer_objects() if values.dtype == object else frame


def _with_memory(model: Any) -> tuple[Any, list[Baseline]]:
    """A model whose baselines remember from one call to the next, and those."""
    baselines = models.find_all(Baseline, model)
    if any(each._memory is None for each in baselines):
        model = copy.deepcopy(model)
        baselines = models.find_all(Baseline, model)
        for each in baselines:
            each._memory = {}
    return model, baselines


def _where_possible(
    call: Callable[[Any], tuple[np.ndarray, list[Any]]], undefined: list[tuple[Any, np.ndarray]]
) -> tuple[np.ndarray, list[Any] | None]:
    """The output for a batch in which the model has refused NaN, with NaN for the rows at fault.

    A model may take NaN in some columns. So rows are tried together only if they have it in the
    same ones, and no row's fate depends on its batch.
    """
    patterns = np.packbits(np.hstack([mask for _, mask in undefined]), axis=1)
    alike = np.unique(patterns, axis=0, return_inverse=True)[1].ravel()
    values, columns, is_refused = np.empty((len(alike), 0)), None, np.ones(len(alike), bool)
    for pattern in range(alike.max() + 1):
        rows = np.flatnonzero(alike == pattern)
        try:
            with held_back():  # the first call has said it all
                own, names = call(rows)
        except ValueError as error:
            if not (patterns[rows].any() and _REFUSES_NAN.search(str(error))):
                raise
            continue
        if columns is None:
            values, columns = np.full((len(alike), len(names)), np.nan, with_nan(own.dtype)), names
        values[rows], is_refused[rows] = own, False
    _warn_of_refused(is_refused, undefined)
    return values, columns


def _warn_of_refused(is_refused: np.ndarray, undefined: list[tuple[Any, np.ndarray]]) -> None:
    row = int(is_refused.argmax())
    for transformer, mask in undefined:
        if mask[row].any():
            feature = describe(transformer)[int(mask[row].argmax())]
            of = f" of the channel {'-'.join(feature.channels)!r}" if feature.channels else ""
            tell(
                f"{np.count_nonzero(is_refused):,} of {is_refused.size:,} windows have undefined "
                f"features that the model cannot take, so their rows are NaN. The first is row "
                f"{row}, with the feature {feature.meaning.name!r}{of}. To score them, use a model "
                "that takes NaN, such as EntropyClassifier, or leave dead channels out with "
                "PoolChannels.",
                UndefinedEntropyWarning,
            )
            return
