"""The course as `class` sees it: from the lecturer's files, or else their last good copies."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from lab.course.lessons.lesson import Lesson
from lab.course.lessons.replacement import replacement_notice
from lab.errors import LabError
from lab.workshop.lecturer.client import WorkshopClient
from lab.workshop.storage.options import ServerOptions
from lab.workshop.storage.served_course import ServedCourse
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


def lessons_of_class(
    folder: Path, options: ServerOptions, warn: Callable[[str], object], *, must_load: bool
) -> list[Lesson]:
    """Every lesson that work may have been done in, whether it is offered or not.

    A lesson whose file is deleted is still served while the assignments offer it. That is all that
    they are needed for here, so assignments that cannot be read are passed over.
    """
    with suppress(LabError):
        return course_of_class(folder, options, warn, must_load=True).lessons
    without_assignments = replace(options, assignments=None)
    return course_of_class(folder, without_assignments, warn, must_load=must_load).lessons


def with_served_lessons(folder: Path, options: ServerOptions) -> ServerOptions:
    """Fill in the lessons' folder of a plain workshop, which remembers no options."""
    return replace(options, lessons=options.lessons or ServedCourse.read(folder).lessons)


class ViewedClass:
    """Keeps an open class view up to date, also if `serve` restarts with other files."""

    def __init__(
        self,
        folder: Path,
        client: WorkshopClient,
        course: WatchedCourse,
        read_options: Callable[[], ServerOptions],
    ) -> None:
        self._folder = folder
        self._client = client
        self._course = course
        self._read_options = read_options
        self._options = read_options()

    def latest_lessons(self) -> list[Lesson]:
        """Look at the files again. Returns the offered lessons, whether open yet or not."""
        with suppress(LabError):  # The view stays as it was, and the next look tries again.
            self._follow_options()
        course = self._course
        course.poll()
        return course.assignments.offered(course.lessons) if course.assignments else course.lessons

    def _follow_options(self) -> None:
        options = self._read_options()
        if options != self._options:
            self._client.use_roster_of(options)
            self._course = WatchedCourse(self._folder, options)
            self._options = options
