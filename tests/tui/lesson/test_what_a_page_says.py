"""A page says what is still to do, and shows nothing that could be misread."""

from dataclasses import replace

import pytest
from driving import ROOT, in_event_loop, learner

from lab.charts.panel import Panel
from lab.charts.scene import Scene
from lab.course.lessons.exercises.parts import Compute
from lab.course.lessons.lesson_parser import read_lesson
from lab.course.page_session import PageSession
from lab.course.progress.learner_progress import Progress
from lab.course.progress.saver import Saver
from lab.expressions.notation import canonical_name
from lab.text.spans import plain_text
from lab.tui.lesson.derivation_view import _definitions

LESSON = read_lesson(ROOT / "tests" / "course" / "format-2" / "sample.md")
PAGE = LESSON.pages[1]


@in_event_loop
async def test_after_the_solution_the_answer_is_still_asked_for_and_no_hint_is_offered():
    async with learner([LESSON], lesson=LESSON, page=1) as person:
        for _ in range(len(PAGE.exercise.parts[0].hints) + 1):
            assert "h hint" in person.lines[-1]
            await person.press("h")
        assert "h hint" not in person.lines[-1]
        assert "To go on, press a and type the answer" in person.prose


@pytest.mark.parametrize(
    ("looks", "presses"), [(["right"], 2), (["escape", *["pagedown"] * 5, "right"], 1)]
)
@in_event_loop
async def test_a_knob_part_is_not_judged_before_its_question_has_been_seen(looks, presses):
    async with learner([LESSON], lesson=LESSON, page=1) as person:
        await person.press("a")
        await person.enter("(L−μ)/(L+μ)")
        for key in looks:
            await person.press(key)
        for _ in range(presses):
            assert person.app.screen.session.exercise.last_verdict.correct
            await person.press("a")
            assert "Your turn, 2 of" in person.prose
        assert not person.app.screen.session.exercise.last_verdict.correct


def test_a_chart_of_hidden_runs_is_not_titled_by_its_spec():
    outcome = PAGE.experiment.run()
    keys = [each.key for each in outcome.labelled_runs]
    assert Panel(PAGE.experiment.charts[0], Scene(outcome, keys)).title(0) == "Hidden for now"


def test_definitions_in_one_row_are_parted_by_no_mathematical_sign(monkeypatch):
    monkeypatch.setattr(PageSession, "definitions", lambda _: ["a = 1", "b = 2"])
    session = PageSession(LESSON, PAGE, Progress([], Saver(), "ada"))
    assert plain_text(_definitions(session, {}, 78)).startswith("a = 1;  b = 2")


def test_a_miss_says_when_a_name_was_read_as_an_exponent():
    part = Compute(question="", hints=(), solution="", answer="2*e₀/3", names=("e₀",))
    scope = {canonical_name("e₀"): 5.0}
    assert "`2e0` was read as the number 2" in part.judge("2e0/3", scope).reply
    assert part.judge("2*e0/3", scope).correct
    assert part.judge("10e0/3", scope) == (True, "")
    assert "was read" not in part.judge("2e1/3", scope).reply
    line = replace(PAGE.exercise.parts[0], names=("e₀",), answer="2*e₀/3", mistakes=())
    line = replace(line, inputs={canonical_name("e₀"): (2.0, 5.0)})
    assert "type `2*e0`" in line.judge("2e0/3", {}).reply
