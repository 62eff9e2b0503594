"""Models on sites and machines that they were not trained on."""

from . import rigs, seizures

PARTS = {
    "seizures": seizures.detector,
    "day": seizures.day,
    "rigs": rigs.scores,
    "rigs_run_up": rigs.run_up,
    "rigs_speed": rigs.speed,
}
