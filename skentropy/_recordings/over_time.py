"""A model's output for each window of a recording, computed a batch at a time."""

from typing import TYPE_CHECKING, Any

from .._arguments import SHARED_RULES
from .._engine.report import one_report, tell_all
from .._input.durations import read_extent
from .._work import Work, start_work
from . import models
from .batches import Output, divide, in_users_terms, join, kind_of
from .cutting import Cut, cut_all, read_windows
from .forms import index_of
from .methods import as_table, read_method
from .notices import warn_of_bad_spans, warn_of_triggers
from .records import aligned, read_recording

if TYPE_CHECKING:
    import pandas as pd


@one_report()
def over_time(
    model: Any,
    recording: Any,
    size: Any,
    step: Any = None,
    *,
    sfreq: float | None = None,
    by: Any = None,
    method: str | None = None,
    n_jobs: int | None = None,
    verbose: bool = False,
) -> "pd.DataFrame":
    """Compute features or predictions for each window of a recording.

    The recording is read a little at a time, so one on disk takes bounded memory whatever the
    overlap. A window never spans two ids, a hole in the time stamps, or a joint between MNE
    recordings. Spans that MNE marks as BAD are gaps if the transformer's `nan_policy` allows gaps,
    and give a warning otherwise.

    Parameters
    ----------
    model : transformer or fitted model
        It is not modified. A transformer that has nothing to learn need not be fitted. A fitted
        model gets the windows in the form that it was fitted on. If it knows its channels by name
        it gets those in its own order, and other channels or columns are left out.
    recording : array-like, MNE Raw, Series or DataFrame
        An array of shape (n_times,) or (n_channels, n_times), which may be memory-mapped or from
        h5py, Zarr or Dask; an MNE `Raw`; or a pandas or polars table with time down the rows and a
        column per channel. A table's time stamps are its index, its one column of dates, or a
        column named "time".
    size : int, str or timedelta
        The samples in a window, or its duration, such as "2s", which is rounded to whole samples.
    step : int, str or timedelta, default=None
        From one window's start to the next; `size` by default.
    sfreq : float, default=None
        The sampling rate in Hz. MNE recordings and time stamps have their own.
    by : column name or list of them, default=None
        What tells the recordings of a long table apart. Their rows may be interleaved. By default
        it is the outer levels of a MultiIndex.
    method : str, default=None
        The method of `model` to call, such as "predict_proba" or "score_samples". By default it is
        "predict" if there is one, and otherwise "transform".
    n_jobs : int, default=None
        The number of threads; -1 means all cores. None means 1, unless `joblib.parallel_config`
        says otherwise.
    verbose : bool, default=False
        Whether to show a progress bar.

    Returns
    -------
    DataFrame
        A row per window, indexed by its start, after its id if there is one. The start is a time
        stamp if the recording has those, in seconds if only the rate is known, and otherwise in
        samples. The columns are the transformer's, "prediction", or the classes. The samples in a
        window are in ``attrs["window_size"]``.

    See Also
    --------
    make_windows : The labelled windows to fit a model on.
    skentropy.plot.plot_over_time : Draws the result beneath its signal.

    Examples
    --------
    >>> import numpy as np
    >>> import pandas as pd
    >>> from skentropy import PermEnTransformer, over_time
    >>> x = np.random.RandomState(0).standard_normal(3000)
    >>> table = pd.DataFrame({"x": x}, pd.date_range("2024-05-01", periods=3000, freq="10ms"))
    >>> over_time(PermEnTransformer(), table, "10s").round(2)
                         x_permen
    time
    2024-05-01 00:00:00      1.79
    2024-05-01 00:00:10      1.79
    2024-05-01 00:00:20      1.79
    """
    import pandas as pd

    method = read_method(model, method)
    size = read_extent("size", size)
    step = size if step is None else read_extent("step", step)
    sfreq, n_jobs, verbose = (
        SHARED_RULES[name](name, value)
        for name, value in {"sfreq": sfreq, "n_jobs": n_jobs, "verbose": verbose}.items()
    )
    is_fitted = models.is_fitted(model)
    if not is_fitted:
        models.refuse_learners(model)
    setup, needed = models.fitted_setup(model) if is_fitted else (None, None)
    names = setup.channels if setup else None
    wanted = names and [name for i, name in enumerate(names) if needed is None or i in needed]

    recordings, id_names, _ = read_recording(recording, by, sfreq, wanted=wanted)
    if not names:
        warn_of_triggers(recordings[0])
    if setup:
        recordings = aligned(recordings, setup, needed)
    cuts = cut_all(recordings, size, step, skip_short=True)
    ready = {}  # for each kind of window, a fitted model and the means to feed it
    for cut in cuts:
        if kind_of(cut) not in ready:
            with in_users_terms([cut]):  # its warnings come again when the window is measured
                fitted = model if is_fitted else models.fit_copy(model, cut)
            ready[kind_of(cut)] = fitted, models.feeder(fitted, cut)
    blank_bad = models.takes_gaps(fitted)
    if not blank_bad:
        warn_of_bad_spans(cuts, 'To treat them as gaps, give the transformer nan_policy="omit".')

    def compute(batch: list[Cut], work: Work) -> Output:
        fitted, feed = ready[kind_of(batch[0])]
        windows = read_windows(batch, blank_bad)
        with in_users_terms(batch) as warnings:
            output = getattr(fitted, method)(feed(windows))
        return Output(*as_table(output, fitted, method), warnings)

    index = index_of(cuts, id_names)
    with start_work(n_jobs, verbose, "over_time") as work:
        batches = list(divide(cuts, -(-len(index) // work.threads)))
        counts = [sum(len(cut.starts) for cut in batch) for batch in batches]
        values, columns, warnings = work.map(compute, batches, lambda o: join(o, counts), counts)
    for category, messages in warnings.items():
        tell_all(messages, category)
    frame = pd.DataFrame(values, index, columns, copy=False)
    frame = frame.infer_objects() if values.dtype == object else frame
    if len({cut.size for cut in cuts}) == 1:
        frame.attrs["window_size"] = cuts[0].size
    return frame
