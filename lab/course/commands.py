"""The commands by which a reader gets to a lesson on their own machine."""

import shlex

from lab.course.lessons.discovery import BUILT_IN
from lab.course.lessons.lesson import Lesson


def is_built_in(lesson: Lesson) -> bool:
    """Whether the lab finds a lesson without --lessons."""
    return lesson.path.parent.resolve() == BUILT_IN


def lesson_command(command: str, lesson: Lesson, page_number: int | None) -> str:
    """One of the lab's commands on a lesson. The reader's folder of lessons is not the writer's."""
    words = ["python", "-m", "lab", command, lesson.name]
    if page_number is not None:
        words += ["--page", str(page_number)]
    if not is_built_in(lesson):
        words += ["--lessons", "FOLDER"]
    return shlex.join(words)
