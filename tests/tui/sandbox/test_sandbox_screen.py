"""The sandbox, by keys."""

import json
import re
import shlex
from dataclasses import replace

import numpy as np
import pytest
from driving import in_event_loop, learner
from samples import write_lesson

from lab.course.lessons.lesson_parser import read_lesson
from lab.course.setups import command_line
from lab.experiment.experiment import Experiment, numbered
from lab.experiment.limits import Limits
from lab.experiment.problem_source import ProblemSource
from lab.tui.policy import Policy

SETUP = Experiment(
    ProblemSource(eigenvalues="1,4,9"), numbered(["heavy-ball:step=0.1"]), steps="20"
)


@pytest.fixture
def sandbox(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    course = [read_lesson(write_lesson(tmp_path / "own"))]
    return lambda setup=SETUP, **options: learner(course, size=(120, 36), setup=setup, **options)


async def go_to(person, label):
    for _ in range(40):
        if any(line.startswith(" ▸") and f" {label} " in line[:30] for line in person.lines):
            return
        await person.press("down")
    raise AssertionError(person.screen)


@pytest.mark.parametrize(
    ("chart", "method"), [("rate-map", "heavy-ball"), ("tuning-map", "formula:step=1/L")]
)
@in_event_loop
async def test_a_click_on_a_map_moves_the_method_there(sandbox, chart, method):
    async with sandbox(replace(SETUP, methods=numbered([method]), charts=(chart,))) as person:
        await person.settle()
        for x, y in ((60, 8), (75, 15)):
            await person.pilot.click(offset=(x, y))
            await person.settle()
            assert any("●" in line[x - 1 : x + 2] for line in person.lines[y - 1 : y + 2])


@pytest.mark.parametrize("chart", ["sweep:points=9", "sweep:over=step,momentum,points=5"])
@in_event_loop
async def test_a_click_on_the_star_of_a_sweep_takes_the_best_values(sandbox, chart):
    setup = replace(SETUP, methods=numbered(["heavy-ball:step=0.01,momentum=0.1"]), charts=(chart,))
    async with sandbox(setup) as person:
        await person.settle()
        y, line = next((y, line) for y, line in enumerate(person.lines) if "★" in line)
        best = re.search(r"best (.*?):", person.screen)[1].split(", ")
        await person.pilot.click(offset=(line.index("★"), y))
        await person.settle()
        step, momentum = [*best, "0.1"][:2]
        assert (
            person.app.screen.setup.methods[0].spec == f"heavy-ball:step={step},momentum={momentum}"
        )


async def pick(person, name):
    await person.click(f" {name} ")


def command(person):
    return command_line(person.app.screen.setup)


@in_event_loop
async def test_s_carries_the_page_along_and_esc_returns(sandbox):
    async with sandbox(None) as person:
        await person.press("enter")
        await person.press("right", "s")
        assert "--eigenvalues 1,10 --method gradient-descent:step=0.06 --steps 30" in person.screen
        assert "t = 5 / 30" in person.screen
        await person.press("escape")
        assert "page 1 of 4" in person.screen


@in_event_loop
async def test_the_command_on_screen_reproduces_the_run(sandbox, lab):
    async with sandbox() as person:
        await go_to(person, "λ2")
        await person.press("right")
        await go_to(person, "start")
        await person.press("enter", *"-1, 2, 1/3", "enter")
        await go_to(person, "precision")
        await person.press("left", "m")
        await pick(person, "formula")
        shown = [
            track.run.distance.tolist()
            for track in person.app.screen.controller.display.scene.outcome.labelled_runs
        ]
        line = "".join(person.lines[-3:-1]).strip()
    assert "--eigenvalues 1,4.2,9" in line
    assert "--precision float32" in line
    runs = lab(*shlex.split(line)[3:], "--format", "json").json["runs"]
    assert [run["distance"] for run in runs] == shown
    assert len(runs) == 2


@in_event_loop
async def test_methods_are_turned_tuned_added_and_removed(sandbox):
    async with sandbox() as person:
        await go_to(person, "momentum")
        assert "auto (0.25)" in person.screen
        await person.press("right")
        assert "heavy-ball:step=0.1,momentum=0.26" in command(person)
        await person.press("o")
        assert "--method heavy-ball --steps" in command(person)
        await person.press("x")
        assert "needs a method" in person.screen
        await person.press("m")
        await pick(person, "chebyshev")
        await person.press("up", "x")
        assert command(person).endswith("1,4,9 --method chebyshev --steps 20")
        await person.press("r")
        assert person.app.screen.setup == SETUP


@in_event_loop
async def test_a_bad_value_changes_nothing(sandbox):
    async with sandbox() as person:
        await go_to(person, "step")
        await person.press("enter", *"-1", "enter")
        assert "step must be above 0" in person.prose
        assert person.app.screen.setup == SETUP


@in_event_loop
async def test_the_editor_lists_the_names_and_points_at_a_mistake(sandbox):
    async with sandbox() as person:
        await person.press("m")
        await pick(person, "formula")
        await person.press("down", "enter")
        assert "g_gprev" in person.screen
        await person.press("ctrl+u", *"1/(L+muu)", "enter")
        row = next(i for i, line in enumerate(person.lines) if "1/(L+muu)" in line)
        assert person.lines[row + 1].index("^") == person.lines[row].index("muu")
        assert "did you mean 'mu'" in person.screen
        await person.press("ctrl+u", *"0.1/(3-t)", "enter")
        assert "division by zero" in person.screen
        assert "Chebyshev" in person.screen


@in_event_loop
async def test_a_table_is_picked_from_a_folder_and_fitted(sandbox, tmp_path):
    (tmp_path / "own" / "[b]line.csv").write_text("[red]x,y\n1000,1\n2000,2\n3000,4\n")
    async with sandbox() as person:
        await person.press("enter")
        await pick(person, "pick a file")
        await pick(person, "own/")
        await pick(person, "[b]line.csv")
        assert "cannot run" in person.screen
        await person.press("down", "enter", "Y", "enter")
        await go_to(person, "step")
        await person.press("o", "i")
        assert "[red]x 0.0015" in " ".join(person.screen.split())


@in_event_loop
async def test_a_set_up_is_saved_and_reopened_by_a_later_lab(sandbox):
    async with sandbox() as person:
        await person.press("down", "down", "right", "w", *"mine", "enter")
        saved = person.app.screen.setup
        await person.press("right", "w", *"mine", "enter")
        assert "mine exists" in person.screen
        await person.press("enter")
    async with sandbox() as person:
        await person.press("l")
        await person.press("enter")
        assert person.app.screen.setup == saved != SETUP


@in_event_loop
async def test_an_export_asks_before_overwriting(sandbox, tmp_path):
    path = tmp_path / "out.json"
    path.write_text("precious")
    async with sandbox() as person:
        await person.press("e", *"out.txt", "enter")
        assert "must end in" in person.prose
        await person.press("ctrl+u", *"out.json", "enter")
        await person.press("enter")
        assert path.read_text() == "precious"
        await person.press("e", *"out.json", "enter")
        await person.press("2")
    assert json.loads(path.read_text())["runs"][0]["steps"] == 20


@in_event_loop
async def test_a_gif_is_drawn_while_the_keys_go_on_working(sandbox, tmp_path):
    async with sandbox() as person:
        await go_to(person, "steps")
        await person.press("enter", "1", "enter")
        await person.press("e", *"out.gif", "enter")
        await person.app.workers.wait_for_complete()
        await person.press()
        assert "Saved out.gif" in person.prose
    assert (tmp_path / "out.gif").read_bytes().startswith(b"GIF89a")


@in_event_loop
async def test_a_shared_machine_offers_no_files_and_sets_limits(sandbox, tmp_path):
    async with sandbox(policy=Policy(Limits(steps=50), only_files=())) as person:
        await person.press("enter")
        assert "file" not in person.screen.replace("profile", "")
        await person.press("escape", "e")
        await person.press("2")
        assert json.loads(person.app.clipboard)["problem"]["dimension"] == 3
        await go_to(person, "steps")
        await person.press("enter", *"51", "enter")
        assert "limit on steps" in person.screen
    assert {path.name for path in tmp_path.iterdir()} == {"own"}


@in_event_loop
async def test_a_seat_names_a_variable_but_no_other_file(sandbox, tmp_path):
    offered = tmp_path / "pair.npz"
    np.savez(offered, K=np.diag([1, 7]), M=np.eye(5))
    (tmp_path / "pair.npz:private").write_text("1\n2\n3\n")
    async with sandbox(policy=Policy(only_files=(offered,))) as person:
        await person.press("enter")
        await pick(person, "pair.npz")
        assert "any of 'K', 'M'" in person.app.screen.controller.error
        await go_to(person, "variable")
        await person.press("enter", "K", "enter")
        assert "pair.npz:K" in command(person)
        assert person.app.screen.controller.display.scene.problem.L == 7
        await person.press("enter", "ctrl+u", *"private", "enter")
        assert "not on offer" in person.prose


@in_event_loop
async def test_a_method_that_cannot_run_leaves_the_chart_to_the_others(sandbox):
    setup = Experiment(
        ProblemSource(eigenvalues="0,4,9"), numbered(["chebyshev", "hbr"]), steps="20"
    )
    async with sandbox(setup) as person:
        assert "distance to x*" in person.screen
        assert re.search(r"✗ Chebyshev +cannot run", person.screen)
        assert "chebyshev: needs μ > 0" in person.screen
        assert "--method chebyshev --method hbr" in command(person)
        await go_to(person, "mu")
        await person.press("enter")
        await person.enter("4")
        assert "cannot run" not in person.screen


@in_event_loop
async def test_the_details_compare_at_the_step_of_a_held_chart(sandbox):
    methods, charts = numbered(["formula:step=0.2"]), ("polynomial:at=2",)
    async with sandbox(replace(SETUP, methods=methods, charts=charts)) as person:
        comparison = "worst on [μ, L] 0.64, Chebyshev 0.471"  # 0.8², and 1/C₂(5/4).
        assert comparison in person.screen
        await person.press("i")
        assert comparison in person.screen


@in_event_loop
async def test_a_value_may_be_typed_in_the_problems_constants(sandbox):
    async with sandbox() as person:
        await go_to(person, "step")
        await person.press("enter")
        await person.enter("1/(L+μ) + 0.1")
        assert "heavy-ball:step=0.2 " in command(person)


@in_event_loop
async def test_the_keys_work_while_an_export_waits_for_the_disk(sandbox, tmp_path, slow_disk):
    async with sandbox() as person:
        with slow_disk():
            await person.press("e", *"out.csv", "enter", "home")
            assert ("t = 0 / 20" in person.screen, "Saved" in person.screen) == (True, False)
        await person.sees("Saved out.csv")
    assert (tmp_path / "out.csv").read_text().count("\n") == 22


@in_event_loop
async def test_a_second_export_keeps_its_name_until_the_first_is_done(sandbox, slow_disk):
    async with sandbox() as person:
        with slow_disk():
            await person.press("e", *"out.csv", "enter", "e", *"again.csv", "enter")
            assert "still under way" in person.screen
            assert "again.csv" in person.screen
        await person.app.workers.wait_for_complete()
        await person.press("enter")
        await person.sees("Saved again.csv")


@in_event_loop
async def test_an_export_is_written_though_the_lab_is_left_at_once(sandbox, tmp_path):
    async with sandbox() as person:
        await person.press("e", *"out.csv", "enter", "escape")
        await person.wait_until((tmp_path / "out.csv").exists)
