"""A lesson as a chapter, with a numbered section for each page."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple

from lab.book.exercises import Answer, PrintedExercise, Question
from lab.book.figures import Figure, draw_figure
from lab.course.commands import lesson_command
from lab.course.lessons.exercises.parts import WAIT_FOR_DERIVATION, WAIT_FOR_STEPS
from lab.course.lessons.lesson import Lesson, Page
from lab.course.lessons.lesson_parser import LessonError
from lab.course.lessons.notes import NoteSection
from lab.course.lessons.prose import fill
from lab.errors import LabError
from lab.expressions.evaluate import Scope


class DerivationRow(NamedTuple):
    """A line of a derivation. Where it has a gap, the formula is only its left side."""

    formula: str
    reason: str
    has_gap: bool


class NumberedNote(NamedTuple):
    """A section of the notes, filled in. Results and algorithms have a number."""

    number: str
    note: NoteSection


class Key(NamedTuple):
    """The answers to an exercise, and the figure in full if the exercise held some of it back."""

    answers: list[Answer]
    figure: Figure | None


@dataclass(frozen=True)
class Section:
    """A page as it opens. Its texts are filled prose. Its figure and exercise share its number."""

    number: str
    title: str
    command: str
    text: str
    figure: Figure
    given: list[str]
    derivation: list[DerivationRow]
    questions: list[Question]
    parts_given_away: list[int]
    """The numbers of the parts that the derivation gives away. With any, the exercise is first."""
    notes: list[NumberedNote]
    key: Key | None


class Chapter(NamedTuple):
    """A lesson, with its place in the book."""

    number: int
    lesson: Lesson
    sections: list[Section]


def write_chapter(
    number: int, lesson: Lesson, *, with_key: bool, on_page: Callable[[], object]
) -> Chapter:
    """Run and draw each page of a lesson. `on_page` is called after each."""
    note_numbers = (f"{number}.{i}" for i in count(1))
    sections = []
    for page_number, page in enumerate(lesson.pages, 1):
        try:
            sections.append(_section(lesson, (number, page_number), note_numbers, with_key))
        except LabError as error:
            raise LessonError(lesson.path, page.line, page.title, error) from None
        on_page()
    return Chapter(number, lesson, sections)


def _section(
    lesson: Lesson, place: tuple[int, int], note_numbers: Iterator[str], with_key: bool
) -> Section:
    chapter_number, page_number = place
    number, page = f"{chapter_number}.{page_number}", lesson.pages[page_number - 1]
    outcome = page.experiment.run()
    outcome.require_every_run()
    step = page.opening_step(outcome)
    scope = outcome.scope(step)

    parts = page.exercise.parts if page.exercise else ()
    hidden = {run for part in parts for run in part.hide}
    stops_early = any(WAIT_FOR_STEPS in part.wait for part in parts)
    figure = draw_figure(
        page,
        outcome,
        step,
        f"chart-{number}",
        hidden=hidden,
        stops_early=stops_early,
        holds_back=any(part.wait for part in parts),
    )
    questions, key = [], None
    if page.exercise:
        exercise = PrintedExercise(page, page.exercise, scope, f"book/{lesson.name}/{page.id}")
        questions = exercise.questions()
        if with_key:
            whole = None
            if hidden or stops_early or len(figure.pictures) < len(page.experiment.charts):
                shown_step = outcome.last if stops_early else step
                whole = draw_figure(page, outcome, shown_step, f"key-chart-{number}")
            key = Key(exercise.answers(), whole)

    return Section(
        number=number,
        title=page.title,
        command=lesson_command("lesson", lesson, page_number),
        text=fill(page.prose, scope),
        figure=figure,
        given=[fill(formula, scope) for formula in page.derivation.given],
        derivation=_derivation(page, scope),
        questions=questions,
        parts_given_away=[i for i, part in enumerate(parts, 1) if WAIT_FOR_DERIVATION in part.wait],
        notes=[_numbered_note(note, scope, note_numbers) for note in page.notes],
        key=key,
    )


def _derivation(page: Page, scope: Scope) -> list[DerivationRow]:
    rows = []
    for line in page.derivation.lines:
        formula = line.sides[0] if line.is_missing else line.formula
        rows.append(DerivationRow(fill(formula, scope), fill(line.reason, scope), line.is_missing))
    return rows


def _numbered_note(note: NoteSection, scope: Scope, numbers: Iterator[str]) -> NumberedNote:
    filled = note._replace(text=fill(note.text, scope))
    return NumberedNote(next(numbers) if note.status else "", filled)
