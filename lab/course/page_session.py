"""A learner at one page: how far the derivation and the exercise have got."""

from collections.abc import Iterator
from typing import NamedTuple

from lab.course.exercise_session import ExerciseSession, Passage
from lab.course.lessons.derivation import ChartMove
from lab.course.lessons.exercises.parts import WAIT_FOR_DERIVATION, SupplyLine
from lab.course.lessons.lesson import Lesson, Page
from lab.course.lessons.prose import fill
from lab.course.progress.learner_progress import Progress
from lab.course.timetable import Timetable
from lab.errors import LabError
from lab.experiment.knobs import Settings
from lab.experiment.outcome import Outcome
from lab.experiment.worst_case_names import needs_solver
from lab.expressions.evaluate import Scope

WAIT_NOTICE = "That would give the answer away, so it waits. Press a to answer first."
CLOSED_NOTES_TITLE = "In notes that are still closed"  # Even a result's own title could tell.


class PageMemory(NamedTuple):
    """How a page was left. Its answers and hints are in the learner's progress."""

    settings: Settings
    lines_shown: int


class PageSession:
    """What a learner has uncovered on one page. The keyword arguments are for its exercise.

    In format 1 the derivation stands in the page's text, and the exercise follows its last line.
    In format 2 it has a view of its own.
    """

    def __init__(
        self,
        lesson: Lesson,
        page: Page,
        progress: Progress,
        *,
        review: int = 0,
        afresh: bool = False,
        timetable: Timetable | None = None,
    ) -> None:
        self.lesson, self.page, self.place = lesson, page, (lesson.name, page.id)
        self.derivation_is_inline = lesson.version == 1
        self.exercise: ExerciseSession | None = None
        if page.exercise:
            self.exercise = ExerciseSession(
                page.exercise,
                self.place,
                progress,
                review=review,
                afresh=afresh,
                timetable=timetable,
            )
        self.lines_shown = min(len(page.derivation), 1)
        was_started = not afresh and bool(self.exercise) and progress.has_started(self.place)
        if self.derivation_is_inline and was_started:
            self.show_all_lines()

    @property
    def hidden_runs(self) -> tuple[str, ...]:
        """The runs to keep off the screen."""
        return self.exercise.hidden_runs if self.exercise else ()

    @property
    def waiting(self) -> set[str]:
        """The knobs that do not turn yet, and "steps" and "derivation" if those wait too."""
        return self.exercise.waiting if self.exercise else set()

    @property
    def missing_line(self) -> int | None:
        """The index of the line at which the derivation waits for the learner."""
        return self.exercise.missing_line if self.exercise else None

    @property
    def notes_are_a_hint(self) -> bool:
        """Whether opening the notes now counts as help with the exercise."""
        return self.missing_line is not None and not self.why_notes_are_closed

    @property
    def why_notes_wait(self) -> str:
        """Why the notes are closed while the exercise's solution waits. Otherwise it is empty."""
        if not (self.exercise and self.exercise.must_not_be_given_away):
            return ""
        return f"The notes open once you solve the exercise, or {self.exercise.solutions_come}."

    @property
    def why_notes_are_closed(self) -> str:
        """Why the notes are closed, until a deadline or an answer. Otherwise it is empty."""
        if WAIT_FOR_DERIVATION in self.waiting:
            return self.why_notes_wait or "The notes open once you answer the page's question."
        return self.why_notes_wait

    @property
    def latest_line_moves_chart(self) -> bool:
        """Whether the last line shown has a move of its own."""
        return bool(self.lines_shown and self.page.derivation.lines[self.lines_shown - 1].move)

    @property
    def has_more_lines(self) -> bool:
        """Whether some of the derivation is still to be shown."""
        return self.lines_shown < len(self.page.derivation)

    @property
    def is_at_missing_line(self) -> bool:
        """Whether the last line shown is the one to supply."""
        return self.lines_shown - 1 == self.missing_line

    @property
    def is_at_supplied_line(self) -> bool:
        """Whether the last line shown is one that the learner supplies, or has supplied."""
        return self.lines_shown - 1 in self.page.derivation.missing

    @property
    def hides_experiment(self) -> bool:
        """Whether other charts, or the sandbox, would show what the exercise holds back."""
        return self.lesson.version > 1 and bool(self.waiting or self.hidden_runs)

    @property
    def holds_something_back(self) -> bool:
        """Whether a run, a knob or a line waits for an answer."""
        return self.hides_experiment or self.missing_line is not None

    def scope(self, page_scope: Scope) -> Scope:
        """The values for the exercise's passages."""
        return self.exercise.scope(page_scope) if self.exercise else page_scope

    def record_reading_notes(self) -> None:
        """Note that the notes were opened, where that counts as help."""
        if self.exercise:
            self.exercise.record_reading_notes()

    def warm_up(self, outcome: Outcome) -> None:
        """Work out the live values that need a solver. It is safe on another thread."""
        parts = self.page.exercise.parts if self.page.exercise else ()
        own_texts = [text for part in parts for text in part.texts()]
        for text in filter(needs_solver, self.page.texts()):
            fill(text, outcome.scope(outcome.last), strict=False)
        for text in filter(needs_solver, own_texts):
            fill(text, self.scope(outcome.scope(outcome.last)), strict=False)

    def check_derivation_is_open(self) -> None:
        """Raise LabError if there is no derivation to look at now."""
        if not self.page.derivation:
            raise LabError("This page has no derivation.")
        if WAIT_FOR_DERIVATION in self.waiting:
            raise LabError(WAIT_NOTICE)

    def show_next_line(self) -> None:
        """Show one more line, or raise LabError with the reason why not."""
        self.check_derivation_is_open()
        if self.is_at_missing_line:
            if not (self.exercise and isinstance(self.exercise.part, SupplyLine)):
                raise LabError("An earlier part of the exercise comes first. Press a to answer it.")
            raise LabError("This line is yours to supply. Press a to answer, or h for a hint.")
        if not self.has_more_lines:
            raise LabError("The derivation has no more lines.")
        self.lines_shown += 1

    def show_lines(self, count: int) -> None:
        """Show this many lines, but none past one that is missing, and at least the first."""
        missing = self.missing_line
        most = len(self.page.derivation) if missing is None else missing + 1
        self.lines_shown = min(max(count, 1), most)

    def show_all_lines(self) -> None:
        """Show the derivation as far as it can go."""
        self.show_lines(len(self.page.derivation))

    def chart_move(self) -> ChartMove | None:
        """The moves of all the lines shown, as one. None if they have none."""
        moves = [line.move for line in self.page.derivation.lines[: self.lines_shown] if line.move]
        if not moves:
            return None
        total = ChartMove()
        for move in moves:
            t = total.t if move.t is None else move.t
            total = ChartMove({**total.settings, **move.settings}, t, move.chart or total.chart)
        return total

    def definitions(self) -> list[str]:
        """The formulas to keep in sight beside the latest line."""
        earlier = self.page.derivation.lines[: self.lines_shown - 1]
        return [*self.page.derivation.given, *(line.formula for line in earlier if line.is_kept)]

    def shown_lines(self) -> Iterator[tuple[str, str]]:
        """The formula and the reason of each line so far. A missing right side is a ?."""
        for index, line in enumerate(self.page.derivation.lines[: self.lines_shown]):
            formula = f"{line.sides[0]}**?**" if index == self.missing_line else line.formula
            yield formula, line.reason

    def missing_line_passages(self) -> Iterator[Passage]:
        """The part of the exercise that asks for the latest line, if one does."""
        if not self.exercise:
            return
        for index, part in enumerate(self.exercise.exercise.parts):
            if isinstance(part, SupplyLine) and part.line_index == self.lines_shown - 1:
                yield from self.exercise.passages_of(index)

    def page_passages(self) -> Iterator[Passage]:
        """The page's text before its exercise. Passages hold live values, still to be filled in."""
        yield Passage("prose", self.page.prose)
        if self.derivation_is_inline:
            for formula, reason in self.shown_lines():
                yield from (Passage("formula", f"    {formula}"), Passage("reason", reason))
            if self.has_more_lines:
                yield Passage("cue", "`Space` shows the next line.")

    def exercise_passages(self) -> Iterator[Passage]:
        """The exercise's text so far, to be filled in from `scope`."""
        if self.exercise and not (self.derivation_is_inline and self.has_more_lines):
            yield from self.exercise.passages()
