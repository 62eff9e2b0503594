"""Numba kernels: float64 arrays and numbers in, tallies out. No scikit-learn and no checks.

A batch is a C-contiguous array with one series per row, and NaN for a gap. A kernel whose time
is quadratic takes `part, parts` last and does that share of the work, so that the caller can
spread it, show progress and stop between parts. docs/how_it_works.md explains the methods.

Inner loops index with `np.uint64`, which spares numba's test for negative indices.
"""
