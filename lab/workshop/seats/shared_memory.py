"""What the fork server does so that its seats share as much of its memory as they can.

Whatever a seat imports for itself is its own, and so is each page that it writes a byte to.
"""

import gc
import importlib
import re
from contextlib import suppress
from pathlib import Path

from lab.lazy import modules_within

_NOT_FOR_SEATS = (
    "lab.book",
    "lab.charts.export",
    "lab.cli",
    "lab.learner_code.child",
    "lab.learner_code.loader",
    "lab.notebook",
    "lab.workshop",
)
_INDENTED_IMPORT = re.compile(r"^ +(?:import|from(?= \S+ import)) (\w[\w.]*)", re.MULTILINE)

# A seat keeps the memory of its peak, so the garbage of closed screens must go soon. Python's own
# thresholds are 700, 10 and 10. A full collection is quick, since it skips what is frozen.
_COLLECTION_THRESHOLDS = (700, 2, 2)


def import_all_that_a_seat_may() -> None:
    """Import the lab's modules, and the libraries that their functions import when called."""
    for name in filter(_is_for_seats, modules_within("lab")):
        source = Path(str(importlib.import_module(name).__file__)).read_text("utf-8")
        for library in filter(_is_for_seats, _INDENTED_IMPORT.findall(source)):
            with suppress(ImportError):  # An extra may be missing.
                importlib.import_module(library)


def freeze() -> None:
    """Keep the collector from the objects that exist now, or it would write to every page."""
    gc.collect()
    gc.freeze()
    gc.collect()  # This forgets how many there were, which would put off each full collection.
    gc.set_threshold(*_COLLECTION_THRESHOLDS)


def _is_for_seats(name: str) -> bool:
    return not name.startswith(_NOT_FOR_SEATS)
