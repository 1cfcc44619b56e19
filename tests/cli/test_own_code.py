"""`--method FILE.py` and `--problem FILE.py`."""

import os
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import pytest

from lab import LabError
from lab.cli import launch
from lab.course.lessons.schema import read_experiment
from lab.course.lessons.toml_fields import TomlFields
from lab.course.setups import FIRST_SETUP, from_json, to_json
from lab.experiment.experiment import numbered
from lab.experiment.problem_source import ProblemSource
from lab.learner_code import own_files, process

BALL = """def method(problem):
\tx, v = problem.start, 0
\twhile True:
\t\tv = 0.5 * v - 0.05 * problem.gradient(x)
\t\tx = x + v
\t\tyield x  # é
"""
BOWL = """import numpy as np
start, L, f_star = [1, 1], 9, 0
def value(x):
    return (x[0]**2 + 9 * x[1]**2) / 2
def gradient(x):
    return [x[0], 9 * x[1]]
"""
SAME_BALL = "heavy-ball:step=0.05,momentum=0.5"
# The code moves its own process's clock, so that no test waits or depends on speed.
TIME_RUNS_OUT = "import time; time.monotonic = lambda: 1e18"
LEAVES_A_MARK = "open('ran', 'w').close()\n" + BALL + BOWL


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write(name, text, **options):
    Path(name).write_text(text, **{"encoding": "utf-8", **options})
    return name


def doing(*lines):
    return write("my.py", "def method(problem):\n" + "".join(f"    {line}\n" for line in lines))


@pytest.mark.parametrize(
    ("encoding", "options"),
    [
        ("utf-8-sig", []),
        ("utf-16", ["--noise", 0.1]),
        ("cp1252", ["--problem", "logistic", "--batch", 16]),
    ],
)
def test_a_files_method_takes_the_built_in_steps_at_the_same_cost(lab, encoding, options):
    file = write("my ball.py", BALL, encoding=encoding, newline="\r\n")
    printed = lab("run", "--method", file, "--method", SAME_BALL, "--format", "json", *options)
    own, built_in = printed.json["runs"]
    assert own["gradient_norm"] == pytest.approx(built_in["gradient_norm"], rel=1e-9)
    assert own["gradients"] == built_in["gradients"] == list(range(101))
    assert (own["method"], own["step"], own["values"][-1]) == ("my ball.py", None, 0)


def test_a_files_problem_is_the_built_in_one_for_both_kinds_of_method(lab):
    methods = ["--method", SAME_BALL, "--method", write("ball.py", BALL), "--format", "json"]
    own = lab("run", "--problem", write("bowl.py", BOWL + "solution = [0, 0]"), *methods).json
    (expected, _) = lab("run", "--eigenvalues", "1,9", *methods).json["runs"]
    assert own["problem"]["L"] == 9
    assert own["problem"]["notes"] == []
    for run in own["runs"]:
        assert run["gap"] == pytest.approx(expected["gap"], rel=1e-9)
        assert run["distance"] is None


def test_newton_takes_the_hessian_at_the_last_yield_and_may_pause_and_return(lab):
    file = doing(
        "x = problem.start",
        "yield from [x] * 3",
        "for _ in range(2):",
        "    x = x - problem.gradient(x) / problem.hessian_times([1])",
        "    problem.value(x); yield x",
    )
    (run,) = lab("run", "--function", "x^4", "--method", file, "--format", "json").json["runs"]
    assert run["x"] == pytest.approx([4 / 9])
    assert (run["gradients"][-1], run["values"][-1]) == (4, 2)
    assert run["message"] == "at step 5: the code returned"


def test_what_is_printed_stays_out_of_the_json_and_off_the_terminal(lab):
    write("helper.py", "WORD = 'hello'")
    file = doing(
        "import helper, os", "print(helper.WORD, '\\x1b[2J'); os.write(1, b'{')", "yield [0]"
    )
    printed = lab("run", "--eigenvalues", "1", "--method", file, "--format", "json")
    assert printed.json["runs"][0]["status"] == "converged"
    assert printed.err == "my.py printed:\nhello ?[2J\n{\n"
    assert not Path("__pycache__").exists()


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("yield g", "line 3, at step 2: NameError: name 'g' is not defined (in: yield g)"),
        ("raise KeyboardInterrupt('a\\nb')", "line 3, at step 2: KeyboardInterrupt: a b"),
        ("exit()", "line 3, at step 2: exit() ends"),
        ("import os; os._exit(0)", "at step 2: the code ended Python itself"),
        ("yield [1, 2]", "line 3, at step 2: method yields an array of shape (2,)"),
        ("yield problem.solution", "line 3, at step 2: there is no problem.solution"),
        (
            f"while True: problem.value(problem.start); {TIME_RUNS_OUT}",
            "line 3, at step 2: the code was still",
        ),
        ("yield (", "line 3: SyntaxError"),
    ],
)
def test_a_fault_points_at_its_line_and_spares_the_other_method(lab, line, cause):
    file = doing("yield problem.start / 2", line)
    printed = lab("run", "--method", file, "--method", "nesterov", "--format", "json")
    assert printed.status == 2
    assert printed.err.startswith(f"lab: my.py: {cause}")
    assert [run["method"] for run in printed.json["runs"]] == ["nesterov"]


def test_the_time_counts_for_each_step_and_the_process_ends_with_the_run(lab, monkeypatch):
    # Both processes tell the time by the size of this file, and each step takes 6 of 10 seconds.
    clock = Path(write("clock", ""))
    monkeypatch.setattr(process, "time", SimpleNamespace(monotonic=lambda: clock.stat().st_size))
    file = doing(
        "import os, time; print(os.getpid())",
        "time.monotonic = lambda: os.path.getsize('clock')",
        "while True:",
        "    os.truncate('clock', time.monotonic() + 6); time.sleep(0.1); yield problem.start",
    )
    printed = lab("run", "--method", file, "--steps", 4, "--format", "json")
    assert (printed.json["runs"][0]["steps"], clock.stat().st_size) == (4, 24)
    with pytest.raises(OSError, match="process"):
        os.kill(int(printed.err.split()[-1]), 0)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ("del start", "there is no list called start"),
        ("del gradient", "there is no function called gradient"),
        ("L = 'nine'", "L is a value of type str"),
        ("mu = 10", "mu must be from 0 to 9"),
        ("def value(x): return x", "line 7: value(x) returns 2 numbers"),
        ("def gradient(x): pass", "line 7: gradient(x) returns None"),
        ("def gradient(x): return [1, 2, 3]", "line 7: gradient(x) returns the shape (3,)"),
        ("def value(x): return x[2]", "line 7: IndexError"),
        (f"def value(x):\n    while True: {TIME_RUNS_OUT}", "line 8: the code was still running"),
    ],
)
def test_a_problems_fault_has_its_cause(lab, change, cause):
    printed = lab("run", "--problem", write("bowl.py", BOWL + change))
    assert printed.status == 2
    assert printed.err.startswith(f"lab: bowl.py: {cause}")


def test_a_wrong_gradient_gets_a_note(lab):
    file = write("bowl.py", BOWL.replace("[x[0], 9 * x[1]]", "[2 * x[0], 18 * x[1]]"))
    assert "gradient(x) may be wrong" in lab("run", "--problem", file, "--steps", 1).out


def test_contours_are_drawn_where_f_refuses_some_points(lab):
    barrier = "import math\nstart = [3, 0.2]\ngradient = lambda x: 1 - 1 / x\n"
    file = write("barrier.py", barrier + "value = lambda x: sum(x) - sum(map(math.log, x))")
    printed = lab(
        "run", "--problem", file, "--method", "gradient-descent:step=0.1", "--chart", "path"
    )
    assert (printed.status, "start" in printed.out, "Error" in printed.out) == (0, True, False)


@pytest.mark.parametrize("other", ["my.py", "nesterov"])
def test_a_rate_map_says_which_run_has_no_point_on_it(lab, other):
    write("my.py", BALL)
    printed = lab("run", "--method", "heavy-ball", "--method", other, "--chart", "rate-map")
    assert "▲ not shown" in printed.out


def test_only_a_file_that_the_user_asked_for_is_run(lab):
    file = write("marks.py", LEAVES_A_MARK)
    as_method = replace(FIRST_SETUP, methods=numbered([file]))
    as_problem = replace(FIRST_SETUP, source=ProblemSource(file=file))
    allowing, other = own_files.OwnFiles(), own_files.OwnFiles()
    allowing.allow([file])
    other.allow(["other.py"])
    page = {"problem": "geometric", "steps": 5, "methods": {"own": file}}
    experiments = [read_experiment(TomlFields(page))]
    for setup in (as_method, as_problem):
        experiments += [from_json(to_json(replace(setup, own_code=allowing)))]
        experiments += [replace(setup, own_code=other)]
    for experiment in experiments:
        with pytest.raises(LabError, match="runs only when you ask"):
            experiment.run()
    with pytest.raises(LabError, match="no problem"):
        read_experiment(TomlFields({**page, "problem": file})).run()
    assert not Path("ran").exists()
    assert lab("run", "--method", file).status == 0
    assert Path("ran").exists()


@pytest.fixture
def opened(monkeypatch):
    """The set-ups on which the command opens the app."""
    setups = []
    monkeypatch.setattr(launch, "_run_app", lambda options, lessons, setup: setups.append(setup))
    return setups


@pytest.mark.parametrize("flag", ["--method", "--problem"])
def test_the_sandbox_opens_on_a_broken_file_so_that_it_can_be_mended(lab, opened, flag):
    assert lab("sandbox", flag, write("my.py", "def method(")).status == 0
    with pytest.raises(LabError, match="line 1: SyntaxError"):
        opened[0].run()
    write("my.py", BALL + BOWL)
    assert opened[0].run().last > 0
    opened[0].own_code.close()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--method", "absent.py"], "absent.py"),
        (["--method", "my.py", "--steps", "many"], "steps must be a number"),
        (["--problem", "my.py", "--method", "nestrov"], "nesterov"),
        (["--method", "my.py", "--chart", "pth"], "path"),
    ],
)
def test_the_sandbox_still_refuses_a_bad_option_beside_a_broken_file(lab, opened, options, cause):
    write("my.py", "def method(")
    printed = lab("sandbox", *options)
    assert (printed.status, opened) == (2, [])
    assert cause in printed.err
