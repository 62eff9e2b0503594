"""Time stamps as loggers write them: rounded, late, repeated, spelled out, or jumping back."""

import io
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

import skentropy as se

from .recordings import stamped

pytestmark = pytest.mark.filterwarnings("error::skentropy.SuspectEntropyWarning")


def firsts(stamps, size, **arguments):
    """The number of the first sample of each window, and the rate."""
    is_index = isinstance(stamps, pd.Index)
    table = pd.Series(np.arange(len(stamps)), stamps if is_index else stamped(stamps).index)
    X = se.make_windows(table, None, size, as_frame=True, **arguments)[0]
    assert X.index.is_unique
    return [int(window[0]) for window in X.iloc[:, 0]], X.attrs.get("sfreq")


def true_firsts(holes, length, size):
    return [i for a, b in pairwise([0, *holes, length]) for i in range(a, b - size + 1, size)]


@pytest.mark.parametrize("rounding", [np.floor, np.round])
def test_every_rate_in_whole_milliseconds(rounding):
    for rate in [*range(501, 999, 7), 512, 800, 997, 998, 1000]:
        found = firsts(rounding(np.arange(8000) * 1000 / rate), "1s")
        assert found == (true_firsts([], 8000, rate), rate)


@pytest.mark.filterwarnings("ignore:.*lie between holes")
@pytest.mark.parametrize("seed", range(120))
def test_the_windows_are_those_of_the_true_clock(seed):
    rng = np.random.default_rng(seed)
    flaw = ["rounded", "jitter", "both", "late", "packets", "coarse"][seed % 6]
    rate = int(rng.integers(20, {"rounded": 980, "both": 400}.get(flaw, 2000)))
    packet = int(rng.integers(4, 25)) if flaw == "packets" else 1
    count = 12_000 // packet
    places = np.sort(rng.choice(np.arange(40, count - 40, 40), rng.integers(6), replace=False))
    lost = np.zeros(count)
    # Dropouts of a sample or two, which stamps coarser than that cannot show, and long holes.
    is_dropout = (rng.random(places.size) < 0.5) & (flaw != "coarse")
    lost[places] = np.where(is_dropout, rng.integers(1, 3), rng.uniform(40, 5000, places.size))
    steps = np.arange(count) + np.cumsum(lost) + rng.uniform(0, 100)
    if flaw in ("jitter", "both", "packets"):
        steps += rng.uniform(-1, 1, count) * (0.25 if flaw == "jitter" else 0.1)
    if flaw == "late":
        steps[rng.choice(np.arange(10, count - 10, 20), 20)] += rng.uniform(0.3, 0.95, 20)
    stamps = np.repeat(steps * packet, packet) * 1000 / rate
    if flaw in ("rounded", "both", "coarse"):
        unit = max(5000 // rate, 1) if flaw == "coarse" else 1
        stamps = stamps // unit * unit
    sfreq = rate if flaw in ("packets", "coarse") or rng.random() < 0.3 else None
    expected = true_firsts(places * packet, stamps.size, rate)
    assert firsts(stamps, "1s", sfreq=sfreq) == (expected, rate)


def test_a_loss_at_1000_hz_is_no_rounding():
    kept = np.flatnonzero(np.random.default_rng(0).random(8000) > 0.005)
    expected = true_firsts(np.flatnonzero(np.diff(kept) > 1) + 1, kept.size, 20)
    assert firsts(kept, 20) == (expected, 1000)
    regular = np.delete(np.arange(8000), np.s_[500::500])
    assert firsts(regular, 499, sfreq=1000)[0] == true_firsts(range(500, 7985, 499), 7985, 499)


@pytest.mark.parametrize("rate", [800, 998])
def test_rounded_numbers_as_stamps(rate):
    milliseconds = 1_700_000_000_000 + np.arange(8000) * 1000 // rate
    assert len(firsts(pd.Index(milliseconds / 1000), 300)[0]) == 26
    assert len(firsts(pd.Index(milliseconds, name="time"), 300, sfreq=rate)[0]) == 26


def test_late_stamps_and_bursts():
    stamps = np.arange(6000) * 10.0
    stamps[[1000, 2399]] += 6
    assert firsts(stamps, "2s") == (list(range(0, 6000, 200)), 100)
    stamps[3000:3040] = stamps[3040] - np.arange(40, 0, -1) * 0.01  # held up, and then all at once
    with pytest.raises(ValueError, match=r"irregular.*pass sfreq"):
        firsts(stamps, "2s")
    assert firsts(stamps, "2s", sfreq=100) == (list(range(0, 6000, 200)), 100)


@pytest.mark.parametrize(
    "stamps",
    [
        np.where(np.arange(3000) % 700 == 50, np.arange(3000) - 1, np.arange(3000)) * 10,
        np.sort(np.r_[np.arange(2997), 5, 900, 901]) * 10,
        np.arange(3000) // 20 * 200,
        (np.arange(3000) + 37) // 100 * 1000,
    ],
    ids=["stuck", "copied rows", "per packet", "whole seconds"],
)
def test_repeated_stamps_need_a_rate_that_agrees(stamps):
    for index in (stamped(stamps).index, pd.Index(stamps, name="time")):
        assert firsts(index, "500ms", sfreq=100) == (list(range(0, 3000, 50)), 100)
        with pytest.raises(ValueError, match=r"repeated.*pass sfreq"):
            firsts(index, 50)
        for wrong in (50, 110, 400):
            with pytest.raises(ValueError, match=f"do not bear out sfreq={wrong}"):
                firsts(index, 50, sfreq=wrong)


def test_snapshots_with_one_stamp_each():
    stamps = np.repeat([0, 60_000, 120_000, 300_000], 250)
    expected = true_firsts([250, 500, 750], 1000, 100)
    assert firsts(stamps, "100ms", sfreq=1000) == (expected, 1000)
    starts = se.over_time(se.DiffEnTransformer(), stamped(stamps), "100ms", sfreq=1000).index
    assert starts[:3].equals(stamped([0, 100, 60_000]).index.as_unit(starts.unit))
    with pytest.raises(ValueError, match="per snapshot, pass sfreq"):
        firsts(stamps, 100)
    with pytest.raises(ValueError, match="do not bear out sfreq=10 "):  # they may be coarse stamps
        firsts(stamps, 100, sfreq=10)
    with pytest.raises(ValueError, match="longest stretch without one has 250 samples"):
        firsts(stamps, "1s", sfreq=1000)


def test_a_rate_does_not_make_random_stamps_steady():
    with pytest.raises(ValueError, match="irregular"):
        firsts(np.cumsum(np.random.default_rng(0).exponential(10, 5000)), "1s", sfreq=100)


def test_half_the_samples_lost_to_dropouts_is_reported_with_a_remedy_that_works():
    stamps = np.delete(np.arange(6000), np.s_[199::200]) * 10.0
    stamps += np.random.default_rng(0).uniform(1, 3, stamps.size)
    with pytest.warns(UserWarning, match=r"49% of the samples.*resample\(step\)\.mean\(\)"):
        assert len(firsts(stamps, 100)[0]) == 30
    X = se.make_windows(stamped(stamps).resample("10ms").mean(), None, 100)[0]
    assert np.isnan(X).mean() < 0.005


def test_sorting_is_advised_only_where_it_helps():
    stamps = np.arange(1000) * 10
    for order in (np.random.default_rng(0).permutation(1000), np.r_[500:1000, 0:500]):
        with pytest.raises(ValueError, match="Sort the rows"):
            firsts(stamps[order], 100)
    with pytest.raises(ValueError, match=r"jumps back.*sorting would interleave"):
        firsts(np.r_[stamps, stamps + 5003], 100)


MINUTES = pd.date_range("2024-05-02 22:00", periods=330, freq="min").delete(np.s_[150:180])


@pytest.mark.parametrize(
    "spelling",
    [
        "%Y-%m-%d %H:%M:%S",
        "%Y-%m-%dT%H:%M:%S.%f",
        "%Y-%m-%d %H:%M:%S,%f",
        "%Y/%m/%d %H:%M",
        "%d/%m/%Y %H:%M",
        "%m/%d/%Y %I:%M %p",
        "%d.%m.%y %H:%M:%S",
        "%d %b %Y %H:%M",
        " %B %d, %Y %H:%M",
    ],
)
def test_an_index_of_text_is_read(spelling):
    table = pd.DataFrame({"x": np.arange(300)}, MINUTES.strftime(spelling))
    X = se.make_windows(table, None, "100min", as_frame=True)[0]
    assert X.loc[0].index.tolist() == MINUTES[[0, 150]].tolist()
    with pytest.raises(ValueError, match="Sort the rows"):
        se.make_windows(table.sample(frac=1, random_state=0), None, 100)


def test_an_index_of_objects_is_read():
    days = pd.date_range("2024-01-01", periods=330).delete(np.s_[150:180])
    hours = MINUTES - pd.Timedelta("12h")
    for index in (days.date, hours.time, (days - days[0]).astype(str)):
        assert firsts(pd.Index(index), 100)[0] == [0, 150]


def test_a_file_that_spans_a_clock_change():
    time = pd.date_range("2024-10-27 01:00", periods=330, freq="min", tz="Europe/Berlin")
    text = pd.Series(np.arange(330), time).drop(time[150:180]).to_csv()
    for parse_dates in (False, True):
        table = pd.read_csv(io.StringIO(text), index_col=0, parse_dates=parse_dates)
        assert firsts(table.index, "100min")[0] == [0, 150]


@pytest.mark.parametrize(
    ("index", "cause"),
    [
        (MINUTES.floor("10min").astype(str), "is repeated"),
        (MINUTES.strftime("%H:%M:%S"), "jumps back"),
        (MINUTES.strftime("%M:%S.0"), "unclear what time '00:00.0' is"),
        (pd.Index([*MINUTES[1:].astype(str), "Total"]), "Not all of its entries"),
        (pd.bdate_range("2024-01-01", periods=300).astype(str), "between holes"),
    ],
)
def test_an_index_of_text_that_is_of_no_use_is_named(index, cause):
    with pytest.warns(se.SuspectEntropyWarning, match=f"is ignored.*{cause}"):
        assert firsts(index, 100)[0] == [0, 100, 200]


def test_other_text_is_no_time():
    assert firsts(pd.Index([f"row {i}" for i in range(200)]), 100)[0] == [0, 100]


def test_day_first_dates_that_were_read_month_first():
    with pytest.warns(se.SuspectEntropyWarning, match="is read as 05 February 2024"):
        firsts(MINUTES[:100].strftime("%m/%d/%Y %H:%M").str.replace("05/02", "02/05"), 50)
    hours = pd.date_range("2024-05-09", periods=24 * 6, freq="h")
    misread = pd.to_datetime(hours.strftime("%d/%m/%Y %H:%M"), format="mixed")
    with pytest.warns(se.SuspectEntropyWarning, match="dayfirst=True"):
        firsts(misread[:72], 12)
    with pytest.raises(ValueError, match="dayfirst=True"):
        firsts(misread, 12)
    monthly = hours[:12].append([hours[:12] + pd.DateOffset(months=i) for i in (1, 2)])
    assert_array_equal(firsts(monthly, 12)[0], [0, 12, 24])


def test_a_listed_series_keeps_the_holes_of_rounded_stamps_or_packets():
    kept = np.r_[0:1100, 2000:3024]
    for stamps in (kept * 1000 // 256, kept // 4 * 4000 // 256):
        series = pd.Series(kept, stamped(stamps).index)
        X = se.make_windows([series], ["a"], 512, sfreq=256)[0]
        assert X[:, 0].tolist() == [0, 512, 2000, 2512]
