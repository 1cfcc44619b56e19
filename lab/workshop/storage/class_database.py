"""The server's one connection for writing to the class's file. It belongs to one thread."""

import logging
import sqlite3
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

from lab.course.progress import database
from lab.course.progress.salvage import RowsByTable, read_reachable_rows
from lab.workshop.storage.backups import RotatingBackups
from lab.workshop.storage.damage import is_damaged, repair_class_file

log = logging.getLogger(__name__)
Result = TypeVar("Result")

LOCK_SECONDS = 1.0
"""Short, since logins queue behind a write that waits, and a failed save is tried again."""


class ClassDatabase:
    """Keeps the file open with a write-ahead log, and repairs it where it meets damage."""

    def __init__(self, path: Path, backups: RotatingBackups) -> None:
        self._path = path
        self._backups = backups
        self._wal = Path(f"{path}-wal")
        self._disk_can_hold_wal = True
        self._connection: sqlite3.Connection | None = None
        self._open_files: dict[Path, object] = {}
        """The identity of each file that the connection has open."""
        self._rescued_rows: RowsByTable | None = None
        """What the last connection could still read, until a repair has put it on disk."""

    def open(self) -> None:
        """Open and check the file, and log whatever the lecturer should know about it."""
        self.repair_if_damaged()
        self.checkpoint()
        if self._wal not in self._open_files:
            log.error(
                "cannot use SQLite's write-ahead log for %s, so a program that reads the file"
                " holds up saving; close any that has it open, or put LAB_HOME on a local disk",
                self._path,
            )

    def run(self, job: Callable[[sqlite3.Connection], Result]) -> Result:
        """Do a job on the connection. If it meets damage, repair the file and do it again."""
        return database.retry_after_repair(lambda: job(self._connected()), self._repair)

    def repair_if_damaged(self) -> None:
        if is_damaged(self._path, self._backups):
            self._repair()

    def checkpoint(self) -> None:
        """Move what the log holds into the file, as far as no reader is in the way."""
        self.run(lambda connection: connection.execute("PRAGMA wal_checkpoint").fetchall())
        self._try_write_ahead_log()  # A reader may have prevented it so far.

    def close(self) -> None:
        """Leave a single file, which can be copied and opens on any disk."""
        if self._connection:
            with suppress(sqlite3.Error):
                database.use_rollback_journal(self._connection)
            self._connection.close()
            self._connection = None

    def _connected(self) -> sqlite3.Connection:
        """Return the connection, if the files that it writes to are still the class's."""
        if self._rescued_rows is not None:
            raise database.DamagedFileError("the file's repair is unfinished")
        if not self._connection:
            self._connect()
            self._try_write_ahead_log()
        elif any(database.file_identity(path) != known for path, known in self._open_files.items()):
            # SQLite would go on committing to a file that nobody can open any more.
            raise database.DamagedFileError("the file has been deleted or replaced")
        assert self._connection
        return self._connection

    def _connect(self) -> None:
        self._connection = database.open_for_writing(self._path, LOCK_SECONDS)
        self._open_files = {self._path: database.file_identity(self._path)}

    def _try_write_ahead_log(self) -> None:
        if not (self._connection and self._disk_can_hold_wal) or self._wal in self._open_files:
            return
        try:
            if database.use_write_ahead_log(self._connection):
                self._open_files[self._wal] = database.file_identity(self._wal)
        except sqlite3.OperationalError:
            self._disk_can_hold_wal = False
            self.close()
            self._connect()

    def _repair(self) -> None:
        if self._connection:
            self._rescued_rows = read_reachable_rows(self._connection)
            self._connection.close()
            self._connection = None
        log.error("%s", repair_class_file(self._path, self._backups, self._rescued_rows))
        self._rescued_rows = None
