"""A class's file and its students' homes, filled without a server."""

import csv
import io
import os
from contextlib import closing
from datetime import datetime
from unittest.mock import patch

from lab.course.progress import database
from lab.course.progress.events import Event, EventKind
from lab.workshop.auth.accounts import NewCode, create_account, learner_of

ASSIGNMENTS = """
time_zone = "UTC"

[[lesson]]
name = "young"
due = "2020-03-10 12:00"
late_credit = 0.3

[[lesson]]
name = "chebyshev"
due = "2020-03-10 12:00"
"""
"""Beside one code exercise each, young has 12 exercises and chebyshev 13."""

_DETAILS = {
    "right": (EventKind.ANSWER, {"answer": "1", "correct": True, "solves": True}),
    "part": (EventKind.ANSWER, {"answer": "1", "correct": True, "solves": False}),
    "wrong": (EventKind.ANSWER, {"answer": "0", "correct": False, "solves": False}),
    "hint": (EventKind.HINT, {"count": 1}),
    "solution": (EventKind.SOLUTION, {}),
    "reset": (EventKind.RESET, {}),
    "visit": (EventKind.VISIT, {}),
}


def work(place, steps, day=5, **details):
    """Events at "lesson/page", a second apart, from noon UTC on a day of March 2020."""
    noon = datetime.fromisoformat(f"2020-03-{day:02}T12:00Z").timestamp()
    events = []
    for second, step in enumerate(steps.split()):
        kind, usual = _DETAILS[step]
        event = Event.now("", kind, place.split("/"), **usual | details)
        events.append(event._replace(at=noon + second))
    return events


def table(printed):
    assert printed.status == 0, printed.err
    return list(csv.reader(io.StringIO(printed.out, newline="")))


class Term:
    """The class in LAB_HOME. `lab` runs a command, and `folder` takes all other files."""

    def __init__(self, lab, folder):
        self.lab = lab
        self.folder = folder
        self.options = []
        (database.home() / "workshop").mkdir(parents=True, exist_ok=True)
        database.open_for_writing(database.progress_path()).close()

    def give(self, option, text):
        path = self.folder / option
        path.write_text(text, "utf-8")
        self.options += [f"--{option}", path]

    def run(self, *arguments):
        return self.lab("class", *arguments, *self.options)

    def in_seat(self, name, *histories):
        events = [event._replace(learner=learner_of(name)) for each in histories for event in each]
        with closing(database.open_for_writing(database.progress_path())) as connection:
            create_account(connection, name, NewCode("", b"salt", b"digest"))
            database.append_events(connection, events)

    def at_home(self, device, *histories, name=None):
        """Do more work on a device, and export all of it to a file that is named after that."""
        home, path = self.folder / f"{device}-home", self.folder / f"{device}.json"
        with closing(database.open_for_writing(home / "progress.sqlite3")) as connection:
            database.append_events(connection, [event for each in histories for event in each])
        with patch.dict(os.environ, LAB_HOME=str(home)):
            printed = self.lab("progress", "--export", path, *(["--name", name] if name else []))
        assert printed.status == 0, printed.err
        return path

    def history(self, learner=None):
        with closing(database.open_for_reading(database.progress_path())) as connection:
            return list(database.read_events(connection, learner=learner).values())

    def attempts(self):
        header, *rows = table(self.run("--format", "attempts"))
        return [dict(zip(header, row, strict=True)) for row in rows]

    def grades(self):
        return table(self.run("--format", "grades"))
