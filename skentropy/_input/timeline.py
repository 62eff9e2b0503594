"""Which recording each window is of, and when it starts, as a pandas Index says."""

from collections.abc import Iterator
from typing import Any, Literal, NamedTuple

import numpy as np

TIE = 1e-6  # times that differ by less are equal, however they were rounded


class Timeline(NamedTuple):
    """That of an index as `make_windows` and `over_time` give it: any ids, and then the start."""

    ids: Any  # the outer levels, or None
    starts: Any  # the last level
    times: np.ndarray  # the starts as numbers, in seconds wherever those are known
    unit: Literal["stamps", "seconds", "samples", "none"]
    tick: float = 1.0  # what one of the plain numbers in `starts` is in `times`

    @classmethod
    def of(cls, index: Any, source: Any = None) -> "Timeline":
        """`source` is what has the index. Its `attrs` may give the unit of plain numbers."""
        starts = index.get_level_values(-1)
        ids = index.droplevel(-1) if index.nlevels > 1 else None
        starts = starts.to_timestamp() if hasattr(starts, "to_timestamp") else starts
        if starts.dtype.kind not in "iufmM":
            return cls(ids, starts, np.arange(len(starts), dtype=float), "none")
        if starts.hasnans:
            raise ValueError(f"The time of row {starts.isna().argmax()} is missing. Drop the row.")
        if starts.dtype.kind in "mM":
            tick: Any = np.timedelta64(1, starts.unit) / np.timedelta64(1, "s")
            whole, rest = np.divmod(starts.asi8, round(1 / tick))
            return cls(ids, starts, whole + rest * tick, "stamps")
        if tick := getattr(source, "attrs", {}).get("time_unit"):
            return cls(ids, starts, starts.to_numpy(float) * tick, "seconds", tick)
        is_count = starts.dtype.kind != "f" and not str(starts.name).lower().startswith("time")
        unit: Any = "samples" if starts.name == "sample" else "none" if is_count else "seconds"
        return cls(ids, starts, starts.to_numpy(float), unit)

    def recordings(self) -> Iterator[tuple[Any, np.ndarray]]:
        """The id of each recording, and its rows in the order of time."""
        if self.ids is None:
            yield None, np.argsort(self.times, kind="stable")
            return
        codes, keys = self.ids.factorize(use_na_sentinel=False)
        order = np.lexsort([self.times, codes])
        firsts = np.flatnonzero(np.diff(codes[order])) + 1
        yield from zip(keys.tolist(), np.split(order, firsts), strict=False)
