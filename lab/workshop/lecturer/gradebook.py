"""The class's results as CSV."""

from collections.abc import Sequence

from lab.course.lessons.lesson import Lesson
from lab.course.progress.events import Place
from lab.course.progress.learner_record import LearnerRecord
from lab.workshop.lecturer.spreadsheet import csv_lines


def gradebook(
    course: Sequence[Lesson], records: Sequence[LearnerRecord], served: Sequence[Place] = ()
) -> str:
    """A row a learner, a column an exercise: 1 if solved, 0 if only tried, and else empty.

    The exercises that were `served` keep their columns, also where `course` has lost them.
    """
    places = [(lesson.name, page.id) for lesson in course for page in lesson.pages if page.exercise]
    if not set(served) <= set(places):
        places = list(dict.fromkeys([*served, *places]))
    # Answers count even when their lesson is no longer at hand.
    places += sorted({place for record in records for place in record.misses} - set(places))
    rows = [["name", "solved", "tried", *map("/".join, places)]]
    for record in records:
        marks = [_mark(record, place) for place in places]
        rows.append([record.name, str(len(record.solved)), str(len(record.misses)), *marks])
    return "".join(csv_lines(rows, keep_numbers=False))  # A name such as +1 is no number.


def _mark(record: LearnerRecord, place: Place) -> str:
    if place not in record.misses:
        return ""
    return "1" if place in record.solved else "0"
