"""Work done at home: `progress --export`, and `class --import` with and without a server."""

import json
import os
import shutil
import sqlite3
from contextlib import closing

import pytest
from workshop.lecturer.term import ASSIGNMENTS, Term, work
from workshop.rig import LESSONS, ROOT

from lab.course.lessons.discovery import find_lesson, load_course
from lab.course.progress import database, hand_in
from lab.course.progress.hand_in import export_hand_in, read_hand_in
from lab.course.progress.learner_progress import Progress
from lab.course.progress.repair import repair
from lab.course.progress.saver import Saver
from lab.workshop.auth.accounts import find_account
from lab.workshop.lecturer.client import WorkshopClient
from lab.workshop.storage.folder import locked, workshop_folder

SAMPLE = ROOT / "tests/course/format-1-hand-in/ann.json"
PAGE = "young/precision"


@pytest.fixture
def term(lab, tmp_path):
    return Term(lab, tmp_path)


def edited_sample(path, top=(), **last_attempt):
    content = json.loads(SAMPLE.read_bytes()) | dict(top)
    if last_attempt:
        content["attempts"][-1] |= last_attempt
    path.parent.mkdir(exist_ok=True)
    path.write_text(json.dumps(content))
    return path


def test_the_sample_of_format_1_imports(term):
    term.give("assignments", ASSIGNMENTS)
    printed = term.run("--import", SAMPLE)
    assert printed.out.endswith("added 1 answer, 1 hint, 1 solution for ann (new to the class)\n")
    assert term.grades()[1] == ["ann", "4.17", "0"]
    assert term.attempts()[1]["answer"] == "2·γ"


def test_importing_again_adds_only_what_is_new(term):
    path = term.at_home("laptop", work(PAGE, "visit wrong"), name="ann")
    term.run("--import", path)
    first = term.history()
    assert term.run("--import", path, path).out.count("nothing new for ann") == 2
    assert term.history() == first
    term.at_home("laptop", work(PAGE, "right reset", day=6))  # The name is remembered.
    assert "added 1 answer for ann" in term.run("--import", path).out
    assert [row["verdict"] for row in term.attempts()] == ["wrong", "right"]


def test_a_seats_own_export_adds_nothing(term, tmp_path):
    term.in_seat("ann", work(PAGE, "visit right"))
    term.run("--import", term.at_home("ann", work("young/leja", "right")))
    before = term.history()
    path = tmp_path / "download.json"
    path.write_bytes(export_hand_in(term.history("ann"), "ann"))
    assert b"salt" not in path.read_bytes()
    assert term.run("--import", path)[::2] == (0, "")
    assert term.history() == before
    assert [row["self_reported"] for row in term.attempts()] == ["no", "yes"]


def test_judged_code_is_kept_and_completes_what_a_seat_began(term, lab, tmp_path, monkeypatch):
    page = find_lesson(load_course(), "chebyshev").pages[-1]
    program = tmp_path / "mine.py"
    program.write_text(page.exercise.code_part.answer + "\n# ½ mine\n", "utf-8")
    with monkeypatch.context() as at_home:
        at_home.setenv("LAB_HOME", str(tmp_path / "laptop"))
        assert "other parts" in lab("code", "chebyshev", program).out
        lab("progress", "--export", tmp_path / "ann.json")
    term.in_seat("ann", work("chebyshev/summary", "part"))
    term.run("--import", tmp_path / "ann.json")
    assert term.history()[-1].details["answer"] == program.read_text("utf-8")
    assert "# ½ mine" in term.attempts()[-1]["answer"]
    assert Progress(term.history("ann"), Saver()).solved == {("chebyshev", "summary")}


def test_a_file_cannot_choose_its_learner_its_mark_or_a_place(term, tmp_path):
    term.in_seat("ann", work("chebyshev/rate", "visit"))
    claims = {"learner": "bob", "imported": None, "self_reported": False, "details": {"salt": ""}}
    assert term.run("--import", edited_sample(tmp_path / "a.json", **claims)).status == 0
    last = term.history()[-1]
    assert (last.learner, sorted(last.details)) == ("ann", ["imported", "part", "review"])
    (record,) = WorkshopClient().records()
    assert record.place == ("chebyshev", "rate")
    assert record.self_reported == {("young", "precision"), ("young", "remember")}


def test_the_same_work_from_two_students_is_kept_for_both_and_reported(term, tmp_path):
    seen_in_seat = work("young/leja", "right")
    term.in_seat("Cy", seen_in_seat)
    assert term.run("--import", SAMPLE, "--name", "bob").err == ""
    assert "same work as the record of bob" in term.run("--import", SAMPLE).err
    assert len(term.history("ann")) == len(term.history("bob")) == 3
    path = edited_sample(tmp_path / "d.json", {"name": "dee"}, id=seen_in_seat[0].id)
    assert "record of ann, bob, Cy" in term.run("--import", path).err
    assert term.history("cy")[-1] == seen_in_seat[0]._replace(learner="cy")


def test_the_lecturer_hears_of_a_lowered_mark_and_of_unknown_exercises(term, tmp_path):
    term.in_seat("ann", work(PAGE, "right", day=6))
    printed = term.run("--import", edited_sample(tmp_path / "a.json", page="\x1b[2J"))
    assert "lower the mark at young/precision" in printed.err
    assert r"left out 1 solution at what the course lacks: 'young/\x1b[2J'" in printed.err
    assert {event.page for event in term.history()} == {"", "precision"}


def test_work_is_not_late_by_a_clock_that_is_ahead_of_its_import(term, tmp_path):
    term.give("assignments", '[[lesson]]\nname = "young"\ndue = "2098-01-01 08:00"\n')
    term.run("--import", edited_sample(tmp_path / "a.json", time="2099-06-06T00:00Z"))
    assert (term.attempts()[-1]["time"][:4], term.attempts()[-1]["late"]) == ("2099", "no")


@pytest.mark.parametrize(
    ("path", "stated", "outcome"),
    [
        ("work.json", "ANN", "for ann"),
        ("work.json", "bob@uni.example", "for bob"),
        ("Bob.json", None, "for bob"),
        ("bob.json", "bbo", "for bob"),
        ("work.json", "", "does not say whose it is"),
        ("work.json", "eve", "'eve' is not on the roster"),
        ("bob.json", "ann", "it is ann's, but its path says bob"),
        ("Bob OBee_71_assignsubmission_file/work.json", "", "for bob"),
        ("Bob OBee_71_assignsubmission_file_/ann.json", "ann", "its path says bob"),
        ("Ann Ay_72_assignsubmission_file/work.json", "ann2", "for ann2"),
        ("Ann Ay_72_assignsubmission_file/work.json", "", "names no one student"),
        ("obeebob_LATE_12_3456_work.json", "", "for bob"),
        ("obeebob_12_3456_Ann Ay_1_assignsubmission_file.json", "ann", "its path says bob"),
    ],
)
def test_whose_a_file_is(term, tmp_path, path, stated, outcome):
    term.give(
        "roster",
        "Student,ID,Login,Email\n"
        '"Ay, Ann",11,ann,ann@uni.example\n'
        '"O\'Bee, Bob",12,bob,bob@uni.example\n'
        '"Ay, Ann",13,ann2,ann2@uni.example\n',
    )
    printed = term.run("--import", edited_sample(tmp_path / path, {"name": stated}))
    assert outcome in printed.out + printed.err
    learners = {event.learner for event in term.history()}
    assert learners == ({outcome[4:]} if outcome.startswith("for ") else set())


@pytest.mark.parametrize(
    ("fault", "reason"),
    [
        ({"kind": "seat-code"}, "attempt 3: 'kind' must be one of answer, hint, solution"),
        ({"kind": "reset"}, "'kind' must be"),
        ({"kind": "visit"}, "'kind' must be"),
        ({"kind": "answer", "answer": "x" * 100_001}, "'answer' is longer than"),
        ({"kind": "answer", "answer": "", "correct": 1}, "'correct' must be true or false"),
        ({"id": "5b0c1f0e8a7d4c3e9f21a6b4d8e07c51"}, "the same 'id'"),
        ({"id": "5b0c1f0e8a7d4c3e9f21a6b4d8e07c51/1"}, "32 hexadecimal digits"),
        ({"part": 0}, "'part' must be from 1"),
        ({"review": 10**9}, "'review' must be from 0 to 1000"),
        ({"time": "2020-03-05T13:00"}, "with its offset"),
        ({"time": "0001-01-01T00:00+09:00"}, "'time' must be"),
        ({"top": {"format": 2}}, "newer version"),
        ({"top": {"attempts": [[]]}}, "not a JSON object"),
        ({"top": {"attempts": [0] * 20_001}}, "more than the 20,000"),
        ({"top": {"name": "a\nb"}}, "cannot be a student's name"),
        (lambda path: path.write_text("[" * 100_000), "not a whole file"),
        (lambda path: path.write_bytes(SAMPLE.read_bytes()[:500]), "not a whole file"),
        (lambda path: path.write_bytes(bytes(hand_in.MAX_BYTES + 1)), "longer than"),
        (os.mkfifo, "not a file"),
        (lambda path: None, "no such file"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_named_adds_nothing_and_stops_no_other(term, tmp_path, fault, reason):
    bad = tmp_path / "bad.json"
    fault(bad) if callable(fault) else edited_sample(bad, **fault)
    printed = term.run("--import", bad, edited_sample(tmp_path / "good.json", {"name": "bob"}))
    assert printed.status == 2
    assert printed.err.startswith(f"lab: {bad} is not imported: ")
    assert reason in printed.err
    assert [event.learner for event in term.history()] == ["bob"] * 3


def test_a_renamed_student_gets_nothing_twice_and_a_removed_one_nothing(term):
    term.in_seat("ann")
    term.run("--import", SAMPLE)
    term.run("--rename", "ann", "anna")
    assert "nothing new for anna" in term.run("--import", SAMPLE, "--name", "anna").out
    term.run("--remove", "anna")
    assert "anna is removed" in term.run("--import", SAMPLE, "--name", "anna").err


def test_a_file_opens_no_solution_in_a_seat(term):
    term.run("--import", SAMPLE)
    seen = Progress(term.history("ann"), Saver()).round_of(("young", "remember"))
    assert (seen.mark.words, seen.solutions) == ("after the solution", set())


def test_a_write_that_fails_half_way_adds_nothing(term):
    with closing(sqlite3.connect(database.progress_path())) as connection:
        connection.execute(
            "CREATE TRIGGER fail BEFORE INSERT ON event WHEN new.kind = 'solution'"
            " BEGIN SELECT raise(FAIL, 'the disk is full'); END"
        )
    assert "the disk is full" in term.run("--import", SAMPLE).err
    assert term.history() == []


def test_nothing_is_written_behind_a_servers_back(term):
    with locked(workshop_folder()):
        assert "does not answer" in term.run("--import", SAMPLE).err
    assert term.history() == []


@pytest.mark.parametrize(
    "arguments",
    [
        ["class", "--import", SAMPLE, SAMPLE, "--name", "ann"],
        ["class", "--import", SAMPLE, "--format", "grades"],
        ["class", "--name", "ann", "--format", "grades"],
        ["progress", "--name", "ann"],
    ],
)
def test_options_that_do_not_go_together(term, lab, arguments):
    printed = lab(*arguments)
    assert (printed.status, printed.out, term.history()) == (2, "", [])


async def test_a_running_server_imports_and_the_seat_shows_it(server, lab, tmp_path, monkeypatch):
    term = Term(lab, tmp_path)
    long_answer = "γ" * 50_000
    history = work("rehearsal/sum", "right", answer=long_answer)
    path = term.at_home("laptop", history, name="homeworker")
    monkeypatch.setenv("LAB_HOME", str(server.home))
    async with server.visit("homeworker") as terminal:
        await terminal.read_code()
        await terminal.press("\r", r"0 of \d+ exercises solved")
        assert "added 1 answer" in lab("class", "--import", path, "--lessons", LESSONS).out
        await terminal.sees(r"1 of \d+ exercises solved")
    assert "imported 1 attempt for 'homeworker'" in server.log
    assert term.history("homeworker")[-1].details["answer"] == long_answer


def test_an_export_replaces_only_an_earlier_one_that_it_contains(lab, tmp_path):
    essay, other = tmp_path / "essay.json", tmp_path / "other.json"
    essay.write_text('{"format": 1}')
    shutil.copy(SAMPLE, other)
    assert "is no earlier export" in lab("progress", "--export", essay).err
    assert "done elsewhere" in lab("progress", "--export", other).err
    assert (essay.read_text(), other.read_bytes()) == ('{"format": 1}', SAMPLE.read_bytes())
    assert "cannot write" in lab("progress", "--export", tmp_path / "no" / "folder.json").err
    printed = lab("progress", "--export", tmp_path / "new.json")
    assert (printed.status, "--name" in printed.err) == (0, True)


def test_an_overlong_answer_is_cut_and_bars_no_export(term):
    path = term.at_home("ann", work(PAGE, "wrong", answer="1" * 200_000))
    assert len(read_hand_in(path).attempts[0].details["answer"]) == 100_000


def test_progress_of_format_1_exports_and_is_left_as_it_was(lab, lab_home, tmp_path):
    original = ROOT / "tests/course/format-1/progress.sqlite3"
    lab_home.mkdir()
    copy = shutil.copy(original, lab_home)
    with closing(sqlite3.connect(copy)) as connection:
        query = "SELECT lesson, page, answer, correct FROM attempt WHERE learner = ''"
        stored = connection.execute(query).fetchall()
    exports = []
    for path in (tmp_path / "one.json", tmp_path / "two.json"):
        assert lab("progress", "--export", path).status == 0
        exports.append(read_hand_in(path).attempts)
    answers = [
        (*each.place, each.details["answer"], each.details["correct"]) for each in exports[0]
    ]
    assert answers == stored != []
    assert exports[0] == exports[1]
    assert database.progress_path().read_bytes() == original.read_bytes()


def test_progress_sums_up_the_lessons_that_were_started(lab):
    assert "No lesson is started" in lab("progress").out
    with closing(database.open_for_writing(database.progress_path())) as connection:
        database.append_events(connection, work(PAGE, "hint right"))
    assert lab("progress").out.startswith("young: 1 of 13 solved (1 after hints)\n\n")


def test_progress_that_cannot_be_read_is_not_exported_as_none(lab, tmp_path):
    with closing(database.open_for_writing(database.progress_path())) as connection:
        connection.execute("PRAGMA user_version = 99")
    assert "newer version" in lab("progress", "--export", tmp_path / "work.json").err
    assert not (tmp_path / "work.json").exists()


@pytest.mark.parametrize(("day_in_seat", "score"), [(9, "7.69"), (11, "0")])
def test_an_exercise_is_as_late_as_its_latest_part(term, day_in_seat, score):
    term.give("assignments", ASSIGNMENTS)
    term.in_seat("ann", work("chebyshev/summary", "part", day=day_in_seat))
    term.run("--import", term.at_home("ann", work("chebyshev/summary", "part", day=5, part=1)))
    assert term.attempts()[-1]["solves"] == "yes"
    assert term.grades()[1] == ["ann", "0", score]


def test_a_file_with_a_former_name_follows_the_rename_until_that_is_taken_again(term):
    term.run("--import", SAMPLE)
    term.run("--rename", "ann", "anna")
    term.run("--rename", "anna", "anne")
    assert "nothing new for anne" in term.run("--import", SAMPLE).out
    term.in_seat("ann")
    assert term.run("--import", SAMPLE).out.endswith(" for ann\n")


def test_a_rename_of_handed_in_work_alone_promises_no_code(term):
    term.in_seat("anna")
    term.run("--import", SAMPLE)
    printed = term.run("--rename", "ann", "anna").out
    assert printed == "ann is now anna, with the same work.\n"


def test_a_repair_leaves_a_name_free_that_has_only_handed_in_work(term):
    term.run("--import", SAMPLE)
    term.run("--rename", "ann", "anna")
    assert repair(database.progress_path()).without_code == []
    with closing(database.open_for_reading(database.progress_path())) as connection:
        assert find_account(connection, "anna") is None
