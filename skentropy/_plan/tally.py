"""Tallies: rows of numbers that add up when their series are pooled."""

from typing import Any

import numpy as np
from scipy import sparse

Tally = Any  # an ndarray, or a CSR array for a histogram with many cells


def sparse_tally(
    entries: np.ndarray, codes: np.ndarray, row_starts: np.ndarray, cells: int
) -> Tally:
    """The entries of each row, added up by their codes."""
    table = sparse.csr_array((entries, codes, row_starts), shape=(len(row_starts) - 1, cells))
    table.sum_duplicates()
    return table


def add_rows(tally: Tally, group: int) -> Tally:
    """Add each `group` neighbouring rows."""
    if group == 1:
        return tally
    if sparse.issparse(tally):
        return sparse_tally(tally.data, tally.indices, tally.indptr[::group].copy(), tally.shape[1])
    return tally.reshape(-1, group, tally.shape[1]).sum(axis=1)
