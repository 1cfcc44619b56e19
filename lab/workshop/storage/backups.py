"""Copies of the class's file: one that the lecturer asks for, and those that the server keeps."""

import secrets
import sqlite3
import time
from collections.abc import Callable
from contextlib import closing, suppress
from pathlib import Path

from lab.course.progress import database

KEPT_LATEST = 3
KEPT_DAYS = 5
_NAME_FORMAT = "progress-%Y%m%d-%H%M%SZ.sqlite3"
_NAME_PATTERN = "progress-????????-??????Z.sqlite3"


def write_backup(
    class_file: Path,
    destination: Path,
    add_to_copy: Callable[[sqlite3.Connection], None] = lambda copy: None,
) -> None:
    """Copy the file as it is at one moment, which holds up no writer, and check the copy.

    Raises FileExistsError rather than overwrite. A copy that fails leaves nothing behind.
    """
    draft = destination.with_name(f".backup-{secrets.token_hex(4)}.part")
    database.create_private(draft)
    try:
        with closing(sqlite3.connect(draft)) as copy:
            with closing(database.open_for_reading(class_file)) as source:
                database.copy_database(source, copy)
            copy.execute("PRAGMA journal_mode = DELETE")  # One file, which opens on any disk.
            add_to_copy(copy)
            database.check_whole(copy)
        database.create_private(destination)
        draft.replace(destination)
        with suppress(OSError):  # Not every disk can sync a folder.
            database.sync_to_disk(destination.parent)
    finally:
        draft.unlink(missing_ok=True)


class RotatingBackups:
    """The latest few, and the last one of each of the latest few days on which any was made."""

    def __init__(self, workshop_folder: Path) -> None:
        self.folder = workshop_folder / "backups"

    def newest_first(self) -> list[Path]:
        return sorted(self.folder.glob(_NAME_PATTERN), reverse=True)

    def update(self, class_file: Path) -> None:
        """Make a backup if anything has happened since the last, and delete the expired ones."""
        older = self.newest_first()
        last_id = _last_event_id(class_file)
        if last_id is None or (older and _last_event_id_if_readable(older[0]) == last_id):
            return
        self.folder.mkdir(mode=0o700, exist_ok=True)
        newest = self._unused_name()
        write_backup(class_file, newest)
        with closing(database.open_for_reading(newest)) as connection:
            for backup in _expired([newest, *older]):
                # One with work that the newest lacks may be all that is left of that work.
                last_id = _last_event_id_if_readable(backup)
                is_contained = connection.execute("SELECT 1 FROM event WHERE id = ?", (last_id,))
                if last_id is None or is_contained.fetchone():
                    backup.unlink()

    def _unused_name(self) -> Path:
        moment = time.time()
        while True:
            path = self.folder / time.strftime(_NAME_FORMAT, time.gmtime(moment))
            if not path.exists():
                return path
            moment += 1


def _expired(newest_first: list[Path]) -> set[Path]:
    last_of_day: dict[str, Path] = {}
    for backup in newest_first:
        _, day, _ = backup.name.split("-")
        last_of_day.setdefault(day, backup)
    kept = {*newest_first[:KEPT_LATEST], *list(last_of_day.values())[:KEPT_DAYS]}
    return set(newest_first) - kept


def _last_event_id(path: Path) -> str | None:
    with closing(database.open_for_reading(path)) as connection:
        row = connection.execute("SELECT id FROM event ORDER BY number DESC LIMIT 1").fetchone()
    return row[0] if row else None


def _last_event_id_if_readable(backup: Path) -> str | None:
    try:
        return _last_event_id(backup)
    except database.FAILURES as error:
        if not database.is_damage(error):
            raise
        return None
