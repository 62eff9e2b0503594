"""Threads, Dask and the progress bar."""

from .work import Work, start_work

__all__ = ["Work", "start_work"]
