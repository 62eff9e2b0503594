"""Values that a step needs, and that only `fit` can find."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import fields, is_dataclass, replace
from typing import Any, ClassVar

import numpy as np

from .._input import Signals
from .step import Step

Run = Callable[[Step], np.ndarray]  # a step's values in `fit`, of shape (row, channel, column)


class Unknown:
    """Stands in a field of a step until it is filled in. A frozen dataclass.

    All those of one class are learned together, and kept in one attribute of the estimator.
    """

    attribute: ClassVar[str]

    @classmethod
    def learn(cls, asked: Sequence[Any], signals: Signals, run: Run) -> Any:
        """The value of the attribute."""
        raise NotImplementedError

    @classmethod
    def recall(cls, stored: Any, n_channels: int) -> Sequence[Any]:
        """A hashable answer for each that was asked, from the value of the attribute."""
        raise NotImplementedError


def find_unknowns(item: Any) -> Iterator[Unknown]:
    """Those in a step or in one of its fields, in order."""
    if isinstance(item, Unknown):
        yield item
    elif isinstance(item, tuple):
        for element in item:
            yield from find_unknowns(element)
    elif is_dataclass(item):
        for field in fields(item):
            yield from find_unknowns(getattr(item, field.name))


def fill_in(item: Any, answers: Mapping[Unknown, Any]) -> Any:
    """A step, or one of its fields, with each unknown replaced by its answer."""
    if isinstance(item, Unknown):
        return answers[item]
    if type(item) is tuple:
        return tuple(fill_in(element, answers) for element in item)
    if is_dataclass(item) and not isinstance(item, type):
        filled = {f.name: fill_in(getattr(item, f.name), answers) for f in fields(item)}
        return replace(item, **filled)
    return item
