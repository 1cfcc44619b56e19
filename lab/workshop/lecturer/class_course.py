"""The course as `class` sees it: from the lecturer's files, or else their last good copies."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from lab.course.lessons.lesson import Lesson
from lab.course.lessons.replacement import replacement_notice
from lab.errors import LabError
from lab.workshop.storage.options import ServerOptions
from lab.workshop.storage.watched_course import WatchedCourse


def course_of_class(
    folder: Path, options: ServerOptions, warn: Callable[[str], object], *, must_load: bool
) -> WatchedCourse:
    """Read the course, and `warn` of what is wrong with it or replaced in it.

    Unless it `must_load`, a course that cannot be read gives way to the built-in one.
    """
    try:
        course = WatchedCourse(folder, options)
    except LabError as error:
        if must_load:
            raise
        warn(f"cannot read your own lessons ({error}); --lessons says where they are")
        course = WatchedCourse(folder, replace(options, lessons=None, assignments=None))
    notices = [replacement_notice(own.lesson) for own in course.own_lessons.values()]
    for line in filter(None, [*notices, *course.warnings]):
        warn(line)
    return course


def latest_lessons(course: WatchedCourse) -> list[Lesson]:
    """Look at the files again, and return the offered lessons, also those that have yet to open."""
    course.poll()
    return course.assignments.offered(course.lessons) if course.assignments else course.lessons
