"""Cutting recordings into labelled windows."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from .._arguments import SHARED_RULES, ArgumentError, flag, one_of
from .._engine.report import one_report, tell
from .._input.durations import read_extent
from .._input.numbers import is_sequence
from .._warnings import SuspectEntropyWarning
from . import label_checks, labels
from .cuts import Cut, only_channel, read_windows
from .cutting import CutMode, cut_all, least_extent
from .forms import as_nested, index_of
from .label_rules import LabelRule, Runs
from .notices import warn_of_bad_spans, warn_of_triggers
from .recording import Recording, Records
from .records import read_records
from .resampling import read_rate, resampled

Known = list[Runs] | np.ndarray | None  # the labels of each recording's samples, or a row for each


@one_report()
def make_windows(
    records: Any,
    y: Any = None,
    size: Any = None,
    step: Any = None,
    *,
    label: LabelRule = "majority",
    events: str | Sequence[str] | None = None,
    sfreq: float | None = None,
    resample: float | None = None,
    cut: CutMode = "samples",
    by: Any = None,
    as_frame: bool = False,
) -> tuple[Any, Any, np.ndarray]:
    """Cut recordings into labelled windows, and say which recording each came from.

    Windows of one recording resemble each other. If they sit on both sides of a split, the score
    is too good. Pass `groups` to a splitter such as `GroupKFold` to keep them together.

    A window never spans two recordings, a hole in the time stamps, or a joint between MNE
    recordings. Channels that have names are put in the order of the first recording.

    Parameters
    ----------
    records : list, array-like, MNE Raw, Series or DataFrame
        The recordings. Each is an array with time last, an MNE `Raw`, or a pandas or polars
        Series or DataFrame with time down the rows. An array of them has one per row, so put a
        single array of shape (n_channels, n_times) in a list. NaN at the end of one is padding.

        A DataFrame is a long table, with a column per channel, if `by` is given or `y` is None or
        a column's name. Its time stamps are its index, its one column of dates, or a column named
        "time". Any other DataFrame has a recording per row.
    y : array-like, str, dict or None, default=None
        The labels: one per recording, which may have several outputs; one per sample; the name of
        a column; or "annotations", for the descriptions of MNE's annotations and "none" outside
        them. For a long table, it may also be a dict or Series from id to label.
    size : int, str or timedelta
        The samples in a window, or its duration, such as "2s", which is rounded to whole samples.
        Samples after the last whole window are left out.
    step : int, str or timedelta, default=None
        From one window's start to the next; `size` by default.
    label : {"majority", "center", "last", "any", "mean", "pure"}, default="majority"
        The label of a window whose samples have several. "majority" is the most frequent, with a
        tie going to the one nearest the middle. "center", or "centre", and "last" are those of
        the middle and the last sample. "any" is that of an event if any sample has one; the
        background is 0, False or "none". "mean" suits a continuous target. "pure" leaves such
        windows out, and also those that touch a span which MNE marks as BAD.
    events : str or list of str, default=None
        With ``y="annotations"``, the descriptions that are classes. Others label nothing. By
        default all are classes.
    sfreq : float, default=None
        The sampling rate in Hz. MNE recordings and time stamps have their own.
    resample : float, default=None
        A sampling rate in Hz, to which each recording is brought with an anti-alias filter.
        `size` and `step` in samples count at this rate, but labels per sample at the original one.
    cut : {"samples", "clock"}, default="samples"
        With "clock", `size` and `step` are durations. Windows start at the multiples of `step` on
        the clock, and hold whatever samples fall in them, even across a hole. That suits irregular
        stamps, such as those of heart beats, and lines up recordings that started apart.
    by : column name or list of them, default=None
        What tells the recordings of a long table apart. Their rows may be interleaved. By default
        it is the outer levels of a MultiIndex.
    as_frame : bool, default=False
        Whether to return `X` as a DataFrame with a column per channel and an array in each cell,
        indexed by recording and start. Transformers then name their columns after the channels,
        know the rate, and with ``set_output(transform="pandas")`` keep the index.

    Returns
    -------
    X : ndarray of shape (n_windows, size) or (n_windows, n_channels, size), or DataFrame
        The windows, as float64. If they differ in length, it is an array of one array for each.
    y : ndarray of shape (n_windows,) or (n_windows, n_outputs), or None
        The label of each window; None without labels.
    groups : ndarray of shape (n_windows,)
        The position in `records` of each window's recording, or its id in a long table. Several
        id columns give the number of their combination.

    See Also
    --------
    over_time : Features or predictions for each window of a recording, without holding them all.

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import make_windows
    >>> X, y, groups = make_windows([np.arange(10), np.arange(5)], ["a", "b"], size=4)
    >>> X.shape, y.tolist(), groups.tolist()
    ((3, 4), ['a', 'a', 'b'], [0, 0, 1])

    With a label per sample, and a duration:

    >>> x = np.random.RandomState(0).standard_normal((2, 600))
    >>> state = np.repeat(["rest", "task"], [350, 250])
    >>> X, y, groups = make_windows([x], [state], "2s", sfreq=100, as_frame=True)
    >>> y.tolist(), X.index.tolist()
    (['rest', 'rest', 'task'], [(0, 0.0), (0, 2.0), (0, 4.0)])
    """
    size = read_extent("size", size)
    step = size if step is None else read_extent("step", step)
    label = one_of(LabelRule)("label", label)
    events = labels.read_events(events, y)
    resample = read_rate(resample)
    cut = one_of(CutMode)("cut", cut)
    sfreq = SHARED_RULES["sfreq"]("sfreq", sfreq)
    as_frame = flag("as_frame", as_frame)

    found = read_records(records, y, size, by, sfreq, least_extent(size, resample, cut))
    recordings, id_names = found.recordings, found.id_names
    keyed = recordings if id_names else [replace(r, key=(i,)) for i, r in enumerate(recordings)]
    keyed = [resampled(each.unpadded(), resample) for each in keyed]
    cuts = cut_all(keyed, size, step, skip_short=bool(id_names), cut=cut)
    rate = _common_rate(cuts)
    number_of = {recording.key: i for i, recording in enumerate(keyed)}
    numbers = [number_of[each.recording.key] for each in cuts]
    groups = np.repeat(numbers, [len(each.starts) for each in cuts])

    y = y if recordings[0].rows is None else labels.in_row_order(y, records)
    if isinstance(y, str) and y == "annotations" and not found.labels:
        known: Known = labels.from_annotations(recordings, events, label)
    else:
        known = _known_labels(y, found, cuts[0].size, groups)
        if label == "any" and isinstance(known, list):
            label_checks.check_background(known)
    y, kept = _label_windows(known, cuts, numbers, label)

    first = cuts[0].recording
    warn_of_triggers(first)
    X = read_windows(cuts)
    X = X if kept.all() else X[kept]
    if as_frame:
        X = as_nested(X, first.channel_names, rate, index_of(cuts, id_names or ["record"])[kept])
        X.attrs |= first.clock.notes
    elif not first.has_channels:
        X = only_channel(X)
    if len(id_names) == 1:
        groups = _ids(recordings)[groups]
    return X, y, groups[kept]


def _known_labels(y: Any, found: Records, size: int, groups: np.ndarray) -> Known:
    recordings = found.recordings
    if y is None:
        return None
    if found.labels:
        return [Runs.of(column) for column in found.labels]
    if found.id_names:
        return labels.by_id(y, recordings)
    if isinstance(y, Mapping) or not (is_sequence(y) or np.ndim(y)):
        raise ArgumentError(
            f"y must hold one label for each of the {len(recordings)} records or for each sample, "
            f'name a column of a table, or be "annotations" or None; got y={y!r}.'
        )
    return labels.from_sequence(y, recordings, size, np.bincount(groups))


def _label_windows(
    known: Known, cuts: list[Cut], numbers: list[int], rule: str
) -> tuple[np.ndarray | None, np.ndarray]:
    """The labels of the windows that are kept, and which those are. `numbers` index `known`."""
    counts = [len(cut.starts) for cut in cuts]
    y, is_pure = None, np.ones(sum(counts), bool)
    if isinstance(known, list):
        label_checks.check_rule(rule, known, cuts[0].size)
        pairs = zip(numbers, cuts, strict=True)
        found = [known[i].label(*cut.original_spans, rule) for i, cut in pairs]
        y, is_pure = map(np.concatenate, zip(*found, strict=True))
    elif known is not None:
        y = known[np.repeat(numbers, counts)]

    if rule == "pure":
        kept = is_pure & ~np.concatenate([cut.touch_bad() for cut in cuts])
        if not kept.any():
            raise ValueError(
                'No window has one label throughout. Lower size, or drop label="pure".'
            )
    else:
        kept = np.ones_like(is_pure)
        warn_of_bad_spans(cuts, 'Pass label="pure" to leave those windows out.')
    if y is None or known is None:
        return None, kept
    if y.ndim == 1:
        given = [runs.values for runs in known] if isinstance(known, list) else [known]
        label_checks.check_classes(given, y[kept], rule)
    return y[kept], kept


def _common_rate(cuts: list[Cut]) -> float | None:
    """The rate of all the windows, if they have one."""
    first = cuts[0].recording
    for cut in cuts:
        rates = first.clock.sfreq, cut.recording.clock.sfreq
        if None not in rates and rates[0] != rates[1]:
            message = (
                f"The rate is {rates[0]:g} Hz in {first.name}, but {rates[1]:g} Hz in "
                f"{cut.recording.name}, so their windows are not alike. Resample them to one "
                f"rate, as with resample={min(filter(None, rates)):g}."
            )
            if any(other.size != cut.size for other in cuts):
                raise ValueError(message)
            tell(message, SuspectEntropyWarning)
            return None
    return first.clock.sfreq if all(cut.recording.clock.sfreq for cut in cuts) else None


def _ids(recordings: list[Recording]) -> np.ndarray:
    import pandas as pd

    return pd.Index([each.key[0] for each in recordings], tupleize_cols=False).to_numpy()
