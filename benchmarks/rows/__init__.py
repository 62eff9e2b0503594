"""What is raced. Each module here has a function `rows(options)` that gives its `Row`s."""

import importlib
import os
import pkgutil


def all_rows(options):
    """The rows of every module, or those whose label contains the variable BENCHMARK_LABEL."""
    for module in pkgutil.iter_modules(__path__):
        rows = importlib.import_module(f"{__name__}.{module.name}").rows(options)
        yield from (row for row in rows if os.environ.get("BENCHMARK_LABEL", "") in row.label)
