"""What went wrong when a file was read, to judge by its header and by text among its numbers."""

import re
from typing import Any

import numpy as np

_DECIMAL_COMMA = re.compile(r"\s*[-+]?[\d. ]*,\d+([eE][-+]?\d+)?\s*")
_TIME = re.compile(r"\d[-/.]\d\d?[-/.]\d|\d:\d\d")
_HEADER_ROWS = 2  # below the names, such as one of units
_AS_NAN = 'name such text in na_values, or call pandas.to_numeric with errors="coerce".'
_GLANCE = 10_000  # cells that show what a column is


def explain_text(cells: np.ndarray) -> tuple[str, str | None]:
    """A sentence that shows the first bad cell, and the remedy if the cause is a known one."""
    import pandas as pd

    flat = cells.ravel()
    bad = [row for row, cell in enumerate(flat[:_GLANCE]) if _is_bad(cell)]
    bad = bad or next(([row] for row, cell in enumerate(flat) if _is_bad(cell)), [])
    if not bad:
        return "Its numbers are stored as text, which pandas.to_numeric converts.", None
    place = np.unravel_index(bad[0], cells.shape) if cells.ndim else (0,)
    where = ", column ".join(map(str, place)) if cells.ndim < 3 else tuple(map(int, place))
    fact = f"The first cell that is no number is {str(flat[bad[0]])[:40]!r}, in row {where}."

    if cells.ndim == 1 and _TIME.search(str(flat[bad[0]])):
        return _explain_dates(flat), None
    n_cells = np.count_nonzero(~pd.isna(flat[:_GLANCE]))
    if 2 * sum(bool(_DECIMAL_COMMA.fullmatch(str(flat[row]))) for row in bad) > len(bad):
        return fact, (
            'It seems to have decimal commas: read the file with decimal=",". If they separate '
            'thousands, pass thousands=",".'
        )
    if "\N{MINUS SIGN}" in str(flat[bad[0]]):
        return fact, 'Its minus is a typographic one. Change that to "-" with str.replace first.'
    if 2 * len(bad) >= n_cells:
        return fact, None
    if cells.ndim == 1 and bad[-1] < _HEADER_ROWS:
        rows = list(range(1, bad[-1] + 2))
        return fact, (
            f"If that is a row of units, read the file with skiprows={rows}. Otherwise, {_AS_NAN}"
        )
    return fact, f"Most of it is numbers. To take the rest as missing, {_AS_NAN}"


def explain_header(names: list[str], wanted: str) -> str:
    """A sentence to add to the error that no column is called `wanted`, if the cause shows."""
    for name in names:
        if name.strip().casefold() == wanted.strip().casefold() and name != wanted:
            return f" {name!r} differs from it in case or spaces."
        for separator in ";\t|, ":
            if len(names) <= 2 and separator in name and wanted in name.split(separator):
                return f" The file seems to have another separator: read it with sep={separator!r}."
    if 2 * sum(name.startswith("Unnamed: ") for name in names) >= len(names) > 0:
        return " The file seems to have a title above its header: read it with skiprows."
    return ""


def _explain_dates(cells: np.ndarray) -> str:
    """One odd cell, such as that of a row of totals, keeps pandas from parsing a whole column."""
    for row, cell in enumerate(cells):
        if isinstance(cell, str) and not _TIME.search(cell):
            return f"It seems to hold times, but for {cell[:40]!r} in row {row}."
    return f"It seems to hold times, such as {cells[0]!r}."


def _is_bad(cell: Any) -> bool:
    if not isinstance(cell, str | bytes):
        return False
    try:
        float(cell)
    except ValueError:
        return True
    return False
