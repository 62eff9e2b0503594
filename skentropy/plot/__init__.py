"""Plots of multiscale curves, parameter searches, selected features and values over time.

They need matplotlib, which comes with the ``plot`` extra.
"""

from ._importances import plot_importances
from ._multiscale import plot_multiscale
from ._over_time import plot_over_time
from ._search import plot_search
from ._windowed import plot_windowed

__all__ = ["plot_importances", "plot_multiscale", "plot_over_time", "plot_search", "plot_windowed"]
