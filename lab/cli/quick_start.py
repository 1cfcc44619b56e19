"""What shortens the start, but may be done only in a process that is the lab's own."""

import gc
import sys
from types import ModuleType

# How many new objects set off a collection of garbage. Python's own number is 700.
_USUAL_THRESHOLD = 20_000
_STARTING_THRESHOLD = 1_000_000  # A start makes little garbage, so it need not look for any.

# Two thirds of plotext's import go to typesetting its own manual and loading its own tests.
_UNUSED_PARTS_OF_PLOTEXT = ("plotext._doc.doc", "plotext._tests.run")


class _SkippedModule(ModuleType):
    """Stands in for a module that is imported but never used. Each of its names is None."""

    def __getattr__(self, name: str) -> None:
        if name.startswith("__"):
            raise AttributeError(name)


def adjust_own_process(*, opens_app: bool) -> None:
    """Collect garbage less often, and spare plotext work that the lab has no use for."""
    gc.set_threshold(_STARTING_THRESHOLD if opens_app else _USUAL_THRESHOLD)
    for name in _UNUSED_PARTS_OF_PLOTEXT:
        sys.modules.setdefault(name, _SkippedModule(name))


def resume_collecting() -> None:
    """End the app's start. What it has made stays, so no collection needs to look at it."""
    if gc.get_threshold()[0] == _STARTING_THRESHOLD:
        gc.freeze()
        gc.set_threshold(_USUAL_THRESHOLD)
