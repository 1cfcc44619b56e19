"""What `class` reads from the class's file, and asks of the server."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any

from lab.course.invitation import Invitation
from lab.course.progress import database
from lab.course.progress.events import Event
from lab.course.progress.learner_record import LearnerRecord, RecordReader
from lab.errors import LabError
from lab.workshop import control
from lab.workshop.auth.accounts import NewCode
from lab.workshop.auth.changes import Change, Reset
from lab.workshop.roster.class_roster import watched_roster
from lab.workshop.roster.records import with_roster
from lab.workshop.roster.roster import Roster
from lab.workshop.storage.backups import RotatingBackups, write_backup
from lab.workshop.storage.class_files import pack_files
from lab.workshop.storage.damage import damage_notice, is_damaged, repair_class_file
from lab.workshop.storage.folder import locked_without_server, workshop_folder
from lab.workshop.storage.imports import Receipt, Submission, store_submission
from lab.workshop.storage.options import ServerOptions
from lab.workshop.storage.served_course import ServedCourse

_WRITE_SECONDS = 60
"""How long the server may take over a change, an import or a repair."""


class WorkshopClient:
    """The lecturer's access to a workshop. While a server runs, that does all the writing."""

    def __init__(self, options: ServerOptions | None = None) -> None:
        self._folder = workshop_folder()
        self._class_file = database.progress_path().resolve()
        self._backups = RotatingBackups(self._folder)
        self._reader = RecordReader(self._class_file)
        if self._folder.is_dir():
            self._repair_if_damaged(read_events=False)  # Whatever reads them finds their damage.
        if not (self._folder.is_dir() and self._class_file.exists()):
            raise LabError(
                f"no workshop has been held in {self._folder.parent}; start one with"
                " 'python -m lab serve', or set LAB_HOME to that of the server"
            )
        self.use_roster_of(options or ServerOptions.remembered(self._folder))
        self.served = ServedCourse.read(self._folder)
        self.facts: dict[str, str] = {}
        """How to join, as the server last gave it."""
        self.followers: set[str] = set()
        """Who follows a presentation, as the server last gave it."""
        self._server_warning = ""

    def use_roster_of(self, options: ServerOptions) -> None:
        """Follow the roster that these options name, or none. Raises LabError for a mistake."""
        self._roster_file = watched_roster(self._folder, options)

    def connected(self) -> set[str] | None:
        """Ask the server who has a seat, and note `facts` and `followers`. None if none runs."""
        status = control.send_request(self._folder, {})
        self.followers = set(status.get("following", ())) if status else set()
        if status is None:
            self._server_warning = ""
            return None
        self.facts = status["facts"]
        self._server_warning = status.get("warning", "")
        return set(status["connected"])

    def warning(self) -> str:
        """What is or was wrong with the class's file or its roster, if anything."""
        of_roster = self._roster_file.warning if self._roster_file else ""
        warnings = [self._server_warning, damage_notice(self._class_file), of_roster]
        return " ".join(filter(None, warnings))

    def roster(self) -> Roster | None:
        """The class list, as of the last `records`."""
        return self._roster_file.content if self._roster_file else None

    @property
    def removed(self) -> set[str]:
        """The learners who are removed from the class, as of the last `records`."""
        return self._reader.removed

    def records(self) -> list[LearnerRecord]:
        """The record of everyone in the class, also of those on the roster who never came."""
        with self._explaining_failures():
            records = database.retry_after_repair(self._reader.read, self._repair_if_damaged)
        if self._roster_file is None:
            return records
        self._roster_file.poll()
        return with_roster(records, self._roster_file.content, self.removed)

    def attempts(self, learner: str) -> list[Event]:
        """One learner's answers, hints and solutions, in the order that they reached the class."""
        with self._explaining_failures():
            return database.retry_after_repair(
                lambda: self._reader.attempts(learner), self._repair_if_damaged
            )

    def store(self, submission: Submission) -> Receipt:
        """Add handed-in work to the class: through the server, or here if none runs."""
        reply = self._request({"import": submission.as_message()}, _WRITE_SECONDS)
        if reply is not None:
            return Receipt.from_message(_result_in(reply, "receipt"))
        with self._writing_without_server() as connection:
            return store_submission(connection, submission)

    def back_up(self, destination: Path) -> None:
        """Write a checked copy of the class and its files, under a name that is not in use."""
        if os.path.lexists(destination):
            raise LabError(f"{destination} exists; give the backup a new name")
        if not destination.parent.is_dir():
            raise LabError(f"there is no folder {str(destination.parent)!r} for the backup")
        add_files = partial(pack_files, self._folder)
        try:
            database.retry_after_repair(
                partial(write_backup, self._class_file, destination, add_files),
                self._repair_if_damaged,
            )
        except database.FAILURES as error:
            raise LabError(
                f"cannot back up to {destination}: {database.reason_for(error)}"
            ) from None

    def reset(self, learner: str) -> str:
        """Give a learner who has a record a new seat code, and return it."""
        for record in self.records():
            if record.learner == learner:
                return self.issue_code(record.name)
        raise LabError(f"nobody is called {learner!r}")

    def issue_code(self, name: str) -> str:
        new = NewCode.make()
        self.commit(Reset(name, new.hex_hash))
        return new.code

    def commit(self, change: Change) -> list[str]:
        """Have the server make a change, or make it here. Returns the names passed over."""
        reply = self._request({"change": change.as_message()}, _WRITE_SECONDS)
        if reply is not None:
            return list(_result_in(reply, "passed_over"))
        with self._writing_without_server() as connection:
            passed_over = change.commit(connection)
            with suppress(*database.FAILURES):  # The next start makes a backup too.
                self._backups.update(self._class_file)
        return passed_over

    def say(self, text: str) -> int:
        return self._send_to_seats({"say": text})

    def invite(self, invitation: Invitation) -> int:
        """Make, change or renew an invitation. It lapses in a few seconds unless it is renewed."""
        return self._send_to_seats({"invitation": invitation})

    def withdraw(self, invitation: Invitation) -> None:
        self._request({"withdraw": invitation.began})

    def _send_to_seats(self, message: control.Message) -> int:
        """Have the server pass a message on, and return the number of seats that got it."""
        reply = self._request({"tell": message})
        if reply is None:
            raise LabError("the server is not running; start it with 'python -m lab serve'")
        return int(_result_in(reply, "told"))

    def _request(self, request: control.Message, seconds: float = 5) -> control.Message | None:
        reply = control.send_request(self._folder, request, seconds)
        if reply and "refusal" in reply:
            raise LabError(reply["refusal"])
        return reply

    def _repair_if_damaged(self, *, read_events: bool = True) -> None:
        """Have the server repair the file, or do it here if none runs."""
        with self._explaining_failures():
            path = self._class_file
            if path.exists() and not is_damaged(path, self._backups, read_events=read_events):
                return
            if self._request({"repair": True}, _WRITE_SECONDS) is None:
                with locked_without_server(self._folder):
                    if is_damaged(self._class_file, self._backups):
                        repair_class_file(self._class_file, self._backups)

    @contextmanager
    def _writing_without_server(self) -> Iterator[sqlite3.Connection]:
        with (
            self._explaining_failures(),
            locked_without_server(self._folder),
            closing(database.open_for_writing(self._class_file)) as connection,
        ):
            yield connection

    @contextmanager
    def _explaining_failures(self) -> Iterator[None]:
        try:
            yield
        except database.FAILURES as error:
            raise LabError(f"cannot use {self._class_file}: {database.reason_for(error)}") from None


def _result_in(reply: control.Message, key: str) -> Any:
    """A server answers a request that it does not know with its status, which lacks the key."""
    if key not in reply:
        raise LabError("the server is of an earlier version of the lab; restart it")
    return reply[key]
