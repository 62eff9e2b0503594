"""The lines of an envelope at the orders of a shaft, as plain sums over the samples."""

import numpy as np
from scipy import signal


def envelope(x, whiten):
    x = x - x.mean()
    if whiten:
        phases = np.exp(1j * np.angle(np.fft.fft(x)))
        phases[0] = 0
        x = np.fft.ifft(phases).real
    return np.abs(signal.hilbert(x))


def depths(outline, rpm, sfreq, orders):
    """The depth at each of `orders`. `rpm` is a number, or has one for each sample."""
    step = np.broadcast_to(rpm / 60 / sfreq, outline.shape)
    angle = np.cumsum(step) - step / 2
    weight = step * np.sin(np.pi * angle / step.sum()) ** 2
    swing = weight * (outline / np.average(outline, weights=weight) - 1) / weight.sum()
    return np.array([2 * abs(swing @ np.exp(-2j * np.pi * order * angle)) for order in orders])


def fault_orders(x, orders, rpm, sfreq, slip=0.02, whiten=False):
    """The columns of FaultOrders for one series."""
    outline, found = envelope(x, whiten), []
    turns = np.mean(rpm) / 60 * len(x) / sfreq
    for order in orders.values():
        near = order * np.linspace(1 - slip, 1 + slip, 3 + int(64 * slip * order * turns))
        value = depths(outline, rpm, sfreq, near).max()
        if whiten:
            reach = max(1, 8 / turns)
            around = np.arange(0, order + reach, 1 / (8 * turns))
            floor = np.median(depths(outline, rpm, sfreq, around[around >= order - reach]))
            value = 20 * np.log10(value / floor)
        found.append(value)
    return np.array(found)
