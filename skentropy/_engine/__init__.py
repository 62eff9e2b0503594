"""Takes checked input through any plan, and reports what went wrong."""
