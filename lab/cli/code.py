"""`code`: print a code exercise's starter, or judge a file."""

import sys
from argparse import Namespace
from pathlib import Path

from lab.charts.code_curves import curves_plot
from lab.charts.drawing.render import render
from lab.cli.output import paragraph, print_lines, terminal_width, warn
from lab.course.code_exercise import CodeExercise, pages_with_code
from lab.course.exercise_session import ExerciseSession
from lab.course.lessons.discovery import find_lesson, load_course
from lab.course.lessons.lesson import Lesson, Page
from lab.course.progress.database import progress_path
from lab.course.progress.self_study import close_progress, open_progress
from lab.errors import LabError
from lab.learner_code.source import read_source
from lab.learner_code.verdict import CodeVerdict
from lab.text.ascii import for_terminal
from lab.text.spans import Line, Span, printable

CHART_HEIGHT = 14


def code(options: Namespace) -> int:
    """Return 1 if the file is judged and misses, and otherwise 0."""
    course = load_course(options.lessons)
    lesson = find_lesson(course, options.name)
    page = _page_with_code(lesson, options.page, course)
    assert page.exercise
    outcome = page.experiment.run()
    progress = open_progress(progress_path())
    try:
        session = ExerciseSession(page.exercise, (lesson.name, page.id), progress)
        exercise = CodeExercise(lesson, session, outcome.scope(page.opening_step(outcome)))
        if options.file is None:
            print(for_terminal(exercise.starter_with_task()), end="")
            return 0
        source = read_source(Path(options.file))
        verdict = exercise.judge(source, options.file)
        exercise.record(source, verdict)
    finally:
        warn(close_progress(progress) or progress.saver.notice)
    print_lines([*_report(verdict), *exercise.why_lines(verdict, terminal_width())])
    if verdict.correct and not session.is_solved:
        print_lines(
            paragraph(f"The exercise has other parts, still open on the page {page.title!r}.")
        )
    return 0 if verdict.correct else 1


def _page_with_code(lesson: Lesson, number: int | None, course: list[Lesson]) -> Page:
    pages = pages_with_code(lesson)
    if not pages:
        others = ", ".join(other.name for other in course if pages_with_code(other))
        way_out = f"; these have one: {others}" if others else ""
        raise LabError(f"{lesson.name} has no code exercise{way_out}")
    if number is None and len(pages) == 1:
        (number,) = pages
    if number is None or number not in pages:
        choices = " or ".join(f"--page {number}" for number in pages)
        raise LabError(f"choose a code exercise of {lesson.name} with {choices}")
    return pages[number]


def _report(verdict: CodeVerdict) -> list[Line]:
    lines: list[Line] = []
    if verdict.output:
        lines += paragraph("Your code printed:", "muted")
        lines += [[Span(printable(line.expandtabs()))] for line in verdict.output.splitlines()]
        lines.append([])
    if verdict.curves and sys.stdout.isatty():
        lines += render(curves_plot(verdict.curves), terminal_width(), CHART_HEIGHT)
    mark, style = ("✓ Right.", "good") if verdict.correct else ("✗ Not yet.", "bad")
    for text in f"{mark} {verdict.message}".splitlines():
        lines += paragraph(text, style)
    return lines
