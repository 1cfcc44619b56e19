"""A class's assignments, for whoever is not the server's own watcher of them."""

import time
from collections.abc import Callable
from pathlib import Path

from lab.course.assignments import Assignments
from lab.errors import LabError
from lab.workshop.storage.options import ServerOptions

ASSIGNMENTS_COPY = "assignments.toml"
LESSON_COPIES = "lessons"
"""These two, in the workshop's folder, are the last good state of the lecturer's files."""


def assignments_of_class(
    folder: Path, options: ServerOptions, warn: Callable[[str], object] | None = None
) -> Assignments | None:
    """Read the assignments file, if there is one. `folder` is the workshop's.

    If it has a mistake, `warn` is told and the last good copy is read. Without one, it is raised.
    """
    if options.assignments is None:
        return None
    from lab.course.assignments_file import read_assignments
    from lab.course.lessons.discovery import BUILT_IN

    folders = filter(None, [BUILT_IN, options.lessons, folder / LESSON_COPIES])
    names = {path.stem for each in folders for path in each.glob("*.md")}
    try:
        return read_assignments(options.assignments, sorted(names))
    except LabError as error:
        if not (folder / ASSIGNMENTS_COPY).exists():
            raise
        if warn:
            warn(f"{error}. The last good assignments are used.")
        return read_assignments(folder / ASSIGNMENTS_COPY)


def lessons_open_now(folder: Path, options: ServerOptions) -> list[str] | None:
    """The names of the lessons that students may see, in order. None if they may see all."""
    assignments = assignments_of_class(folder, options)
    if assignments is None:
        return None
    return [each.lesson for each in assignments if each.is_open(time.time())]
