"""The pairs that VDS skips, and the values that it gives (Lu et al. 2017)."""

from functools import partial
from math import comb

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from skentropy import approximate_entropy, multiscale_entropy, sample_entropy
from skentropy._counting.exact import find_bands

from ..output import write_table
from .series import subjects, uniform

M, R, LENGTH = 2, 0.2, 1000
MEASURES = (
    sample_entropy,
    approximate_entropy,
    partial(multiscale_entropy, scales=4),
    partial(multiscale_entropy, scales=4, scheme="time_shift"),
)

# As printed in the paper, for its first six subjects.
TABLE_5 = {
    sample_entropy: (1.12, 1.52, 1.32, 1.40, 1.36, 1.80),
    approximate_entropy: (1.12, 1.43, 1.30, 1.35, 1.24, 1.52),
}
TABLE_4_AT_K_1 = (1.06, 1.27, 1.13, 1.26, 1.48, 1.38)


def share_skipped(X, algorithm="vds"):
    """For each row, the share of pairs that lie outside the bands that the kernel scans."""
    templates = sliding_window_view(X, M + 1, axis=1)
    n = templates.shape[1]
    ends = find_bands(templates, R * X.std(axis=1), algorithm)[2]
    return 1 - (ends - np.arange(1, n + 1)).sum(axis=1) / comb(n, 2)


def same_as_direct(X):
    return all(np.array_equal(f(X, algorithm="vds"), f(X, algorithm="direct")) for f in MEASURES)


def skipped(options):
    rows = []
    for (name, X), paper in ((uniform(100), "84.5%"), (subjects(options, "Cz", LENGTH), "85.6%")):
        shares = share_skipped(X)
        ours = f"{shares.mean():.1%} ({shares.min():.1%} to {shares.max():.1%})"
        by_first = f"{share_skipped(X, 'sorted').mean():.1%}"
        rows.append([name, len(X), paper, ours, by_first, "yes" if same_as_direct(X) else "no"])
    header = ["Signal", "Series", "Skipped in the paper", "Skipped by VDS here"]
    header += ['Skipped by `"sorted"`', "Values identical"]
    note = (
        f"Means over series of {LENGTH:,} samples, with the range; m = {M}, r = {R}. The values "
        "are sample, approximate, multiscale and time-shift entropy, by VDS and counted directly."
    )
    write_table(options, "papers_vds_skipped", header, rows, note)


def table5(options):
    name, X = subjects(options, "Cz", LENGTH)
    columns = [(measure(X, algorithm="vds"), paper) for measure, paper in TABLE_5.items()]
    # Time-shift entropy at k = 1 is sample entropy.
    frontal = subjects(options, "Fz", 8000).values
    columns.append((sample_entropy(frontal, algorithm="vds"), TABLE_4_AT_K_1))
    rows = [
        [i + 1, *(f"{ours[i]:.2f} ({paper[i]:.2f})" for ours, paper in columns)] for i in range(6)
    ]
    header = ["Subject", "Table 5, sample entropy", "Table 5, approximate entropy"]
    header += ["Table 4, k = 1"]
    source = (
        f"Ours are of {name}, so they are not expected to agree."
        if options.data is None
        else "Table 5 takes the first 1,000 samples of Cz, and table 4 the first 8,000 of Fz."
    )
    note = f"Our value by VDS, with the paper's in brackets; m = {M}, r = {R}. {source}"
    write_table(options, "papers_vds_table5", header, rows, note)
