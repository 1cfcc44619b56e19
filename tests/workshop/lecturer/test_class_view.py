"""The lecturer's view, and the gradebook."""

import csv
import shutil
import sys
from contextlib import closing

import asyncssh
import pytest
from damaging import root_page, wipe_page
from workshop.rig import LESSONS, Program, Server, until

from lab.course.invitation import Invitation
from lab.course.lessons.lesson_parser import read_lesson
from lab.course.progress import database
from lab.course.progress.learner_progress import Progress
from lab.course.progress.learner_record import LearnerRecord, RecordReader
from lab.course.progress.saver import Saver
from lab.tui.classroom.survey import Survey
from lab.workshop.auth import accounts
from lab.workshop.lecturer.client import WorkshopClient
from lab.workshop.lecturer.gradebook import gradebook

COURSE = [read_lesson(LESSONS / "rehearsal.md")]
GUESS, SUM, RUN = (("rehearsal", page) for page in ("guess", "sum", "run"))


async def test_a_lecturer_watches_and_steers_a_room(lab, tmp_path, monkeypatch):
    home = tmp_path / ("deep" * 30)  # Too long for a socket's address.
    monkeypatch.setenv("LAB_HOME", str(home))
    with (
        Server(home) as server,
        Program(sys.executable, "-m", "lab", "class", env={"LAB_HOME": str(home)}) as view,
    ):
        await view.sees(rf"(?s)0 of 0 connected.*{server.code}.*Nobody has come")
        await view.press("\rr", "Choose a student first")
        async with server.learner("Ada") as ada:
            await view.sees("▸ ● Ada")
            async with server.learner("=1+1") as other:
                await ada.press("aa\r", "past 2/L")
                await ada.press("c\r", "Only a step of 0")
                await ada.press("\x1b", "a answer")
                await other.press("ab\r", "Right")
                await view.sees(r"● =1\+1 +Rehearsal, page 1 +1/\d+ +now *\n ▸ ● Ada .* 2 wrong")
                await view.sees("1 stuck, 1 of them at Rehearsal, page 1")

                await view.press("\t", r"A guess +predict +2 +2 +1 +1")
                await view.press(
                    "\r",
                    r"(?s)step of 0\.3 do.* 1   50%   A +It conv.* 1   50% ✓ B +It div.* 0    0% ",
                )
                await view.press("\x1b", "p present")
                await view.press("m", "A line for everyone")
                await view.press("Five [b]minutes[/b], quickly\r", "Sent to 2")
                await other.sees(r"Lecturer: Five \[b\]minutes\[/b\], quickly")
                await other.press(" ", r"(?s)t = 5 / 20.*Lecturer: Five")

                await view.press("i", "Invite everyone to")
                await view.press("rehearsal long\r", "Invited 2 to Rehearsal, page 3")
                await ada.sees("Come to Rehearsal, page 3")
                await ada.press("@", "Five")
                await ada.press("g", "page 3 of 3")
                assert "page 1 of 3" in other.text

            await view.press("\t", r"○ =1\+1")
            await view.press("\x1b[Br", "The seat code of Ada")
            code = (await view.press("2", r"Ada has the seat code (\S+)"))[1]
            assert "reset your seat code" in await ada.farewell()
        for stale in (ada.code, server.code):
            with pytest.raises(asyncssh.PermissionDenied):
                await server.connect("ada", stale)
        async with server.visit("ada", code) as back:
            await back.sees("page 3 of 3")
        server.stop()
        await view.sees("the server is not running")
        wipe_page(home / "progress.sqlite3", root_page(home / "progress.sqlite3", "seat"))
        await view.sees("(?s)Ada.*file was damaged or lost, and has been rebuilt")
    rows = list(csv.DictReader(lab("class", "--format", "csv").out.splitlines()))
    results = [(row["name"], row["solved"], row["rehearsal/guess"]) for row in rows]
    assert results == [("'=1+1", "1", "1"), ("Ada", "0", "0")]


def test_the_view_needs_a_terminal(server, lab, monkeypatch):
    monkeypatch.setenv("LAB_HOME", str(server.home))
    printed = lab("class")
    assert printed.status == 2
    assert "--format csv" in printed.err


def store_unsaved(path, *progresses):
    with closing(database.open_for_writing(path)) as connection:
        accounts.create_account(connection, "Ada", accounts.NewCode.make())
        for progress in progresses:
            database.append_events(connection, progress.saver.unsaved)


def test_records_hold_first_answers_and_the_last_page_through_a_reset(tmp_path):
    lecturer, ada = Progress([], Saver()), Progress([], Saver(), "ada")
    lecturer.attempt(SUM, "0.2", True)  # Outside the workshop.
    for answer in "131":
        ada.attempt(GUESS, answer, False)
    ada.reset("rehearsal")
    for answer in "23":
        ada.attempt(GUESS, answer, answer == "2")
    ada.reset("rehearsal")
    for place in (GUESS, RUN, SUM, GUESS):
        ada.visit(place)
    store_unsaved(path := tmp_path / "progress", lecturer, ada)
    (record,) = RecordReader(path).read()
    assert (record.name, record.place, record.solved) == ("Ada", GUESS, {GUESS})
    assert (record.first_answers, record.misses) == ({(GUESS, 0): ("1", False)}, {GUESS: 3})


def test_the_view_reads_each_event_once_and_starts_over_after_a_restore(tmp_path, monkeypatch):
    path, ada, parsed = tmp_path / "progress", Progress([], Saver(), "ada"), []
    reader, parse = RecordReader(path), database.event_of_row
    monkeypatch.setattr(database, "event_of_row", lambda row: parsed.append(row[0]) or parse(row))
    for misses in (1, 2, 3):
        ada.attempt(SUM, "7", False)
        store_unsaved(path, ada)
        assert reader.read()[0].misses == reader.read()[0].misses == {SUM: misses}
        if misses == 1:
            backup = path.read_bytes()
    assert len(parsed) == len(set(parsed))
    path.write_bytes(backup)
    assert reader.read()[0].misses == {SUM: 1}


async def test_a_learner_is_at_a_page_only_while_it_is_open(server):
    reader = RecordReader(server.home / "progress.sqlite3")

    def open_page():
        return next(record for record in reader.read() if record.name == "roamer").open_page

    async with server.learner("roamer") as roamer:
        for keys, screen, page in [
            ("s", "Sandbox", None),
            ("\x1b", "page 1 of 3", GUESS),
            ("\x1b", "exercises solved", None),
            ("\r", "page 1 of 3", GUESS),
        ]:
            await roamer.press(keys, screen)
            await until(lambda page=page: open_page() == page)


async def test_class_knows_which_lessons_were_served(lab, lab_home, tmp_path):
    lessons = shutil.copytree(LESSONS, tmp_path / "lessons")
    with Server(lab_home, "--lessons", lessons) as server:
        heading = lab("class", "--format", "csv").out
        assert heading.startswith("name,solved,tried,rehearsal/guess,rehearsal/sum,")
        assert WorkshopClient().invite(Invitation(1, GUESS)) == 0
    assert server.process.returncode == 0
    assert lab("class", "--format", "csv")[1:] == (heading, "")
    shutil.rmtree(lessons)
    printed = lab("class", "--format", "csv")
    assert (printed.out, "cannot read your own lessons" in printed.err) == (heading, True)


def test_who_counts_as_stuck():
    room = {
        "wrong twice": LearnerRecord("a", "a", SUM, 590, misses={SUM: 2}),
        "long there": LearnerRecord("b", "b", SUM, 0),
        "just came": LearnerRecord("c", "c", SUM, 590, misses={SUM: 1}),
        "solved it": LearnerRecord("d", "d", SUM, 0, misses={SUM: 5}, solved={SUM}),
        "no exercise": LearnerRecord("e", "e", RUN, 0),
        "unknown page": LearnerRecord("f", "f", ("gone", "gone"), 0),
        "in the menu": LearnerRecord("h", "h", SUM, 0, has_left_page=True, misses={SUM: 2}),
        "went home": LearnerRecord("g", "g", SUM, 0, misses={SUM: 9}),
    }
    survey = Survey(COURSE, list(room.values()), set("abcdefh"), now=600)
    stuck = {
        why: trouble for why, record in room.items() if (trouble := survey.stuck_reason(record))
    }
    assert stuck == {"wrong twice": "2 wrong", "long there": "10 min"}
    assert survey.stuck == {SUM: 2}


@pytest.mark.parametrize(
    ("name", "cell"),
    [*((f"{mark}1", f"'{mark}1") for mark in "=+-@"), ("a;=1", "a;'=1"), ('a-b,"c"', 'a-b,"c"')],
)
def test_no_name_becomes_a_formula(name, cell):
    record = LearnerRecord("x", name, misses={GUESS: 0}, solved={GUESS})
    assert list(csv.reader(gradebook(COURSE, [record]).splitlines())) == [
        ["name", "solved", "tried", "rehearsal/guess", "rehearsal/sum"],
        [cell, "1", "1", "1", ""],
    ]
