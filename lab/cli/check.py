"""The command `check`."""

import time
from argparse import Namespace
from pathlib import Path
from textwrap import wrap

from lab.cli.output import print_lines
from lab.cli.own_lessons import warn_of_replacements
from lab.course.assignments_file import read_assignments
from lab.course.figures import FIGURES
from lab.course.lessons.check import CheckReport, check_lesson
from lab.course.lessons.discovery import BUILT_IN, Course, lesson_files
from lab.course.schedule import schedule_lines
from lab.errors import LabError
from lab.text.spans import Span, printable


def check_command(options: Namespace) -> int:
    """Print a verdict on each lesson file. The exit status is 1 if any has a mistake."""
    if options.folder and options.folder.lower().endswith(".toml"):
        return _check_assignments(Path(options.folder), options.lessons)
    if options.folder:
        warn_of_replacements(Path(options.folder))
    mistakes = 0
    folders = [Path(options.folder)] if options.folder else [BUILT_IN, FIGURES]
    for path in [path for folder in folders for path in lesson_files(folder)]:
        report = check_lesson(path, run_code=options.run_code or not options.folder)
        verdict = Span("FAILED ", "bad") if report.mistakes else Span("ok     ", "good")
        lines = [_counts(path, report), *report.mistakes]
        if report.unrun_programs:
            lines.append("its code exercise was not tried; if you trust the file, add --run-code")
        first, *rest = ([Span(printable(line))] for line in lines)
        print_lines([[verdict, *first], *rest])
        mistakes += len(report.mistakes)
    return 1 if mistakes else 0


def _check_assignments(path: Path, own_lessons: Path | None) -> int:
    """Print an assignments file's schedule as it is understood, or else its first mistake."""
    names = Course(own_lessons).names
    if own_lessons:
        warn_of_replacements(own_lessons)
    try:
        assignments = read_assignments(path, names)
    except LabError as error:
        print_lines([[Span("FAILED ", "bad"), Span(printable(str(error)))]])
        return 1
    lines = schedule_lines(assignments, time.time())
    if left_out := [name for name in names if not assignments.of(name)]:
        lines += wrap(f"Not offered: {', '.join(left_out)}.", 79, break_on_hyphens=False)
    print_lines([[Span("ok     ", "good"), Span(printable(str(path)))]])
    print_lines([[Span(printable(line))] for line in lines])
    return 0


def _counts(path: Path, report: CheckReport) -> str:
    if path.parent.resolve() == FIGURES:
        return f"figures/{path.stem}: {report.pages} figures, {report.claims} claims"
    return (
        f"{path.stem}: {report.pages} pages, {report.claims} claims, {report.exercises} exercises"
    )
