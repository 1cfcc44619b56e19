"""A start imports and reads only what its first chart needs, and the rest follows unasked."""

import json
import pkgutil
import shutil
import sys

import pytest
from driving import Terminal, in_event_loop, learner

import lab
from lab.algorithms.catalogue import METHODS
from lab.charts.catalogue import CHARTS
from lab.course.lessons import discovery
from lab.course.lessons.discovery import Course, load_course
from lab.lazy import Catalogue
from lab.problems.catalogue import PROBLEMS

NOT_BEFORE_THE_FIRST_CHART = (
    *("scipy", "matplotlib", "mpmath", "clarabel", "jinja2", "asyncssh", "numpy.ma"),
    *("plotext.prettydoc", "unittest", "textual.widgets._text_area"),
    *("lab.book", "lab.workshop", "lab.cli.run", "lab.tui.sandbox", "lab.charts.export"),
    *("lab.algorithms.krylov", "lab.algorithms.friction", "lab.algorithms.training.adam"),
    *("lab.charts.kinds.sweep", "lab.theory.flow", "lab.theory.estimation.solver"),
    *("lab.problems.files", "lab.problems.rows", "lab.problems.matrix", "lab.problems.fitted"),
    *("lab.expressions.function_text", "lab.learner_code.process"),
)

# The real command. It notes what it has loaded as its first chart goes out, and after its chores.
WATCHED_LAB = """
import gc, json, os, re, sys
from pathlib import Path
from lab.cli import chores, main
from lab.tui.terminal.driver import UnixDriver

opened, notes = set(), {}
sys.addaudithook(lambda event, details: event == "open" and opened.add(str(details[0])))

def note(moment):
    lessons = [Path(name).stem for name in opened.copy() if re.search("lessons/[^/]*md$", name)]
    loaded = {"modules": list(sys.modules), "lessons": lessons, "gc": gc.get_threshold()[0]}
    notes.setdefault(moment, loaded)
    if len(notes) == 2:
        Path(os.environ["NOTES"]).write_text(json.dumps(notes))
        os.write(1, b"all noted")

def write(driver, text, write=UnixDriver.write):
    if "chart" not in notes and re.search("[\u2801-\u28ff]", text):
        note("chart")
    write(driver, text)

def chores_after_chart(course, real=chores.chores_after_start):
    while "chart" not in notes:  # However slow the machine is.
        yield
    yield from real(course)
    note("chores")

UnixDriver.write, chores.chores_after_start = write, chores_after_chart
sys.exit(main())
"""


@pytest.mark.skipif(sys.platform == "win32", reason="it needs a pty")
def test_the_first_chart_waits_for_nothing_that_it_does_not_show(tmp_path):
    path, command = tmp_path / "notes.json", (sys.executable, "-c", WATCHED_LAB)
    with Terminal("lesson", "polynomial-view", command=command, NOTES=str(path)) as terminal:
        terminal.wait_until(lambda: b"all noted" in terminal.raw)
    notes = json.loads(path.read_text())
    chart, chores = notes["chart"], notes["chores"]
    assert set(NOT_BEFORE_THE_FIRST_CHART) & set(chart["modules"]) == set()
    assert chart["lessons"] == ["polynomial-view"]
    assert {"lab.tui.sandbox.screen", "lab.charts.kinds.sweep"} <= set(chores["modules"])
    assert not {"scipy", "matplotlib"} & set(chores["modules"])  # Keys would wait for them.
    assert sorted(chores["lessons"]) == sorted(Course().names)
    assert chores["gc"] < chart["gc"]


def test_the_lab_s_modules_in_that_list_exist():
    for name in NOT_BEFORE_THE_FIRST_CHART:
        if name.startswith("lab."):
            assert pkgutil.resolve_name(name).__name__ == name


@in_event_loop
async def test_keys_typed_straight_after_leaving_the_first_lesson_reach_the_menu():
    course = Course()
    async with learner(course, lesson=course.get("chebyshev")) as person:
        await person.press("escape", "down", "enter")
        names = [lesson.name for lesson in course]
        assert person.app.screen.lesson.name == names[names.index("chebyshev") + 1]
        await person.press("escape")
        assert "exercises solved" in person.screen


def test_a_lesson_found_by_name_is_the_one_in_the_ordered_course(tmp_path, monkeypatch):
    expected = [lesson.name for lesson in load_course()[:3]]
    for name in expected:
        shutil.copy(discovery.BUILT_IN / f"{name}.md", tmp_path)
    monkeypatch.setattr(discovery, "BUILT_IN", tmp_path)
    course = Course()
    found = course.get(expected[1])
    assert course.get("no-such-lesson") is None
    assert [lesson.name for lesson in course] == expected
    assert course[1] is found


def test_each_line_of_a_catalogue_leads_to_the_thing_of_that_name():
    for catalogue in (METHODS, CHARTS):
        assert [kind.name for kind in catalogue.values()] == list(catalogue)
    assert [build.__name__.replace("_", "-") for build in PROBLEMS.values()] == list(PROBLEMS)


def test_a_catalogue_imports_only_what_is_looked_up():
    catalogue = Catalogue("json", {"decoder": "decoder:JSONDecoder", "absent": "absent:Thing"})
    assert list(catalogue) == ["decoder", "absent"]
    assert "absent" in catalogue
    assert catalogue["decoder"] is json.JSONDecoder
    with pytest.raises(ImportError):
        catalogue["absent"]


@pytest.mark.parametrize("package", [lab.algorithms, lab.problems, lab.theory])
def test_a_public_package_lists_its_names_before_they_are_used(package, monkeypatch):
    for name in package.__all__:
        monkeypatch.delitem(vars(package), name, raising=False)
    assert set(package.__all__) <= set(dir(package))
    with pytest.raises(AttributeError, match="has no attribute 'Chebychev'"):
        _ = package.Chebychev
