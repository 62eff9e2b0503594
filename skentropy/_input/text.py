"""Why cells that should be numbers are text."""

import re
from typing import Any

import numpy as np

_DECIMAL_COMMA = re.compile(r"\s*[-+]?[\d. ]*,\d+([eE][-+]?\d+)?\s*")
_HEADER_ROWS = 2  # below the names, such as one of units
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

    n_cells = np.count_nonzero(~pd.isna(flat[:_GLANCE]))
    if 2 * sum(bool(_DECIMAL_COMMA.fullmatch(str(flat[row]))) for row in bad) > len(bad):
        return fact, (
            'It seems to have decimal commas: read the file with decimal=",". If they separate '
            'thousands, pass thousands=",".'
        )
    if 2 * len(bad) >= n_cells:
        return fact, None
    if cells.ndim == 1 and bad[-1] < _HEADER_ROWS:
        rows = list(range(1, bad[-1] + 2))
        return fact, f"It seems to start with a row of units: read the file with skiprows={rows}."
    return fact, (
        "Most of it is numbers. If the rest marks missing values, name it in na_values when you "
        'read the file, or call pandas.to_numeric with errors="coerce".'
    )


def _is_bad(cell: Any) -> bool:
    if not isinstance(cell, str | bytes):
        return False
    try:
        float(cell)
    except ValueError:
        return True
    return False
