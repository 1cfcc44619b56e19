"""Which lessons a class is offered, in what order, and when. `assignments_file` reads them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import TYPE_CHECKING

if TYPE_CHECKING:  # The gateway uses this module, and does without NumPy.
    from lab.course.lessons.lesson import Lesson


@dataclass(frozen=True)
class Assignment:
    """One offered lesson. Its moments have a time zone, and `at` is in seconds since 1970."""

    lesson: str
    opens: datetime | None = None
    due: datetime | None = None
    """The last moment that is on time."""
    solutions_wait: bool = False
    """Whether solutions are kept back until `due`."""
    late_credit: float = 0.0
    """The share of its credit, from 0 to 1, that work earns after `due`."""

    def is_open(self, at: float) -> bool:
        return self.opens is None or at >= self.opens.timestamp()

    def is_late(self, at: float) -> bool:
        return self.due is not None and at > self.due.timestamp()

    def withholds_solutions(self, at: float) -> bool:
        return self.solutions_wait and not self.is_late(at)


@dataclass(frozen=True)
class Assignments:
    """The offered lessons, in the lecturer's order."""

    entries: tuple[Assignment, ...]
    time_zone: str = ""
    """The name that the file gives. Empty for the machine's own."""

    def __iter__(self) -> Iterator[Assignment]:
        return iter(self.entries)

    def of(self, lesson: str) -> Assignment | None:
        """The assignment of the lesson with this name, or None if it is not offered."""
        return next((each for each in self if each.lesson == lesson), None)

    def offered(self, course: Sequence["Lesson"]) -> list["Lesson"]:
        """The course's offered lessons in their order, whether they have opened or not."""
        by_name = {lesson.name: lesson for lesson in course}
        return [by_name[each.lesson] for each in self if each.lesson in by_name]

    def next_change(self, at: float) -> float | None:
        """When a lesson next opens or falls due, if any does after `at`."""
        moments = [
            moment.timestamp() for each in self for moment in (each.opens, each.due) if moment
        ]
        return min((moment for moment in moments if moment > at), default=None)


def open_lessons(
    course: Sequence["Lesson"], assignments: Assignments | None, at: float
) -> list["Lesson"]:
    """The lessons that a student may see at this time, in order. With no assignments, all."""
    if assignments is None:
        return list(course)
    open_names = {each.lesson for each in assignments if each.is_open(at)}
    return [lesson for lesson in assignments.offered(course) if lesson.name in open_names]
