"""Fuzzy similarity as a sum of exponentials, each of which splits into a factor per template.

For d >= 0, exp(-d ** power) is the real part of the sum of `weight * exp(-rate * d)` over eight
complex terms, one in each lane.
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from .compiler import helper
from .lanes import LANES, Lanes, every, load, multiply_add, total

REACH = 128  # a factor at this position is near the largest float
ERROR = 1e-14  # of the sum, at any distance

# Rates times 2^30, and weights: a least-squares fit to exp(-d^2), made in extended precision.
# Rates have so few bits that their products with the positions of the table are exact.
_GAUSSIAN = [
    (4594070793 + 331787495j, 37.461418022981654 + 14.182298190978596j),
    (4778597294 + 1269118500j, -43.334302511427744 + 30.954358733448057j),
    (4849607189 + 2297809015j, 2.3005546199406584 - 28.570288035276832j),
    (4872333046 + 3359530645j, 5.832430467654941 + 6.12554284641287j),
    (4864767780 + 4467113657j, -1.3369644404915428 - 0.023939708332560712j),
    (4831332236 + 5646819320j, 0.0776990313936399 - 0.06505219173951647j),
    (4770142844 + 6948701881j, -0.0008353730124080163 + 0.0027657723587809543j),
    (4669714354 + 8501431182j, 1.8296080595198433e-07 - 1.6614777329178863e-05j),
]
# Positions for a power of 1 are in units of 4, which gives its one term a rate like those above.
_LAPLACIAN = [(2**32, 1)] + [(0, 0)] * (LANES - 1)
UNIT = {1.0: 4.0, 2.0: 1.0}

_STEPS = 16  # entries of the table per unit
_TERMS = 12  # of the Taylor series between two entries; the next is below 2^-50

Complex = tuple[Lanes, Lanes]


class Exponentials(NamedTuple):
    """Flat arrays of complex numbers: eight real parts, then their imaginary parts, and so on."""

    table: np.ndarray  # exp(rate * position), at even steps from -REACH to REACH
    taylor: np.ndarray  # rate ** n / n!
    weights: np.ndarray


@cache
def exponentials(power: float) -> Exponentials:
    """Those for a power of 1 or 2."""
    scaled, weights = np.array(_GAUSSIAN if power == 2 else _LAPLACIAN, complex).T
    rates = scaled / 2**30
    table = np.exp(np.outer(np.arange(-REACH * _STEPS, REACH * _STEPS + 1) / _STEPS, rates))
    taylor = np.array([rates**n / math.factorial(n) for n in range(_TERMS)])
    return Exponentials(*(np.hstack([z.real, z.imag]).ravel() for z in (table, taylor, weights)))


@helper
def factors(table: np.ndarray, taylor: np.ndarray, position: float) -> tuple[Complex, Complex]:
    """exp(rate * position) and exp(-rate * position)."""
    entry = int((position + REACH) * _STEPS + 0.5)
    rest = position - (entry / _STEPS - REACH)
    square = every(rest * rest)
    even, odd = take(taylor, _TERMS - 2), take(taylor, _TERMS - 1)
    for n in range(_TERMS - 4, -1, -2):
        even = add_multiple(take(taylor, n), even, square)
        odd = add_multiple(take(taylor, n + 1), odd, square)
    rising, falling = add_multiple(even, odd, every(rest)), add_multiple(even, odd, every(-rest))
    mirrored = 2 * REACH * _STEPS - entry
    return times(take(table, entry), rising), times(take(table, mirrored), falling)


@helper
def take(numbers: np.ndarray, index: int | np.int64) -> Complex:
    return load(numbers, 2 * LANES * index), load(numbers, 2 * LANES * index + LANES)


@helper
def add_multiple(a: Complex, b: Complex, factor: Lanes) -> Complex:
    """`a + b * factor`, for a real factor."""
    return multiply_add(b[0], factor, a[0]), multiply_add(b[1], factor, a[1])


@helper
def times(a: Complex, b: Complex) -> Complex:
    return a[0] * b[0] - a[1] * b[1], multiply_add(a[0], b[1], a[1] * b[0])


@helper
def weigh(weights: np.ndarray, sums: Complex) -> float:
    """The sum of similarities, from the sum of each exponential."""
    return total(times(take(weights, 0), sums)[0])
