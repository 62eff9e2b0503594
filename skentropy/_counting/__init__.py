"""Exact and sampled match counts: the choice of kernel, and its preparation."""
