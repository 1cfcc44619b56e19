"""The screen of a code exercise, driven as a learner would."""

import errno
import os
import random
import subprocess

import pytest
from code_lesson import write_lesson
from code_samples import BALL, STARTER, edited
from driving import Terminal, in_event_loop, learner

from lab.course.lessons.lesson_parser import read_lesson
from lab.course.progress.database import progress_path
from lab.course.progress.self_study import open_progress
from lab.tui.policy import Policy

PLACE = ("rolling", "write")


@pytest.fixture
def at_page(tmp_path):
    lesson = read_lesson(write_lesson(tmp_path / "lessons") / "rolling.md")
    return lambda **options: learner([lesson], lesson=lesson, **options)


@pytest.fixture
def file(lab_home):
    return lab_home / "code" / "rolling-write.py"


@pytest.fixture
def no_processes(monkeypatch):
    monkeypatch.setattr(subprocess, "Popen", lambda *_, **__: pytest.fail("code was run"))


def put(file, source):
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text(source)


@in_event_loop
async def test_a_burst_of_typing_fires_no_hotkey_and_is_saved_in_order(at_page, file, no_processes):
    async with at_page() as person:
        typing = [*"if q?:", "enter", *"nx", "backspace", *"tu", "enter", "backspace", *"hrs"]
        await person.press("a", *typing, "escape")
        expected = f"{STARTER}if q?:\n    ntu\nhrs"
        await person.wait_until(lambda: file.read_text() == expected)
        assert "page 1 of 1" in person.screen
        await person.press("r", "a")
        assert person.app.screen.editor.text == expected
        assert not person.app.progress.attempted


@in_event_loop
async def test_a_miss_shows_its_line_and_a_save_from_outside_solves(at_page, file):
    put(file, edited(BALL, "    step =", "    step = oops +"))
    async with at_page() as person:
        await person.press("h", "a")
        await person.sees("Keep the x before")
        await person.press(*"print('[b]' + 'so far')", "ctrl+s")
        await person.sees("NameError")
        assert person.app.screen.editor.cursor_location == (3, 4)
        await person.sees("[b]so far")

        await person.press("#")
        put(file, BALL)
        await person.sees("✓ Right.")
        assert person.app.screen.editor.text == BALL
        await person.sees("● yours")
        assert "#step = oops" in file.with_suffix(".kept-1.py").read_text()
        assert open_progress(progress_path()).round_of(PLACE).answers == {0: BALL}

        await person.press("escape")
        assert "Two vectors are enough" in person.prose
        await person.click("a your code")
        assert person.app.screen.editor.text == BALL


@in_event_loop
async def test_escape_cancels_an_endless_loop_and_then_leaves(at_page, file):
    put(file, "while True: pass")
    async with at_page() as person:
        await person.press("a", "ctrl+s")
        await person.sees("Running your code")
        await person.press("escape")
        assert "Cancelled" in person.screen
        await person.app.workers.wait_for_complete()
        await person.press("escape")
        assert "page 1 of 1" in person.screen
        assert not person.app.progress.attempted


@in_event_loop
async def test_code_outlasts_a_full_disk(at_page, file, monkeypatch):
    def refuse(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    async with at_page() as person:
        await person.press("a")
        with monkeypatch.context() as patch:
            patch.setattr(os, "fsync", refuse)
            await person.press(*"mine", "escape", "a")
            await person.sees("Cannot save your code: No space left")
            assert file.read_text() == STARTER
        await person.wait_until(lambda: "Cannot save" not in person.screen)
        assert file.read_text() == f"{STARTER}mine"


def test_on_a_terminal_a_paste_is_judged_and_outlasts_a_kill(tmp_path, file):
    with Terminal("lesson", "rolling", "--lessons", write_lesson(tmp_path / "own")) as terminal:
        terminal.wait_for("page 1 of 1")
        terminal.send("a")
        terminal.wait_for("save and judge")
        terminal.send("\x1b[200~if pasted:\r    as_\x07it_is\x1b[201~\x13")
        terminal.wait_for("NameError")
    assert file.read_text() == f"{STARTER}if pasted:\n    as_it_is"


@in_event_loop
async def test_a_seat_offers_the_task_to_take_home(at_page, file, no_processes):
    async with at_page(policy=Policy(only_files=())) as person:
        await person.press("a", "ctrl+s", "y")
        assert "python -m lab code rolling" in person.screen
        assert "Write the heavy ball" in person.app.clipboard
        assert person.app.clipboard.endswith(STARTER)
        assert not file.parent.exists()


@in_event_loop
async def test_a_storm_of_keys_clicks_and_resizes(at_page, file):
    named = "enter tab shift+tab backspace delete up down left right home end pageup pagedown"
    named += " shift+up shift+end ctrl+z ctrl+y ctrl+x ctrl+v ctrl+k ctrl+w f6 f7 space"
    keys = [*named.split(), *"q?tuahnr:[λ漢"]
    chance = random.Random(0)
    async with at_page() as person:
        await person.press("a")
        screen = person.app.screen
        for count in range(30):
            await person.press(*chance.choices(keys, k=chance.randint(1, 12)))
            width, height = person.app.size
            if count % 10 == 5:
                await person.press("ctrl+s", "ctrl+o", "end", "escape")
            if chance.random() < 0.3:  # Not the header or the footer, which lead back.
                place = chance.randrange(width), chance.randrange(1, height - 1)
                await person.pilot.click(offset=place)
                if person.app.screen is not screen:
                    await person.press("escape")
            if chance.random() < 0.2:
                await person.pilot.resize_terminal(chance.randint(80, 160), chance.randint(24, 50))
        assert person.app.screen is screen
        await person.wait_until(lambda: file.read_text(encoding="utf-8") == screen.editor.text)


@in_event_loop
async def test_typing_does_not_wait_for_the_disk(at_page, file, slow_disk):
    async with at_page() as person:
        await person.press("a")
        with slow_disk():
            for key in "mine":
                await person.press(key)
            assert ("mine" in person.screen, file.read_text()) == (True, STARTER)
        await person.wait_until(lambda: file.read_text() == f"{STARTER}mine")
