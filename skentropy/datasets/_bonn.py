"""The Bonn EEG recordings."""

import codecs
import hashlib
import math
import os
from functools import partial

import numpy as np
from numpy.typing import NDArray
from sklearn.utils import Bunch

from .._arguments import flag
from ._fetch import Source, fetch
from ._files import BrokenFileError, File

_URL = "https://repositori.upf.edu/server/api/core/bitstreams/{}/content"
_IDS = {
    "Z": "bb2c41b0-6c8b-4c9c-b7c0-62f4f87c9b48",
    "O": "ca3563e5-09bb-4373-84b3-c707e724432a",
    "N": "8b2c6173-2538-41ac-bff9-d569755ade66",
    "F": "91342498-960f-410f-9df8-42f3c4da2b45",
    "S": "500b0f1d-aa9b-49c2-abd8-0410acd4b86c",
}
# SHA-256 of each set's values as little-endian float64, taken from a copy. Unlike a hash of the
# archive, it survives unpacking and a change of line ends.
_DIGESTS = {
    "Z": "e3151de50d7553b16641b055143a82fe2a1b9f7e4fc360b50d200370188be426",
    "O": "17a5591431a2ead60dbfe9a8a65fd9e632b3992f3f11ffcb95ad99be53bab1e3",
    "N": "b113133f61f9534608a8671a6c54996f9be6665e9d19297415c4d5ce51028843",
    "F": "d625841cd768d7d660e7f0f44411ea51027d95b78598313a4fcc193b56da1d72",
    "S": "eba77316456bdd6faaf22c239ef43929710df388477a8c7dc922ea9f24c489a8",
}
_SEGMENTS = 100  # in each set
_LENGTH = 4097

_CITATION = "Andrzejak et al., Phys. Rev. E 64, 061907 (2001), doi:10.1103/PhysRevE.64.061907"
_TERMS = (
    "No licence text is known. The data are commonly used for research and education, with "
    "citation; check the terms at https://doi.org/10.34810/data490."
)
_DESCRIPTION = """\
Bonn EEG, from the Department of Epileptology, University of Bonn

Five sets of 100 single-channel segments, each of 4,097 samples at 173.61 Hz. The values are
those of a 12-bit converter, usually read as microvolts.

Z  healthy, eyes open
O  healthy, eyes closed
N  between seizures, opposite hemisphere
F  between seizures, epileptogenic zone
S  during seizures

The files do not say whom a segment came from, so no split can keep people apart, and a score
may overstate how well a model does on a new patient.
"""


def fetch_bonn(
    *,
    data_home: str | os.PathLike[str] | None = None,
    download_if_missing: bool = True,
    return_X_y: bool = False,
) -> Bunch | tuple[NDArray[np.float64], NDArray[np.str_]]:
    """Load the Bonn EEG recordings: 500 segments, 100 of them during seizures.

    Downloading needs the ``datasets`` extra. To do without, put ``Z.zip``, ``O.zip``, ``N.zip``,
    ``F.zip`` and ``S.zip``, zipped or unpacked, in ``data_home/bonn``.

    Parameters
    ----------
    data_home : str, path or None, default=None
        The files are kept in its sub-folder ``bonn``. None means the environment variable
        ``SKENTROPY_DATA`` or, without that, ``~/skentropy_data``.
    download_if_missing : bool, default=True
        If False, raise OSError instead of downloading.
    return_X_y : bool, default=False
        If True, return ``(data, target)`` instead of a Bunch.

    Returns
    -------
    Bunch or tuple
        data : ndarray of shape (500, 4097)
            One segment per row.
        target : ndarray of shape (500,)
            The set: ``"Z"`` or ``"O"`` (healthy, eyes open or closed), ``"N"`` or ``"F"``
            (interictal, that is between seizures, away from or in the epileptogenic zone), or
            ``"S"`` (ictal, during a seizure).
        fs : float
            The sampling rate, 173.61 Hz.
        groups : ndarray of shape (500,)
            The segment's row number, since the files do not identify people.
        names : ndarray of shape (500,)
            The segment's name, such as ``"Z001"``.
        citation, terms, DESCR : str
            What to cite, the terms of use, and a description.

    Raises
    ------
    OSError
        If files are missing and cannot be downloaded, or hold other values than expected. The
        message says which files to put where.

    See Also
    --------
    fetch_cwru : Vibration of bearings.

    Examples
    --------
    >>> from skentropy.datasets import fetch_bonn
    >>> X, y = fetch_bonn(return_X_y=True)  # doctest: +SKIP
    >>> X[y == "S"].shape  # doctest: +SKIP
    (100, 4097)
    """
    return_X_y = flag("return_X_y", return_X_y)
    sources = [
        Source(
            name=f"{letter}.zip",
            url=_URL.format(identifier),
            holds=[f"{name}.txt" for name in _names(letter)],
            read=partial(_read_set, letter),
        )
        for letter, identifier in _IDS.items()
    ]
    data = np.concatenate(fetch("bonn", sources, data_home, download_if_missing))
    target = np.repeat(list(_IDS), _SEGMENTS)
    if return_X_y:
        return data, target
    return Bunch(
        data=data,
        target=target,
        fs=173.61,
        groups=np.arange(len(data)),
        names=np.concatenate([_names(letter) for letter in _IDS]),
        citation=_CITATION,
        terms=_TERMS,
        DESCR=_DESCRIPTION,
    )


def _names(letter: str) -> list[str]:
    return [f"{letter}{number:03d}" for number in range(1, _SEGMENTS + 1)]


def _read_set(letter: str, files: list[File]) -> NDArray[np.float64]:
    values = np.array([_read_segment(file) for file in files], dtype="<f8")
    if hashlib.sha256(values.tobytes()).hexdigest() != _DIGESTS[letter]:
        raise BrokenFileError(
            f"The values of set {letter} (starting with {files[0].where}) differ from the known "
            "ones: one or more of its files has been edited, renamed or damaged."
        )
    return values


def _read_segment(file: File) -> list[float]:
    """One number a line, however an editor or a spreadsheet has saved it since."""
    is_utf16 = file.content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = file.content.decode("utf-16" if is_utf16 else "utf-8-sig", errors="replace")
    values = []
    for number, line in enumerate(text.splitlines(), start=1):
        if not (cell := line.strip(' \t",;')):
            continue
        try:
            value = float(cell)
        except ValueError:
            value = math.nan
        if not math.isfinite(value):
            raise BrokenFileError(
                f"Line {number} of {file.where} should be one number, but is {line[:40]!r}."
            )
        values.append(value)
    if len(values) != _LENGTH:
        raise BrokenFileError(f"{file.where} holds {len(values):,} values, not {_LENGTH:,}.")
    return values
