"""A process that makes the class's book, so that its runs and pictures hold up nobody's keys.

Its standard input is JSON: the course as the seats have it, and the time at which the book is read.
It writes the book to its standard output.
"""

import json
import os
import sys

from lab.book.document import book_html
from lab.book.waiting import without_solutions
from lab.course.assignments import open_lessons
from lab.course.timetable import Timetable
from lab.errors import LabError
from lab.workshop.seats.course_update import CourseUpdate, assignments_from_json
from lab.workshop.seats.seat_course import SeatCourse


def class_book(update: CourseUpdate, at: float) -> str:
    """The lessons that are open at this time, without the key or any solution that waits."""
    course = SeatCourse()
    course.apply(update)
    assignments = assignments_from_json(update.assignments)
    timetable = Timetable(assignments, clock=lambda: at)
    lessons = []
    for lesson in open_lessons(course.lessons, assignments, at):
        until = timetable.solutions_come(lesson.name)
        lessons.append(without_solutions(lesson, until) if until else lesson)
    return book_html(lessons, course.lessons, with_key=False, watch=lambda pages_done: None)


def main() -> None:
    os.nice(19)
    update, at = json.load(sys.stdin)
    try:
        sys.stdout.buffer.write(class_book(CourseUpdate(*update), at).encode())
    except LabError as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()
