"""The tree of a discrete wavelet transform, whose nodes are computed once for all that need them.

A node's path says, for each level from the first, whether it takes the detail or the approximation.
"""

from collections.abc import Collection
from functools import cache
from typing import Any

import numpy as np

from .._arguments import ArgumentError
from .._kernels.wavelets import split_in_halves
from .._plan.batch import Batch

Path = tuple[bool, ...]

MOST_LEVELS = 24
MOST_PACKET_LEVELS = 12


def wavelet_rule(name: str, value: Any) -> str:
    """The name of a discrete wavelet."""
    import pywt  # slow to import

    if not (isinstance(value, str) and value in pywt.wavelist(kind="discrete")):
        raise ArgumentError(
            f"{name} must be one of pywt.wavelist(kind='discrete'), such as 'db4', 'sym5' or "
            f"'haar'; got {name}={value!r}."
        )
    return str(value)


def band_paths(levels: int) -> dict[str, Path]:
    """The details from the fastest to the slowest, and the last approximation, by name."""
    details = {f"D{level}": (False,) * (level - 1) + (True,) for level in range(1, levels + 1)}
    return details | {f"A{levels}": (False,) * levels}


def packet_paths(levels: int) -> dict[str, Path]:
    """All nodes of one level by rising frequency, by name."""
    # Each detail mirrors its frequencies, which puts the nodes in the order of the Gray code.
    codes = (format(k ^ k >> 1, f"0{levels}b") for k in range(2**levels))
    return {f"packet{k}": tuple(bit == "1" for bit in code) for k, code in enumerate(codes)}


def node(batch: Batch, wavelet: str, path: Path) -> np.ndarray:
    """The coefficients of each series."""
    import pywt

    if not path:
        return batch.values
    parent = path[:-1]
    halves = batch.shared(
        (node, wavelet, parent), lambda: pywt.dwt(node(batch, wavelet, parent), wavelet, axis=1)
    )
    return halves[path[-1]]


def energies(values: np.ndarray, wavelet: str, paths: Collection[Path]) -> np.ndarray:
    """The sum of squares of each series in each of the nodes that between them make up the whole.

    It keeps no coefficients, and has a kernel, since the transform would take most of the time.
    """
    found, wanted, filters = {}, set(paths), _filters(wavelet)
    pending: list[tuple[Path, np.ndarray]] = [((), values)]
    while pending:
        path, own = pending.pop()
        if path in wanted:
            found[path] = np.square(own).sum(axis=1)
        else:
            halves = np.empty((2, len(own), (own.shape[1] + overlap(wavelet)) // 2))
            split_in_halves(own, filters, halves)
            pending += [((*path, False), halves[0]), ((*path, True), halves[1])]
    return np.column_stack([found[path] for path in paths])


def overlap(wavelet: str) -> int:
    """One less than the length of the filters. Level k is usable from 2^k times this length on."""
    return _filters(wavelet).shape[1] - 1


@cache
def _filters(wavelet: str) -> np.ndarray:
    """The low pass and the high pass."""
    import pywt

    return np.array(pywt.Wavelet(wavelet).filter_bank[:2])
