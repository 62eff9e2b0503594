"""Rules for arguments, and the limits that they enforce.

A rule is called with an argument's name and value. It returns the value as plain, hashable
Python, so that a `np.uint8` from a grid cannot wrap around later, or raises an error that lists
what is allowed.
"""

import math
from collections.abc import Callable, Iterable
from numbers import Integral, Real
from typing import Any, Literal, get_args

import numpy as np

Rule = Callable[[str, Any], Any]

RMode = Literal["relative", "absolute", "fitted"]
Metric = Literal["chebyshev", "euclidean"]
Algorithm = Literal["auto", "bitset", "sorted", "vds", "direct"]
Undefined = Literal["bound", "nan", "raise"]
NanPolicy = Literal["raise", "omit", "propagate"]

MAX_LENGTH = 2**31 - 2**16  # of a series held in memory; kernels index it with 32 bits
MAX_M = 256
MAX_SCALE = 10_000
MAX_BINS = 2**20
MAX_TEMPLATES = 2**20
MAX_DRAWS = 10**6
MAX_COLUMNS = 10**7
MAX_PARTS = MAX_SCALE  # the scales, bands or other parts of one wrapper

_NUMPY_TYPES = (np.generic, np.ndarray)


class ArgumentError(ValueError, TypeError):
    """A bad argument. Like scikit-learn's, it is both a ValueError and a TypeError."""


def refusal(name: str, value: Any, allowed: str) -> ArgumentError:
    """The error that says what is allowed."""
    shown = repr(value)
    shown = shown if len(shown) <= 80 else shown[:77] + "..."
    return ArgumentError(f"{name} must be {allowed}; got {name}={shown}.")


def _plain(value: Any) -> Any:
    is_scalar = isinstance(value, _NUMPY_TYPES) and value.ndim == 0
    return value.item() if is_scalar else value


def _is_whole(value: Any, low: float, high: float) -> bool:
    is_integer = type(value) is int or (isinstance(value, Integral) and not isinstance(value, bool))
    return is_integer and low <= int(value) <= high


def _is_one_of(value: Any, options: tuple[str | None, ...]) -> bool:
    return (value is None or isinstance(value, str)) and value in options


def _or(options: tuple[str | None, ...]) -> str:
    return "".join(f", or {option!r}" for option in options)


def whole(low: int, high: int, *also: str | None) -> Rule:
    """An integer from `low` to `high`, or one of the words in `also`."""

    def check(name: str, value: Any) -> Any:
        value = _plain(value)
        if _is_one_of(value, also):
            return value
        if not _is_whole(value, low, high):
            raise refusal(name, value, f"an integer from {low:,} to {high:,}{_or(also)}")
        return int(value)

    return check


def number(low: float, high: float = math.inf, *also: None, above: bool = False) -> Rule:
    """A finite number from `low` (or, with `above`, greater than it) to `high`."""
    allowed = f"a finite number {'above' if above else 'of at least'} {low:g}"
    allowed += (f" and at most {high:g}" if high < math.inf else "") + _or(also)
    largest = min(high, float(np.finfo(np.float64).max))

    def check(name: str, value: Any) -> Any:
        value = _plain(value)
        if _is_one_of(value, also):
            return value
        is_number = isinstance(value, (float, Real)) and not isinstance(value, bool)
        if not (is_number and (value > low if above else value >= low) and value <= largest):
            raise refusal(name, value, allowed)
        return float(value)

    return check


def choice(*options: str | None) -> Rule:
    """One of a few words."""

    def check(name: str, value: Any) -> Any:
        value = _plain(value)
        if not _is_one_of(value, options):
            raise refusal(name, value, "one of " + ", ".join(map(repr, options)))
        return value

    return check


def choices(*options: str) -> Rule:
    """None, one word, or several different words; words are returned as a tuple."""

    def check(name: str, value: Any) -> tuple[str, ...] | None:
        value = _plain(value)
        if value is None:
            return None
        words = [value] if isinstance(value, str) else _items(value, len(options))
        if not _distinct(words, lambda word: _is_one_of(word, options)):
            listed = ", ".join(map(repr, options))
            raise refusal(name, value, f"None, or one or more of {listed}, each once")
        return tuple(words)

    return check


def _items(value: Any, most: int) -> list[Any]:
    """The items of an ordered collection of at most `most`; none for anything else."""
    if not isinstance(value, Iterable) or isinstance(value, str | bytes | set | frozenset | dict):
        return []
    try:
        return [_plain(item) for item in value] if len(value) <= most else []  # type: ignore[arg-type]
    except (TypeError, OverflowError):
        return []


def _distinct(items: list[Any], is_valid: Callable[[Any], bool]) -> bool:
    return bool(items) and all(map(is_valid, items)) and len(set(items)) == len(items)


def flag(name: str, value: Any) -> bool:
    """True or False."""
    value = _plain(value)
    if not isinstance(value, bool):
        raise refusal(name, value, "True or False")
    return value


def verbosity(name: str, value: Any) -> bool:
    """True or False, or a level as elsewhere in scikit-learn."""
    return bool(value) if _is_whole(_plain(value), 0, math.inf) else flag(name, value)


def scale_list(name: str, value: Any) -> tuple[int, ...]:
    """An integer, meaning 1 to it, or a sequence of scales."""
    value = _plain(value)
    if _is_whole(value, 1, MAX_SCALE):
        return tuple(range(1, int(value) + 1))
    scales = _items(value, MAX_SCALE)
    if not _distinct(scales, lambda scale: _is_whole(scale, 1, MAX_SCALE)):
        allowed = f"an integer from 1 to {MAX_SCALE:,}, or a sequence of different such integers"
        raise refusal(name, value, allowed)
    return tuple(map(int, scales))


def name_list(name: str, value: Any) -> tuple[str, ...]:
    """One name or several different ones, as a tuple."""
    names = [value] if isinstance(value, str) else _items(value, MAX_COLUMNS)
    if not _distinct(names, lambda each: isinstance(each, str) and bool(each)):
        raise refusal(name, value, "a name, or a list of different names")
    return tuple(map(str, names))


def job_count(name: str, value: Any) -> int | None:
    """A number of threads in joblib's manner."""
    value = _plain(value)
    if value is not None and (not _is_whole(value, -4096, 4096) or value == 0):
        allowed = "None, a number of threads from 1 to 4,096, or -1 for all cores (-2: all but one)"
        raise refusal(name, value, allowed)
    return value


def random_source(name: str, value: Any) -> Any:
    """Whatever can seed `make_generator`."""
    value = _plain(value)
    is_generator = isinstance(value, np.random.RandomState | np.random.Generator)
    if not (value is None or is_generator or _is_whole(value, 0, math.inf)):
        allowed = "None, an integer of at least 0, or a NumPy Generator or RandomState"
        raise refusal(name, value, allowed)
    return value


def make_generator(random_state: Any) -> np.random.Generator:
    """A Generator for any `random_state`. None follows `np.random.seed`, as in scikit-learn."""
    source = random_source("random_state", random_state)
    if source is None or isinstance(source, np.random.RandomState):
        source = (source or np.random).randint(2**32, size=4, dtype=np.uint32)
    return np.random.default_rng(source)


def one_of(kind: Any) -> Rule:
    """One of the words of a `Literal` type."""
    return choice(*get_args(kind))


# What an argument of this name means wherever it appears. A class can override it.
SHARED_RULES: dict[str, Rule] = {
    "m": whole(1, MAX_M),
    "r": number(0),
    "delay": whole(1, 10**6),
    "r_mode": one_of(RMode),
    "metric": one_of(Metric),
    "algorithm": one_of(Algorithm),
    "undefined": one_of(Undefined),
    "normalize": flag,
    "bins": whole(2, MAX_BINS),
    "size": whole(2, MAX_LENGTH),
    "step": whole(1, 2**62, None),
    "sfreq": number(0, math.inf, None, above=True),
    "random_state": random_source,
    "nan_policy": one_of(NanPolicy),
    "n_jobs": job_count,
    "verbose": verbosity,
}
