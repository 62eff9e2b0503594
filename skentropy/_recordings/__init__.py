"""From continuous recordings to windows, and to values over time."""
