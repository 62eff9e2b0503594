"""The rows of `over_time` for a recording that arrives in chunks."""

import copy
from typing import TYPE_CHECKING, Any

import numpy as np
from sklearn.utils import get_tags

from .._arguments import SHARED_RULES
from .._base import EntropyTransformer
from .._engine.report import held_back, one_report, tell_all
from .._features.pooling import PoolChannels
from .._input.durations import read_extent
from .._input.samples import WHOLE_SERIES, check_samples
from .._saving import SavedByName
from .._work import Work
from .cuts import Cut
from .forms import index_of
from .live import Live, stand_in
from .methods import no_output
from .models import find_all, speed_channels
from .recording import Recording
from .resampling import read_rate
from .runner import Runner

if TYPE_CHECKING:
    import pandas as pd


class Monitor(SavedByName):
    """Compute features or predictions for a live recording, as its samples arrive.

    However the recording is divided into chunks, the rows are those of `over_time`, with any
    `Baseline` carried along. Only the samples and the features that later windows need are kept, so
    the memory is bounded. A monitor can be pickled at any time, and goes on where it was.

    With `resample`, a window must wait for the samples that the filter needs after its end. That is
    under a second at sampling rates of 8 Hz or more.

    Parameters
    ----------
    model : transformer or fitted model
        As for `over_time`. The monitor works on a copy of it.
    size : int, str or timedelta
        The samples in a window, or its duration, such as "2s", which is rounded to whole samples.
    step : int, str or timedelta, default=None
        From one window's start to the next; `size` by default.
    sfreq : float, default=None
        The sampling rate in Hz. Without it, the time stamps of the first window must tell it.
    resample : float, default=None
        A sampling rate in Hz, to which the signal is brought with an anti-alias filter.
    method : str, default=None
        The method of `model` to call, such as "predict_proba" or "score_samples". By default it is
        "predict" if there is one, and otherwise "transform".

    See Also
    --------
    over_time : The same for a whole recording.
    RollingSampEn : Sample entropy after every sample.

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import Monitor, PermEnTransformer
    >>> x = np.random.RandomState(0).standard_normal((1, 500))
    >>> monitor = Monitor(PermEnTransformer(), "2s", sfreq=100)
    >>> len(monitor.update(x[:, :150]))
    0
    >>> monitor.update(x[:, 150:]).round(2)
          ch0_permen
    time
    0.0         1.77
    2.0         1.79
    """

    def __init__(
        self,
        model: Any,
        size: Any,
        step: Any = None,
        *,
        sfreq: float | None = None,
        resample: float | None = None,
        method: str | None = None,
    ) -> None:
        self._size = read_extent("size", size)
        self._step = self._size if step is None else read_extent("step", step)
        self._resample = read_rate(resample)
        self._live = Live(sfreq=SHARED_RULES["sfreq"]("sfreq", sfreq))
        self._method = Runner(model, method).method
        self._last: Any = None  # no rows of the last output, for their columns and types
        self._use(copy.deepcopy(model))

    @one_report()
    def update(self, chunk: Any) -> "pd.DataFrame":
        """Take the next samples, and give the rows of the windows that they complete.

        A chunk that raises an error leaves the monitor as it was.

        Parameters
        ----------
        chunk : array-like of shape (n_channels, n_times) or (n_times,), or DataFrame
            The samples, in the same form each time. A DataFrame has time down the rows, and a
            column per channel. If it has time stamps, no window spans a hole in them.

        Returns
        -------
        DataFrame
            The rows that `over_time` gives for those windows; often none.
        """
        live = self._live.extended(chunk)
        if not live.length:
            return self._no_rows(None)
        with held_back() as notes:
            (source,) = self._runner.aligned([live.recording(self._runner.channels)])
        self._check_samples(source, self._live.length)
        cuts, live = live.cut(source, self._size, self._step, self._resample)
        if cuts and self._last is None:  # what they say of the stream is said once
            for category, messages in notes.items():
                tell_all(messages, category)
        rows = self._rows(cuts) if cuts else self._no_rows(source)
        self._live = live
        return rows

    def __getstate__(self) -> dict[str, Any]:
        """Plain values and public classes alone."""
        state = vars(self) | {"_live": self._live._asdict()}
        return {
            name: value for name, value in state.items() if name not in ("_runner", "_nan_policy")
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _live=Live(**state["_live"]))
        self._use(self._model)

    def _use(self, model: Any) -> None:
        self._model, self._runner = model, Runner(model, self._method)
        measures = find_all(EntropyTransformer, model)
        takes_nan = all(get_tags(each).input_tags.allow_nan for each in measures)
        is_pooled = bool(find_all(PoolChannels, model))
        self._nan_policy = "omit" if takes_nan else WHOLE_SERIES if is_pooled else "raise"

    def _check_samples(self, source: Recording, n_earlier: int) -> None:
        """A bad sample is refused with its chunk, or it would fail every window that holds it."""
        first = max(n_earlier - 1, 0)  # one earlier sample shows which channels are missing
        names = source.channel_names or range(source.n_channels)

        def place(channel: int, i: int) -> str:
            return (
                f"channel {names[channel]!r}, sample {max(first + i - n_earlier, 0)} of the chunk"
            )

        samples = source.read(first, source.length)
        check_samples(samples, "omit", place)
        samples[speed_channels(self._model, source)] = 0  # a missing speed only costs its windows
        check_samples(samples, self._nan_policy, place)

    def _rows(self, cuts: list[Cut]) -> "pd.DataFrame":
        index = index_of(cuts, [])
        fitted = self._runner.fitted_for(cuts[0], index)
        memories = [(each, dict(each._memory or {})) for each in fitted.baselines]
        try:
            rows = self._runner.run(cuts, index, Work())
        except BaseException:
            for baseline, memory in memories:
                baseline._memory = memory
            raise
        self._model, self._last = fitted.model, rows.iloc[:0].copy()
        return rows

    def _no_rows(self, source: Recording | None) -> "pd.DataFrame":
        """An empty frame that leaves the columns and the types alone in a concatenation."""
        import pandas as pd

        if self._last is not None:
            return self._last.copy()
        if source is None:
            return pd.DataFrame()
        clock, nowhere = source.clock, np.arange(0)
        is_between = clock.stamps is not None and self._resample not in (None, clock.sfreq)
        times = clock.stamps_after(nowhere, nowhere) if is_between else clock.times(nowhere)
        index = pd.Index(times, name=clock.axis_name)
        cut = stand_in(source, self._size, self._resample)
        if cut is None:
            return pd.DataFrame(index=index)
        model = self._runner.fitted_for(cut, index_of([cut], [])).model
        values, columns = no_output(model, self._method)
        return pd.DataFrame(values, columns=columns).iloc[:0].set_axis(index)
