"""When a lesson opens or is due, as the course's menu says it."""

from lab.course.assignments_dates import full_date, short_date
from lab.course.timetable import Timetable
from lab.text.spans import Line, Span


def date_cell(timetable: Timetable, lesson: str, *, is_finished: bool) -> Line:
    """The date that matters now. It stands out only while there is work left."""
    assignment, now = timetable.assignment(lesson), timetable.clock()
    if assignment.opens and not assignment.is_open(now):
        return [Span(f"opens {short_date(assignment.opens)}", "muted")]
    if not assignment.due:
        return []
    words, style = ("was due", "bad") if assignment.is_late(now) else ("due", "formula")
    return [Span(f"{words} {short_date(assignment.due)}", "muted" if is_finished else style)]


def dates_in_full(timetable: Timetable, lesson: str) -> str:
    """The sentences under the selected lesson. Empty if it has no date to come or missed."""
    if late := timetable.late_notice(lesson):
        return late
    sentences = [timetable.opening_notice(lesson)]
    if due := timetable.assignment(lesson).due:
        waiting = "; solutions follow" if timetable.solutions_come(lesson) else ""
        sentences.append(f"Due on {full_date(due)}{waiting}.")
    return " ".join(filter(None, sentences))
