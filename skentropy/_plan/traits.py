"""What a column means, as data. Its name is made from this, and is never parsed."""

from collections.abc import Sequence
from typing import Any, NamedTuple


class Trait(NamedTuple):
    """One thing that sets a column apart from others of its measure, such as a scale or a band."""

    kind: str  # the column of `describe_features` that shows it
    value: Any
    suffix: str  # what it adds to the name, if anything
    edges: tuple[float, float] | None = None  # of a band: in Hz, or else in cycles per sample

    @classmethod
    def numbered(cls, kind: str, number: int) -> "Trait":
        return cls(kind, number, f"{kind}{number}")

    @classmethod
    def named(cls, kind: str, name: str) -> "Trait":
        return cls(kind, name, name)


class Meaning(NamedTuple):
    """What a column holds, whichever channels it is of."""

    measure: str  # such as "sampen"
    traits: tuple[Trait, ...] = ()  # from the innermost wrapper outwards
    members: tuple[str, ...] = ()  # the names that unions gave it, from the outermost inwards

    def add(self, trait: Trait) -> "Meaning":
        return Meaning(self.measure, (*self.traits, trait), self.members)

    def within(self, member: str | None) -> "Meaning":
        """The same in a union, whose name for it is `member` if it shows those."""
        return self if member is None else self._replace(members=(member, *self.members))

    @property
    def name(self) -> str:
        return "__".join([*self.members, "_".join([self.measure, *suffixes(self.traits)])])


class Feature(NamedTuple):
    """One column of a fitted transformer's output."""

    meaning: Meaning
    channels: tuple[str, ...] = ()  # one or a pair; none for all together, or without any

    @property
    def name(self) -> str:
        start = "-".join(self.channels) + "_" if self.channels else ""
        return start + self.meaning.name


def suffixes(traits: Sequence[Trait]) -> list[str]:
    return [trait.suffix for trait in traits if trait.suffix]
