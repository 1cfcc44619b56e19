"""One learner as the lecturer sees them: every answer, hint and solution, with its time."""

import time
from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import ClassVar

from textual.binding import BindingType

from lab.course.lessons.exercises.parts import Choose, Code, Part
from lab.course.lessons.prose import has_live_values
from lab.course.progress.events import Event, EventKind, Place, count_with_noun
from lab.course.progress.exercise_record import Mark
from lab.course.progress.learner_record import LearnerRecord
from lab.errors import LabError
from lab.text.ascii import is_ascii_only
from lab.text.spans import Line, Span, width_of
from lab.text.wrap import wrap
from lab.tui.classroom.course_page import CoursePage
from lab.tui.classroom.survey import Survey, name_and_login
from lab.tui.code.text import verbatim
from lab.tui.screens.dialogs import TextScreen
from lab.tui.widgets.bindings import KeyHint, priority_bindings
from lab.tui.widgets.lines import plain_prose, printable_line

MAX_WIDTH = 120
MAX_ANSWER_LENGTH = 2000
"""No longer one can be typed. Only a handed-in file could hold it."""


class AnswersScreen(TextScreen):
    """Follows the learner's work as it comes. `read_attempts` gives all of it, oldest first."""

    BINDINGS: ClassVar[list[BindingType]] = priority_bindings(("c", "switch_programs"))

    def __init__(
        self,
        record: LearnerRecord,
        survey: Callable[[], Survey],
        read_attempts: Callable[[str], list[Event]],
    ) -> None:
        super().__init__(name_and_login(record), self._text)
        self._record = record
        self._survey = survey
        self._read_attempts = read_attempts
        self._shows_every_program = False
        self._has_earlier_programs = False
        self._lines: list[Line] = []
        self._lines_made_for: object = None

    def key_hints(self) -> Sequence[KeyHint]:
        meaning = "latest code only" if self._shows_every_program else "earlier code too"
        code = [KeyHint("c", meaning, "screen.switch_programs")]
        return [*(code if self._has_earlier_programs else []), *super().key_hints()]

    def action_switch_programs(self) -> None:
        self._shows_every_program = not self._shows_every_program
        self.show_change()

    def _text(self, width: int) -> list[Line]:
        """The report, made anew only when it would differ."""
        survey, learner = self._survey(), self._record.learner
        newer = (record for record in survey.records if record.learner == learner)
        record = self._record = next(newer, self._record)
        state = (record.attempt_count, width, is_ascii_only(), self._shows_every_program)
        if state != self._lines_made_for:
            try:
                attempts = self._read_attempts(learner)
            except LabError as error:
                return [[], *wrap(printable_line([Span(f"{error}.", "bad")]), width)]
            self._lines = self._report(survey, attempts, min(width, MAX_WIDTH))
            self._lines_made_for = state
        return self._lines

    def _report(self, survey: Survey, attempts: list[Event], width: int) -> list[Line]:
        if not attempts:
            return [[], [Span("No answers yet.", "muted")]]
        by_place: defaultdict[Place, list[Event]] = defaultdict(list)
        for event in sorted(attempts, key=lambda event: event.done_at):
            by_place[event.place].append(event)
        summary = f"{survey.score(self._record)} of {len(survey.exercises)} solved."
        if any(event.is_self_reported for event in attempts):
            summary += " * is self-reported: the verdict and time are the student's."
        lines: list[Line] = [[], *wrap([Span(summary, "muted")], width)]
        for place in dict.fromkeys([*filter(by_place.__contains__, survey.pages), *by_place]):
            page = survey.pages.get(place)
            title = page.label_and_title if page else f"{'/'.join(place)}, not in the course"
            lines += [[], *wrap(self._heading_of(place, title), width, hanging=2)]
            lines += self._attempt_lines(page, by_place[place], width)
        return lines

    def _heading_of(self, place: Place, title: str) -> Line:
        record = self._record
        is_solved = place in record.solved
        misses, mark = record.misses.get(place, 0), record.marks.get(place, Mark.FIRST_TRY)
        facts = [f"{misses} wrong"] if misses else []
        if mark >= Mark.AFTER_HINTS:
            facts.append(mark.words)
        if not facts:
            facts.append("at once" if is_solved else "unfinished")
        if place in record.self_reported:
            facts.append("self-reported")
        sign = Span("✓ ", "good") if is_solved else Span("✗ ", "bad")
        return printable_line([sign, Span(title, "bold"), Span(f"  {', '.join(facts)}", "muted")])

    def _attempt_lines(
        self, page: CoursePage | None, events: list[Event], width: int
    ) -> list[Line]:
        programs = [event for event in events if _is_program(event, _part_of(page, event))]
        self._has_earlier_programs |= len(programs) > 1
        shown_programs = programs if self._shows_every_program else programs[-1:]
        has_parts = any(event.details.get("part") for event in events)
        lines: list[Line] = []
        for event in events:
            start = _time_and_part(event, has_parts)
            line = printable_line([*start, *_what_was_done(event, page)])
            lines += wrap(line, width, hanging=min(width_of(start) + 2, width // 2))
            if event in shown_programs:
                code = verbatim(event.details["answer"].rstrip(), width - 6)
                lines += [[Span("    │ ", "faint"), *row] for row in code]
        return lines


def _part_of(page: CoursePage | None, event: Event) -> Part | None:
    """None if the lesson has changed since, and has no such part."""
    exercise = page.page.exercise if page else None
    index = event.details.get("part", 0)
    return exercise.parts[index] if exercise and 0 <= index < len(exercise.parts) else None


def _is_program(event: Event, part: Part | None) -> bool:
    is_answer = event.kind == EventKind.ANSWER
    return is_answer and (isinstance(part, Code) or "\n" in event.details["answer"])


def _time_and_part(event: Event, has_parts: bool) -> Line:
    when = time.strftime("%d %b %H:%M:%S", time.localtime(event.done_at))
    words = [f"{'*' if event.is_self_reported else ' '} {when}"]
    if review := event.details.get("review"):
        words.append(f"review {review}")
    if has_parts:
        words.append(f"part {event.details.get('part', 0) + 1}")
    return [Span("  ".join(words) + "  ", "muted")]


def _what_was_done(event: Event, page: CoursePage | None) -> Line:
    if event.kind == EventKind.SOLUTION:
        return [Span("  saw the solution", "formula")]
    if event.kind == EventKind.HINT:
        count = event.details["count"]
        return [Span(f"  saw hint {count}" if count else "  read the notes", "formula")]
    part, answer = _part_of(page, event), event.details["answer"]
    sign = Span("✓ ", "good") if event.details["correct"] else Span("✗ ", "bad")
    if _is_program(event, part):
        return [sign, Span(f"a program of {count_with_noun(len(answer.splitlines()), 'line')}")]
    if page and isinstance(part, Choose):
        choices = {str(number): choice for number, choice in enumerate(part.choices, 1)}
        if choice := choices.get(answer):
            scope = page.page.opening_scope() if has_live_values(choice.text) else {}
            answer = plain_prose(choice.text, scope)
            if not part.is_graded:  # Any prediction is recorded as correct.
                outcome = "came true" if choice.verdict.correct else "did not come true"
                return [Span(f"  {answer}"), Span(f"  (a prediction that {outcome})", "muted")]
    return [sign, Span(answer[:MAX_ANSWER_LENGTH])]
