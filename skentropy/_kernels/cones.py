"""The sum of fuzzy similarities over all pairs of templates of length 2 or 3, in N log N time.

Less its mean, a template of length 2 is a point on a line, and one of length 3 is a point (a, b, c)
with a + b + c = 0. Two of the three differences between such points share a sign, and the distance
is the size of the third. So the pairs fall into three cones, in each of which the distance is a
difference in one coordinate, and the similarity is a product of a factor of each point.
"""

import numpy as np

from .arrays import Floats1D, Floats2D, Floats3D, Indices2D, Ints1D
from .compiler import helper, kernel
from .exponentials import REACH, Complex, add_multiple, factors, take, times, weigh
from .lanes import LANES, aligned_words, every, store
from .ranks import count_levels
from .sorting import to_offsets

_ROUNDER = 3.0 * REACH  # adding it leaves a multiple of 2^-44, so that a + b + c is exactly 0


@kernel
def take_points(columns: Floats3D, sizes: Ints1D, scale: float, points: Floats3D) -> np.ndarray:
    """Write the centred templates that lie within reach to `points`, and NaN after them.

    The others move to the front of `columns`. Returns how many those are.
    """
    far = np.zeros(len(columns), np.int64)
    last = columns.shape[1] - 1
    for row in range(len(columns)):
        own, found, near = columns[row], points[row], 0
        for i in range(sizes[row]):
            a, b, c = own[0, i] * scale, own[1, i] * scale, own[last, i] * scale
            if abs(a) < REACH - 1 and abs(b) < REACH - 1 and abs(c) < REACH - 1:
                found[0, near] = a = a + _ROUNDER - _ROUNDER
                if last == 2:
                    found[1, near] = b = b + _ROUNDER - _ROUNDER
                    found[2, near] = -a - b
                near += 1
            else:
                for k in range(last + 1):
                    own[k, i], own[k, far[row]] = own[k, far[row]], own[k, i]
                far[row] += 1
        for k in range(len(found)):
            for i in range(near, found.shape[1]):
                found[k, i] = np.nan
    return far


@kernel
def sweep_lines(
    level: Indices2D,
    values: Floats2D,
    count: Ints1D,
    table: Floats1D,
    taylor: Floats1D,
    weights: Floats1D,
) -> np.ndarray:
    """The sum for each row of points on a line, from their levels."""
    sums, copies = np.zeros(len(level)), np.empty(level.shape[1], np.int64)
    for row in range(len(level)):
        count_levels(level[row], copies[: count[row] + 1])
        below = found = every(0.0), every(0.0)
        for i in range(count[row]):
            rising, falling = factors(table, taylor, values[row, i])
            found = add_multiple(found, times(below, falling), every(float(copies[i])))
            below = add_multiple(below, rising, every(float(copies[i])))
            sums[row] += copies[i] * (copies[i] - 1) // 2
        sums[row] += weigh(weights, found)
    return sums


@kernel
def sweep_planes(
    level: Indices2D,
    values: Floats2D,
    count: Ints1D,
    table: Floats1D,
    taylor: Floats1D,
    weights: Floats1D,
    part: int,
    parts: int,
) -> np.ndarray:
    """One part's sum for each three rows of coordinates, from their levels. A part is a cone."""
    sums, scratch = np.zeros(len(level) // 3), np.empty((4, level.shape[1]), np.int32)
    order, spare, copies, places = scratch[0], scratch[1], scratch[2], scratch[3]
    most = 0
    for levels in count:
        most = max(most, levels)
    tree = aligned_words(2 * LANES * (most + 1)).view(np.float64)
    for row in range(sums.size):
        own, size = level[3 * row :], 0
        while own[0, size] < count[3 * row]:
            spare[size] = size
            size += 1
        _sort(spare[:size], own[0], places[: count[3 * row]], order)
        # Each sort is stable, so the coordinate that came before breaks the ties.
        for cone in range(3):
            major, minor, third = 2 - cone, -cone % 3, (1 - cone) % 3
            _sort(order[:size], own[major], places[: count[3 * row + major]], spare)
            order, spare = spare, order
            if cone == 0:
                size, equal_pairs = _merge_copies(order[:size], own[0], own[2], copies)
                sums[row] += equal_pairs if part == 0 else 0
            if cone % parts == part:
                nodes = tree[: 2 * LANES * (count[3 * row + minor] + 1)]
                points = order[:size], copies, own[minor], own[third], values[3 * row + third]
                sums[row] += weigh(weights, _sweep(points, nodes, table, taylor))
    return sums


@helper
def _sort(order: np.ndarray, level: np.ndarray, places: np.ndarray, moved: np.ndarray) -> None:
    for i in range(places.size):
        places[i] = 0
    for i in range(order.size):
        places[np.uint32(level[np.uint32(order[i])])] += 1
    to_offsets(places)
    for i in range(order.size):
        own = np.uint32(level[np.uint32(order[i])])
        moved[np.uint32(places[own])] = order[i]
        places[own] += 1


@helper
def _merge_copies(
    order: np.ndarray, a: np.ndarray, c: np.ndarray, copies: np.ndarray
) -> tuple[int, int]:
    """Keep the first of equal neighbours. Returns how many remain, and how many pairs are equal."""
    size = equal_pairs = 0
    kept = np.uint32(0)
    for i in range(order.size):
        point = np.uint32(order[i])
        if i == 0 or a[point] != a[kept] or c[point] != c[kept]:
            order[size] = kept = point
            copies[kept] = 0
            size += 1
        equal_pairs += copies[kept]
        copies[kept] += 1
    return size, equal_pairs


@helper
def _sweep(points: tuple, tree: np.ndarray, table: np.ndarray, taylor: np.ndarray) -> Complex:
    """Sum over the pairs in which the earlier point has the lower level in `minor`.

    It then has the higher position. A Fenwick tree holds the factors of the earlier points.
    """
    order, copies, minor, third, positions = points
    for first in range(0, tree.size, LANES):
        store(tree, first, every(0.0))
    found, one = (every(0.0), every(0.0)), every(1.0)
    for i in range(order.size):
        point = np.uint32(order[i])
        rising, falling = factors(table, taylor, positions[np.uint32(third[point])])
        weight, earlier = every(float(copies[point])), (every(0.0), every(0.0))
        node = np.int64(minor[point])
        while node:
            earlier = add_multiple(earlier, take(tree, node), one)
            node &= node - 1
        found = add_multiple(found, times(earlier, rising), weight)
        node = minor[point] + 1
        while 2 * LANES * node < tree.size:
            real, imaginary = add_multiple(take(tree, node), falling, weight)
            store(tree, 2 * LANES * node, real)
            store(tree, 2 * LANES * node + LANES, imaginary)
            node += node & -node
    return found
