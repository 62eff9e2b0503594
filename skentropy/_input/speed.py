"""Which channels hold the speed of a shaft, to judge by their names."""

import re
from typing import Any

_WORDS = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+")  # of shaft_speed, MotorRPM or "Speed (1/min)"
_SPEED = re.compile(r"[a-z]*rpms?|(shaft|motor|rotor|engine|spindle)?speed|tach(o|ometer)?")


def is_named_like_speed(name: Any) -> bool:
    """Whether a word of the name is one such as "rpm", "speed" or "tacho"."""
    return any(_SPEED.fullmatch(word.lower()) for word in _WORDS.findall(str(name)))
