"""The tables of results, against scores that are worked out by hand in the comments."""

import io
import sys
from datetime import datetime
from fractions import Fraction

import pytest
from workshop.lecturer.term import ASSIGNMENTS, Term, table, work

from lab.cli import main
from lab.course.lessons.discovery import find_lesson, load_course
from lab.course.progress.learner_progress import Progress
from lab.course.progress.saver import Saver
from lab.workshop.lecturer.scores import to_hundredths
from lab.workshop.lecturer.spreadsheet import inert_text

PAGE = "young/precision"


@pytest.fixture
def term(lab, tmp_path):
    term = Term(lab, tmp_path)
    term.give("assignments", ASSIGNMENTS)
    return term


def test_a_class_scored_by_hand(term):
    term.give("roster", "Name,Username,ID\nZoë Ö,zoe,007\nAnn A,Ann,+41 44\nNever Came,nemo,-\n")
    term.in_seat(
        "ann",
        work("young/same-roots", "part right"),  # 1
        work("young/semicircle", "wrong wrong right"),  # 3/4
        work("young/long-steps", "wrong hint right"),  # 1/2
        work("young/last-step", "hint solution right"),  # 0
        work("young/order", "part"),  # Unfinished: 0.
        work("young/precision", "wrong right", day=11),  # 3/4 × 0.3
        work("young/leja", "right", day=10),  # At the last moment: 1.
        work("chebyshev/rate", "right", day=11),  # Late, with no late credit: 0.
        work("nesterov/chain", "right"),  # Not assigned.
    )
    term.in_seat("zoe", work("chebyshev/rate", "right"))
    term.in_seat("stranger", work(PAGE, "right"))
    term.in_seat("onlooker", work(PAGE, "visit"))
    printed = term.run("--format", "grades")
    assert table(printed) == [
        ["Name", "Username", "ID", "young", "chebyshev"],
        ["Zoë Ö", "zoe", "007", "0", "7.69"],  # 1 / 13
        ["Ann A", "Ann", "+41 44", "28.96", "0"],  # 3.475 / 12
        ["Never Came", "nemo", "-", "0", "0"],
    ]
    assert printed.err == "lab: not on the roster, so their work is not in the grades: stranger\n"


@pytest.mark.parametrize(
    ("in_seat", "at_home", "mark", "score"),
    [
        ([("solution reset right", 5)], [], "after the solution", "0"),
        ([("right reset solution right", 5)], [], "first try", "8.33"),
        ([("right", 5)], [("solution", 4)], "after the solution", "0"),
        ([("right", 5)], [("wrong", 4)], "later try", "6.25"),
        ([("right", 5)], [("solution", 6)], "first try", "8.33"),
        ([("solution", 5)], [("right", 1)], "after the solution", "0"),  # A clock set back.
        ([], [("right", 5), ("hint", 4)], "after hints", "4.17"),  # On two machines.
        ([], [("solution reset right", 5)], "after the solution", "0"),
        ([], [("right solution", 5)], "first try", "8.33"),
        ([], [("right", 11)], "first try", "2.5"),
        ([("right", 11)], [("right", 5)], "first try", "8.33"),
        ([("right", 5)], [("right", 11)], "first try", "8.33"),
    ],
)
def test_the_score_follows_the_mark_that_the_seat_shows(term, in_seat, at_home, mark, score):
    term.in_seat("ann", *(work(PAGE, steps, day) for steps, day in in_seat))
    for device, (steps, day) in enumerate(at_home):
        path = term.at_home(device, work(PAGE, steps, day), name="ann")
        assert term.run("--import", path).status == 0
    seat = Progress(term.history("ann"), Saver())
    assert seat.exercises["young", "precision"].mark.words == mark
    assert term.grades()[1] == ["ann", score, "0"]


def test_a_review_changes_no_score(term):
    term.in_seat("ann", work(PAGE, "hint right"), work(PAGE, "right", day=6, review=1))
    term.in_seat("bob", work(PAGE, "right"), work(PAGE, "solution", day=6, review=1))
    assert term.grades()[1:] == [["ann", "4.17", "0"], ["bob", "8.33", "0"]]


def test_code_is_a_bonus_and_its_share_is_shown(term):
    pages = find_lesson(load_course(), "young").exercise_places - {("young", "remember")}
    for name, steps in [("ann", "right"), ("bob", "hint right"), ("cy", "right")]:
        term.in_seat(name, *(work("/".join(place), steps) for place in pages))
    files = [term.at_home(name, work("young/remember", "right")) for name in ("ann", "bob")]
    term.run("--import", *files)
    printed = term.run("--format", "grades")
    assert [row[1] for row in table(printed)] == ["young", "100", "58.33", "100"]  # 7 / 12
    assert "self-reported work of 2 students" in printed.err
    assert "self-reported work of 2 students" in term.run("--format", "csv").err
    assert table(term.run("--format", "self-reported")) == [
        ["name", "young", "chebyshev"],
        ["ann", "0", ""],
        ["bob", "8.33", ""],
    ]


def test_canvas_gets_its_points_possible_and_its_own_column_back(term):
    term.give(
        "roster",
        "Student,ID,SIS User ID,SIS Login ID,Section,young (812),Final Score\n"
        ",,,,,Manual Posting,\n"
        "    Points Possible,,,,,24.00,(read only)\n"
        '"A, Ann",1,s1,ann,X,1.00,4.17\n'
        '"B, Bob",2,s2,bob,X,EX,\n'
        '"Student, Test",3,,0123456789012345678901234567890123456789,X,,\n',
    )
    term.in_seat("ann", work(PAGE, "wrong right"), work("chebyshev/rate", "right"))
    assert [row[5:] for row in term.grades()] == [
        ["young (812)", "Final Score", "chebyshev"],
        ["Manual Posting", "", ""],
        ["24", "(read only)", "100"],
        ["1.5", "4.17", "7.69"],  # 24 × 3/4 / 12
        ["EX", "", "0"],
        ["", "", ""],
    ]


def test_only_a_column_of_grades_is_filled_in(term):
    term.give("roster", "Username;young;chebyshev (Real)\nann;yes;-\n")
    term.in_seat("ann", work(PAGE, "right"))
    assert term.grades() == [
        ["Username", "young", "chebyshev (Real)", "young score"],
        ["ann", "yes", "0", "8.33"],
    ]


def test_grades_can_be_next_weeks_roster(term):
    term.give("roster", "ann\nbob\n")
    term.in_seat("ann", work(PAGE, "right"))
    first = term.run("--format", "grades").out
    assert first == "name,young,chebyshev\nann,8.33,0\nbob,0,0\n"
    term.give("roster", first)
    assert term.run("--format", "grades", "--login", "name").out == first


def test_a_lesson_that_has_not_opened_has_no_zeros(term):
    term.give("assignments", '[[lesson]]\nname = "young"\nopens = "2099-01-01 08:00"\n')
    term.in_seat("ann")
    assert term.grades() == [["name", "young"], ["ann", ""]]


def test_with_no_options_the_whole_course_is_scored(lab, tmp_path):
    term = Term(lab, tmp_path)
    term.in_seat("Ann", work(PAGE, "right", day=30), work("gone/page", "right"))
    printed = term.run("--format", "grades")
    header, row = table(printed)
    assert header == ["name", *(lesson.name for lesson in load_course())]
    assert (row[0], row[header.index("young")]) == ("Ann", "8.33")
    assert "not scored: gone" in printed.err


@pytest.mark.parametrize(
    ("number", "text"),
    [("3.125", "3.13"), ("-3.125", "-3.13"), ("100", "100"), ("-0.001", "0"), ("1.005", "1.01")],
)
def test_rounding_is_as_by_hand(number, text):
    assert to_hundredths(Fraction(number)) == text


def test_attempts_list_all_that_a_score_follows_from(term):
    term.in_seat("Ann", work("young/order", "visit part"), work("young/order", "hint", part=1))
    steps = work("young/order", "wrong solution right", day=11, part=1, review=2)
    before = datetime.now().astimezone().replace(microsecond=0)
    term.run("--import", term.at_home("ann", steps))
    rows = term.attempts()
    columns = "name", "part", "review", "kind", "verdict", "solves", "late", "self_reported"
    assert [",".join(row[column] for column in columns) for row in rows] == [
        "Ann,1,0,answer,predicted,no,no,no",
        "Ann,2,0,hint,,no,no,no",
        "Ann,2,2,answer,wrong,no,yes,yes",
        "Ann,2,2,solution,,no,yes,yes",
        "Ann,2,2,answer,right,yes,yes,yes",
    ]
    last = rows[-1]
    assert (last["lesson"], last["page"], last["answer"]) == ("young", "order", "1")
    assert datetime.fromisoformat(last["time"]) == datetime.fromisoformat("2020-03-11T12:00:02Z")
    assert datetime.fromisoformat(last["imported"]) >= before
    assert rows[0]["imported"] == ""


@pytest.mark.parametrize(
    ("text", "cell"),
    [
        *((same, same) for same in ["-0.5", "-1e-3", "+7", "007", "-", "a-b@c.ch", "می\u200cروم"]),
        ("if x:\r\n\ty = -x\n", "if x:\n\ty = -x\n"),
        ("=1+1", "'=1+1"),
        ("-1+cmd|' /C calc'!A0", "'-1+cmd|' /C calc'!A0"),
        (' "@SUM(A1)', "' \"@SUM(A1)"),
        ("\uff1d1", "'\uff1d1"),
        ("a;=1\n+b\t@c", "a;'=1\n'+b\t'@c"),
        ("\r=1", r"\r=1"),
        ("\x1b]0;x\x07\x9b\x00\u202e\ud800", r"\x1b]0;x\x07\x9b\x00\u202e\ud800"),
    ],
)
def test_text_stays_text(text, cell):
    assert inert_text(text) == cell


def test_tables_are_inert_utf8_whatever_the_locale(term, monkeypatch):
    term.in_seat("=דנה", work(PAGE, "wrong", answer='γ,"\x1b[2J'))
    printed = {}
    for name in ("grades", "attempts", "csv"):
        with monkeypatch.context() as patched:
            patched.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), "ascii"))
            assert main(["class", "--format", name]) == 0
            printed[name] = sys.stdout.buffer.getvalue().decode().splitlines()[1]
    assert all(row.startswith("'=דנה,") for row in printed.values())
    assert printed["attempts"].endswith(r',"γ,""\x1b[2J"')
