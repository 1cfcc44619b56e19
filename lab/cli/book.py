"""The command `book`."""

import os
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

from lab.charts.export.saving import destination, write_whole
from lab.cli.output import print_lines, progress_line
from lab.course.lessons.discovery import find_lesson, load_course
from lab.course.lessons.lesson import Lesson
from lab.course.lessons.lesson_parser import read_lesson
from lab.errors import LabError
from lab.extras import require_extra
from lab.text.ascii import ascii_only
from lab.text.spans import Span, printable


def book_command(options: Namespace) -> None:
    """Write the chosen lessons as one HTML file."""
    path = destination(options.save, ("html", "htm"))
    course = load_course(options.lessons)
    lessons = _chosen_lessons(options.names, course) or course
    _check_can_write(path, [*course, *lessons])
    require_extra("plot", "a book")
    from lab.book.document import book_html

    page_count = sum(len(lesson.pages) for lesson in lessons)
    # The book is the same whatever the terminal can show.
    with progress_line(after_seconds=0) as show_progress, ascii_only(False):
        html = book_html(
            lessons,
            course,
            with_key=options.answers,
            watch=lambda pages_done: show_progress(pages_done / page_count),
        )
    write_whole(path, html.encode())
    contents = "1 lesson" if len(lessons) == 1 else f"{len(lessons)} lessons"
    key = "with" if options.answers else "without"
    print_lines([[Span(printable(f"Saved {path}: {contents}, {key} the answers."))]])


def _chosen_lessons(names: Sequence[str], course: Sequence[Lesson]) -> list[Lesson]:
    """The lessons of these names or files, in the order given and each once."""
    lessons: dict[Path, Lesson] = {}
    for name in names:
        if name.lower().endswith(".md"):
            lesson = read_lesson(Path(os.path.expanduser(name)))
        elif os.path.isdir(name) and all(name != lesson.name for lesson in course):
            raise LabError(f"{name!r} is a folder; name its .md files, or add it with --lessons")
        else:
            lesson = find_lesson(course, name)
        lessons.setdefault(lesson.path.resolve(), lesson)
    return list(lessons.values())


def _check_can_write(path: Path, lessons: Sequence[Lesson]) -> None:
    """Refuse a bad place before the long work, and not after it."""
    exists = os.path.exists(path)
    if os.path.isdir(path):
        reason = "it is a folder"
    elif exists and any(path.samefile(lesson.path) for lesson in lessons):
        reason = "it is a lesson's own file"
    elif exists and not os.access(path, os.W_OK):
        reason = "it is read-only"
    elif not os.access(path.parent, os.W_OK):
        reason = "its folder is read-only"
    else:
        return
    raise LabError(f"cannot save {str(path)!r}: {reason}")
