"""Arguments that were set, but that another argument leaves without effect."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from .result import Result
from .step import Adjusted, Column, Step

# An argument and its default, the argument that switches it on, and the values that do so.
_SWITCHED = (
    ("q", 2, "statistic", ("renyi", "tsallis")),
    ("kmax", 10, "method", ("higuchi",)),
    ("m", 3, "method", ("symbolic",)),
    ("delay", 1, "method", ("symbolic",)),
)


def noting_unused(step: Step, arguments: Mapping[str, Any]) -> Step:
    """The step of these arguments, with a note on each that has no effect."""
    for name, default, switch, values in _SWITCHED:
        value, chosen = arguments.get(name, default), arguments.get(switch, values[0])
        if value != default and chosen not in values:
            note = (
                f"{name}={value:g} has no effect with {switch}={chosen!r}. Leave it out, or pass "
                f"{switch}={' or '.join(map(repr, values))}."
            )
            step = _Noted(step, note)
    return step


def find_notes(step: Step) -> Iterator[str]:
    if isinstance(step, _Noted):
        yield step.note
    for child in step.children:
        yield from find_notes(child)


@dataclass(frozen=True)
class _Noted(Adjusted):
    note: str

    @property
    def columns(self) -> tuple[Column, ...]:
        return self.inner.columns

    @property
    def width(self) -> int:
        return self.inner.width

    def adjust(self, result: Result) -> Result:
        return result

    def _keep(self, columns: Sequence[int]) -> Step:
        return self.inner.keep(columns)
