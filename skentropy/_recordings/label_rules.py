"""The label of a window whose samples have several."""

from typing import Any, Literal, NamedTuple

import numpy as np

from .._input.mne_objects import is_bad

LabelRule = Literal["majority", "center", "centre", "last", "any", "mean", "pure"]

OUTSIDE = "none"  # the label of samples that no annotation covers


class Runs(NamedTuple):
    """The labels of a recording's samples, as runs of equal ones."""

    firsts: np.ndarray  # where each run starts
    codes: np.ndarray  # equal for runs with equal labels
    values: np.ndarray

    @classmethod
    def of(cls, labels: np.ndarray, firsts: np.ndarray | None = None) -> "Runs":
        """From the label of each sample, or of the samples from each of `firsts` on."""
        import pandas as pd

        codes = pd.factorize(labels)[0]
        changes = np.flatnonzero(np.r_[True, codes[1:] != codes[:-1]])
        return cls(changes if firsts is None else firsts[changes], codes[changes], labels[changes])

    def label(
        self, starts: np.ndarray, ends: np.ndarray, rule: str
    ) -> tuple[np.ndarray, np.ndarray]:
        """The label of each window, and whether all its samples have that one."""
        first, middle, last = (
            np.searchsorted(self.firsts, positions, "right") - 1
            for positions in (starts, (starts + ends) // 2, ends - 1)
        )
        found = self.values[last if rule == "last" else middle]
        found = found.astype(np.float64) if rule == "mean" else found
        for window in np.flatnonzero(first < last) if rule in ("majority", "any", "mean") else ():
            runs = np.arange(first[window], last[window] + 1)
            lengths = np.diff(np.r_[starts[window], self.firsts[runs[1:]], ends[window]])
            if rule == "mean":
                found[window] = np.average(self.values[runs].astype(np.float64), weights=lengths)
                continue
            if rule == "any":
                ranks = np.array([rank_as_event(value) for value in self.values[runs]])
                runs, lengths = runs[ranks == ranks.max()], lengths[ranks == ranks.max()]
            found[window] = self.values[self._vote(runs, lengths, middle[window])]
        return found, first == last

    def _vote(self, runs: np.ndarray, lengths: np.ndarray, middle: int) -> int:
        """A run of the label with the most samples; in a tie, the one nearest the middle."""
        classes = np.unique(self.codes[runs], return_inverse=True)[1]
        votes = np.bincount(classes, lengths)[classes]
        winners = runs[votes == votes.max()]
        return winners[np.abs(winners - middle).argmin()]


def rank_as_event(label: Any) -> int:
    """0 for the background, 1 for what is annotated as BAD, and 2 for an event."""
    import pandas as pd

    if isinstance(label, str):
        return 0 if label.strip().lower() in (OUTSIDE, "") else 1 if is_bad(label) else 2
    return 0 if pd.isna(label) or label == 0 else 2
