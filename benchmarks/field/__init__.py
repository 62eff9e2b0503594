"""Models on sites and machines that they were not trained on."""

from . import rigs

PARTS = {
    "rigs": rigs.scores,
    "rigs_run_up": rigs.run_up,
    "rigs_speed": rigs.speed,
}
