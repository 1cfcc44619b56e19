"""Proving a lesson: its claims hold, its exercises work, and no knob breaks a page."""

import itertools
import math
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from lab.charts.panel import Panel
from lab.charts.scene import Scene
from lab.course.lessons.claims import Claim
from lab.course.lessons.derivation import Deduction
from lab.course.lessons.discovery import BUILT_IN
from lab.course.lessons.exercises.check import (
    check_code,
    check_part,
    check_structure,
    distinct_draws,
)
from lab.course.lessons.exercises.exercise import Exercise
from lab.course.lessons.exercises.parts import Tune
from lab.course.lessons.guide import glossary
from lab.course.lessons.lesson import Lesson, Page
from lab.course.lessons.lesson_parser import LessonError, read_lesson_leniently
from lab.course.lessons.prose import fill
from lab.course.lessons.variables import Values, with_numbers
from lab.errors import LabError, check_choice, unknown
from lab.experiment.knobs import Settings
from lab.experiment.outcome import Outcome
from lab.experiment.spec import format_value
from lab.expressions.evaluate import Scope, holds
from lab.expressions.functions import SERIES
from lab.expressions.relations import relation_holds

MAX_CORNERS = 16
IDENTITY_DRAWS = 20


@dataclass
class CheckReport:
    """What a lesson holds, and what is wrong with it."""

    pages: int = 0
    claims: int = 0
    exercises: int = 0
    unrun_programs: int = 0
    mistakes: list[str] = field(default_factory=list)


def check_lesson(path: Path, *, run_code: bool = False) -> CheckReport:
    """Read a lesson file and check every page. Its programs are run only with `run_code`."""
    try:
        lesson, mistakes = read_lesson_leniently(path)
    except LessonError as mistake:
        return CheckReport(mistakes=[str(mistake)])
    report = CheckReport(mistakes=[str(mistake) for mistake in mistakes])
    report.mistakes += _unknown_needs(lesson)
    for page in lesson.pages:
        report.pages += 1
        report.claims += len(page.claims)
        if page.exercise:
            report.exercises += 1
        report.mistakes += check_page(lesson, page, run_code=run_code)
    with_code = [page for page in lesson.pages if page.exercise and page.exercise.code_part]
    report.unrun_programs = 0 if run_code else len(with_code)
    return report


def _unknown_needs(lesson: Lesson) -> list[str]:
    """A mistake for each needed lesson that is neither built in nor in the same folder."""
    folders = (BUILT_IN, lesson.path.parent)
    others = {path.stem for folder in folders for path in folder.glob("*.md")} - {lesson.name}
    return [
        str(LessonError(lesson.path, 1, "", f"needs: {unknown('lesson', name, sorted(others))}"))
        for name in lesson.needs
        if name not in others
    ]


def check_page(lesson: Lesson, page: Page, *, run_code: bool = False) -> list[str]:
    """The mistakes of one page, each with its file and line."""
    return _PageCheck(lesson, page, run_code).run()


def check_page_opens(lesson: Lesson, page: Page) -> list[str]:
    """Only the mistakes that a learner would meet on opening the page. This is much quicker."""
    return _PageCheck(lesson, page, run_code=False).run_as_it_opens()


class _PageCheck:
    def __init__(self, lesson: Lesson, page: Page, run_code: bool) -> None:
        self.lesson, self.page, self.run_code = lesson, page, run_code
        self.found: dict[tuple[int, str], str] = {}

    def run(self) -> list[str]:
        page = self.page
        with self._noting_mistakes("", {}):
            outcome = self._run({})
            self._check_opening(outcome)
            for claim in page.claims:
                self._check_claim(claim, claim.settings)
            for term in page.terms:
                with self._noting_mistakes("terms = ", {}):
                    check_choice("term", term, glossary(self.lesson))
            with self._noting_mistakes("", {}):
                self._check_algebra_and_exercise()
            for settings in self._extreme_settings():
                self._check_drawing(settings)
        return list(self.found.values())

    def run_as_it_opens(self) -> list[str]:
        self._check_drawing({})
        return list(self.found.values())

    def _run(self, settings: Settings) -> Outcome:
        outcome = self.page.experiment.run(settings)
        outcome.require_every_run()
        return outcome

    @contextmanager
    def _noting_mistakes(self, text: str, settings: Mapping[str, object]) -> Iterator[None]:
        """Note a mistake once, at the line that holds `text`, with the settings that show it."""
        try:
            yield
        except LabError as error:
            line = self.page.line_of(text or self._text_quoted_in(str(error)))
            where = ", ".join(f"{name} = {format_value(value)}" for name, value in settings.items())
            reason = f"{error} (with {where})" if where else error
            mistake = LessonError(self.lesson.path, line, self.page.title, reason)
            self.found.setdefault((line, str(error)), str(mistake))

    def _text_quoted_in(self, message: str) -> str:
        """The text in the page that a message quotes, or the spec whose name it starts with."""
        quoted = re.findall(r"\{\{.*?\}\}|(?<=')[^' ][^']*(?=')", message, re.DOTALL)
        candidates = [*quoted, '"' + message.partition(":")[0]]
        return next((text for text in candidates if text in self.page.source), "")

    def _extreme_settings(self) -> list[Settings]:
        """The opening settings, each knob at each end, and with few knobs every corner."""
        knobs = self.page.experiment.knobs
        settings: list[Settings] = [{}, *({k.name: end} for k in knobs for end in k.ends)]
        settings += [line.move.settings for line in self.page.derivation.lines if line.move]
        if len(knobs) > 1 and math.prod(len(knob.ends) for knob in knobs) <= MAX_CORNERS:
            corners = itertools.product(*(knob.ends for knob in knobs))
            settings += [dict(zip((k.name for k in knobs), ends, strict=True)) for ends in corners]
        return list({repr(setting): setting for setting in settings}.values())

    def _check_opening(self, outcome: Outcome) -> None:
        with self._noting_mistakes("opens_at", {}):
            opening = self.page.opening_step(outcome)
            if opening >= outcome.last and opening != self.page.held_step(outcome):
                raise LabError(
                    "a page must open before its last step, unless a chart is held there"
                )

    def _check_claim(self, claim: Claim, settings: Settings) -> None:
        with self._noting_mistakes(claim.that, settings):
            outcome = self._run(settings)
            t = self.page.opening_step(outcome) if claim.t is None else claim.t
            if not holds(claim.that, outcome.scope(t)):
                raise LabError(f"false claim: {claim.that}")

    def _check_drawing(self, settings: Settings) -> None:
        """The whole page can be worked out and drawn, at its first, opening and last step."""
        page = self.page
        with self._noting_mistakes("", settings):
            outcome = self._run(settings)
            steps = sorted({0, page.opening_step(outcome), outcome.last})
            for spec in page.experiment.charts:
                with self._noting_mistakes(spec, settings):
                    panel = Panel(spec, Scene(outcome))
                    if panel.refusal:
                        raise LabError(f"chart {panel.chart.name}: {panel.refusal}")
                    panel.draw(steps[len(steps) // 2], 44, 14)
            numbers = page.exercise.numbers.draw("check 0") if page.exercise else {}
            parts = page.exercise.parts if page.exercise else ()
            for scope in map(outcome.scope, steps):
                own_scope = with_numbers(scope, numbers)
                texts = [(text, scope) for text in page.texts()]
                texts += [(text, own_scope) for part in parts for text in part.texts()]
                for text, values in texts:
                    with self._noting_mistakes("", settings):
                        fill(text, values)
            for part in parts:
                if isinstance(part, Tune):
                    with self._noting_mistakes(part.goal, settings):
                        part.judge("", with_numbers(outcome.scope(outcome.last), numbers))
            for claim in page.claims:
                if claim.always:
                    self._check_claim(claim, settings)

    def _check_algebra_and_exercise(self) -> None:
        """Both rest on the page's symbols, so a mistake in those is raised once, before them."""
        draws = [self.page.symbols.draw(f"identity {i}") for i in range(IDENTITY_DRAWS)]
        for line in self.page.derivation.lines:
            self._check_line(line, draws)
        if self.page.exercise:
            with self._noting_mistakes("[exercise", {}):
                self._check_exercise(self.page.exercise)

    def _check_line(self, line: Deduction, draws: list[Values]) -> None:
        """A line's relations hold at random values of the page's symbols."""
        for relation in line.checks:
            with self._noting_mistakes(line.formula, {}):
                for values in draws:
                    if not relation_holds(relation, {**SERIES, **values}):
                        raise LabError(f"false line: {relation}")

    def _check_exercise(self, exercise: Exercise) -> None:
        check_structure(exercise)
        for numbers in distinct_draws(exercise):
            for part in exercise.parts:
                place = part.question[:40] if self.lesson.version > 1 else "[exercise]"
                with self._noting_mistakes(place, numbers):
                    check_part(part, numbers, self.page.experiment.knobs, self._opening_scope)
        if exercise.code_part:
            with self._noting_mistakes('kind = "code"', {}):
                check_code(exercise.code_part, run=self.run_code)

    def _opening_scope(self, settings: Settings) -> Scope:
        outcome = self._run(settings)
        return outcome.scope(self.page.opening_step(outcome))
