"""The command `lessons`: the course with the learner's record, or its content as JSON."""

import json
from argparse import Namespace
from collections.abc import Sequence

from lab.cli.output import paragraph, print_lines, warn
from lab.course.lessons.discovery import load_course
from lab.course.lessons.lesson import Lesson, Page
from lab.course.lessons.notes import NoteSection
from lab.course.lessons.prose import fill, has_live_values, plain_paragraphs
from lab.course.marks import marks_in_words
from lab.course.progress.database import progress_path
from lab.course.progress.self_study import open_progress
from lab.course.review import pages_to_review
from lab.expressions.evaluate import Scope
from lab.text.spans import Line, Span, printable

NAME_WIDTH = 21


def list_lessons(options: Namespace) -> None:
    """Print the course in the format that was asked for."""
    course = load_course(options.lessons)
    if options.format == "json":
        print(json.dumps([_lesson_as_json(lesson) for lesson in course], indent=2))
    else:
        _print_with_record(course)


def _print_with_record(course: Sequence[Lesson]) -> None:
    progress = open_progress(progress_path())
    warn(progress.warning)
    lines: list[Line] = []
    part = ""
    for lesson in course:
        if lesson.part != part:
            part = lesson.part
            lines += [[]] if lines else []
            lines += [[Span(printable(part), "bold")]] if part else []
        solved, total = lesson.score(progress.solved)
        name = Span(printable(lesson.name).ljust(NAME_WIDTH), "accent bold")
        score = Span(f" ({len(lesson.pages)} pages, {solved} of {total} solved)", "muted")
        lines.append([name, Span(f" {printable(lesson.title)}"), score])
        lines += paragraph(lesson.question, "muted", indent=4)
        if plan := _length_and_needs(lesson):
            lines += paragraph(plan, "muted", indent=4)
        if marks := marks_in_words(lesson, progress):
            lines += paragraph(f"Solved: {marks}.", indent=4)
    if due := pages_to_review(course, progress):
        lines += [[], *paragraph(f"Due for review: {len(due)}. Press v in the course's menu.")]
    print_lines(lines)


def _length_and_needs(lesson: Lesson) -> str:
    sentences = [f"About {lesson.minutes} minutes."] if lesson.minutes else []
    if lesson.needs:
        sentences.append(f"Take first: {', '.join(lesson.needs)}.")
    return " ".join(sentences)


def _lesson_as_json(lesson: Lesson) -> dict[str, object]:
    pages = [_page_as_json(page) for page in lesson.pages]
    return {"name": lesson.name, "title": lesson.title, "pages": pages}


def _page_as_json(page: Page) -> dict[str, object]:
    needs_run = any(map(has_live_values, [page.prose, *(note.text for note in page.notes)]))
    scope = page.opening_scope() if needs_run else {}
    results = [note for note in page.notes if note.is_result]
    exercise = page.exercise and {
        "parts": [part.kind for part in page.exercise.parts],
        "varies": page.exercise.varies,
    }
    return {
        "id": page.id,
        "title": page.title,
        "text": plain_paragraphs(fill(page.prose, scope, strict=False)),
        "notes": "\n\n".join(_plain_note(note, scope) for note in page.notes),
        "results": [{"title": note.title, "status": note.status} for note in results],
        "exercise": exercise,
    }


def _plain_note(note: NoteSection, scope: Scope) -> str:
    text = plain_paragraphs(fill(note.text, scope, strict=False))
    return "\n\n".join(filter(None, [note.heading, text]))
