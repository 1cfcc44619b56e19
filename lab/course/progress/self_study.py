"""The progress of someone who studies alone, in a home folder that may be on a network disk.

So the file keeps SQLite's rollback journal, and is open only while it is read or written.
"""

from collections.abc import Callable
from contextlib import closing
from pathlib import Path

from lab.course.progress import database
from lab.course.progress.events import Event, count_with_noun, describe_events
from lab.course.progress.learner_progress import Progress
from lab.course.progress.repair import repair
from lab.course.progress.saver import BackgroundSaver
from lab.errors import LabError

_CLASS_FILE_DAMAGED = (
    "the file is damaged, and holds a class; 'python -m lab class' repairs it from its backups"
)


def open_progress(path: Path) -> Progress:
    """Read the file. Where it cannot be used the lab goes on, and `warning` says why."""
    saver = _FileSaver(path)
    return Progress(saver.read_history(), saver)


def read_history(path: Path, warn: Callable[[str], object]) -> list[Event]:
    """Read the file's events, or raise LabError. `warn` is told if it had to be repaired."""
    saver = _FileSaver(path)
    try:
        history = saver.read_or_repair()
    except database.FAILURES as error:
        raise LabError(f"cannot read {path}: {database.reason_for(error)}") from None
    if saver.notice:
        warn(saver.notice)
    return history


def close_progress(progress: Progress) -> str:
    """Make a last attempt to save. Returns what the learner has to be told, if anything."""
    saver = progress.saver
    saver.close()
    if unsaved := saver.unsaved:
        return f"could not save {describe_events(unsaved)}: {saver.failure}"
    return ""


class _FileSaver(BackgroundSaver):
    """Reads and writes a learner's own file, and repairs it where it meets damage."""

    def __init__(self, path: Path) -> None:
        super().__init__(self._save)
        self._path = path

    def read_history(self) -> list[Event]:
        """Return the stored events, or none and a `notice` if they cannot be read."""
        try:
            return self.read_or_repair()
        except database.FAILURES as error:
            self.notice = f"Cannot read your progress: {database.reason_for(error)}."
            return []

    def read_or_repair(self) -> list[Event]:
        return database.retry_after_repair(self._read, self._repair)

    def _save(self, events: list[Event]) -> None:
        database.retry_after_repair(lambda: self._append(events), self._repair)

    def _read(self) -> list[Event]:
        with closing(database.open_for_reading(self._path)) as connection:
            database.check_structure(connection)
            return list(database.read_events(connection, learner="").values())

    def _append(self, events: list[Event]) -> None:
        with closing(database.open_for_writing(self._path)) as connection:
            database.use_rollback_journal(connection)  # A killed server leaves the other kind.
            database.append_events(connection, events)

    def _repair(self) -> None:
        if (self._path.parent / "workshop").is_dir():  # A server may have the file open.
            raise database.UnusableFileError(_CLASS_FILE_DAMAGED)
        repaired = repair(self._path)
        self.notice = (
            f"Your progress file was damaged. {count_with_noun(repaired.answers, 'answer')} could"
            f" be read, and the original is kept as {repaired.original.name}."
        )
