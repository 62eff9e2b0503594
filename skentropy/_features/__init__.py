"""Ready-made sets of features, and the choice among their columns."""
