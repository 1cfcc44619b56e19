"""A slow run is drawn as it comes, and nothing on the screen passes for its result."""

import re
from contextlib import asynccontextmanager

import pytest
from driving import in_event_loop, learner
from slow_lesson import LESSON, gate_for_runs

from lab.course.lessons.lesson_parser import read_lesson


@pytest.fixture
def gate(monkeypatch):
    with gate_for_runs(monkeypatch) as is_open:
        yield is_open


@asynccontextmanager
async def half_way(tmp_path, gate):
    """The page after a turn of the knob, and its lines before that."""
    path = tmp_path / "slow.md"
    path.write_text(LESSON, encoding="utf-8")
    lesson = read_lesson(path)
    async with learner([lesson], (120, 40), lesson=lesson, page=0) as person:
        before = person.lines
        gate.clear()
        await person.pilot.press("right")
        await person.wait_until(lambda: re.search(r"heavy ball +running", person.screen))
        yield person, before


def y_labels(lines):
    return [re.findall(r"\S*┤", line) for line in lines]


@in_event_loop
async def test_the_part_that_exists_is_drawn_and_the_rest_is_marked(tmp_path, gate):
    async with half_way(tmp_path, gate) as (person, before):
        assert "With L = 10 it ends at …." in person.prose
        assert re.search(r"distance to x\*.* running ╮", person.screen)
        assert re.search(r"along each λ.* out of date ╮", person.screen)
        assert y_labels(person.lines) == y_labels(before)
        assert re.search(rf"gradient descent +{0.9**10:.3g}", person.screen)
        await person.pilot.press("space")
        await person.wait_until(lambda: re.search(rf"descent +{0.9**11:.3g}", person.screen))
        await person.pilot.press("end")
        await person.wait_until(lambda: re.search(r"gradient descent +running", person.screen))

        gate.set()
        await person.settle()
        assert f"it ends at {0.9**40:.3g}." in person.prose
        streamed = person.lines[:-2]  # The tour, below, moves on.
        await person.press("left")
        await person.press("right")  # Both runs are at hand now.
        assert person.lines[:-2] == streamed
        assert "t = 40 / 40" in person.screen


@in_event_loop
async def test_an_answer_and_the_notes_wait_for_the_whole_run(tmp_path, gate):
    async with half_way(tmp_path, gate) as (person, _):
        await person.pilot.press("a")
        await person.sees("the run has not finished")
        assert not person.app.screen.session.exercise.is_solved
        await person.pilot.press("m")
        await person.sees("The last is … there.")
        gate.set()
        await person.wait_until(lambda: re.search(r"The last is [\d.e-]+ there", person.screen))
        await person.press("escape")
        await person.press("a")
        assert person.app.screen.session.exercise.is_solved
