"""Which names stand for the same channel, although they are spelled differently."""

import re
from collections.abc import Callable, Sequence

# EDF puts the kind of signal before the electrode, and many systems a common reference after it.
_EDF_LABEL = re.compile(
    r"(?:(?P<kind>eeg|ecg|ekg|eog|emg|erg|meg|pol)[ _:]+)?(?P<site>.*?)"
    r"(?: ?[-_] ?(?:ref|le|ar|av|avg|car))?\.*",
    re.DOTALL,
)
_NEW_10_20 = {"t3": "t7", "t4": "t8", "t5": "p7", "t6": "p8"}


def match_names(names: Sequence[str], wanted: Sequence[str]) -> dict[int, int]:
    """The position in `names` of each of `wanted` that is there beyond doubt, by its own position.

    The closest spelling goes first, so "Cz" is not taken for "CZ" if "CZ" is there too.
    """
    matched: dict[int, int] = {}
    for spell in (str, _without_case, _site, _new_site):
        ours = _by_spelling(wanted, spell, set(matched))
        theirs = _by_spelling(names, spell, set(matched.values()))
        for spelling, own in ours.items():
            other = theirs.get(spelling, [])
            pairs = [(i, j) for i in own for j in other if _is_one_kind(wanted[i], names[j])]
            if len({i for i, _ in pairs}) == len({j for _, j in pairs}) == len(pairs):
                matched.update(pairs)
    return matched


def _by_spelling(
    names: Sequence[str], spell: Callable[[str], str], taken: set[int]
) -> dict[str, list[int]]:
    positions: dict[str, list[int]] = {}
    for position, name in enumerate(names):
        if position not in taken:
            positions.setdefault(spell(name), []).append(position)
    return positions


def _without_case(name: str) -> str:
    return name.strip().casefold()


def _edf_label(name: str) -> tuple[str | None, str]:
    """The kind of signal, if the name has one, and the electrode."""
    found = _EDF_LABEL.fullmatch(_without_case(name))
    return (found["kind"], found["site"]) if found else (None, name)


def _site(name: str) -> str:
    return _edf_label(name)[1]


def _new_site(name: str) -> str:
    """With the electrodes, of which a bipolar channel has two, under their new 10-20 names."""
    return "-".join(_NEW_10_20.get(each, each) for each in _site(name).split("-"))


def _is_one_kind(one: str, other: str) -> bool:
    return len({_edf_label(one)[0], _edf_label(other)[0]} - {None}) < 2
