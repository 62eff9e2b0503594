"""The Hilbert envelope."""

import numpy as np
from scipy import fft

from .._plan.batch import Batch
from .bridge import bridged, centred


def hilbert_envelope(batch: Batch, whiten: bool = False) -> np.ndarray:
    """The modulus of the analytic signal of each series, less its mean and with gaps bridged.

    To whiten is to give every frequency the same amplitude first, and keep its phase.
    """
    values = centred(bridged(batch))
    spectrum = fft.rfft(values)
    if whiten:
        amplitudes = np.abs(spectrum)
        amplitudes[:, 0] = 0  # what rounding has left of the mean
        spectrum *= 1 / np.where(amplitudes > 0, amplitudes, np.inf)
        values = fft.irfft(spectrum, batch.length)
    # The Hilbert transform turns each frequency by a quarter of a cycle.
    spectrum *= -1j
    turned = fft.irfft(spectrum, batch.length, overwrite_x=True)
    with np.errstate(under="ignore"):  # in place, since fresh memory costs as much as the sums
        values *= values
        values += np.square(turned, out=turned)
    return np.sqrt(values, out=values)
