"""The progress file: one SQLite database, the same for one learner and for a room."""

import glob
import os
import sqlite3
from collections.abc import Callable, Iterable
from contextlib import ExitStack, closing, suppress
from pathlib import Path
from typing import TypeVar
from urllib.parse import quote

from platformdirs import user_data_path

from lab.course.progress.events import Event
from lab.course.progress.tables import FORMAT, event_of_row, insert_events, stored_format, upgrade

Result = TypeVar("Result")

LOCK_SECONDS = 5.0
"""How long to wait for a file that another program has locked."""

# SQLite has no code of its own for these, but our statements meet them only in a damaged file.
_SIGNS_OF_DAMAGE = (
    "no such table",
    "no such column",
    "already exists",
    "unsupported file format",
    "Could not decode",
)


class UnusableFileError(Exception):
    """The file cannot be used, and must be left as it is."""


class DamagedFileError(Exception):
    """The file holds something that the lab cannot have written."""


FAILURES = (sqlite3.Error, OSError, UnicodeDecodeError, UnusableFileError, DamagedFileError)
"""All that using the file can raise. SQLite's messages may quote bytes of it that are no text."""


def home() -> Path:
    """The folder for all that the lab stores: LAB_HOME, or else the user's data folder."""
    return Path(os.environ.get("LAB_HOME") or user_data_path("momentum-lab")).expanduser()


def progress_path() -> Path:
    return home() / "progress.sqlite3"


def primary_error_code(error: Exception) -> int:
    """SQLite's code without its extended part, or 0 for an error that Python's module raised."""
    return getattr(error, "sqlite_errorcode", 0) & 0xFF


def is_damage(error: BaseException) -> bool:
    """Whether the error means a damaged file, and not one that is locked or on a full disk."""
    if not isinstance(error, sqlite3.Error):
        return isinstance(error, DamagedFileError | UnicodeDecodeError)
    if primary_error_code(error) in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
        return True
    return any(sign in str(error) for sign in _SIGNS_OF_DAMAGE)


def retry_after_repair(use_file: Callable[[], Result], repair: Callable[[], object]) -> Result:
    """Call `use_file`. If that meets damage, call `repair` and try once more."""
    try:
        return use_file()
    except FAILURES as error:
        if not is_damage(error):
            raise
    repair()
    return use_file()


def reason_for(error: BaseException) -> str:
    """The cause of a failure, worded to follow a colon."""
    reason = str(error) or type(error).__name__
    if isinstance(error, OSError) and error.strerror:
        reason = error.strerror
    return reason[:1].lower() + reason[1:]


def open_for_writing(path: Path, lock_seconds: float = LOCK_SECONDS) -> sqlite3.Connection:
    """Open the file, making or migrating it if need be. A commit returns once it is on disk."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except FileExistsError:
        raise UnusableFileError(f"there is a file in place of the folder {path.parent}") from None
    with suppress(FileExistsError):
        create_private(path.resolve())
    with ExitStack() as on_failure:
        connection = on_failure.enter_context(closing(_open_on_any_disk(path, lock_seconds)))
        # EXTRA also syncs the folder once a rollback journal is deleted, which is its commit.
        connection.execute("PRAGMA synchronous = EXTRA")
        connection.execute("PRAGMA fullfsync = ON")  # On macOS a plain fsync stops at the cache.
        if stored_format(connection) < FORMAT:
            _migrate(connection)
        on_failure.pop_all()
    return connection


def open_for_reading(path: Path, lock_seconds: float = LOCK_SECONDS) -> sqlite3.Connection:
    """Open the file as it is. One that is missing or of an older format is migrated in memory."""
    with ExitStack() as cleanup:
        source = None
        if path.exists():
            source = cleanup.enter_context(closing(_open_on_any_disk(path, lock_seconds)))
            if stored_format(source) == FORMAT:
                cleanup.pop_all()
                return source
        copy = sqlite3.connect(":memory:")
        if source:
            copy_database(source, copy)
    _migrate(copy)
    return copy


def append_events(connection: sqlite3.Connection, events: Iterable[Event]) -> None:
    """Commit all of these or none. Those that are there already are skipped."""
    with connection:
        insert_events(connection, events)


def read_events(
    connection: sqlite3.Connection, *, learner: str | None = None, after: int = 0, limit: int = -1
) -> dict[int, Event]:
    """The events with a number above `after`, by number, of one learner or of all."""
    of_learner = "" if learner is None else "AND learner = :learner"
    rows = connection.execute(
        f"SELECT * FROM event WHERE number > :after {of_learner} ORDER BY number LIMIT :limit",
        {"after": after, "learner": learner, "limit": limit},
    ).fetchall()
    try:
        return {number: event_of_row(row) for number, *row in rows}
    except ValueError:
        raise DamagedFileError("an entry of the file is garbled") from None


def check_structure(connection: sqlite3.Connection) -> None:
    """Raise an error that `is_damage`, unless all pages and indexes are sound."""
    if connection.execute("PRAGMA integrity_check(1)").fetchone()[0] != "ok":
        raise DamagedFileError("the file is damaged")


def check_whole(connection: sqlite3.Connection) -> None:
    """Check the structure, and also that every event can be read."""
    check_structure(connection)
    (last_number,) = connection.execute("SELECT coalesce(max(number), 0) FROM event").fetchone()
    after = 0
    while after < last_number:  # In parts, since a term's events would fill much memory.
        after = max(read_events(connection, after=after, limit=1000))


def copy_database(source: sqlite3.Connection, copy: sqlite3.Connection) -> None:
    """Copy all of `source` as it is at one moment."""
    with source:
        source.execute("BEGIN")
        stored_format(source)  # Takes the lock or gives up, where `backup` would wait for ever.
        source.backup(copy)


def use_write_ahead_log(connection: sqlite3.Connection) -> bool:
    """Switch to the journal under which no reader holds up a writer.

    False if the file is in use, or SQLite declines. Where the disk fails at it, this raises
    OperationalError, and the file has to be opened anew.
    """
    try:
        mode = connection.execute("PRAGMA journal_mode = WAL").fetchone()[0]
        stored_format(connection)  # Only a read shows whether the disk can share memory.
    except sqlite3.OperationalError as error:
        if primary_error_code(error) != sqlite3.SQLITE_BUSY:
            raise
        return False
    return bool(mode == "wal")


def use_rollback_journal(connection: sqlite3.Connection) -> None:
    """Switch to the journal that is safe on a network disk, unless a server has the file open."""
    with suppress(sqlite3.OperationalError):
        connection.execute("PRAGMA journal_mode = DELETE")


def create_private(path: Path) -> None:
    """Make an empty file that only its owner can read. Raises FileExistsError."""
    os.close(os.open(path, os.O_CREAT | os.O_EXCL | os.O_WRONLY, 0o600))


def make_private(path: Path) -> None:
    """Shut others out of the file, and of the journals and damaged copies named after it."""
    path = path.resolve()
    for file in path.parent.glob(f"{glob.escape(path.name)}*"):
        with suppress(OSError):  # It may be gone, or on a disk that has no modes.
            mode = file.stat().st_mode
            if file.is_file() and mode & 0o077:
                file.chmod(mode & 0o600)


def sync_to_disk(path: Path) -> None:
    """Sync a folder, or a file that this process has no connection to: that would lose its lock."""
    if os.name == "posix":
        descriptor = os.open(path, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def file_identity(path: Path) -> tuple[int, int] | None:
    """What changes when the file is replaced. None if it is missing."""
    try:
        status = path.stat()
    except FileNotFoundError:
        return None
    return status.st_dev, status.st_ino


def _open_on_any_disk(path: Path, lock_seconds: float) -> sqlite3.Connection:
    """Connect, also to a file whose write-ahead log this disk cannot use."""
    make_private(path)
    try:
        return _connect(path, lock_seconds)
    except sqlite3.OperationalError as error:
        if primary_error_code(error) not in (sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_IOERR):
            raise
    # It may have been left with a write-ahead log, on a disk that cannot share memory. A
    # connection that keeps the file to itself needs none, and can take the log in.
    with closing(_connect_if_exists(path, lock_seconds)) as alone:
        alone.execute("PRAGMA locking_mode = EXCLUSIVE")
        use_rollback_journal(alone)
    return _connect(path, lock_seconds)


def _connect(path: Path, lock_seconds: float) -> sqlite3.Connection:
    """Connect, unless the file is of a later format."""
    with ExitStack() as on_failure:
        connection = on_failure.enter_context(closing(_connect_if_exists(path, lock_seconds)))
        if stored_format(connection) > FORMAT:
            raise UnusableFileError("it was written by a newer version of the lab")
        on_failure.pop_all()
    return connection


def _connect_if_exists(path: Path, lock_seconds: float) -> sqlite3.Connection:
    """Connect without making a file, which would take the place of one that was just deleted."""
    address = f"file:{quote(os.fsencode(path), safe='')}?mode=rw"
    return sqlite3.connect(address, timeout=lock_seconds, uri=True)


def _migrate(connection: sqlite3.Connection) -> None:
    check_structure(connection)  # Writing to a damaged file could destroy more of it.
    try:
        upgrade(connection)
    except (TypeError, ValueError, AttributeError, sqlite3.IntegrityError):
        raise DamagedFileError("an entry of the file is garbled") from None
