"""The one comparison of input with that of `fit`, or of one recording with another."""

import math
from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

from .channel_names import match_names

_SAME_RATE = 1e-3  # clocks that differ by less than this share have one rate
_SAME_LENGTH = 1.01  # a duration may be rounded to one sample more or less
_MOST_RAGGED = 2  # rows of many lengths vouch for others up to this factor beyond theirs
_MOST_LISTED = 12


class Setup(NamedTuple):
    """How signals were recorded and cut, as far as that is known."""

    name: str  # for messages, such as "X" or "record 3"
    n_channels: int
    channels: tuple[str, ...] | None = None
    sfreq: float | None = None
    length: int | None = None  # of the typical row; if it is expected, of the shortest
    longest: float = math.inf  # of the expected rows
    model: str | None = None  # what was fitted on it, if anything was


def compare(
    found: Setup, expected: Setup, needed: Collection[int] | None = None
) -> tuple[list[int] | None, list[str]]:
    """Where `found` has each expected channel, unless that is in its place, and what to warn of.

    Of the channels that are not `needed`, any may be missing. Another then stands in its place.
    """
    order, note = _order(found, expected, needed)
    notes = [note, _other_rate(found, expected), _other_length(found, expected)]
    return None if order == list(range(found.n_channels)) else order, list(filter(None, notes))


def is_same_rate(one: float | None, other: float) -> bool:
    return one is not None and math.isclose(one, other, rel_tol=_SAME_RATE)


def contradicted_rate(arguments: Sequence[float], sfreq: float, name: str) -> str | None:
    """A note if any of the arguments `sfreq` is not the input's own rate."""
    wrong = [rate for rate in arguments if not is_same_rate(rate, sfreq)]
    if not wrong:
        return None
    return (
        f"sfreq is {wrong[0]:g}, but {name} has a rate of {sfreq:g} Hz, so the frequencies are "
        f"wrong. Leave sfreq out, or resample the signals, as with resample={wrong[0]:g} in "
        "make_windows or over_time."
    )


def listed(items: Sequence[Any]) -> str:
    """A list for a message, which says if it is cut."""
    rest = len(items) - _MOST_LISTED
    return f"{list(items[:_MOST_LISTED])}" + f" and {rest:,} more" * (rest > 0)


def _order(
    found: Setup, expected: Setup, needed: Collection[int] | None
) -> tuple[list[int] | None, str | None]:
    names, wanted = found.channels, expected.channels
    is_as_many = found.n_channels == expected.n_channels
    if not (names and wanted) or names == wanted:
        if not is_as_many:
            other = f"{expected.model} was fitted on" if expected.model else f"{expected.name} has"
            raise ValueError(
                f"{_subject(found)} has {found.n_channels} channel(s), but {other} "
                f"{expected.n_channels}. Pass the same channels, and no others."
            )
        return None, None
    matched = match_names(names, wanted)
    needed = range(len(wanted)) if needed is None else sorted(needed)
    lacking = [i for i in needed if i not in matched]
    if not lacking:
        return [matched.get(i, matched[needed[0]]) for i in range(len(wanted))], None
    missing = f"channels {listed([wanted[i] for i in lacking])} of {expected.name} are missing"
    remedy = "Rename or pick the channels, so that they agree."
    if not is_as_many or any(i != position for i, position in matched.items()):
        raise ValueError(
            f"The {missing}. There are {len(names)} channel(s) in {found.name}: {listed(names)}. "
            f"{remedy}"
        )
    return None, (
        f"{_subject(found)} has other channels than {expected.name}, such as "
        f"{names[lacking[0]]!r} where that has {wanted[lacking[0]]!r}. The {missing} in "
        f"{found.name}, so {listed([names[i] for i in lacking])} are taken in their place. {remedy}"
    )


def _other_rate(found: Setup, expected: Setup) -> str | None:
    if not (found.sfreq and expected.sfreq) or is_same_rate(found.sfreq, expected.sfreq):
        return None
    return (
        f"{_subject(found)} has a rate of {found.sfreq:g} Hz, but {expected.name} has "
        f"{expected.sfreq:g} Hz, so the features do not mean the same. Resample it, as with "
        f"resample={expected.sfreq:g} in make_windows or over_time."
    )


def _other_length(found: Setup, expected: Setup) -> str | None:
    if not (found.length and expected.length):
        return None
    shortest, longest = expected.length, expected.longest
    slack = min(max(longest / shortest, _SAME_LENGTH), _MOST_RAGGED)
    if shortest / slack <= found.length <= longest * slack:
        return None
    known = f"{shortest:,}" + f" to {longest:,}" * (shortest < longest < math.inf)
    return (
        f"{_subject(found)} has windows of {found.length:,} samples, but {expected.name} has "
        f"windows of {known}. Entropy depends on the window length, so the features do not mean "
        "the same. Cut windows of the length that was fitted on, or fit again."
    )


def _subject(setup: Setup) -> str:
    return setup.name[0].upper() + setup.name[1:]
