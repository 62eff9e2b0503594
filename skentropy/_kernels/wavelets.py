"""One level of a discrete wavelet transform, as PyWavelets computes it with symmetric ends."""

import numpy as np

from .arrays import Floats2D, Floats3D
from .compiler import helper, kernel
from .lanes import LANES, every, load, store


@kernel
def split_in_halves(batch: Floats2D, filters: Floats2D, halves: Floats3D) -> None:
    """Fill `halves` with the approximations and the details, from a low pass and a high pass.

    The filters have an even number of taps.
    """
    size, taps, count = batch.shape[1], filters.shape[1], halves.shape[2]
    # Coefficient i takes the samples from 2 i + 1 back. With the even and the odd samples apart,
    # each tap then meets neighbours in memory.
    lead, inner = taps // 2 - 1, size // 2
    phases = np.empty(2 * (lead + count))
    for row in range(len(batch)):
        x, low, high = batch[row], halves[0, row], halves[1, row]
        even, odd = phases[: lead + count], phases[lead + count :]
        for i in range(inner):
            even[np.uint64(lead + i)], odd[np.uint64(lead + i)] = x[2 * i], x[2 * i + 1]
        for begin, end in ((-lead, 0), (inner, count)):
            for i in range(begin, end):
                even[lead + i], odd[lead + i] = _mirrored(x, 2 * i), _mirrored(x, 2 * i + 1)
        whole = inner - inner % LANES
        for i in range(0, whole, LANES):
            lows = highs = every(0.0)
            for k in range(lead + 1):
                later, earlier = load(odd, lead + i - k), load(even, lead + i - k)
                tap, following = np.uint64(2 * k), np.uint64(2 * k + 1)
                lows = (
                    lows + every(filters[0, tap]) * later + every(filters[0, following]) * earlier
                )
                highs = highs + every(filters[1, tap]) * later
                highs = highs + every(filters[1, following]) * earlier
            store(low, i, lows)
            store(high, i, highs)
        for i in range(whole, count):
            low_sum = high_sum = 0.0
            beyond = 2 * i + 1 - size  # the last tap that lies past the end
            for k in range(taps):
                j = beyond - k if k <= beyond else k  # PyWavelets' order, and so its rounding
                sample = phases[np.uint64((1 - j % 2) * (lead + count) + lead + i - j // 2)]
                low_sum += filters[0, np.uint64(j)] * sample
                high_sum += filters[1, np.uint64(j)] * sample
            low[i], high[i] = low_sum, high_sum


@helper
def _mirrored(x: np.ndarray, i: int) -> float:
    """Sample i of the series that goes on as its mirror image at both ends."""
    while not 0 <= i < x.size:
        i = -1 - i if i < 0 else 2 * x.size - 1 - i
    return x[np.uint64(i)]
