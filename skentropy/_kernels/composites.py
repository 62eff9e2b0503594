"""Sums over composite templates, which are the templates of all channels, one after another."""

import numpy as np

from .arrays import Flags2D, Floats1D, Ints1D, Ints2D, Ints3D
from .compiler import helper, kernel
from .lanes import LANES, every, larger, load, store
from .similarities import add_for_distances

_TILE = 256  # templates that are written out at a time
_STEPS_PER_PART = 2**29


def count_parts(starts: np.ndarray, places: np.ndarray, power: float) -> int:
    """Enough parts of `add_composite_similarities` for each to be brief."""
    tiles = -(-len(places) * starts.size // _TILE)
    jobs, steps = tiles * (tiles + 1) // 2, places.shape[1] + (12 if power in (1, 2) else 400)
    return max(1, min(jobs, jobs * _TILE**2 * steps // _STEPS_PER_PART))


@kernel
def add_composite_similarities(
    samples: Floats1D,
    starts: Ints1D,
    places: Ints2D,
    power: float,
    r: float,
    part: int,
    parts: int,
) -> float:
    """One part's sum of exp(-distance ** power / r) over pairs of templates less their means.

    There is a template `samples[start + offsets]` for each start and each row of `places`.
    """
    length, n = places.shape[1], len(places) * starts.size
    columns, others = np.empty((length, _TILE + LANES)), np.empty((length, _TILE + LANES))
    distances = np.empty(_TILE + LANES)
    tiles = (n + _TILE - 1) // _TILE
    found = 0.0
    for job in range(part, tiles * (tiles + 1) // 2, parts):
        # The pairs of tiles, numbered by how far apart they are around a circle.
        one, other = job % tiles, (job + job // tiles) % tiles
        own = _write_tile(samples, starts, places, one * _TILE, columns)
        size = _write_tile(samples, starts, places, other * _TILE, others)
        for i in range(own):
            first = i + 1 if one == other else 0
            _store_distances(columns, i, others, first, size, distances)
            found += add_for_distances(distances, first, size, power, r)
    return found


@helper
def _write_tile(
    samples: np.ndarray, starts: np.ndarray, places: np.ndarray, first: int, columns: np.ndarray
) -> int:
    """Write the templates from `first` on as columns, and return how many those are."""
    length, size = places.shape[1], min(_TILE, len(places) * starts.size - first)
    for i in range(size):
        way, template = divmod(first + i, starts.size)
        own, offsets = samples[starts[template] :], places[way]
        mean = 0.0
        for c in range(length):
            # The first sample goes first, so that a large offset costs no precision.
            columns[c, i] = own[np.uint64(offsets[c])] - own[0]
            mean += columns[c, i]
        mean /= length
        for c in range(length):
            columns[c, i] -= mean
    for c in range(length):
        for i in range(size, size + LANES):
            columns[c, i] = np.inf  # far from everything, so no loop needs a special last step
    return size


@helper
def _store_distances(
    columns: np.ndarray, one: int, others: np.ndarray, first: int, size: int, distances: np.ndarray
) -> None:
    for j in range(first, size, LANES):
        distance = every(0.0)
        for c in range(len(columns)):
            distance = larger(distance, abs(load(others[c], j) - every(columns[c, np.uint64(one)])))
        store(distances, j, distance)


@kernel
def count_subsequences(
    classes: Ints3D,
    complete: Flags2D,
    m: int,
    delay: int,
    base: int,
    part: int,
    parts: int,
) -> np.ndarray:
    """For each row, one part's histogram of the subsequences of m classes in composite templates.

    `classes` has the shape (row, channel, time). Each class of a template extends the shorter
    subsequences before it, which are tallied by length, so that none need be listed.
    """
    rows, channels, _ = classes.shape
    counts = np.zeros((rows, base**m))
    cells, origin = np.ones(m + 1, np.int64), np.zeros(m + 1, np.int64)
    for k in range(m):
        cells[k + 1], origin[k + 1] = cells[k] * base, origin[k] + cells[k]
    shorter = np.ones(origin[m])  # the tally of length k is at origin[k]; the empty one stays 1
    for row in range(rows):
        for i in range(part, complete.shape[1], parts):
            if not complete[row, i]:
                continue
            for cell in range(1, shorter.size):
                shorter[cell] = 0
            for channel in range(channels):
                for c in range(m):
                    own, place = classes[row, channel, np.uint64(i + c * delay)], channel * m + c
                    # Longest first, and none too short to reach m in the places that are left.
                    for k in range(min(place, m - 1), max(place - (channels - 1) * m, 0) - 1, -1):
                        longer = counts[row] if k == m - 1 else shorter[origin[k + 1] :]
                        _add_to(longer[own * cells[k] :], shorter[origin[k] :], cells[k])
    return counts


@helper
def _add_to(tally: np.ndarray, more: np.ndarray, cells: int) -> None:
    for cell in range(cells):
        tally[cell] += more[cell]
