"""A slow run is drawn as it comes, and nothing on the screen passes for its result."""

import re
import threading
import time
from contextlib import asynccontextmanager

import pytest
from driving import in_event_loop, learner

from lab import algorithms
from lab.course.lessons.lesson_parser import read_lesson
from lab.experiment import cache

LESSON = """# Slow

A run that takes its time.

```toml
format = 2
```

## One page

With L = {{ L }} it ends at {{ gd.distance[T] }}.

### Notes

The last is {{ hb.distance[T] }} there.

```toml
eigenvalues = "1, top"
start = [1, 1]
steps = 40
opens_at = 10
charts = ["convergence", "spectrum"]
methods = { gd = "gradient-descent:step=1/top", hb = "heavy-ball" }
knobs = { top = { label = "top", value = 4, choices = [4, 10] } }

[[exercise.parts]]
kind = "tune"
question = "Make it slow."
goal = "gd.distance[T] > 1e-3"
answer = { top = 10 }
hints = ["Turn it."]
solution = "Ten."
```
"""


@pytest.fixture
def gate(monkeypatch):
    """While this is not set, a run stays at step 20 and goes on reporting."""
    is_open, run = threading.Event(), algorithms.run
    is_open.set()

    def held_run(*arguments, callback, **options):
        def report(now):
            callback(now)
            while now.t == 20 and not is_open.is_set():
                time.sleep(0.002)
                callback(now)

        return run(*arguments, callback=report, **options)

    monkeypatch.setattr(algorithms, "run", held_run)
    monkeypatch.setattr(cache, "_runs", type(cache._runs)())
    yield is_open
    is_open.set()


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
