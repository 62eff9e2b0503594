"""What `plot_over_time` draws, read back from its axes."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import skentropy as se
from skentropy.plot import plot_over_time

from .catalog import noise
from .recordings import CHANNELS, as_polars, machines, make_raw
from .test_plot import _render_and_close, plt, texts  # noqa: F401

PERMEN = se.PermEnTransformer()


def shaded(ax):
    """From where to where each span reaches."""
    corners = [ax.transData.inverted().transform(patch.get_verts()) for patch in ax.patches]
    return [(own[:, 0].min(), own[:, 0].max()) for own in corners]


def test_a_raw_with_its_annotations():
    raw = make_raw(0, [(2, 3, "seizure"), (12, 1, "arousal"), (15, 2, "seizure")], first_samp=300)
    frame = se.over_time(PERMEN, raw, "4s", "2s")
    upper, lower = plot_over_time(frame, raw)
    assert texts(upper.get_yticklabels()) == CHANNELS
    assert texts(upper.get_legend().texts) == ["seizure", "arousal"]
    assert texts(lower.get_legend().texts) == frame.columns.tolist()
    assert_allclose(lower.lines[1].get_xydata(), np.c_[frame.index + 1.995, frame.Cz_permen])
    for ax in (upper, lower):
        assert_allclose(shaded(ax), [(2, 5), (12, 13), (15, 17)])
    first, second, third = (patch.get_facecolor() for patch in lower.patches)
    assert first == third != second
    assert lower.get_xlabel() == "Time (s)"


@pytest.mark.parametrize("convert", [pd.DataFrame, as_polars])
def test_one_machine_of_a_table_with_a_hole(convert):
    from matplotlib.dates import date2num

    table = machines().query("machine == 'pump'")
    frame = se.over_time(PERMEN, table, "10s", by="machine")
    spans = [("2024-03-31 01:59:40", "2024-03-31 01:59:50", "test")]
    upper, lower = plot_over_time(frame.x_permen["pump"], convert(table), spans=spans)
    assert_array_equal(lower.lines[0].get_ydata(), np.insert(frame.x_permen.to_numpy(), 2, np.nan))
    assert np.isnan(upper.lines[0].get_ydata()[:-1]).sum() == 1
    assert texts(upper.get_yticklabels()) == ["x", "z"]
    assert_allclose(shaded(lower), [date2num(table.time.iloc[[100, 200]])], rtol=0, atol=1e-8)
    assert (lower.get_xlabel(), lower.get_ylabel()) == ("Time (Europe/Berlin)", "x_permen")
    with pytest.raises(ValueError, match=r"frame.loc\['pump'\]"):
        plot_over_time(frame, table)


def test_classes_are_levels_and_a_long_signal_keeps_its_peaks():
    x = noise(100_000)
    x[54_321] = 1e4
    frame = pd.DataFrame({"prediction": ["rest", "task", "rest"]}, [0, 100, 200])
    upper, lower = plot_over_time(frame, x, ax=plt.subplots(2)[1])
    assert texts(lower.get_yticklabels()) == ["rest", "task"]
    assert lower.lines[0].get_ydata().tolist() == [0, 1, 0]
    drawn = upper.lines[0].get_ydata()
    assert (np.nanmax(drawn), np.nanmin(drawn), drawn.size < 5000) == (1e4, x.min(), True)


def test_errors():
    x = noise(1000)
    frame = se.over_time(PERMEN, x, "2s", sfreq=100)
    for arguments, message in [
        ({"recording": x}, "sfreq that over_time was given"),
        ({"recording": x[:500], "sfreq": 100}, "times of this recording"),
        ({"recording": x, "sfreq": 100, "spans": [(1, 2)]}, "spans must be"),
    ]:
        with pytest.raises(ValueError, match=message):
            plot_over_time(frame, **arguments)
    with pytest.raises(ValueError, match="frame must be"):
        plot_over_time(frame.to_numpy(), x)
    assert not plt.get_fignums()


@pytest.mark.parametrize("resample", [None, 4])
def test_events_are_shaded_behind_the_values(resample):
    table = machines().query("machine == 'fan'").drop(columns="machine")
    for recording, unit in [(make_raw(0, [(2, 3, "seizure")]), 1), (table, 86_400)]:
        frame = se.over_time(PERMEN, recording, "5s", resample=resample).iloc[:4, 0]
        frame[:] = [0, 1, 1, 0]
        upper, lower = plot_over_time(frame, recording, events=se.find_events(frame))
        start = upper.get_xlim()[0]
        assert_allclose((np.array(shaded(lower)) - start) * unit, [(5, 15)], atol=1e-3)
        assert_allclose((lower.lines[0].get_xdata()[1] - start) * unit, 7.5, atol=0.06)
        assert texts(lower.get_legend().texts) == ["event"]
        assert len(upper.patches) == (unit == 1)


def test_events_as_spans_and_those_of_several_recordings():
    x = noise(500)
    frame = se.over_time(PERMEN, x, 100)
    events = se.find_events(frame, 0)
    assert_allclose(shaded(plot_over_time(frame, x, spans=events)[1]), [(0, 500)])
    for wrong, message in [
        (frame, "from find_events"),
        (se.find_events(pd.concat({1: frame, 2: frame}), 0), "those of one"),
    ]:
        with pytest.raises(ValueError, match=message):
            plot_over_time(frame, x, events=wrong)
