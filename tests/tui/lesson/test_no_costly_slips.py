"""A slip of the fingers, or a look around, changes neither the page nor the learner's mark."""

import re
from dataclasses import replace

import pytest
from driving import ROOT, in_event_loop, learner

from lab.course.lessons.lesson_parser import read_lesson

LESSON = read_lesson(ROOT / "tests" / "course" / "format-2" / "sample.md")
BALANCE = LESSON.pages[1]


def at(page):
    lesson = replace(LESSON, pages=(page,))
    return learner([lesson], lesson=lesson)


def with_parts(page, *parts):
    return replace(page, exercise=replace(page.exercise, parts=parts))


def chart_state(person):
    controller = person.app.screen.controller
    return controller.settings["gamma"], controller.t, controller.charts[0]


@pytest.mark.parametrize("leaving", [["escape"], ["D", "D", "D"], ["n", "N"]])
@in_event_loop
async def test_leaving_a_derivation_puts_back_what_its_lines_moved(leaving):
    async with learner([LESSON], lesson=LESSON, page=1) as person:
        await person.press("right", "d", "d", "d")
        assert chart_state(person) == (0.18, 1, "polynomial")
        await person.press(*leaving)
        assert chart_state(person) == (0.06, 5, "convergence")


@in_event_loop
async def test_a_derivation_comes_back_with_its_chart_and_leaves_the_learners_own_turn():
    async with at(BALANCE) as person:
        await person.press("d", "d", "d", "escape", "d")
        assert chart_state(person) == (0.18, 1, "polynomial")
        await person.press("right", "escape")
        assert chart_state(person) == (0.19, 5, "convergence")


@pytest.mark.parametrize("typing", ["sqrt(2)", "100 * q / h", "mu + L"])
@in_event_loop
async def test_typing_on_after_a_right_answer_fires_no_key(typing):
    line = BALANCE.exercise.parts[0]
    async with at(with_parts(BALANCE, line, replace(line))) as person:
        page = person.app.screen
        await person.press("a", *"(L-mu)/(L+mu)", "enter", *typing, "enter")
        assert person.app.screen is page
        assert not page.prompt.display
        assert "The field has closed" in person.screen
        assert page.session.exercise.index == 1
        assert not person.app.progress.round_of(page.session.place).hints
        await person.press("m")
        assert "Notes: Balance" in person.screen


@in_event_loop
async def test_a_key_that_was_held_back_acts_when_pressed_again():
    async with at(BALANCE) as person:
        await person.press("a", *"(L-mu)/(L+mu)", "enter", "s", "s")
        assert "Sandbox" in person.lines[0]


@in_event_loop
async def test_the_results_quote_no_notes_that_would_count_as_a_hint():
    async with at(BALANCE) as person:
        await person.press("l")
        assert "Gradient descent  [algorithm]" in person.screen
        assert "2g/(L + μ)" not in person.screen
        await person.press("escape", "a", *"(L-mu)/(L+mu)", "enter", "escape", "l")
        assert "2g/(L + μ)" in person.screen


@pytest.mark.parametrize("keys", [["l"], ["/", *"converges every start"]])
@in_event_loop
async def test_no_list_quotes_notes_that_wait_for_a_prediction(keys):
    page = LESSON.pages[0]
    waiting = replace(page.exercise.parts[0], wait=("derivation",))
    async with at(with_parts(page, waiting)) as person:
        await person.press(*keys)
        assert "once you answer" in person.screen
        assert not re.search("γ < 2/L|The longest step", person.screen)


@pytest.mark.parametrize(("prose", "keys"), [("Short.", []), ("Words.\n\n" * 20, ["right"])])
@in_event_loop
async def test_knobs_are_not_judged_before_they_are_set_for_the_question(prose, keys):
    async with at(replace(with_parts(BALANCE, BALANCE.exercise.parts[1]), prose=prose)) as person:
        await person.press(*keys, "a")
        assert "Put the root" in person.prose
        assert not person.app.progress.attempted
        await person.press("a")
        assert "Not yet" in person.prose


@in_event_loop
async def test_knobs_that_were_set_under_the_question_are_judged_at_once():
    async with at(with_parts(BALANCE, BALANCE.exercise.parts[1])) as person:
        await person.press("right", "a")
        assert "Not yet" in person.prose
