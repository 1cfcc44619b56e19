"""The user's Python files in the sandbox, and their absence from a seat."""

from dataclasses import replace
from pathlib import Path

import pytest
from driving import in_event_loop, learner
from samples import write_lesson

from lab.course.lessons.lesson_parser import read_lesson
from lab.course.setups import to_json
from lab.experiment.experiment import Experiment, numbered
from lab.experiment.problem_source import ProblemSource
from lab.tui.policy import Policy
from lab.workshop.seats.course_keeper import problem_files

SETUP = Experiment(ProblemSource(eigenvalues="1,4"), numbered(["gradient-descent"]), steps="2")
CODE = """open("ran", "w").close()
start, L = [8.0], 4
value, gradient = lambda x: x @ x / 2, lambda x: x
def method(problem):
    print("\\x1b[2Jhello")
    while True:
        yield problem.start * 0.5
"""
NAMING_CODE = {
    "method": replace(SETUP, methods=numbered(["my.py"])),
    "problem": replace(SETUP, source=ProblemSource(file="my.py")),
}


@pytest.fixture
def sandbox(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("my.py").write_text(CODE)
    course = [read_lesson(write_lesson(tmp_path / "own"))]
    return lambda **options: learner(course, **{"size": (100, 70), "setup": SETUP, **options})


def last_x(person):
    return person.app.screen.controller.scene.labelled_runs()[-1].run.x.tolist()


@in_event_loop
async def test_a_method_runs_again_at_each_save_and_shows_its_error(sandbox):
    async with sandbox() as person:
        await person.press("m")
        await person.click("pick a .py file")
        await person.click("my.py")
        assert last_x(person) == [0.5, 0.5]
        await person.press("i")
        assert "?[2Jhello" in person.screen
        await person.press("escape")
        Path("my.py").write_text(CODE.replace("0.5", "half"))
        await person.sees("my.py: line 7, at step 1: NameError")
        Path("my.py").write_text(CODE.replace("0.5", "0.25"))
        await person.wait_until(lambda: last_x(person) == [0.25, 0.25])


@in_event_loop
async def test_a_problem_is_typed_and_loaded_again_at_each_save(sandbox):
    async with sandbox() as person:
        await person.press("enter")
        await person.click("type a path")
        await person.enter("my.py")
        assert last_x(person) == [8 * 0.75**2]
        Path("my.py").write_text(CODE.replace("[8.0]", "[16.0]"))
        await person.wait_until(lambda: last_x(person) == [16 * 0.75**2])
        person.app.screen.setup.own_code.close()


@pytest.mark.parametrize("kind", NAMING_CODE)
@in_event_loop
async def test_a_saved_setup_asks_before_it_runs_code(sandbox, kind):
    async with sandbox() as person:
        person.app.progress.keep_setup("mine", to_json(NAMING_CODE[kind]))
        await person.press("l", "enter")
        assert "This set-up runs Python code" in person.screen
        await person.press("enter")
        assert person.app.screen.setup == SETUP
        assert not Path("ran").exists()
        await person.press("l", "enter")
        await person.click("Run the code")
        assert Path("ran").exists()
        person.app.screen.setup.own_code.close()


@pytest.mark.parametrize("offered_by_mistake", [False, True])
@in_event_loop
async def test_a_seat_has_no_way_to_code(sandbox, tmp_path, offered_by_mistake):
    disguised = tmp_path / "own" / "table.csv.py"
    disguised.write_text(CODE)
    policy = Policy(only_files=problem_files(tmp_path / "own"))
    assert policy.only_files == ()
    if offered_by_mistake:
        policy = replace(policy, only_files=(disguised, Path("my.py")))
    async with sandbox(policy=policy) as person:
        await person.press("m")
        assert ".py" not in person.screen
        await person.press("escape", "enter")
        assert not any(way in person.screen for way in ("pick a file", "type a path"))
        if offered_by_mistake:
            await person.click("table.csv.py")
            assert "never in a workshop" in person.screen
            await person.press("enter")
        await person.click(" function ")
        await person.enter("my.py")
        await person.press("escape")
        for setup in NAMING_CODE.values():
            person.app.progress.keep_setup("mine", to_json(setup))
            await person.press("l", "enter")
            assert "never in a workshop" in person.screen
        assert person.app.screen.setup == SETUP
        person.app.open_sandbox(NAMING_CODE["method"])  # As from a lesson's page.
        await person.sees("runs only when you ask")
    assert not Path("ran").exists()
