"""The time of VDS beside the direct count (Lu et al. 2017, figure 3 and table 2)."""

from functools import partial

import numpy as np

from skentropy import sample_entropy

from ..output import duration, write_table
from ..timing import take_turns
from .series import subjects, uniform
from .vds import M, R

# The share of the time that VDS saves in the paper.
SAVED_ON_UNIFORM = 0.785
SAVED_ON_EEG = {500: 0.801, 1000: 0.803, 2000: 0.823, 4000: 0.828, 8000: 0.828}
ALGORITHMS = ("direct", "vds", "auto")


def run(options):
    rounds, rows = 1 if options.quick else 9, []
    cases = [(uniform(10), SAVED_ON_UNIFORM)]
    cases += [(subjects(options, "Cz", length), paper) for length, paper in SAVED_ON_EEG.items()]
    for (name, X), paper in cases[: 2 if options.quick else None]:
        calls = {own: partial(sample_entropy, X, M, R, algorithm=own) for own in ALGORITHMS}
        times, values = take_turns(calls, rounds)
        np.testing.assert_array_equal(values["vds"], values["direct"])
        each = [duration(np.median(own) / len(X)) for own in times.values()]
        saved = np.median(1 - times["vds"] / times["direct"])
        rows.append([name, f"{X.shape[1]:,}", *each, f"{saved:.1%}", f"{paper:.1%}"])
    header = ["Signal", "Samples", *(f'`"{own}"`' for own in ALGORITHMS)]
    header += ["Saved by VDS here", "Saved in the paper"]
    note = f"Time per series on one thread, median of {rounds} rounds; m = {M}, r = {R}."
    write_table(options, "papers_vds_time", header, rows, note)
