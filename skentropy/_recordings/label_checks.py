"""Labels that cannot be what the user meant."""

from collections.abc import Iterable
from numbers import Real
from typing import Any

import numpy as np

from .._engine.report import tell
from .._warnings import SuspectEntropyWarning
from .label_rules import OUTSIDE, Runs, rank_as_event

_FEW = 8  # distinct numbers are classes, whatever their values
_MANY = 32  # distinct whole numbers are a quantity


def check_rule(rule: str, known: list[Runs], size: int) -> None:
    """Refuse or warn of a rule that does not suit the labels of the samples."""
    distinct = _distinct(runs.values for runs in known)
    if rule == "mean" and (odd := [each for each in distinct if not isinstance(each, Real)]):
        raise ValueError(
            f'label="mean" needs labels that are numbers, but one is {odd[0]!r}. For classes, pass '
            'label="majority".'
        )
    if rule == "majority" and _is_quantity(distinct):
        lengths = np.concatenate([np.diff(runs.firsts) for runs in known])
        if lengths.size and 3 * np.median(lengths) < size:
            tell(
                "y changes like a continuous target, but each window gets its most frequent "
                'value. Pass label="mean", "last" or "center".',
                SuspectEntropyWarning,
            )


def check_background(known: list[Runs]) -> None:
    """Refuse labels of samples in which `label="any"` cannot tell events from the rest."""
    distinct = _distinct(runs.values for runs in known)
    if len(distinct) > 1 and all(rank_as_event(each) for runs in known for each in runs.values):
        raise ValueError(
            f'label="any" must know the background, but none of the labels {distinct[:8]} is 0, '
            f'False or "{OUTSIDE}". Give the samples outside events such a label.'
        )


def check_classes(given: Iterable[np.ndarray], found: np.ndarray, rule: str) -> None:
    """Warn of classes that are spelled twice or got no window, and of windows without a label."""
    import pandas as pd

    try:
        classes = _distinct(given)
    except TypeError:  # labels such as sets, which are no classes
        return
    if twins := spelled_twice(classes):
        tell(
            f"The labels {twins} differ only in case or spaces, but are different classes. If "
            "they mean the same, spell them alike.",
            SuspectEntropyWarning,
        )
    blanks = [each for each in classes if isinstance(each, str) and not each.strip()]
    if (is_empty := pd.isna(found) | pd.Series(found, dtype=object).isin(blanks).to_numpy()).any():
        tell(
            f"{is_empty.sum():,} of {len(found):,} windows have an empty or missing label, first "
            f"window {is_empty.argmax():,}. Fill in the labels, or leave those windows out.",
            SuspectEntropyWarning,
        )
    if rule == "mean" or _is_quantity(classes):
        return
    present = set(_distinct([found]))
    if lost := [each for each in classes if each not in present and _is_class(each)]:
        remedy = 'pass label="majority"' if rule == "pure" else 'pass label="any" for short events'
        tell(
            f"No window has the label {' or '.join(map(repr, lost[:8]))}. Lower size or step, so "
            f"that a window fits where it holds, or {remedy}.",
            SuspectEntropyWarning,
        )


def check_events(events: tuple[str, ...], descriptions: set[str]) -> None:
    """Warn of events that no recording has, and of annotations that nearly are events."""
    if absent := [name for name in events if name not in descriptions]:
        tell(
            f"No annotation is called {' or '.join(map(repr, absent))}. The recordings have "
            f"{sorted(descriptions)[:20]}; events must spell them exactly.",
            SuspectEntropyWarning,
        )
    plain = {_plain(name) for name in events if name not in absent}
    if near := sorted(text for text in descriptions - set(events) if _plain(text) in plain):
        tell(
            f"The annotations {near} label nothing, since they differ from events in case or "
            "spaces. Rename them with raw.annotations.rename, or add them to events.",
            SuspectEntropyWarning,
        )


def spelled_twice(distinct: Iterable[Any]) -> list[str]:
    """The first names that differ only in case or spaces, if there are any."""
    spellings: dict[str, list[str]] = {}
    for each in distinct:
        if isinstance(each, str) and each.strip():
            spellings.setdefault(_plain(each), []).append(str(each))
    return next((own for own in spellings.values() if len(own) > 1), [])


def _distinct(arrays: Iterable[np.ndarray]) -> list[Any]:
    """The labels that are not missing, as they first appear; of numbers, enough for a quantity."""
    import pandas as pd

    found: dict[Any, None] = {}
    for own in arrays:
        most = _MANY + 1 if own.dtype.kind in "iuf" else None
        found |= dict.fromkeys(pd.factorize(own)[1][:most].tolist())
    return list(found)


def _is_quantity(distinct: list[Any]) -> bool:
    if len(distinct) <= _FEW or not all(isinstance(each, Real) for each in distinct):
        return False
    return len(distinct) > _MANY or any(each % 1 for each in distinct)


def _is_class(label: Any) -> bool:
    """What lies outside annotations, or in BAD ones, is not missed."""
    return not isinstance(label, str) or rank_as_event(label) == 2


def _plain(text: str) -> str:
    return "".join(text.split()).casefold()
