"""The phrases of Lempel and Ziv, counted in linear time with a suffix automaton."""

from typing import Any

import numpy as np

from .arrays import Floats1D, Floats2D
from .compiler import helper, kernel

# A state stands for the pieces of the text that end at the same places. Its row holds the states
# that a 0 and a 1 lead to, the state of its next shorter suffixes, and its longest piece's length.
_LINK, _LONGEST = 2, 3
_NONE, _ROOT = 0, 1


@kernel
def count_phrases(batch: Floats2D, thresholds: Floats1D) -> np.ndarray:
    """The number of phrases in each row, read as 1 above its threshold and as 0 elsewhere."""
    phrases = np.zeros(len(batch))
    states = np.empty((2 * batch.shape[1] + 2, 4), np.uint32)
    for row in range(len(batch)):
        phrases[row] = _count(batch[row], thresholds[row], states)
    return phrases


@helper
def _count(samples: np.ndarray, threshold: float, states: np.ndarray) -> int:
    _write(states, _ROOT, _NONE, _NONE, _NONE, 0)
    last, used = np.uint32(_ROOT), _ROOT + 1
    phrases = start = 0
    for i in range(samples.size):
        bit, new = np.uint32(samples[i] > threshold), np.uint32(used)
        used += 1
        state, last = last, new
        while state != _NONE and states[state, bit] == _NONE:
            states[state, bit] = new
            state = states[state, _LINK]
        link, repeated = np.uint32(_ROOT), 0  # the longest suffix that has occurred before
        if state != _NONE:
            link, repeated = states[state, bit], int(states[state, _LONGEST]) + 1
            if states[link, _LONGEST] != repeated:
                _split(states, state, bit, np.uint32(used), repeated)
                link, used = np.uint32(used), used + 1
        _write(states, new, _NONE, _NONE, link, i + 1)
        if repeated <= i - start:
            phrases, start = phrases + 1, i + 1
    return phrases + (start < samples.size)


@helper
def _split(states: np.ndarray, state: Any, bit: Any, copy: Any, longest: int) -> None:
    """Move the pieces of at most `longest` bits, from where `bit` leads `state`, to `copy`."""
    old = states[state, bit]
    _write(states, copy, states[old, 0], states[old, 1], states[old, _LINK], longest)
    states[old, _LINK] = copy
    while state != _NONE and states[state, bit] == old:
        states[state, bit] = copy
        state = states[state, _LINK]


@helper
def _write(states: np.ndarray, state: Any, zero: Any, one: Any, link: Any, longest: int) -> None:
    states[state, 0], states[state, 1] = zero, one
    states[state, _LINK], states[state, _LONGEST] = link, longest
