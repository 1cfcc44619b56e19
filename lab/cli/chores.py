"""What the start leaves out, done soon after it so that no key has to wait for it."""

import importlib
from collections.abc import Iterator

from lab.cli.quick_start import resume_collecting
from lab.course.lessons.discovery import Course
from lab.lazy import modules_within

_PACKAGES = (
    "lab.algorithms",
    "lab.problems",
    "lab.theory",
    "lab.experiment",
    "lab.charts",
    "lab.tui.sandbox",
)


def chores_after_start(course: Course) -> Iterator[object]:
    """Read one lesson or import one module for each item."""
    resume_collecting()
    yield from map(course.get, course.names)
    for package in _PACKAGES:
        yield from map(importlib.import_module, modules_within(package))
    yield importlib.import_module("numpy.ma")  # NumPy imports it at the first `unique`.
