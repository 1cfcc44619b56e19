"""Restoring a backup. It adds what the class has lost, and takes nothing away."""

from contextlib import ExitStack, closing
from pathlib import Path

from lab.course.progress import database
from lab.course.progress.events import Event, EventKind, count_with_noun
from lab.course.progress.repair import repair
from lab.course.progress.salvage import Salvage
from lab.errors import LabError
from lab.workshop.storage import class_files
from lab.workshop.storage.backups import RotatingBackups
from lab.workshop.storage.class_files import ClassFile
from lab.workshop.storage.damage import is_damaged, repair_class_file
from lab.workshop.storage.folder import locked, workshop_folder
from lab.workshop.storage.options import ServerOptions


def restore(backup: Path) -> list[str]:
    """Restore a backup into LAB_HOME, which may be new. Returns what to tell the lecturer."""
    events, files = _read_backup(backup)
    folder = workshop_folder()
    try:
        with ExitStack() as stack:
            try:
                stack.enter_context(locked(folder))
            except LabError:
                raise LabError("the server is running; stop it before you restore") from None
            return _restore_into(folder, backup, events, files)
    except database.FAILURES as error:
        raise LabError(f"cannot restore in {folder.parent}: {database.reason_for(error)}") from None


def _read_backup(backup: Path) -> tuple[dict[int, Event], list[ClassFile]]:
    try:
        if not backup.is_file():
            raise LabError(f"there is no file {str(backup)!r}")
        with closing(database.open_for_reading(backup)) as connection:
            database.check_structure(connection)
            events, files = database.read_events(connection), class_files.packed_files(connection)
    except database.FAILURES as error:
        raise LabError(f"cannot read the backup {backup}: {database.reason_for(error)}") from None
    if not (files or any(event.learner for event in events.values())):
        raise LabError(f"{backup} is not the backup of a class")
    return events, files


def _restore_into(
    folder: Path, backup: Path, events: dict[int, Event], files: list[ClassFile]
) -> list[str]:
    class_file = database.progress_path().resolve()
    own_backups = RotatingBackups(folder)
    if is_damaged(class_file, own_backups):  # The server's own backups may be the later ones.
        repair_class_file(class_file, own_backups)
    with closing(database.open_for_reading(class_file)) as connection:
        present = database.read_events(connection)
    if not Salvage(present).agrees_with(events):
        raise LabError(
            f"{folder.parent} holds a class with another history than this backup's, and two are"
            " never mixed; move that folder aside, or restore into a new LAB_HOME"
        )
    # The options come first, so that a restore which is cut short leaves no class unguarded.
    class_files.unpack_workshop_files(folder, files, overwrite=not present)
    lost = [events[number] for number in events.keys() - present.keys()]
    repaired = repair(class_file, [backup]) if lost else None
    database.open_for_writing(class_file).close()  # A class that nobody has come to has none yet.
    own_backups.update(class_file)

    lines = [f"Restored {_count_answers(lost)} from {backup}."]
    if later := [present[number] for number in present.keys() - events.keys()]:
        lines.append(f"All that came after the backup is kept, with {_count_answers(later)}.")
    elif lost:
        lines.append(
            "Seat codes and names are as they were at the backup. Before you serve, repeat any"
            " later --reset, --rename and --remove, and with a roster, --issue-codes."
        )
    if repaired and repaired.original.exists():
        lines.append(f"The class's file as it was is kept as {repaired.original}")
    if repaired and repaired.without_code:
        lines.append(f"These need a seat code, from --reset: {', '.join(repaired.without_code)}")
    for old_path, new_path in class_files.unpack_lost_files(folder, files).items():
        lines.append(f"{old_path} is gone, so the class now uses its copy {new_path}")
    if ServerOptions.remembered(folder).roster is None:
        lines.append(
            "No roster is remembered. If the class had one, give 'serve' all its options again,"
            " or anyone with the class code gets in."
        )
    return lines


def _count_answers(events: list[Event]) -> str:
    return count_with_noun(sum(event.kind == EventKind.ANSWER for event in events), "answer")
