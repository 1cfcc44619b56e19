"""What a class's assignments mean for a student at this moment, and the words that tell them."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from lab.course.assignments import Assignment, Assignments
from lab.course.assignments_dates import full_date
from lab.course.lessons.lesson import Lesson


@dataclass
class Timetable:
    """A student's assignments, read against the clock.

    A seat changes it in place, so an open page follows. By default it holds nothing back.
    """

    assignments: Assignments | None = None
    offered: Sequence[Lesson] = ()
    """The assignments' lessons in order, also those that have yet to open."""
    clock: Callable[[], float] = time.time

    def assignment(self, lesson: str) -> Assignment:
        """The lesson's assignment. Without one it has no dates."""
        return (self.assignments and self.assignments.of(lesson)) or Assignment(lesson)

    def opening_notice(self, lesson: str) -> str:
        """When the lesson opens. Empty once it has."""
        assignment = self.assignment(lesson)
        if assignment.opens is None or assignment.is_open(self.clock()):
            return ""
        return f"Opens on {full_date(assignment.opens)}."

    def late_notice(self, lesson: str) -> str:
        """That the lesson's deadline has passed, and what that costs. Empty if it has not."""
        assignment = self.assignment(lesson)
        if assignment.due is None or not assignment.is_late(self.clock()):
            return ""
        share = assignment.late_credit
        credit = {0.0: "no", 1.0: "full"}.get(share, f"{100 * share:.3g}% of the")
        return f"This was due on {full_date(assignment.due)}. Late work earns {credit} credit."

    def solutions_come(self, lesson: str) -> str:
        """As in "after Mon 18 Jan 2027, 23:59 CET". Empty unless the solutions wait now."""
        assignment = self.assignment(lesson)
        if assignment.due is None or not assignment.withholds_solutions(self.clock()):
            return ""
        return f"after {full_date(assignment.due)}"
