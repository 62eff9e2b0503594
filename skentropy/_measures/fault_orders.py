"""Envelope analysis at the fault orders of a machine."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Any, ClassVar

from .._arguments import MAX_LENGTH, ArgumentError, NanPolicy, Rule, flag, number, refusal, whole
from .._base import EntropyTransformer, Given
from .._engine.run import Settings
from .._input.channel_names import match_names
from .._input.setups import listed
from .._plan.context import Context
from .._plan.plan import Plan
from .._plan.step import Step
from .order_lines import SteadyLines, TrackedLines

_MAX_ORDERS = 1000


def _named_orders(name: str, value: Any) -> tuple[tuple[str, float], ...]:
    is_dict = isinstance(value, Mapping) and 0 < len(value) <= _MAX_ORDERS
    if not (is_dict and all(isinstance(key, str) and key for key in value)):
        allowed = (
            "a dict from names to multiples of the shaft's rotation frequency, such as "
            'bearing_orders gives, or {"mesh": 23}'
        )
        raise refusal(name, value, allowed)
    if any(isinstance(order, Mapping) for order in value.values()):
        raise ArgumentError(
            f"{name} must be those of one machine, but holds several dicts. For machines that "
            "differ in geometry, transform each one's rows with its own orders, and stack them."
        )
    rule = number(1e-6, 1e6)
    return tuple((str(key), rule(f"{name}['{key}']", order)) for key, order in value.items())


def _speed(name: str, value: Any) -> float | None:
    if isinstance(value, str) or getattr(value, "ndim", isinstance(value, list | tuple)):
        allowed = "one number. For a speed that varies, make it a channel and pass rpm_channel"
        raise refusal(name, value, allowed)
    return number(0, float("inf"), None, above=True)(name, value)


def _channel(name: str, value: Any) -> int | str | None:
    if isinstance(value, str):
        return str(value)
    try:
        return whole(-MAX_LENGTH, MAX_LENGTH, None)(name, value)
    except ArgumentError:
        raise refusal(name, value, "None, or the name or the position of a channel") from None


@dataclass(eq=False, repr=False)
class FaultOrders(EntropyTransformer):
    """Envelope analysis with order tracking, at the fault frequencies of a bearing or a gear.

    An order is a frequency in multiples of the shaft's rotation frequency. The Hilbert envelope is
    resampled at equal angles of the shaft (order tracking), so the speed may vary within a row. For
    each order, the column `<name>_depth` is the modulation depth of the strongest line near it in
    the envelope spectrum: a tone whose amplitude is 1 + d cos(2 pi order revolutions) gives d.

    The columns do not depend on the unit, and mean the same for any sampling rate, speed and
    geometry. So a model that was fitted on one machine can serve another: change `orders`, `rpm`
    and `sfreq` with `set_params`, and do not fit again. That works on a step of a `Pipeline`. An
    estimator that fits a clone of its features, as `EntropyClassifier` does, goes on using that
    clone, so change its `features_`.

    A row whose speed is zero, negative or missing gives NaN and a warning, whatever `nan_policy`
    says, and so does an order above the Nyquist frequency. A row with too few revolutions to
    resolve an order keeps its value, with a warning.

    Parameters
    ----------
    orders : dict of str to float
        The orders to measure, by name, such as those of `bearing_orders`.
    rpm : float, default=None
        The shaft's speed in revolutions per minute, if it is the same in all rows.
    rpm_channel : str or int, default=None
        In place of `rpm`, the name or the position of a channel that holds the speed at each
        sample, in revolutions per minute. That channel is not measured.
    sfreq : float, default=None
        The sampling rate in Hz. It is needed unless the input has its own, as MNE objects and the
        frames of `make_windows` do; then each input is measured at its own rate.
    slip : float, default=0.02
        How far a line may be from its order, as a fraction of the order, up to 0.5. It allows for
        balls that slip, and for an error in the speed.
    whiten : bool, default=False
        Whether to pre-whiten the signal, which flattens its spectrum, so that no tone or resonance
        hides a weak fault. That changes the depths, so the columns are then `<name>_height`: how
        far the line stands above the median of the spectrum around it, in dB. Heights grow with the
        length of a row. Whitening also weakens impacts that are strictly periodic, so it suits
        bearings rather than gears.
    nan_policy : {"raise", "omit", "propagate"}, default="raise"
        What to do with gaps in the vibration: raise, leave them out of the envelope, or give NaN
        for that series.
    n_jobs : int, default=None
        The number of threads; -1 means all cores. None means 1, unless `joblib.parallel_config`
        says otherwise. The result does not depend on it.
    verbose : bool, default=False
        Whether to show a progress bar.

    Attributes
    ----------
    n_channels_ : int
        The number of channels; 1 for input without a channel axis.
    n_features_in_ : int
        The length of the rows of a 2-D `X`, or the number of channels if there is a channel axis.
    feature_names_in_ : ndarray of str
        The column names, if `X` was a DataFrame whose columns are named by strings.

    See Also
    --------
    bearing_orders : The orders of a rolling bearing, from its geometry.
    EntropyBank : Tells more faults apart, but only on the machine that it was trained on.

    References
    ----------
    Randall and Antoni, "Rolling element bearing diagnostics - a tutorial", Mech. Syst. Signal
    Process. 25 (2011), doi:10.1016/j.ymssp.2010.07.017.

    Examples
    --------
    A shaft runs up from 900 to 1,800 rpm, and a tone swells by 40% on each pass of a ball.

    >>> import numpy as np
    >>> from skentropy import FaultOrders, bearing_orders
    >>> orders = bearing_orders(n_balls=9, ball_diameter=7.94, pitch_diameter=39.04)
    >>> time, rpm = np.arange(12000) / 12000, np.linspace(900, 1800, 12000)
    >>> turns = np.cumsum(rpm / 60) / 12000
    >>> x = (1 + 0.4 * np.cos(2 * np.pi * orders["outer"] * turns)) * np.sin(6000 * np.pi * time)
    >>> features = FaultOrders(orders, rpm_channel=1, sfreq=12000)
    >>> features.fit_transform(np.array([[x, rpm]])).round(2)
    array([[0.4, 0. , 0. , 0. ]])
    >>> features.get_feature_names_out().tolist()
    ['ch0_outer_depth', 'ch0_inner_depth', 'ch0_ball_depth', 'ch0_cage_depth']
    """

    orders: Mapping[str, float]
    rpm: float | None = None
    _: KW_ONLY
    rpm_channel: str | int | None = None
    sfreq: float | None = None
    slip: float = 0.02
    whiten: bool = False
    nan_policy: NanPolicy = "raise"
    n_jobs: int | None = None
    verbose: bool = False

    _rules: ClassVar[dict[str, Rule]] = {
        "orders": _named_orders,
        "rpm": _speed,
        "rpm_channel": _channel,
        "slip": number(0, 0.5),
        "whiten": flag,
    }
    _depends_on_rate = _depends_on_length = False

    def fit(self, X: Any, y: Any = None) -> "FaultOrders":
        """Check the arguments and the data.

        Parameters
        ----------
        X : array-like of shape (n_series, n_times) or (n_series, n_channels, n_times), or list
            The signals. The items of a list may differ in length.
        y : None
            Ignored.

        Returns
        -------
        self
            The fitted transformer.
        """
        super().fit(X, y)
        self._order_names = list(self.orders)
        return self

    def _plan(self, sfreq: float | None = None, **changes: Any) -> tuple[Plan, Settings]:
        """Another machine's dict may list the same names in another sequence than `fit` saw."""
        orders, seen = dict(Given.of(self).orders), getattr(self, "_order_names", ())
        if set(orders) == set(seen):
            changes["orders"] = tuple((name, orders[name]) for name in seen)
        return super()._plan(sfreq, **changes)

    @classmethod
    def _step(cls, given: Given, context: Context) -> Step:
        if (given.rpm is None) == (given.rpm_channel is None):
            raise ArgumentError(
                "FaultOrders needs the shaft's speed in one of two ways: rpm, a number, or "
                "rpm_channel, the name or the position of a channel. Leave the other at None."
            )
        if context.sfreq is None:
            raise ArgumentError(
                "FaultOrders needs the sampling rate, and the input does not tell it. Pass sfreq, "
                "in Hz."
            )
        shared = {name: given.arguments[name] for name in ("orders", "slip", "whiten")}
        if given.rpm is not None:
            return SteadyLines(**shared, rate=context.rate, rpm=given.rpm)
        _refuse_changed_speed(context)
        speed = _position(given.rpm_channel, context)
        others = tuple(channel for channel in range(context.n_channels) if channel != speed)
        return TrackedLines(**shared, rate=context.rate, channels=others, rpm_channel=speed)


def _refuse_changed_speed(context: Context) -> None:
    """A wrapper treats all channels alike, and only windows leave a speed as it is."""
    wrappers = [*context.keepers, *(part.wrapper for part in context.own_parts)]
    if changing := [wrapper for wrapper in wrappers if wrapper != "Windowed"]:
        raise ArgumentError(
            f"{changing[0]} cannot wrap FaultOrders with rpm_channel, since it would change the "
            "speed along with the vibration. Pass a steady speed as rpm, or filter the vibration "
            "beforehand."
        )


def _position(channel: int | str, context: Context) -> int:
    count = context.n_channels
    if count < 2:
        raise ValueError(
            "With rpm_channel, the input needs the speed and at least one channel of vibration, "
            "but it has one channel. Pass the shape (n_series, n_channels, n_times), or give a "
            "steady speed as rpm."
        )
    names = context.channel_names or [f"ch{i}" for i in range(count)]
    if isinstance(channel, str) and (matched := match_names(names, [channel])):
        return matched[0]
    if isinstance(channel, int) and -count <= channel < count:
        return channel % count
    raise ArgumentError(
        f"rpm_channel is {channel!r}, but the input has the positions 0 to {count - 1} and the "
        f"names {listed(names)}. Names come from MNE, or from the columns of a DataFrame with a "
        "series in each cell, as make_windows(as_frame=True) gives."
    )
