"""The command `book`: choosing lessons, saving, and bad input."""

import os
import sys
from pathlib import Path

import matplotlib
import pytest
from printed_book import PrintedBook, small_lesson

from lab.course.lessons import discovery


@pytest.fixture(autouse=True)
def small_course(tmp_path, monkeypatch):
    """The course is `first` and `second`, and the folder `own` has `third`."""
    monkeypatch.chdir(tmp_path)
    for order, name in enumerate(("course/first", "course/second", "own/third")):
        path = Path(f"{name}.md")
        path.parent.mkdir(exist_ok=True)
        lesson = small_lesson(head=f"order = {order}").replace("Halving", path.stem)
        path.write_text(lesson, "utf-8")
    lesson_files, moved = discovery.lesson_files, {discovery.BUILT_IN: Path("course")}
    monkeypatch.setattr(
        discovery, "lesson_files", lambda at, **options: lesson_files(moved.get(at, at), **options)
    )


@pytest.mark.parametrize(
    ("words", "titles"),
    [
        ("--save b.html", "first second"),
        ("--save b.html --lessons own", "first second third"),
        ("own/third.md second --save b.html third --lessons own", "third second"),
    ],
)
def test_lessons_are_chosen_by_name_or_file(lab, words, titles):
    assert lab("book", *words.split()).out.startswith("Saved b.html")
    made = PrintedBook(Path("b.html").read_text("utf-8"))
    assert made.texts(".//article/header/h2") == titles.split()


def test_the_same_lessons_give_the_same_bytes(lab, monkeypatch):
    lab("book", "first", "--save", "a.html")
    monkeypatch.setenv("LOGNAME", "another")
    with matplotlib.rc_context({"axes.grid": True}):
        lab("book", "first", "--save", "b.html", "--ascii")
    assert Path("a.html").read_bytes() == Path("b.html").read_bytes()


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("frist --save b.html", "did you mean 'first'"),
        ("own --save b.html", "is a folder; name its .md files"),
        ("lost.md --save b.html", "lost.md:1: cannot be read"),
        ("first", "--save"),
        ("--save b.pdf", "must end in .html"),
        ("--save own/third.md", "must end in .html"),
        ("--save nowhere/b.html", "there is no folder"),
        ("--save folder.html", "it is a folder"),
        ("own/third.md --save link.html", "a lesson's own file"),
    ],
)
def test_bad_input_names_its_cause(lab, words, cause):
    Path("folder.html").mkdir()
    os.link("own/third.md", "link.html")
    status, _, err = lab("book", *words.split())
    assert status == 2
    assert cause in err
    assert not Path("b.html").exists()


@pytest.mark.parametrize(
    ("lesson", "cause"),
    [
        (small_lesson(keys="steps = ["), "not valid TOML"),
        (small_lesson("{{ nothing }}"), "in {{ nothing }}"),
        (small_lesson(tables='other = "heavy-ball:step=-1"'), "step must be"),
        (small_lesson(keys='charts = ["lyapunov"]'), "chart lyapunov: V belongs to hbr"),
    ],
    ids=["toml", "value", "method", "chart"],
)
def test_a_page_that_fails_is_named_and_the_old_book_is_kept(lab, lesson, cause):
    Path("bad.md").write_text(lesson, "utf-8")
    Path("b.html").write_text("old")
    status, _, err = lab("book", "bad.md", "--save", "b.html")
    assert status == 2
    assert err.startswith("lab: bad.md:")
    assert "page 'Halves'" in err
    assert cause in err
    assert Path("b.html").read_text() == "old"


@pytest.mark.parametrize(
    ("failure", "status"), [(OSError(28, "No space left"), 2), (KeyboardInterrupt(), 130)]
)
def test_a_failed_write_leaves_only_the_old_book(lab, monkeypatch, failure, status):
    def fail(descriptor):
        raise failure

    Path("b.html").write_text("old")
    monkeypatch.setattr(os, "fsync", fail)
    assert lab("book", "first", "--save", "b.html").status == status
    assert {path.name: path.read_text() for path in Path().glob("*.*")} == {"b.html": "old"}


@pytest.mark.parametrize("package", ["jinja2", "matplotlib"])
def test_without_the_extra_the_message_says_how_to_get_it(lab, monkeypatch, package):
    monkeypatch.setitem(sys.modules, package, None)
    status, _, err = lab("book", "--save", "b.html")
    assert status == 2
    assert "needs the extra 'plot'; get it with: " in err
    assert f" '{package}>=" in err


def test_only_a_terminal_is_shown_the_progress(lab, monkeypatch):
    assert lab("book", "first", "--save", "b.html").err == ""
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert "running  50%" in lab("book", "--save", "b.html").err


def test_a_lessons_program_is_never_run(book):
    program = "open('ran', 'w')"
    part = (
        f'kind = "code"\nquestion = "Write."\nsolution = "So."\nstarter = "{program}"\n'
        f'answer = "{program}"\nmethod = "gradient-descent"\nproblems = ["1,4"]\nsteps = 3'
    )
    made = book(small_lesson(tables=f"[[exercise.parts]]\n{part}"), answers=True)
    assert made.texts(".//pre") == [program, program]
    assert not Path("ran").exists()
