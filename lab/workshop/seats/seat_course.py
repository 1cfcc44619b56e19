"""The course as the fork server holds it, and as each seat inherits it and keeps it up to date."""

from pathlib import Path

from lab.course.assignments import Assignments
from lab.course.lessons.discovery import load_course, with_own_lessons
from lab.course.lessons.lesson import Lesson
from lab.course.lessons.lesson_parser import read_lesson
from lab.course.timetable import Timetable
from lab.experiment.limits import Limits
from lab.tui.policy import Policy
from lab.workshop import limits
from lab.workshop.seats.course_update import CourseUpdate, assignments_from_json

EXPERIMENT_LIMITS = Limits(limits.DIMENSION, limits.STEPS, limits.METHODS, limits.WORST_CASE_STEPS)


class SeatCourse:
    """A running seat parses only the lessons that change, and goes on sharing all the others."""

    def __init__(self) -> None:
        self._built_in = load_course()
        self._own: dict[str, Lesson] = {}
        self._data_files: tuple[Path, ...] = ()
        self._assignments: Assignments | None = None

    @property
    def lessons(self) -> list[Lesson]:
        """The whole course, whether it is offered or not."""
        return with_own_lessons(self._built_in, self._own.values())

    @property
    def policy(self) -> Policy:
        offered = self._assignments.offered(self.lessons) if self._assignments else ()
        return Policy(EXPERIMENT_LIMITS, self._data_files, Timetable(self._assignments, offered))

    def apply(self, update: CourseUpdate) -> None:
        """Take a change, which the gateway has checked. This opens no file."""
        for path, content in update.lessons.items():
            if content is None:
                self._own.pop(path, None)
            else:
                self._own[path] = read_lesson(Path(path), content.encode("latin-1"))
        self._data_files = tuple(map(Path, update.data_files))
        self._assignments = assignments_from_json(update.assignments)
