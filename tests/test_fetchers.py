import hashlib
import sys
import zipfile
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from skentropy.datasets import _bonn, _cwru, _files, _transfer, fetch_bonn, fetch_cwru
from skentropy.datasets._cwru_records import RECORDS

from .publisher import Publisher, as_mat, as_text, as_zip

SETS = "ZONFS"


@pytest.fixture(autouse=True)
def publisher(monkeypatch, tmp_path):
    """Keeps every test away from the real addresses, any proxy, and the user's own data."""
    with Publisher() as server:
        monkeypatch.setattr(_bonn, "_URL", server.url + "/{}.zip")
        monkeypatch.setattr(_bonn, "_IDS", dict(zip(_bonn._IDS, _bonn._IDS, strict=True)))
        monkeypatch.setattr(_cwru, "_URL", server.url + "/{}.mat")
        monkeypatch.setattr(_transfer, "_PAUSES_SECONDS", (0, 0, 0))
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setenv("SKENTROPY_DATA", str(tmp_path / "data"))
        yield server


@pytest.fixture
def home(tmp_path):
    return tmp_path / "data"


def segments(X, letter, pattern="{}{:03d}.txt"):
    rows = X[100 * SETS.index(letter) :][:100]
    return {pattern.format(letter, i): as_text(row) for i, row in enumerate(rows, start=1)}


def archives(X):
    return {f"{letter}.zip": as_zip(segments(X, letter)) for letter in SETS}


def place(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)


def listing(folder):
    return sorted(path.name for path in folder.iterdir())


@pytest.fixture
def bonn(monkeypatch, publisher):
    """Publishes short simulated segments as the Bonn data, and returns their values."""
    X = np.random.default_rng(0).integers(-2048, 2048, (500, 8))
    digests = [hashlib.sha256(part.astype("<f8").tobytes()).hexdigest() for part in np.split(X, 5)]
    monkeypatch.setattr(_bonn, "_DIGESTS", dict(zip(SETS, digests, strict=True)))
    monkeypatch.setattr(_bonn, "_LENGTH", 8)
    publisher.files.update(archives(X))
    return X


def tone(hertz, fs, length):
    return np.sin(2 * np.pi * hertz * np.arange(length) / fs)


def publish_records(monkeypatch, publisher, series):
    """Publishes the records that `series` has a file number for."""
    records = []
    for record in RECORDS:
        if record.number in series:
            name, x = f"X{record.number:03d}", series[record.number]
            variables = {"X001_DE_time": -x, f"{name}_FE_time": 2 * x, f"{name}_DE_time": x}
            content = publisher.files[f"{record.number}.mat"] = as_mat(**variables)
            records.append(record._replace(sha256=hashlib.sha256(content).hexdigest()))
    monkeypatch.setattr(_cwru, "RECORDS", records)


@pytest.fixture
def cwru(monkeypatch, publisher):
    """Publishes tones as three of the CWRU records, and returns them by file number."""
    series = {
        99: tone(500, 48000, 8000) + tone(11000, 48000, 8000),
        105: tone(600, 12000, 1500),
        106: tone(700, 12000, 1600),
    }
    publish_records(monkeypatch, publisher, series)
    return series


@pytest.fixture(params=["bonn", "cwru"])
def dataset(request, publisher, home):
    """Each loader, with its folder and the names of its files in order."""
    request.getfixturevalue(request.param)
    loader = {"bonn": fetch_bonn, "cwru": fetch_cwru}[request.param]
    return loader, home / request.param, list(publisher.files)


def test_bonn_bunch(bonn):
    bunch = fetch_bonn()
    assert_array_equal(bunch.data, bonn.astype(np.float64), strict=True)
    assert "".join(bunch.target) == "".join(100 * letter for letter in SETS)
    assert bunch.names[[0, 99, 100, 499]].tolist() == ["Z001", "Z100", "O001", "S100"]
    assert_array_equal(bunch.groups, np.arange(500))
    assert bunch.fs == 173.61


def test_cwru_bunch(monkeypatch, publisher):
    numbers = [record.number for record in RECORDS]
    publish_records(monkeypatch, publisher, {n: np.full(4000 + n, float(n)) for n in numbers})
    bunch = fetch_cwru()
    assert isinstance(bunch.data, list)
    assert bunch.file_id.tolist() == numbers
    assert [len(x) for x in bunch.data] == [1025] * 4 + [4000 + n for n in numbers[4:]]
    assert [x[0] for x in bunch.data[4:]] == numbers[4:]
    assert bunch.load.tolist() == bunch.groups.tolist() == [0, 1, 2, 3] * 10
    assert_array_equal(bunch.target, np.repeat(bunch.target[::4], 4))
    assert len(set(bunch.target)) == 10
    assert bunch.fs == 12000


def test_cwru_takes_the_variable_by_number_and_brings_normal_records_to_12_khz(cwru):
    normal, fault, _ = fetch_cwru().data
    assert_array_equal(fault, cwru[105], strict=True)
    # Without a filter, the 11 kHz tone would come back at 1 kHz.
    assert_allclose(normal[50:-50], tone(500, 12000, 2000)[50:-50], atol=0.02)


def test_files_are_downloaded_once_with_a_progress_bar(dataset, publisher, capsys):
    loader, folder, names = dataset
    bunch = loader()
    assert f"{names[0]}: 100%" in capsys.readouterr().err
    X, y = loader(return_X_y=True)
    assert capsys.readouterr() == ("", "")
    assert publisher.requested == names
    assert listing(folder) == sorted(names)
    assert_array_equal(np.concatenate(X), np.concatenate(bunch.data))
    assert_array_equal(y, bunch.target)
    assert all(isinstance(bunch[key], str) for key in ("citation", "terms", "DESCR"))


def test_a_server_need_not_announce_the_length(dataset, publisher):
    loader, folder, names = dataset
    publisher.faults = dict.fromkeys(names, "no length")
    loader()
    assert listing(folder) == sorted(names)


@pytest.mark.parametrize(
    "fault", ["hang up", "forbidden", "error page", "cut short", "cut short, no length"]
)
def test_a_broken_download_is_not_kept_and_the_next_call_resumes(dataset, publisher, fault):
    loader, folder, (first, second, *others) = dataset
    publisher.faults[second] = fault
    with pytest.raises(OSError, match=f"Could not download {second}") as caught:
        loader()
    advice = str(caught.value).partition(f"in {folder}:\n")[2]
    assert [line.split() for line in advice.splitlines()] == [
        [name, "from", f"{publisher.url}/{name}"] for name in [second, *others]
    ]
    assert listing(folder) == [first]
    assert publisher.requested[0] == first
    assert set(publisher.requested[1:]) == {second}  # which may be tried again

    publisher.faults.clear()
    publisher.requested.clear()
    loader()
    assert publisher.requested == [second, *others]


@pytest.fixture
def large(monkeypatch, publisher):
    """Publishes a record of 4 MB on a server that cuts each response at 1.5 MB."""
    x = np.random.default_rng(0).standard_normal(166_000)
    publish_records(monkeypatch, publisher, {105: x})
    publisher.most_bytes = 1_500_000
    return x


@pytest.mark.parametrize(
    ("fault", "requests"), [(None, 3), ("starts early", 3), ("busy at times", 9)]
)
def test_a_transfer_that_is_cut_is_resumed(large, publisher, capsys, fault, requests):
    publisher.faults["105.mat"] = fault
    assert_array_equal(fetch_cwru().data[0], large)
    assert len(publisher.starts) == requests
    assert_allclose(np.unique(publisher.starts), [0, 1.5e6, 3e6], atol=4096)
    assert "105.mat: 100%" in capsys.readouterr().err


@pytest.mark.parametrize("validator", ["ETag", "date", "weak ETag"])
@pytest.mark.parametrize("fault", [None, "ignores If-Range"])
def test_parts_of_a_file_that_changes_are_not_joined(large, publisher, validator, fault):
    publisher.validator, publisher.faults["105.mat"] = validator, fault
    publisher.outdated["105.mat"] = publisher.files["105.mat"][::-1]
    assert_array_equal(fetch_cwru().data[0], large)
    is_conditional = [start > 0 and validator != "weak ETag" for start in publisher.starts]
    assert [condition is not None for condition in publisher.conditions] == is_conditional
    assert len(publisher.starts) == (5 if fault or validator == "weak ETag" else 4)


@pytest.mark.parametrize("fault", ["gzip", "gzip, no length", "gzip if whole"])
@pytest.mark.parametrize("most_bytes", [None, 1_500_000])
def test_a_compressed_response_is_resumed_and_unpacked(large, publisher, fault, most_bytes):
    publisher.faults["105.mat"], publisher.most_bytes = fault, most_bytes
    assert_array_equal(fetch_cwru().data[0], large)
    assert (len(publisher.starts) > 1) == bool(most_bytes)


def test_a_refused_range_starts_the_transfer_again(large, publisher):
    publisher.faults["105.mat"] = "refuses the first range"
    assert_array_equal(fetch_cwru().data[0], large)
    assert_allclose(publisher.starts, [0, 1.5e6, 0, 1.5e6, 3e6], atol=4096)


@pytest.mark.parametrize(("fault", "takes_ranges"), [(None, False), ("starts late", True)])
def test_a_transfer_that_gets_no_further_is_given_up(large, publisher, home, fault, takes_ranges):
    publisher.faults["105.mat"], publisher.takes_ranges = fault, takes_ranges
    with pytest.raises(OSError, match="gave up after 5 requests"):
        fetch_cwru()
    assert listing(home / "cwru") == []


def test_requests_are_bounded_even_if_each_brings_something(large, publisher, monkeypatch):
    monkeypatch.setattr(_transfer, "_MOST_REQUESTS", 7)
    publisher.most_bytes = 2048
    with pytest.raises(OSError, match="only 14,336 bytes after 7 requests"):
        fetch_cwru()


def test_a_refusal_is_not_tried_again(cwru, publisher):
    publisher.faults["99.mat"] = "forbidden"
    with pytest.raises(OSError, match="403"):
        fetch_cwru()
    assert publisher.requested == ["99.mat"]


def test_a_silent_server_is_given_up_on(cwru, publisher, monkeypatch):
    monkeypatch.setattr(_transfer, "_TIMEOUT_SECONDS", 0.1)
    publisher.faults["99.mat"] = "stall"
    with pytest.raises(OSError, match="timed out"):
        fetch_cwru()


def test_a_download_with_other_values_is_not_kept(bonn, cwru, publisher, home):
    bonn[99, -1] += 1
    publisher.files.update(archives(bonn), **{"99.mat": as_mat(X099_DE_time=np.ones(8000))})
    with pytest.raises(OSError, match=r"set Z .* differ from the known"):
        fetch_bonn()
    with pytest.raises(OSError, match="SHA-256"):
        fetch_cwru()
    assert listing(home / "bonn") == listing(home / "cwru") == []


def test_without_downloads_missing_files_are_listed(dataset, publisher, home):
    loader, folder, names = dataset
    with pytest.raises(OSError, match="download_if_missing is False") as caught:
        loader(download_if_missing=False)
    assert all(part in str(caught.value) for part in [str(folder), *names])
    assert not publisher.requested
    assert not home.exists()


def test_only_downloading_needs_pooch(dataset, publisher, monkeypatch):
    loader, folder, _ = dataset
    monkeypatch.setitem(sys.modules, "pooch", None)
    with pytest.raises(ImportError, match=r"'datasets' extra.*put these files"):
        loader()
    place(folder, publisher.files)
    assert len(loader().data) > 0


def test_data_home_is_the_argument_or_the_variable_or_under_home(cwru, tmp_path, monkeypatch):
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path))
    fetch_cwru(data_home="~/given")
    assert listing(tmp_path) == ["given"]
    fetch_cwru()
    assert listing(tmp_path) == ["data", "given"]
    monkeypatch.delenv("SKENTROPY_DATA")
    fetch_cwru()
    assert listing(tmp_path) == ["data", "given", "skentropy_data"]


@pytest.mark.parametrize("name", ["data_home", "download_if_missing", "return_X_y"])
@pytest.mark.parametrize("loader", [fetch_bonn, fetch_cwru])
def test_a_bad_argument_is_named(loader, name):
    with pytest.raises(ValueError, match=f"^{name} must be"):
        loader(**{name: 3})


def everything(X, pattern):
    return {name: text for letter in SETS for name, text in segments(X, letter, pattern).items()}


JUNK = dict.fromkeys(["__MACOSX/._Z001.txt", "._Z.zip", ".DS_Store", "notes.txt"], b"\0\5\26\7")
LAYOUTS = {
    "as published": archives,
    "other letter case": lambda X: {name.swapcase(): zip_ for name, zip_ in archives(X).items()},
    "unpacked": partial(everything, pattern="{}{:03d}.txt"),
    "unpacked in sub-folders": lambda X: JUNK | everything(X, "eeg/{0}/{0}{1:03d}.TXT"),
    "zipped on macOS": lambda X: {"Archive.zip": as_zip(JUNK | everything(X, "a/{}{:03d}.TXT"))},
    "zipped on Windows": lambda X: {"all.zip": as_zip(everything(X, "a\\{}{:03d}.txt"))},
    "zips in a zip": lambda X: {"all.zip": as_zip(JUNK | archives(X))},
    "partly unpacked too": lambda X: archives(X) | {"Z/Z002.txt": as_text(X[1])},
    "beside a broken zip": lambda X: archives(X) | {"A.zip": b"PK"},
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_bonn_placed_by_hand(bonn, home, layout):
    place(home / "bonn", LAYOUTS[layout](bonn))
    assert_array_equal(fetch_bonn(download_if_missing=False).data, bonn)


def test_cwru_placed_by_hand_downloads_only_the_rest(cwru, publisher, home):
    files = publisher.files
    place(
        home / "cwru", {"a/105.MAT": files["105.mat"], "b.zip": as_zip({"99.mat": files["99.mat"]})}
    )
    assert_array_equal(fetch_cwru().data[1], cwru[105])
    assert publisher.requested == ["106.mat"]


@pytest.mark.skipif(sys.platform == "win32", reason="making links needs a privilege")
def test_linked_folders_are_searched_once(bonn, home, tmp_path):
    place(tmp_path / "disk", archives(bonn))
    (home / "bonn").mkdir(parents=True)
    (home / "bonn" / "link").symlink_to(tmp_path / "disk")
    (tmp_path / "disk" / "back").symlink_to(home / "bonn")
    assert len(list(_files._walk(home / "bonn"))) == 5
    assert_array_equal(fetch_bonn(download_if_missing=False).data, bonn)


def test_no_archive_member_is_written(bonn, publisher, tmp_path):
    members = segments(bonn, "Z", "../../{}{:03d}.txt") | {str(tmp_path / "stray.txt"): b"1"}
    publisher.files["Z.zip"] = as_zip(members)
    assert_array_equal(fetch_bonn().data, bonn)
    written = {path.relative_to(tmp_path) for path in tmp_path.rglob("*") if path.is_file()}
    assert written == {Path("data", "bonn", name) for name in publisher.files}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("line", ["{}\n", "{}\r", " {}\t\r\n\r\n", "{:.6e}\n", '"{}",\n'])
def test_a_segment_saved_again_gives_the_same_values(bonn, home, line, encoding):
    text = "".join(map(line.format, bonn[0]))
    place(home / "bonn", archives(bonn) | {"Z001.txt": text.encode(encoding)})
    assert_array_equal(fetch_bonn(download_if_missing=False).data, bonn)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("Z001.txt", b"1\n\n2,5\n", r"Line 3 of .*Z001.txt should be one number, but is '2,5'"),
        ("Z001.txt", b"1\nNaN\n", r"Line 2 of .*Z001.txt should be one number"),
        ("Z001.txt", b"1\n2\n", r"Z001.txt holds 2 values, not 8"),
        ("Z001.txt", b"1\n" * 8, r"set Z .* differ from the known"),
        ("Z.zip", b"<html>", r"Z.zip cannot be read as a zip archive"),
        ("Z.zip", as_zip({"Z001.txt": b"1"}), r"Z.zip lacks Z002.txt and 98 more"),
        (
            "Z.zip",
            as_zip({"Z001.txt": b"12345"}, zipfile.ZIP_STORED).replace(b"12345", b"12346"),
            r"Z.zip cannot be read .*CRC",
        ),
    ],
    ids=[
        "not a number",
        "NaN",
        "too short",
        "edited",
        "not a zip",
        "incomplete zip",
        "damaged zip",
    ],
)
def test_a_broken_bonn_file_is_named_and_left_alone(bonn, home, name, content, message):
    place(home / "bonn", archives(bonn) | {name: content})
    with pytest.raises(OSError, match=message + ".*Replace or delete"):
        fetch_bonn()
    assert (home / "bonn" / name).read_bytes() == content


def test_an_oversized_member_is_not_read(bonn, home, monkeypatch):
    monkeypatch.setattr(_files, "MAX_MEMBER_BYTES", 1000)
    place(home / "bonn", {"Z.zip": as_zip({"Z001.txt": bytes(1001)})})
    with pytest.raises(OSError, match="far larger"):
        fetch_bonn()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        pytest.param(b"", "cannot be read", id="empty"),
        pytest.param(b"<html>" * 100, "cannot be read", id="error page"),
        pytest.param(as_mat(X105_DE_time=np.ones(2000))[:-8], "cannot be read", id="cut short"),
        pytest.param(as_mat(X106_DE_time=np.ones(2000)), "no variable X105_DE_time", id="renamed"),
        pytest.param(as_mat(X105_DE_time=np.ones(5)), "not a whole record", id="too short"),
        pytest.param(as_mat(X105_DE_time=np.ones((2000, 2))), "not a whole record", id="matrix"),
        pytest.param(as_mat(X105_DE_time=np.full(2000, np.nan)), "finite numbers", id="NaN"),
    ],
)
def test_a_broken_cwru_file_is_named(cwru, home, content, message):
    place(home / "cwru", {"105.mat": content})
    with pytest.raises(OSError, match=f"105.mat .*{message}"):
        fetch_cwru()


def test_a_cwru_file_saved_again_is_used_with_a_warning(cwru, home):
    place(home / "cwru", {"105.mat": as_mat(X105_DE_time=cwru[105])})
    with pytest.warns(UserWarning, match=r"105\.mat has another SHA-256") as caught:
        bunch = fetch_cwru()
    assert [warning.filename for warning in caught] == [__file__]
    assert_array_equal(bunch.data[1], cwru[105])


def test_the_real_bonn_values_match_the_digests(recording, data_folder, home):
    real = recording("bonn")
    place(
        home / "bonn", archives(real["X"]) | {"Z001.txt": (data_folder / "Z001.txt").read_bytes()}
    )
    bunch = fetch_bonn(download_if_missing=False)
    assert_array_equal(bunch.data, real["X"])
    assert_array_equal(bunch.target, real["y"])
    assert_array_equal(bunch.names, real["names"])
    assert bunch.fs == real["fs"]


def test_the_cwru_labels_and_loads_are_those_of_the_real_records(recording):
    real = recording("cwru_de")
    expected = list(zip(real["y"], real["load"], real["file_id"], strict=True))
    assert [record[:3] for record in RECORDS if record.number not in (98, 99, 100)] == expected
