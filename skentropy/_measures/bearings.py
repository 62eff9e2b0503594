"""The rates at which the parts of a rolling bearing strike a defect."""

import math

from .._arguments import ArgumentError, number, whole

_ROUNDING = 1.01  # the balls of a full-complement bearing touch, and data sheets round


def bearing_orders(
    n_balls: int, ball_diameter: float, pitch_diameter: float, contact_angle: float = 0
) -> dict[str, float]:
    """The fault frequencies of a rolling bearing, in multiples of the shaft's rotation frequency.

    They hold for an inner race that turns with the shaft and an outer race that stands still.
    With q = ball_diameter / pitch_diameter * cos(contact_angle):

    - `outer`, the ball pass frequency of the outer race (BPFO), is n_balls * (1 - q) / 2.
    - `inner`, that of the inner race (BPFI), is n_balls * (1 + q) / 2.
    - `ball` is pitch_diameter / ball_diameter * (1 - q ** 2). That is twice the ball spin
      frequency (BSF), since a defect on a ball strikes both races in each spin.
    - `cage`, the fundamental train frequency (FTF), is (1 - q) / 2.

    Parameters
    ----------
    n_balls : int
        The number of balls or rollers in one row.
    ball_diameter : float
        The diameter of a ball or roller, in any unit.
    pitch_diameter : float
        The diameter of the circle through the centres of the balls, in the same unit.
    contact_angle : float, default=0
        In degrees, from 0 for a purely radial load to 90 for a thrust bearing.

    Returns
    -------
    dict of str to float
        The orders `outer`, `inner`, `ball` and `cage`.

    See Also
    --------
    FaultOrders : Measures the envelope spectrum of a vibration at these orders.

    References
    ----------
    Randall and Antoni, "Rolling element bearing diagnostics - a tutorial", Mech. Syst. Signal
    Process. 25 (2011), doi:10.1016/j.ymssp.2010.07.017.

    Examples
    --------
    >>> from skentropy import bearing_orders
    >>> orders = bearing_orders(n_balls=9, ball_diameter=7.94, pitch_diameter=39.04)
    >>> {name: round(order, 3) for name, order in orders.items()}
    {'outer': 3.585, 'inner': 5.415, 'ball': 4.713, 'cage': 0.398}
    """
    count = whole(3, 10_000)("n_balls", n_balls)
    ball = number(0, above=True)("ball_diameter", ball_diameter)
    pitch = number(0, above=True)("pitch_diameter", pitch_diameter)
    angle = number(0, 90)("contact_angle", contact_angle)
    if ball >= pitch:
        raise ArgumentError(
            f"ball_diameter must be less than pitch_diameter; got {ball:g} and {pitch:g}. Check "
            "that they are in this order, and in the same unit."
        )
    share = math.asin(ball / pitch) / math.pi  # of the circle, that one ball takes
    if count * share > _ROUNDING:
        most = int(_ROUNDING / share)
        raise ArgumentError(
            f"n_balls={count} is impossible: at most {most} balls of ball_diameter={ball:g} fit on "
            f"a circle of pitch_diameter={pitch:g}. Count the balls of one row, and give both "
            "diameters in the same unit."
        )
    ratio = ball / pitch * math.cos(math.radians(angle))
    return {
        "outer": count * (1 - ratio) / 2,
        "inner": count * (1 + ratio) / 2,
        "ball": pitch / ball * (1 - ratio**2),
        "cage": (1 - ratio) / 2,
    }
