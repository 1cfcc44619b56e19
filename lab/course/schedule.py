"""A class's assignments in words, by which a lecturer sees how the file was understood."""

from lab.course.assignments import Assignment, Assignments
from lab.course.assignments_dates import full_date


def schedule_lines(assignments: Assignments, at: float) -> list[str]:
    """A heading, and then each lesson with its dates and rules. `at` is the present time."""
    zone = assignments.time_zone or "this machine's time zone"
    lines = [f"The schedule, in {zone}:"]
    width = max(len(assignment.lesson) for assignment in assignments)
    for number, assignment in enumerate(assignments, 1):
        first, *rest = _facts(assignment, at)
        lines.append(f"{number:4} {assignment.lesson:{width}}  {first}")
        lines += [" " * (width + 7) + fact for fact in rest]
    return lines


def _facts(assignment: Assignment, at: float) -> list[str]:
    facts = []
    if assignment.opens:
        verb = "opened" if assignment.is_open(at) else "opens"
        facts.append(f"{verb:7} {full_date(assignment.opens)}")
    if assignment.due:
        verb = "was due" if assignment.is_late(at) else "due"
        solutions = "solutions wait" if assignment.solutions_wait else "solutions at any time"
        facts.append(f"{verb:7} {full_date(assignment.due)}")
        facts.append(f"{solutions}; late work earns {100 * assignment.late_credit:.3g}%")
    return facts or ["open, with no deadline"]
