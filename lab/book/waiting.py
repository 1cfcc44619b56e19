"""A lesson for a book that is read while its solutions wait for a deadline."""

from dataclasses import replace

from lab.course.lessons.exercises.exercise import Exercise
from lab.course.lessons.exercises.parts import WAIT_FOR_DERIVATION, Code
from lab.course.lessons.lesson import Lesson, Page


def without_solutions(lesson: Lesson, until: str) -> Lesson:
    """Leave out what a seat keeps from a student who has solved nothing, and say so.

    `until` is as in "after Mon 18 Jan 2027, 23:59 CET".
    """
    return replace(lesson, pages=[_page_without_solutions(page, until) for page in lesson.pages])


def _page_without_solutions(page: Page, until: str) -> Page:
    if page.exercise is None:
        return page
    lines = page.derivation.lines
    if any(WAIT_FOR_DERIVATION in part.wait for part in page.exercise.parts):
        lines = ()
    elif page.derivation.missing:
        lines = lines[: page.derivation.missing[0] + 1]
    first_part, *later_parts = page.exercise.parts
    notes = page.notes if isinstance(first_part, Code) else ()  # They set its task.
    left_out = ["the rest of its exercise"] if later_parts else []
    if lines != page.derivation.lines:
        left_out.append("the rest of its derivation" if lines else "its derivation")
    if notes != page.notes:
        left_out.append("its notes")
    if not left_out:
        return page
    *others, last = left_out
    listed = f"{', '.join(others)} and {last}" if others else last
    return replace(
        page,
        prose=f"{page.prose}\n\nThis page gets {listed} in a book made {until}.",
        exercise=_first_part_only(page.exercise),
        derivation=replace(page.derivation, lines=lines),
        notes=notes,
    )


def _first_part_only(exercise: Exercise) -> Exercise:
    """Drop the later questions, which may quote its answer. What they keep hidden stays so."""
    parts = exercise.parts
    hide = tuple(dict.fromkeys(run for part in parts for run in part.hide))
    wait = tuple(dict.fromkeys(name for part in parts for name in part.wait))
    return replace(exercise, parts=(replace(parts[0], hide=hide, wait=wait),))
