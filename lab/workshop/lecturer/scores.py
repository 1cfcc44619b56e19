"""The rule by which a lesson is scored."""

import math
from fractions import Fraction

from lab.course.assignments import Assignment
from lab.course.lessons.lesson import Lesson
from lab.course.progress.events import Place
from lab.course.progress.exercise_record import Mark
from lab.course.progress.learner_record import LearnerRecord

POINTS = {
    Mark.FIRST_TRY: Fraction(1),
    Mark.LATER_TRY: Fraction(3, 4),
    Mark.AFTER_HINTS: Fraction(1, 2),
    Mark.AFTER_SOLUTION: Fraction(0),
}


def lesson_score(record: LearnerRecord, lesson: Lesson, assignment: Assignment) -> Fraction:
    """The points earned over the number of exercises, and at most 1. The lesson must have one.

    A seat runs no code, so a code exercise is a bonus: it earns points, but is not in that number.
    """
    exercises = [entry for entry in lesson.entries if entry.has_exercise]
    required = [entry for entry in exercises if not entry.has_code] or exercises
    points = sum(_points(record, (lesson.name, entry.id), assignment) for entry in exercises)
    return min(Fraction(points, len(required)), Fraction(1))


def to_hundredths(number: Fraction) -> str:
    """Round as by hand, where a half goes away from zero, and drop the zeros at the end."""
    hundredths = math.floor(abs(number) * 100 + Fraction(1, 2))
    sign = "-" if number < 0 and hundredths else ""
    return f"{sign}{hundredths / 100:.2f}".rstrip("0").rstrip(".")


def _points(record: LearnerRecord, place: Place, assignment: Assignment) -> Fraction:
    if place not in record.solved:
        return Fraction(0)
    points = POINTS[record.marks[place]]
    if assignment.is_late(record.solved_at[place]):
        return points * Fraction(str(assignment.late_credit))  # The decimal that was written.
    return points
