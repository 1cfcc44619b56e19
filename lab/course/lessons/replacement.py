"""Saying that a lecturer's file replaces a built-in lesson, so that it is no accident."""

from lab.course.lessons.discovery import BUILT_IN
from lab.course.lessons.lesson import Lesson
from lab.course.lessons.lesson_parser import read_lesson_lazily

MAX_IDS_NAMED = 3


def replaces_built_in(lesson: Lesson) -> bool:
    original = BUILT_IN / f"{lesson.name}.md"
    is_own = lesson.path.parent != BUILT_IN and lesson.path.resolve() != original
    return is_own and original.name in (path.name for path in BUILT_IN.iterdir())


def replacement_notice(lesson: Lesson) -> str:
    """What the lesson replaces, and which pages' progress that hides. Empty if it replaces none."""
    if not replaces_built_in(lesson):
        return ""
    notice = f"{lesson.path} replaces the built-in lesson {lesson.name!r}."
    kept = {entry.id for entry in lesson.entries}
    original = read_lesson_lazily(BUILT_IN / f"{lesson.name}.md")
    lost = [repr(entry.id) for entry in original.entries if entry.id not in kept]
    if not lost:
        return notice
    more = f" or {len(lost) - MAX_IDS_NAMED} others" if len(lost) > MAX_IDS_NAMED else ""
    ids = ", ".join(lost[:MAX_IDS_NAMED]) + more
    return f"{notice} It has no page with the id {ids}, so answers saved there do not count."
