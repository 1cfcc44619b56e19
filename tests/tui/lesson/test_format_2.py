"""A page of format 2, by keys: parts, choices, what waits, the derivation, notes and the review."""

import re
from dataclasses import replace

import pytest
from driving import ROOT, in_event_loop, learner

from lab.course.lessons.lesson_parser import read_lesson

LESSON = read_lesson(ROOT / "tests" / "course" / "format-2" / "sample.md")


def at(page, **options):
    return learner([LESSON], lesson=LESSON, page=page, **options)


def letter_of(person, text):
    return re.search(rf"\b([A-C]) {text}", person.screen)[1]


def top_of(person):
    return int(re.search(r"For L = (\d+),", person.prose)[1])


async def predict(person):
    await person.press("a")
    await person.enter(letter_of(person, "It is faster"))


@in_event_loop
async def test_choices_show_with_the_question_and_wait_for_enter():
    async with at(0) as person:
        letter = letter_of(person, "It diverges")
        await person.press("a", "1", "1")
        assert not person.app.progress.attempted
        await person.press("enter")
        assert "type a letter from A to C" in person.prose
        await person.press("ctrl+u", letter.lower())
        assert f"▸ {letter} It diverges" in person.screen
        assert not person.app.progress.attempted
        await person.press("enter")
        assert "You predicted: It diverges" in person.prose


@in_event_loop
async def test_arrows_and_clicks_pick_a_choice():
    async with at(0) as person:
        await person.press("a", "up")
        assert "▸ C " in person.screen
        await person.click("It is faster")
        assert f"▸ {letter_of(person, 'It is faster')} " in person.screen
        assert not person.app.progress.attempted
        await person.click("It is faster")
        assert "You predicted: It is faster" in person.prose


@pytest.mark.parametrize("key", ["right", "enter", "space", "end", "p", "s", "c"])
@in_event_loop
async def test_what_would_give_a_prediction_away_waits_for_it(key):
    async with at(0) as person:
        await person.press(key)
        assert "Press a to answer first" in person.screen
        assert "t = 5 / 30" in person.screen
        assert "x ← x − 0.05 g" in person.screen
        await predict(person)
        await person.press("right", "space")
        assert "t = 6 / 30" in person.screen
        assert "x ← x − 0.06 g" in person.screen


@in_event_loop
async def test_the_field_stays_open_after_a_wrong_answer_and_no_letter_is_a_hotkey():
    async with at(0) as person:
        await predict(person)
        top = top_of(person)
        await person.press("a")
        await person.enter("7")
        assert "Not yet" in person.prose
        await person.enter(f"sqrt(4)/{top}")
        assert "✓ Right" in person.prose
        assert "Your turn, 3 of 3" in person.prose
        assert not person.app.progress.solved


@in_event_loop
async def test_knobs_hints_and_answered_parts_survive_leaving_the_page():
    async with at(0) as person:
        await predict(person)
        await person.press("right", "h", "n", "N", "escape")
        await person.press("enter")
        await person.press("a")
        assert "x ← x − 0.06 g" in person.screen
        assert "Hint 1. Set q to −1." in person.prose
        await person.press("escape", "r")
        assert "x ← x − 0.05 g" in person.screen
        assert "Your turn, 1 of 3" in person.prose


@pytest.mark.parametrize("size", [(80, 24), (120, 36)])
@in_event_loop
async def test_the_derivation_has_its_own_key_moves_the_chart_and_waits_for_a_line(size):
    async with at(1, size=size) as person:
        await person.press("space")
        assert "1 − γμ" not in person.screen
        await person.press("d", "d")
        assert re.search(r"γ = 2/\(L \+ μ\) +solve for γ", person.screen)
        assert "q = 1 − γλ;  1 − γμ = γL − 1" in person.lines[1]
        assert "polynomial P₁" in person.screen
        assert re.search(r"γ .* 0\.18", person.screen)
        await person.press("d", "d")
        assert "1 − γμ = ?" in person.screen
        assert "(L − μ)" not in person.screen
        await person.press("a")
        await person.enter("(L−μ)/(L+μ)")
        assert "1 − γμ = (L − μ)/(L + μ)" in person.screen
        await person.press("d")
        assert "divide by μ" in person.screen
        await person.press("D")
        assert "divide by μ" not in person.screen
        await person.press("escape")
        assert "Your turn, 2 of 3" in person.screen


@in_event_loop
async def test_notes_open_across_the_screen_and_results_from_any_page():
    async with at(0) as person:
        await person.press("m")
        assert "The longest step  [proved]" in person.screen
        assert "Proof. Every |1 − γλ| is below 1 exactly when γ > 0 and γL < 2." in person.screen
        await person.press("m", "n", "n")
        await person.press("l")
        assert "Gradient descent  [algorithm]  page 2" in person.lines[2]
        assert "[quoted from Nesterov (2004)]" in person.screen
        assert "Proof" not in person.screen


@in_event_loop
async def test_notes_stand_under_the_text_once_they_give_nothing_away():
    async with at(0, size=(200, 50)) as person:
        assert "The longest step" not in person.screen
        await predict(person)
        assert "The longest step  [proved]" in person.screen


@in_event_loop
async def test_a_review_offers_what_was_looked_up_with_new_numbers():
    async def solve(person, *help_keys):
        await predict(person)
        top = top_of(person)
        await person.press(*help_keys, "a")
        await person.enter(f"2/{top}")
        await person.press("a")
        await person.enter(f"1.5/{top}")
        return top

    async with at(0) as person:
        first = await solve(person, "h", "h", "h")
        await person.press("escape")
        await person.press("v")
        assert "review 1 of 1" in person.screen
        assert await solve(person) != first
        await person.press("n")
        await person.press("v")
        assert "Nothing to review" in person.screen


@in_event_loop
async def test_a_knob_takes_the_problems_constants():
    async with at(1) as person:
        await person.press("enter")
        await person.enter("1/(2κ) + ρ²/10")
        rho = (10**0.5 - 1) / (10**0.5 + 1)
        assert f"x ← x − {0.05 + rho**2 / 10:.3g} g" in person.screen


@in_event_loop
async def test_a_wide_table_does_not_give_away_a_method_s_formulas():
    async with at(0, size=(240, 60)) as person:
        controller = person.app.screen.controller
        rule = controller.scene.outcome.labelled_runs[0].run.method.rule
        assert rule not in person.screen
        controller.shows_rules = True
        await predict(person)
        assert rule in person.screen


@in_event_loop
async def test_notes_wait_with_the_derivation(tmp_path):
    source = (ROOT / "tests" / "course" / "format-2" / "sample.md").read_text(encoding="utf-8")
    path = tmp_path / "sample.md"
    path.write_text(source.replace('"gamma", "steps"', '"derivation"'), encoding="utf-8")
    lesson = read_lesson(path)
    async with learner([lesson], lesson=lesson, page=0) as person:
        await person.press("m")
        assert "Press a to answer first" in person.screen
        await predict(person)
        await person.press("m")
        assert "The longest step  [proved]" in person.screen


@pytest.mark.parametrize(
    ("columns", "headings", "has_rule"),
    [
        (("distance", "step", "momentum"), ["distance", "γ", "m"], True),
        (("gap", "step"), ["gap", "γ"], True),
        (("distance",), ["distance"], False),
    ],
)
@in_event_loop
async def test_the_readout_has_only_the_columns_that_the_page_allows(columns, headings, has_rule):
    lesson = replace(LESSON, pages=(replace(LESSON.pages[0], readout=columns),))
    async with learner([lesson], lesson=lesson) as person:
        step_bar = next(row for row, line in enumerate(person.lines) if " t = " in line)
        assert person.lines[step_bar + 1][36:].split() == headings
        assert ("x ← x" in person.screen) == has_rule


@in_event_loop
async def test_a_reply_keeps_the_numbers_that_were_judged_while_the_knob_moves_on():
    page = LESSON.pages[1]
    tune = replace(page.exercise.parts[1], miss="You tried {{ gamma }}.")
    page = replace(page, exercise=replace(page.exercise, parts=(tune,)))
    lesson = replace(LESSON, pages=(page,))
    async with learner([lesson], lesson=lesson) as person:
        await person.press("a", "a")
        reply = re.search(r"You tried [\d.]+", person.prose)[0]
        await person.press("right")
        assert reply in person.prose


@in_event_loop
async def test_an_open_question_below_the_fold_is_announced():
    lesson = replace(LESSON, pages=(replace(LESSON.pages[0], prose="Words.\n\n" * 14),))
    async with learner([lesson], lesson=lesson) as person:
        assert "PgDn for more, and your turn" in person.prose
        await person.press("pagedown", "pagedown")
        assert "and your turn" not in person.prose
