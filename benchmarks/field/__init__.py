"""Models on sites and machines that they were not trained on."""

from . import rigs, seizures, wear

PARTS = {
    "seizures": seizures.detector,
    "day": seizures.day,
    "rigs": rigs.scores,
    "rigs_run_up": rigs.run_up,
    "rigs_speed": rigs.speed,
    "wear": wear.alarms,
    "wear_trends": wear.trends,
}
