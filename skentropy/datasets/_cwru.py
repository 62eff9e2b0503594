"""The bearing recordings of Case Western Reserve University."""

import hashlib
import io
import os
import warnings
from functools import partial

import numpy as np
from numpy.typing import NDArray
from sklearn.utils import Bunch

from .._arguments import flag
from ._cwru_records import RECORDS, Record
from ._fetch import Source, fetch
from ._files import BrokenFileError, File

_URL = "https://engineering.case.edu/sites/default/files/{}.mat"
_FS = 12_000
_NORMAL_FS = 48_000
_MIN_LENGTH = 1000  # far below any published record, and enough for the decimation filter

_CITATION = (
    "Case Western Reserve University Bearing Data Center, "
    "https://engineering.case.edu/bearingdatacenter"
)
_TERMS = "No licence text is known. Credit the Bearing Data Center, and check its site for terms."
_DESCRIPTION = """\
CWRU bearings, from the Case Western Reserve University Bearing Data Center

Forty records of acceleration at a motor's drive end, in the publisher's unit (usually read as
g): ten classes, each at loads of 0, 1, 2 and 3 horsepower. The classes are "normal" and faults
of 0.007, 0.014 and 0.021 inches on the inner race, a ball, or the outer race at 6 o'clock.

The normal records are published at 48 kHz and the others at 12 kHz. The normal ones have been
filtered and decimated to 12 kHz, or a classifier would learn the sampling rate.

Windows of one record resemble each other, so split by load and not at random.
"""


def fetch_cwru(
    *,
    data_home: str | os.PathLike[str] | None = None,
    download_if_missing: bool = True,
    return_X_y: bool = False,
) -> Bunch | tuple[list[NDArray[np.float64]], NDArray[np.str_]]:
    """Load the Case Western Reserve University (CWRU) bearing data: ten classes at four loads.

    Downloading needs the ``datasets`` extra. To do without, put the publisher's files
    (``97.mat`` and so on), zipped or unpacked, in ``data_home/cwru``. The normal records,
    published at 48 kHz, are decimated to the 12 kHz of the others.

    Parameters
    ----------
    data_home : str, path or None, default=None
        The files are kept in its sub-folder ``cwru``. None means the environment variable
        ``SKENTROPY_DATA`` or, without that, ``~/skentropy_data``.
    download_if_missing : bool, default=True
        If False, raise OSError instead of downloading.
    return_X_y : bool, default=False
        If True, return ``(data, target)`` instead of a Bunch.

    Returns
    -------
    Bunch or tuple
        data : list of 40 ndarrays of shape (length,)
            Acceleration at the drive end. The records differ in length.
        target : ndarray of shape (40,)
            ``"normal"``, or a fault's location and diameter in thousandths of an inch, such as
            ``"inner_007"``, ``"ball_014"`` or ``"outer_021"``.
        fs : float
            The sampling rate, 12,000 Hz.
        load : ndarray of shape (40,)
            The motor's load, from 0 to 3 horsepower.
        groups : ndarray of shape (40,)
            What to hold out together in cross-validation: the load.
        file_id : ndarray of shape (40,)
            The publisher's file number.
        citation, terms, DESCR : str
            What to cite, the terms of use, and a description.

    Raises
    ------
    OSError
        If files are missing and cannot be downloaded, or are broken. The message says which
        files to put where.

    Warns
    -----
    UserWarning
        If a file in the folder can be read but has another hash than expected.

    See Also
    --------
    make_bearing_faults : Simulated vibration, with no download.

    Examples
    --------
    >>> from skentropy.datasets import fetch_cwru
    >>> cwru = fetch_cwru()  # doctest: +SKIP
    >>> print(cwru.target[4], cwru.load[4], cwru.data[4].shape)  # doctest: +SKIP
    inner_007 0 (121265,)
    """
    return_X_y = flag("return_X_y", return_X_y)
    sources = [
        Source(
            name=f"{record.number}.mat",
            url=_URL.format(record.number),
            holds=[f"{record.number}.mat"],
            read=partial(_read_record, record),
            sha256=record.sha256,
        )
        for record in RECORDS
    ]
    data = fetch("cwru", sources, data_home, download_if_missing)
    target = np.array([record.label for record in RECORDS])
    if return_X_y:
        return data, target
    load = np.array([record.load for record in RECORDS])
    return Bunch(
        data=data,
        target=target,
        fs=float(_FS),
        load=load,
        groups=load.copy(),
        file_id=np.array([record.number for record in RECORDS]),
        citation=_CITATION,
        terms=_TERMS,
        DESCR=_DESCRIPTION,
    )


def _read_record(record: Record, files: list[File]) -> NDArray[np.float64]:
    (file,) = files
    # By number, because 99.mat also holds the variables of 98.mat.
    series = _read_variable(file, f"X{record.number:03d}_DE_time")
    # Only a warning: saving a file again changes its hash but not its values, and placing files
    # by hand must still work if the publisher does that.
    if hashlib.sha256(file.content).hexdigest() != record.sha256:
        warnings.warn(
            f"{file.where} has another SHA-256 hash than expected, so its values may not be the "
            "published ones. It is used as it is; delete it to have it downloaded again.",
            stacklevel=5,
        )
    if record.label != "normal":
        return series
    from scipy.signal import decimate  # slow to import

    return decimate(series, _NORMAL_FS // _FS).copy()


def _read_variable(file: File, name: str) -> NDArray[np.float64]:
    from scipy.io import loadmat  # slow to import

    try:
        variables = loadmat(io.BytesIO(file.content), variable_names=[name])
    except Exception as error:  # SciPy raises many kinds, depending on where the damage lies
        raise BrokenFileError(f"{file.where} cannot be read as a MATLAB file ({error}).") from error
    if name not in variables:
        raise BrokenFileError(f"{file.where} has no variable {name}: is it another record?")
    series = np.squeeze(variables[name])
    is_series = series.dtype.kind == "f" and series.ndim == 1 and len(series) >= _MIN_LENGTH
    if not (is_series and np.isfinite(series).all()):
        raise BrokenFileError(f"{name} in {file.where} is not a whole record of finite numbers.")
    return series.astype(np.float64)
