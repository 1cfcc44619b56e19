"""Every answer, hint and solution of a class, as the rows of a table."""

from collections.abc import Callable, Iterator, Sequence

from lab.course.assignments import Assignments
from lab.course.lessons.lesson import Lesson
from lab.course.progress.events import Event, EventKind
from lab.course.progress.exercise_record import solves_exercise
from lab.course.progress.hand_in import iso_time
from lab.course.progress.learner_record import LearnerRecord
from lab.workshop.lecturer.exercise_parts import ExerciseParts

COLUMNS = (
    *("name", "time", "lesson", "page", "part", "review", "kind", "verdict", "solves", "late"),
    *("self_reported", "imported", "answer"),
)


def attempt_rows(
    course: Sequence[Lesson],
    assignments: Assignments | None,
    records: Sequence[LearnerRecord],
    attempts_of: Callable[[str], list[Event]],
) -> Iterator[Sequence[str]]:
    """The header, and then each learner's attempts in the order that they reached the class."""
    parts = ExerciseParts(course)
    assigned = {each.lesson: each for each in assignments or ()}
    yield COLUMNS
    for record in records:
        for event in attempts_of(record.learner):
            assignment = assigned.get(event.lesson)
            yield (
                record.name,
                iso_time(event.at),
                event.lesson,
                event.page,
                str(event.details.get("part", 0) + 1),
                str(event.details.get("review", 0)),
                event.kind,
                _verdict(event, parts),
                _yes_or_no(solves_exercise(event)),
                _yes_or_no(assignment is not None and assignment.is_late(event.done_at)),
                _yes_or_no(event.is_self_reported),
                "" if event.imported_at is None else iso_time(event.imported_at),
                event.details.get("answer", ""),
            )


def _verdict(event: Event, parts: ExerciseParts) -> str:
    if event.kind != EventKind.ANSWER:
        return ""
    if not event.details["correct"]:
        return "wrong"
    part = parts.of(event)
    return "right" if part is None or part.is_graded else "predicted"


def _yes_or_no(is_so: bool) -> str:
    return "yes" if is_so else "no"
