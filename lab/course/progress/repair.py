"""Replacing a damaged progress file by what can be read of it. The original is kept."""

import itertools
import secrets
import shutil
import sqlite3
import time
from collections.abc import Sequence
from contextlib import ExitStack, closing, suppress
from pathlib import Path
from typing import NamedTuple

from lab.course.progress import database
from lab.course.progress.events import EventKind
from lab.course.progress.salvage import RowsByTable, Salvage, read_reachable_rows, salvage
from lab.course.progress.tables import Row, row_of_event

_JOURNAL_SUFFIXES = ("-wal", "-journal")


class RepairOutcome(NamedTuple):
    """What a repair has kept, for telling the file's owner."""

    original: Path
    """Where the damaged file is kept."""
    answers: int
    """How many the new file holds."""
    backup: Path | None
    """The backup that filled gaps, if one did."""
    without_code: list[str]
    """Learners whose seat code is lost. Their names stay taken."""


def repair(
    path: Path, backups: Sequence[Path] = (), reachable: RowsByTable | None = None
) -> RepairOutcome:
    """Rebuild the file, and fill its gaps from the first sound one of `backups`.

    Whoever had the file open passes the rows that were `reachable` through their connection, whose
    cache may hold pages that the disk has lost. If this fails the file is still in its place.
    """
    path = path.resolve()
    identity = database.file_identity(path)
    original = _unused_name_for_original(path)
    if reachable is None:
        readable = path if path.exists() else ":memory:"  # Connecting would make a missing file.
        with closing(sqlite3.connect(readable, timeout=database.LOCK_SECONDS)) as damaged:
            reachable = read_reachable_rows(damaged)
    found = salvage(path, reachable)
    backup = _fill_from_backup(found, backups)
    _repeat_renames(found)
    without_code = _restore_seats(found)
    with ExitStack() as on_failure:
        draft = path.with_name(f"{path.name}.new-{secrets.token_hex(4)}")
        on_failure.callback(draft.unlink, missing_ok=True)
        _write_draft(draft, found)
        for suffix in ("", *_JOURNAL_SUFFIXES):
            source = Path(f"{path}{suffix}")
            copy = Path(f"{original}{suffix}")
            if source.exists():
                database.create_private(copy)
                on_failure.callback(copy.unlink)
                shutil.copyfile(source, copy)
                database.sync_to_disk(copy)
        if database.file_identity(path) != identity:
            raise database.UnusableFileError("another lab has just replaced the file")
        on_failure.pop_all()
    for suffix in (*_JOURNAL_SUFFIXES, "-shm"):  # SQLite would apply them to the new file.
        Path(f"{path}{suffix}").unlink(missing_ok=True)
    draft.replace(path)
    with suppress(OSError):  # Not every disk can sync a folder.
        database.sync_to_disk(path.parent)
    answers = [event for event in found.events.values() if event.kind == EventKind.ANSWER]
    return RepairOutcome(original, len(answers), backup, without_code)


def _unused_name_for_original(path: Path) -> Path:
    stem = f"{path.name}.damaged-{time.strftime('%Y%m%d-%H%M%S')}"
    names = itertools.chain([stem], (f"{stem}-{count}" for count in itertools.count(2)))
    return next(path.with_name(name) for name in names if not path.with_name(name).exists())


def _fill_from_backup(found: Salvage, backups: Sequence[Path]) -> Path | None:
    """Add the events of the first sound backup, and return it if it had any that were lost.

    Only a rename changes an event, so a backup can bring back nothing stale but a name.
    """
    for backup in backups:
        try:
            with closing(database.open_for_reading(backup)) as connection:
                database.check_structure(connection)
                earlier = database.read_events(connection)
        except database.FAILURES:
            continue
        if not found.agrees_with(earlier):  # Older ones are no likelier to be of this class.
            return None
        has_gaps = earlier.keys() - found.events.keys()
        found.events |= earlier
        return backup if has_gaps else None
    return None


def _repeat_renames(found: Salvage) -> None:
    """Move again the events that a backup or an old page has under a name from before a rename."""
    renames = [each for _, each in sorted(found.events.items()) if each.kind == EventKind.RENAMED]
    for rename in renames:
        for number in rename.details["numbers"]:
            if number in found.events:
                found.events[number] = found.events[number]._replace(learner=rename.learner)
    with_history = {event.learner for event in found.events.values()}
    for learner in {rename.details["old"] for rename in renames} - with_history:
        found.seats.pop(learner, None)


def _restore_seats(found: Salvage) -> list[str]:
    """Give each learner whose row is lost or out of date the last code in their history.

    Those without one get a row that no code opens, and are returned, unless they are removed.
    """
    last_issued: dict[str, Row] = {}
    issued: set[bytes] = set()
    removed: set[str] = set()
    for _, event in sorted(found.events.items()):
        if event.kind == EventKind.REMOVED:
            removed.add(event.learner)
        elif event.kind == EventKind.SEAT_CODE:
            removed.discard(event.learner)
            with suppress(ValueError):
                salt, digest = (bytes.fromhex(event.details[key]) for key in ("salt", "digest"))
                last_issued[event.learner] = (event.learner, event.details["name"], salt, digest, 1)
                issued.add(digest)
    for learner, (_, _, _, digest, _) in list(found.seats.items()):
        if digest in issued and learner in last_issued and digest not in last_issued[learner]:
            del found.seats[learner]
    found.seats = last_issued | found.seats
    # Handed-in work can come before its student, who then needs the name to be free.
    in_seats = (
        event
        for event in found.events.values()
        if not event.is_self_reported and event.kind != EventKind.RENAMED
    )
    learners = {event.learner for event in in_seats if event.learner}
    without_code = sorted(learners - found.seats.keys() - removed)
    found.seats |= {learner: (learner, learner, b"", b"", 1) for learner in without_code}
    return without_code


def _write_draft(draft: Path, found: Salvage) -> None:
    """Write the new file. Events keep their numbers, so that the backups still agree with it."""
    with closing(database.open_for_writing(draft)) as connection, connection:
        connection.executemany(
            "INSERT OR IGNORE INTO event VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
            ((number, *row_of_event(event)) for number, event in sorted(found.events.items())),
        )
        connection.executemany("INSERT INTO seat VALUES (?, ?, ?, ?, ?)", found.seats.values())
