"""The manual's commands and examples work as printed, and its links and lists are whole."""

import os
import re
import shlex
from pathlib import Path

import numpy as np
import pytest
from driving import ROOT, Terminal

from lab import algorithms, problems, theory
from lab.algorithms.catalogue import METHODS
from lab.charts.catalogue import CHARTS
from lab.course.lessons.discovery import load_course

PAGES = {path.name: path for path in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]}
TEXTS = {name: path.read_text("utf-8") for name, path in PAGES.items()}
COMMAND = re.compile(r"^ *(?:ExecStart=\S*/)?python -m lab\b(.*?)(?:   .*)?$", re.MULTILINE)
COMMANDS = sorted({line.strip() for text in TEXTS.values() for line in COMMAND.findall(text)})
GRADING = [c.strip() for c in COMMAND.findall(TEXTS["grades.md"]) if c.startswith(" class")]
TERM = [
    c.strip()
    for c in COMMAND.findall(TEXTS["workshop.md"].split("\n## A whole term")[1].split("\n## ")[0])
]
EXAMPLES = {
    f"{name} {number}": code
    for name, text in TEXTS.items()
    for number, code in enumerate(re.findall(r"(?ms)^```python\n(.*?)^```", text), 1)
}
SCREENS = {"": "exercises solved", "lesson": "t = ", "sandbox": "t = ", "class": "Class"}
on_a_pty = pytest.mark.skipif(not hasattr(os, "fork"), reason="needs a pty")


def kind(command):
    name = command.partition(" ")[0]
    return "workshop" if name in ("serve", "class") else "screen" if name in SCREENS else "printed"


@pytest.fixture(autouse=True)
def the_readers_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    matrix = "%%MatrixMarket matrix coordinate real symmetric\n2 2 3\n1 1 2\n2 1 1\n2 2 3\n"
    Path("stiffness.mtx").write_text(matrix)
    for code in EXAMPLES.values():
        if named := re.match(r"# (\w+\.py)\n", code):
            Path(named[1]).write_text(code, "utf-8")
    (assignments,) = re.findall(r"(?ms)^```toml\n(.*?)^```", TEXTS["assignments.md"])
    Path("term.toml").write_text(assignments, "utf-8")
    Path("class.csv").write_text("login\nann\n")
    Path("loads.txt").write_text("1\n2\n")
    Path("houses.csv").write_text(
        "area,town,price\n50,Bern,4\n70,Chur,5\n90,Bern,8\n60,Chur,4\n80,Bern,7\n65,Chur,5\n"
    )


@pytest.mark.parametrize("command", [c for c in COMMANDS if kind(c) == "printed"])
def test_a_command_prints_its_result(lab, command):
    printed = lab(*shlex.split(command))
    assert printed.status == 0, printed.err
    assert printed.out


@on_a_pty
@pytest.mark.parametrize("command", [c for c in COMMANDS if kind(c) == "screen"])
def test_a_command_opens_its_screen(command):
    with Terminal(*shlex.split(command)) as terminal:
        terminal.wait_for(SCREENS[command.partition(" ")[0]])
        terminal.send("q")
        assert terminal.exit_status() == 0


@on_a_pty
@pytest.mark.end_to_end
@pytest.mark.parametrize("command", [c for c in COMMANDS if "--web-port" in c])
def test_a_web_port_opens(command, tmp_path):
    from workshop.web.echo import write_certificate

    certificate, _ = write_certificate(tmp_path)
    certificate.rename("chain.pem")
    words = [tmp_path / word if word.endswith(".pem") else word for word in shlex.split(command)]
    on_loopback = ["--host", "127.0.0.1", "--port", 0, "--web-port", 0]
    with Terminal(*words, *on_loopback) as server:
        server.wait_for("Browser:")
        server.send("\x03")
        assert server.exit_status() == 0


@on_a_pty
@pytest.mark.parametrize(
    "command",
    [c for c in COMMANDS if c.startswith("serve") and "--web-port" not in c and c not in TERM],
)
def test_a_workshop_opens_and_is_watched(lab, command):
    # The last of two options counts, which keeps this server on loopback and on a free port.
    with Terminal(*shlex.split(command), "--host", "127.0.0.1", "--port", 0) as server:
        server.wait_for("Class code")
        assert {c for c in COMMANDS if c.startswith("class")} == {
            "class",
            "class --format csv",
            "class --backup week-3.sqlite3",
            "class --restore week-3.sqlite3",
            "class --roster class.csv --issue-codes > codes.csv",
            *GRADING,
        }
        assert lab("class", "--backup", "week-3.sqlite3").status == 0
        assert lab("class", "--format", "csv").out.startswith("name,solved,tried")
        with Terminal("class") as view:
            view.wait_for("0 of 0 connected")
        assert lab("progress", "--export", "work.json", "--name", "ann").status == 0
        assert all(lab(*shlex.split(each)).status == 0 for each in GRADING)
        server.send("\x03")
        assert server.exit_status() == 0
    assert lab("class", "--restore", "week-3.sqlite3").status == 0


@on_a_pty
@pytest.mark.end_to_end
def test_a_whole_term_runs_in_the_order_printed(lab, tmp_path):
    check, issue, serve, back_up, take_in, grade = (
        shlex.split(command.partition(" > ")[0]) for command in TERM
    )
    assert lab(*check).status == lab(*issue).status == 0
    words = [tmp_path / word if Path(word).is_file() else word for word in serve]
    with Terminal(*words, "--host", "127.0.0.1", "--port", 0, size=(80, 50)) as server:
        server.wait_for("Roster:")
        assert lab("progress", "--export", "work.json", "--name", "ann").status == 0
        assert lab(*back_up).status == lab(*take_in).status == 0
        server.send("\x03")
        assert server.exit_status() == 0
    assert lab(*grade).out.startswith("login,polynomial-view,chebyshev,nesterov\nann,0")


@on_a_pty
def test_codes_are_issued_as_printed(lab):
    (command,) = [c.removesuffix("> codes.csv") for c in COMMANDS if "--issue-codes" in c]
    assert lab(*shlex.split(command)).out.startswith("login,name,code\nann,ann,")


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_runs(name, lab, monkeypatch):
    made = {"__name__": __name__}
    exec(compile(EXAMPLES[name], name, "exec", dont_inherit=True), made)
    if chart := made.get("Shrinking"):
        monkeypatch.setitem(CHARTS, chart.name, chart)
        assert "‖g‖/‖g_prev‖" in lab("run", "--chart", chart.name).out
    elif run := made.get("run"):
        assert np.isfinite(run.gradient_norm).all()


def test_the_example_lesson_passes_its_check_and_joins_the_course(lab):
    (text,) = re.findall(r"(?ms)^````markdown\n(.*?)^````", TEXTS["writing-lessons.md"])
    Path("own").mkdir()
    Path("own/steps.md").write_text(text, "utf-8")
    assert lab("check", "own").status == 0
    assert "How long may a step be?" in lab("lessons", "--lessons", "own").out


def anchors_of(path):
    """The anchors that GitHub makes of a page's headings."""
    prose = re.sub(r"(?ms)^(```+).*?^\1$", "", path.read_text("utf-8"))
    headings = re.findall(r"(?m)^#+ (.*)", prose)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("name", PAGES)
def test_links_lead_somewhere(name):
    for link in re.findall(r"\]\((?!https://)([^)]*)\)", TEXTS[name]):
        target, _, anchor = link.partition("#")
        path = PAGES[name].parent / (target or name)
        assert path.exists(), link
        assert not anchor or anchor in anchors_of(path), link


def test_every_picture_is_shown():
    manual = "".join(TEXTS.values())
    for picture in (ROOT / "docs" / "pictures").iterdir():
        if picture.suffix in (".png", ".gif"):
            assert f"pictures/{picture.name})" in manual


def test_the_manual_names_all_that_there_is():
    for lesson in load_course():
        assert f"| `{lesson.name}` | {lesson.question} |" in TEXTS["README.md"]
    assert all(f"(docs/{name})" in TEXTS["README.md"] for name in PAGES if name != "README.md")
    assert all(f"`{name}" in TEXTS["charts.md"] for name in CHARTS)
    exported = [name for name, kind in METHODS.items() if kind.__name__ in algorithms.__all__]
    assert all(re.search(f"[`']{name}", TEXTS["methods.md"]) for name in [*exported, "formula"])
    manual = "".join(TEXTS.values())
    for name in (*algorithms.__all__, *problems.__all__, *theory.__all__):
        assert re.search(rf"[`.]{name}\b", manual), name
