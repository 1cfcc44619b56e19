"""A lesson for a book that is read while its solutions wait for a deadline."""

from dataclasses import replace

from lab.course.lessons.exercises.parts import WAIT_FOR_DERIVATION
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
    notes = page.notes if page.exercise.code_part else ()  # They set a code exercise's task.
    left_out = []
    if lines != page.derivation.lines:
        left_out.append("the rest of its derivation" if lines else "its derivation")
    if notes != page.notes:
        left_out.append("its notes")
    if not left_out:
        return page
    return replace(
        page,
        prose=f"{page.prose}\n\nThis page gets {' and '.join(left_out)} in a book made {until}.",
        derivation=replace(page.derivation, lines=lines),
        notes=notes,
    )
