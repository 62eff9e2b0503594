"""A model's output for each window of a recording, computed a batch at a time."""

from typing import TYPE_CHECKING, Any

from .._arguments import SHARED_RULES, one_of
from .._engine.report import one_report
from .._input.durations import read_extent
from .._work import start_work
from .cutting import CutMode, cut_all, least_extent
from .forms import index_of
from .records import read_recording
from .resampling import read_rate, resampled
from .runner import Runner

if TYPE_CHECKING:
    import pandas as pd


@one_report()
def over_time(
    model: Any,
    recording: Any,
    size: Any,
    step: Any = None,
    *,
    cut: CutMode = "samples",
    sfreq: float | None = None,
    resample: float | None = None,
    by: Any = None,
    method: str | None = None,
    n_jobs: int | None = None,
    verbose: bool = False,
) -> "pd.DataFrame":
    """Compute features or predictions for each window of a recording.

    The recording is read a little at a time, so one on disk takes bounded memory whatever the
    overlap. A window never spans two ids, a hole in the time stamps, or a joint between MNE
    recordings. Spans that MNE marks as BAD are gaps if the transformer's `nan_policy` allows gaps,
    and give a warning otherwise. A window with undefined features that the model cannot take gives
    a row of NaN, and a warning. A `Baseline` in the model is carried through each recording.

    Parameters
    ----------
    model : transformer or fitted model
        It is not modified. A transformer that has nothing to learn need not be fitted. A fitted
        model gets the windows in the form that it was fitted on. If it knows its channels by name
        it gets those in its own order, and other channels or columns are left out. `PoolChannels`
        gets all of them.
    recording : array-like, MNE Raw, Series or DataFrame
        An array of shape (n_times,) or (n_channels, n_times), which may be memory-mapped or from
        h5py, Zarr or Dask; an MNE `Raw`; or a pandas or polars table with time down the rows and a
        column per channel. A table's time stamps are its index, its one column of dates, or a
        column named "time".
    size : int, str or timedelta
        The samples in a window, or its duration, such as "2s", which is rounded to whole samples.
    step : int, str or timedelta, default=None
        From one window's start to the next; `size` by default.
    cut : {"samples", "clock"}, default="samples"
        With "clock", `size` and `step` are durations. Windows start at the multiples of `step` on
        the clock, and hold whatever samples fall in them, even across a hole. That suits irregular
        stamps, such as those of heart beats, and lines up recordings that started apart.
    sfreq : float, default=None
        The sampling rate in Hz. MNE recordings and time stamps have their own.
    resample : float, default=None
        A sampling rate in Hz, to which the signal is brought with an anti-alias filter.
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
        window are in ``attrs["window_size"]``, and with `resample` or ``cut="clock"`` its seconds
        are in ``attrs["window_duration"]``.

    See Also
    --------
    make_windows : The labelled windows to fit a model on.
    find_events : Turns a score into events.
    Monitor : The same rows for a live recording.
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
    runner = Runner(model, method)
    size = read_extent("size", size)
    step = size if step is None else read_extent("step", step)
    cut, resample = one_of(CutMode)("cut", cut), read_rate(resample)
    sfreq, n_jobs, verbose = (
        SHARED_RULES[name](name, value)
        for name, value in {"sfreq": sfreq, "n_jobs": n_jobs, "verbose": verbose}.items()
    )
    fewest = least_extent(size, resample, cut)
    recordings, id_names, _ = read_recording(
        recording, by, sfreq, wanted=runner.channels, fewest=fewest
    )
    recordings = [resampled(each, resample) for each in runner.aligned(recordings)]
    cuts = cut_all(recordings, size, step, skip_short=True, cut=cut)
    with start_work(n_jobs, verbose, "over_time") as work:
        frame = runner.run(cuts, index_of(cuts, id_names), work)
    if cut == "samples" and len({each.size for each in cuts}) == 1:
        frame.attrs["window_size"] = cuts[0].size
    if cut == "clock" or resample:
        frame.attrs["window_duration"] = size if isinstance(size, float) else size / (resample or 1)
    return frame
