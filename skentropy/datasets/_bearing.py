"""Simulated vibration of a rolling bearing."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from sklearn.utils import Bunch

from .._arguments import MAX_LENGTH, ArgumentError, flag, make_generator, number, refusal, whole


class _Fault(NamedTuple):
    """How a defect is struck. Rates are per turn of the shaft."""

    impact_rate: float
    strength: float
    modulation_rate: float  # how often the defect passes through the loaded zone
    modulation_depth: float


def _faults(orders: Mapping[str, float]) -> dict[str, _Fault | None]:
    """An outer race stands still, an inner race turns with the shaft, and a ball with the cage."""
    return {
        "healthy": None,
        "inner_race": _Fault(orders["inner"], 1.4, modulation_rate=1.0, modulation_depth=0.9),
        "outer_race": _Fault(orders["outer"], 2.6, modulation_rate=0.0, modulation_depth=0.0),
        "ball": _Fault(orders["ball"], 0.8, modulation_rate=orders["cage"], modulation_depth=0.6),
    }


_ORDERS_OF_6205 = {"outer": 3.585, "inner": 5.415, "ball": 4.714, "cage": 0.398}
_SFREQ = 12000

# Each series draws from these ranges, as a machine's speed and load vary between recordings.
_SHAFT_HZ = (28.5, 30.0)
_RESONANCE_HZ = (2800.0, 3200.0)
_SEVERITY = (0.8, 1.2)

_SLIP = 0.015  # SD of the time between impacts, as a share of its mean
_DECAY_SECONDS = 0.001
_UNBALANCE = 0.1  # amplitude of the tone at the shaft's frequency


def make_bearing_faults(
    n_samples: int = 200,
    length: int = 2048,
    *,
    sfreq: float | None = None,
    rpm: float | None = None,
    orders: Mapping[str, float] | None = None,
    noise: float = 0.3,
    return_X_y: bool = True,
    random_state: int | np.random.Generator | np.random.RandomState | None = None,
    fs: float = _SFREQ,
) -> tuple[NDArray[np.float64], NDArray[np.str_]] | Bunch:
    """Simulate the vibration of healthy and faulty bearings.

    A defect causes impacts at the fault frequency of its location (BPFO on the outer race, BPFI on
    the inner race, twice BSF on a ball), with some jitter because the balls slip. Each impact
    excites a resonance near 3 kHz. Impacts on the inner race are amplitude-modulated at the shaft's
    rotation frequency, and those on a ball at the cage frequency (FTF). Every series also holds
    white noise and a weak tone from the shaft.

    Parameters
    ----------
    n_samples : int, default=200
        Number of series. The four classes differ in size by at most one.
    length : int, default=2048
        Number of time points in each series.
    sfreq : float, default=None
        Sampling rate in Hz, from 8,000 (to hold the resonance) to 1,000,000. None means 12,000.
    rpm : float, default=None
        The shaft's speed in revolutions per minute, up to 100,000. With None, each series has a
        steady speed of its own, from 1,710 to 1,800.
    orders : dict, default=None
        The bearing's fault frequencies in multiples of the shaft's rotation frequency, as
        `bearing_orders` gives them. None means a 6205 deep-groove ball bearing:
        ``bearing_orders(n_balls=9, ball_diameter=7.94, pitch_diameter=39.04)``.
    noise : float, default=0.3
        Standard deviation of the noise, where a typical impact has amplitude 1. More noise
        makes the classes harder to tell apart.
    return_X_y : bool, default=True
        If False, return a Bunch that also holds the speeds and the orders.
    random_state : int, Generator, RandomState or None, default=None
        Pass an integer for the same data at every call.
    fs : float, default=12000
        Another name for `sfreq`.

    Returns
    -------
    X : ndarray of shape (n_samples, length)
        Simulated acceleration, one series per row, in random order.
    y : ndarray of shape (n_samples,)
        ``"healthy"``, ``"inner_race"``, ``"outer_race"`` or ``"ball"``.
    bunch : Bunch
        Returned instead with ``return_X_y=False``. It has `X` as `data`, `y` as `target`, the `rpm`
        of each series, `orders` and `sfreq`.

    See Also
    --------
    skentropy.FaultOrders : Features from the speed and the orders.
    fetch_cwru : Real recordings of bearings.

    Examples
    --------
    >>> from skentropy.datasets import make_bearing_faults
    >>> X, y = make_bearing_faults(40, random_state=0)
    >>> X.shape
    (40, 2048)
    >>> sorted(set(y.tolist()))
    ['ball', 'healthy', 'inner_race', 'outer_race']
    >>> rig = make_bearing_faults(2, return_X_y=False, random_state=0)
    >>> rig.rpm.round(), rig.orders["outer"]
    (array([1754., 1716.]), 3.585)
    """
    n_samples = whole(1, MAX_LENGTH)("n_samples", n_samples)
    length = whole(1, MAX_LENGTH)("length", length)
    sfreq = _sampling_rate(sfreq, fs)
    rpm = number(0, 1e5, None, above=True)("rpm", rpm)
    orders = _checked_orders(_ORDERS_OF_6205 if orders is None else orders)
    noise = number(0, 1e6)("noise", noise)
    return_X_y = flag("return_X_y", return_X_y)
    rng = make_generator(random_state)

    faults = _faults(orders)
    X = noise * rng.standard_normal((n_samples, length))
    y = rng.permutation(np.resize(list(faults), n_samples))
    time, speeds = np.arange(length) / sfreq, []
    for series, label in zip(X, y, strict=True):
        shaft_hz = rpm / 60 if rpm else rng.uniform(*_SHAFT_HZ)
        speeds.append(rpm or 60 * shaft_hz)
        series += _UNBALANCE * np.sin(2 * np.pi * (shaft_hz * time + rng.random()))
        if fault := faults[label]:
            onsets, amplitudes = _impacts(fault, shaft_hz, time[-1], rng)
            _add_ringing(series, time, onsets, amplitudes, rng.uniform(*_RESONANCE_HZ))
    if return_X_y:
        return X, y
    return Bunch(data=X, target=y, rpm=np.array(speeds), orders=orders, sfreq=sfreq)


def _sampling_rate(sfreq: Any, fs: Any) -> float:
    sfreq, fs = number(8000, 1e6, None)("sfreq", sfreq), number(8000, 1e6)("fs", fs)
    if sfreq and fs not in (sfreq, _SFREQ):
        raise ArgumentError(f"fs is another name for sfreq; got {fs:g} and {sfreq:g}. Pass one.")
    return sfreq or fs


def _checked_orders(orders: Any) -> dict[str, float]:
    if not (isinstance(orders, Mapping) and set(orders) >= set(_ORDERS_OF_6205)):
        allowed = "None or a dict of outer, inner, ball and cage, as bearing_orders gives"
        raise refusal("orders", orders, allowed)
    rule = number(0, 1000, above=True)
    return {name: rule(f"orders[{name!r}]", orders[name]) for name in _ORDERS_OF_6205}


def _impacts(
    fault: _Fault, shaft_hz: float, duration: float, rng: np.random.Generator
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The times and amplitudes of impacts, from before time 0 to beyond `duration`."""
    period = 1 / (fault.impact_rate * shaft_hz)
    count = int(1.1 * duration / period) + 4
    onsets = period * (np.cumsum(rng.normal(1, _SLIP, count)) - 2 - rng.random())
    angle = 2 * np.pi * (fault.modulation_rate * shaft_hz * onsets + rng.random())
    load = 1 + fault.modulation_depth * np.cos(angle)
    return onsets, fault.strength * rng.uniform(*_SEVERITY) * load


def _add_ringing(
    series: NDArray[np.float64],
    time: NDArray[np.floating],
    onsets: NDArray[np.float64],
    amplitudes: NDArray[np.float64],
    resonance_hz: float,
) -> None:
    """Add a damped sine from each onset, which may fall between two samples."""
    starts = np.searchsorted(time, onsets)
    stops = np.searchsorted(time, onsets + 20 * _DECAY_SECONDS)  # by then 2e-9 of it is left
    for onset, amplitude, start, stop in zip(onsets, amplitudes, starts, stops, strict=True):
        age = time[start:stop] - onset
        envelope = amplitude * np.exp(-age / _DECAY_SECONDS)
        series[start:stop] += envelope * np.sin(2 * np.pi * resonance_hz * age)
