"""One file per measure, with its transformer and its function, and what several of them share."""
