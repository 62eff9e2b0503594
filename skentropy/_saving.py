"""Pickles name our classes by their public names, so that private modules can move."""

import importlib
from typing import Any, SupportsIndex


def _restore(name: str) -> Any:
    """An empty instance of `skentropy.<name>`. Saved files call this as `skentropy._restore`."""
    return object.__new__(getattr(importlib.import_module("skentropy"), name))


_restore.__module__ = "skentropy"


class SavedByName:
    """Changing a class's `__module__` would do the same, but hides its source from `inspect`."""

    def __reduce_ex__(self, protocol: SupportsIndex) -> Any:
        usual, name = super().__reduce_ex__(protocol), type(self).__name__
        is_public = vars(importlib.import_module("skentropy")).get(name) is type(self)
        return (_restore, (name,), *usual[2:]) if is_public else usual
