"""Lessons and assignments that change while a class runs."""

import os
import shutil
import signal
import sys

import pytest
from workshop.rig import LESSONS, Program, Server, until

from lab.course.assignments_file import parse_assignments
from lab.course.invitation import Invitation, Picture
from lab.course.lessons.discovery import BUILT_IN
from lab.errors import LabError
from lab.workshop.lecturer.client import WorkshopClient
from lab.workshop.seats.course_update import assignments_as_json, assignments_from_json
from lab.workshop.storage.options import ServerOptions
from lab.workshop.storage.served_course import ServedCourse
from lab.workshop.storage.watched_course import WatchedCourse

REHEARSAL = (LESSONS / "rehearsal.md").read_text(encoding="utf-8")
LATE = REHEARSAL.replace("# Rehearsal", "# Latecomer")


def offering(*names, then=""):
    return "".join(f'[[lesson]]\nname = "{name}"\n' for name in names) + then


def write(path, text):
    path.write_text(text, encoding="utf-8")


@pytest.fixture
def files(tmp_path):
    lessons = shutil.copytree(LESSONS, tmp_path / "lessons")
    write(tmp_path / "term.toml", offering("rehearsal"))
    return ServerOptions(lessons=lessons, assignments=tmp_path / "term.toml")


def settles(course):
    """Whether the course changes. It never does at the first look."""
    assert not course.poll()
    return course.poll()


def test_a_mistake_in_one_file_changes_nothing_and_holds_up_no_other(files, tmp_path):
    course = WatchedCourse(tmp_path, files)
    course.keep_copies()
    write(files.lessons / "rehearsal.md", REHEARSAL.replace("steps = 200", "steps = "))
    write(files.lessons / "late.md", "half")
    write(files.assignments, offering("late", "rehearsal"))
    assert not settles(course)
    new, edited, assignments = course.warnings
    assert "A new lesson is left out" in new
    assert "rehearsal.md: line 68: page 'A long run'" in edited
    assert "line 2: no lesson 'late'" in assignments
    write(files.lessons / "late.md", LATE)
    assert settles(course)
    assert course.warnings == [edited]
    course.keep_copies()
    for each in (course, WatchedCourse(tmp_path, files)):
        offered = each.assignments.offered(each.lessons)
        assert [(it.title, len(it.pages)) for it in offered] == [("Latecomer", 3), ("Rehearsal", 3)]


def test_a_deleted_file_goes_unless_it_is_offered_and_a_built_in_one_comes_back(files, tmp_path):
    write(files.lessons / "young.md", LATE)
    write(files.assignments, offering("young", "rehearsal"))
    course = WatchedCourse(tmp_path, files)
    course.keep_copies()
    ServedCourse(files.lessons, (("young", "sum"), ("rehearsal", "sum"))).write(tmp_path)
    for path in files.lessons.iterdir():
        path.unlink()
    assert settles(course)
    for each in (course, WatchedCourse(tmp_path, files)):
        paths = [lesson.path for lesson in each.assignments.offered(each.lessons)]
        assert paths == [BUILT_IN / "young.md", files.lessons / "rehearsal.md"]
        assert "rehearsal.md: no such file" in each.warnings[0]
    write(files.assignments, offering("young"))
    assert settles(course)
    course.poll()
    assert (course.own_lessons, course.warnings) == ({}, [])


def test_only_changed_pages_are_tried_and_a_refusal_is_not_repeated(files, tmp_path):
    tried = []

    def trial(path, content, page_ids):
        tried.append(page_ids)
        raise LabError("it does not run")

    course = WatchedCourse(tmp_path, files, trial)
    course.keep_copies()
    write(files.lessons / "rehearsal.md", REHEARSAL.replace("balances", "weighs"))
    assert not any(course.poll() for _ in range(4))
    assert tried == [["sum"]]
    assert "it does not run" in course.warnings[0]


def test_assignments_travel_to_a_seat_whole(files):
    text = offering("young", "rehearsal", "nesterov", then="opens = 2199-07-01\ndue = 2199-12-01")
    text += "\n" + offering("chebyshev", then="due = 2199-01-01\nsolutions_wait = true")
    write(files.assignments, f'time_zone = "Europe/Berlin"\nlate_credit = 0.25\n{text}')
    assignments = parse_assignments(files.assignments.read_bytes())
    arrived = assignments_from_json(assignments_as_json(assignments))
    assert arrived.entries == assignments.entries
    assert arrived.of("nesterov").opens.tzname() == "CEST"


@pytest.mark.end_to_end
async def test_changes_reach_seats_and_the_class_view_without_a_restart(files, lab_home):
    options = ("--lessons", files.lessons, "--assignments", files.assignments)
    with (
        Server(lab_home, *options, WATCH_SECONDS=0.1) as server,
        Program(sys.executable, "-m", "lab", "class", env={"LAB_HOME": str(lab_home)}) as view,
    ):
        async with server.learner("ada") as ada:
            await view.sees("ada")
            await view.press("\t", "A long run")
            write(files.lessons / "late.md", LATE.replace('"chebyshev"', '"chebyshov"'))
            await view.sees("A new lesson is left out")
            assert "no method 'chebyshov'" in server.log
            write(files.lessons / "late.md", LATE)
            write(files.assignments, offering("rehearsal", "late", then="opens = 2199-01-01"))
            await until(lambda: "opens   Tue 1 Jan 2199" in server.log, lambda: server.log)
            await view.sees("Latecomer")
            with pytest.raises(LabError, match="'late' opens only on Tue 1 Jan 2199"):
                WorkshopClient().invite(Invitation(1, ("late", "run")))
            picture = Picture({}, 0, 3, ("convergence",), False, None, 1, False)
            WorkshopClient().invite(Invitation(1, ("rehearsal", "run"), picture))
            await ada.sees("On your own")
            await ada.press("g", "Following the lecturer")
            with pytest.raises(LabError, match="'late' opens only"):
                WorkshopClient().invite(Invitation(1, ("late", "run"), picture))
            await ada.sees("Following, but")
            WorkshopClient().invite(Invitation(1, ("rehearsal", "sum"), picture))
            await ada.sees("(?s)page 2 of 3.*Following the lecturer")

            os.kill(server.fork_server, signal.SIGKILL)  # Its successor must get the whole course.
            write(files.assignments, offering("late"))
            await ada.sees("The lecturer has closed Rehearsal")
            assert WorkshopClient().invite(Invitation(2, ("late", "run"))) == 1
            await ada.sees("Press g")
            await ada.press("g", "Latecomer.*page 3 of 3")
        async with server.learner("bea") as bea:
            assert "Latecomer" in bea.text
