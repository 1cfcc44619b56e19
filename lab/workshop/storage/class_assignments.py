"""A class's assignments, for whoever reads them once and does not follow them."""

from collections.abc import Callable
from pathlib import Path

from lab.course.assignments import Assignments
from lab.workshop.storage.options import ServerOptions
from lab.workshop.storage.served_course import ServedCourse


def assignments_of_class(
    folder: Path, options: ServerOptions, warn: Callable[[str], object] | None = None
) -> Assignments | None:
    """Read the assignments file, if there is one. `folder` is the workshop's.

    If it has a mistake, `warn` is told and the last good copy is read. Without one, it is raised.
    """
    if options.assignments is None:
        return None
    from lab.course.assignments_file import parse_assignments
    from lab.course.lessons.discovery import BUILT_IN, lesson_files
    from lab.workshop.storage.watched_file import WatchedFile

    names = [path.stem for path in lesson_files(BUILT_IN)]
    names += [lesson for lesson, _ in ServedCourse.read(folder).exercises]
    if options.lessons and options.lessons.exists():
        names += [path.stem for path in lesson_files(options.lessons, may_be_empty=True)]
    known = dict.fromkeys(names)
    file = WatchedFile(
        "assignments file", options.assignments, lambda data: parse_assignments(data, known), folder
    )
    if file.warning and warn:
        warn(file.warning)
    return file.content
