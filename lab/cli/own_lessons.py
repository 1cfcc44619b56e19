"""What any command says of the lessons in a `--lessons` folder."""

from contextlib import suppress
from pathlib import Path

from lab.cli.output import warn
from lab.course.lessons.discovery import BUILT_IN, lesson_files
from lab.course.lessons.lesson_parser import read_lesson
from lab.course.lessons.replacement import replacement_notice
from lab.errors import LabError


def warn_of_replacements(folder: Path) -> None:
    """Name each file that replaces a built-in lesson. Mistakes are left for the command to find."""
    with suppress(LabError):
        for path in lesson_files(folder, may_be_empty=True):
            if (BUILT_IN / path.name).exists():
                warn(replacement_notice(read_lesson(path)))
