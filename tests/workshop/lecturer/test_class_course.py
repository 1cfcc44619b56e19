"""`class` sees the roster and the lessons that the server has."""

import shutil
from dataclasses import replace

import pytest
from workshop.lecturer.term import Term, work
from workshop.rig import LESSONS

from lab.cli import class_command
from lab.course.progress import database
from lab.tui.classroom import lecturer_app
from lab.workshop import control
from lab.workshop.lecturer.client import WorkshopClient
from lab.workshop.storage.folder import workshop_folder
from lab.workshop.storage.options import ServerOptions
from lab.workshop.storage.served_course import ServedCourse
from lab.workshop.storage.watched_course import WatchedCourse


@pytest.fixture
def term(lab, tmp_path):
    return Term(lab, tmp_path)


def serve(folder, login, lesson, **more):
    """Leave what a server leaves that has one student and offers one lesson."""
    roster, assignments = folder / f"{login}.csv", folder / f"{lesson}.toml"
    roster.write_text(f"login\n{login}\n")
    assignments.write_text(f'[[lesson]]\nname = "{lesson}"\n')
    options = replace(ServerOptions(roster=roster, assignments=assignments), **more)
    WatchedCourse(workshop_folder(), options).keep_copies()
    ServedCourse(options.lessons, ((lesson, "sum"),)).write(workshop_folder())
    options.remember(workshop_folder())


def test_an_open_view_follows_a_restart_with_other_files(term, tmp_path, monkeypatch):
    seen = []

    class View:
        def __init__(self, course, client, ascii_only, latest_course):
            self.look = lambda: (
                [lesson.name for lesson in latest_course()],
                [record.name for record in client.records()],
            )

        def start(self):
            seen.append(self.look())
            serve(tmp_path, "bo", "chebyshev")
            seen.append(self.look())
            (workshop_folder() / "options.json").write_text("{")
            seen.append(self.look())

    monkeypatch.setattr(class_command, "has_terminal", lambda: True)
    monkeypatch.setattr(lecturer_app, "LecturerApp", View)
    serve(tmp_path, "ann", "young")
    assert term.run().status == 0
    assert seen == [(["young"], ["ann"]), (["chebyshev"], ["bo"]), (["chebyshev"], ["bo"])]


def test_a_deleted_lesson_that_is_still_served_is_still_scored(term, tmp_path):
    lessons = shutil.copytree(LESSONS, tmp_path / "lessons")
    serve(tmp_path, "ann", "rehearsal", lessons=lessons)
    term.in_seat("ann", work("rehearsal/sum", "right"))
    (lessons / "rehearsal.md").unlink()
    assert term.grades() == [["login", "rehearsal"], ["ann", "50"]]


def test_a_mistake_in_the_assignments_is_told_once(term, tmp_path):
    serve(tmp_path, "ann", "young")
    (tmp_path / "young.toml").write_text("nonsense")
    assert term.run("--format", "grades").err.count("last good version") == 1


def test_no_warning_hides_that_the_file_was_repaired(term, monkeypatch):
    status = {"connected": [], "facts": {}, "warning": "A lesson has a mistake."}
    monkeypatch.setattr(control, "send_request", lambda *request: status)
    (database.home() / "progress.sqlite3.damaged-1.txt").touch()
    client = WorkshopClient()
    client.connected()
    assert client.warning().startswith("A lesson has a mistake. The class's file was damaged")
