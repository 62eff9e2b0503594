"""What the loaders share: use the files at hand, download the rest, or say what to do."""

import hashlib
import os
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._arguments import ArgumentError, flag
from ._files import BrokenFileError, File, find_files


class Source(NamedTuple):
    """One file that a publisher offers."""

    name: str
    url: str
    holds: Sequence[str]  # the names of an archive's members, or the file's own
    read: Callable[[list[File]], NDArray[np.float64]]  # of those; may raise BrokenFileError
    sha256: str | None = None


def fetch(
    dataset: str,
    sources: Sequence[Source],
    data_home: str | os.PathLike[str] | None,
    download_if_missing: bool,
) -> list[NDArray[np.float64]]:
    """The values of each source, from the folder `dataset` under `data_home`."""
    folder = _data_home(data_home) / dataset
    download_if_missing = flag("download_if_missing", download_if_missing)

    values = {}
    missing = []
    for source in sources:
        try:
            files = find_files(folder, source.holds)
            # An incomplete archive is reported, since a download would overwrite it.
            if len(files) == len(source.holds) or (folder / source.name).exists():
                values[source.name] = _read(source, files, folder / source.name)
            else:
                missing.append(source)
        except BrokenFileError as error:
            raise OSError(
                f"{error} Replace or delete what is broken. {_by_hand([source], folder)}"
            ) from error

    if missing and not download_if_missing:
        raise OSError(
            "Data not found, and download_if_missing is False. Pass download_if_missing=True, "
            f"or supply the files yourself. {_by_hand(missing, folder)}"
        )
    for done, source in enumerate(missing):
        try:
            values[source.name] = _download(source, folder)
        except ImportError as error:
            raise ImportError(f"{error} {_by_hand(missing, folder)}") from error
        except OSError as error:
            raise OSError(
                f"Could not download {source.name}, and kept none of it: {error}\n"
                f"Try again, or supply the files yourself. {_by_hand(missing[done:], folder)}"
            ) from error
    return [values[source.name] for source in sources]


def _data_home(data_home: str | os.PathLike[str] | None) -> Path:
    if data_home is None:
        data_home = os.environ.get("SKENTROPY_DATA") or "~/skentropy_data"
    if not isinstance(data_home, str | os.PathLike):
        raise ArgumentError(f"data_home must be a path or None; got data_home={data_home!r}.")
    return Path(data_home).expanduser().absolute()


def _read(source: Source, files: dict[str, File], path: Path) -> NDArray[np.float64]:
    if absent := [name for name in source.holds if name not in files]:
        others = f" and {len(absent) - 1} more" if len(absent) > 1 else ""
        raise BrokenFileError(f"{path} lacks {absent[0]}{others}.")
    return source.read([files[name] for name in source.holds])


def _download(source: Source, folder: Path) -> NDArray[np.float64]:
    """Download and read a source. It takes its place in `folder` only once it has been read."""
    from ._transfer import transfer  # only now, since it imports tqdm

    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".download-", dir=folder) as staging:
        path = Path(staging, source.name)
        transfer(source.url, path)
        if source.sha256 not in (None, hashlib.sha256(path.read_bytes()).hexdigest()):
            raise BrokenFileError(
                "its SHA-256 hash is not the expected one. It was cut short, is an error page, "
                "or has been changed by the publisher."
            )
        values = _read(source, find_files(path.parent, source.holds), path)
        path.replace(folder / source.name)
    return values


def _by_hand(sources: Sequence[Source], folder: Path) -> str:
    listing = "".join(f"\n  {source.name}  from  {source.url}" for source in sources)
    return f"To do without a download, put these files, zipped or unpacked, in {folder}:{listing}"
