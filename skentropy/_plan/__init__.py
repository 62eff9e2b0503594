"""What to compute: an immutable tree of steps, and the data that passes through it."""
