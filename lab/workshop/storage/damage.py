"""Repairing the class's file, and telling the lecturer. Only who holds the lock may repair."""

import glob
from contextlib import closing, suppress
from pathlib import Path

from lab.course.progress import database
from lab.course.progress.events import count_with_noun
from lab.course.progress.repair import RepairOutcome, repair
from lab.course.progress.salvage import RowsByTable
from lab.workshop.storage.backups import RotatingBackups


def is_damaged(class_file: Path, backups: RotatingBackups, *, read_events: bool = True) -> bool:
    """Examine the file on disk through a new connection, which has no cache to hide anything."""
    if not class_file.exists() or class_file.stat().st_size == 0:
        # To SQLite that is only a new file, in which the class code would open every name.
        return bool(backups.newest_first())
    try:
        with closing(database.open_for_reading(class_file)) as connection:
            if read_events:
                database.check_whole(connection)
            else:
                database.check_structure(connection)
    except database.FAILURES as error:
        if not database.is_damage(error):
            raise
        return True
    return False


def repair_class_file(
    class_file: Path, backups: RotatingBackups, reachable: RowsByTable | None = None
) -> str:
    """Repair the file. Returns a report for the lecturer, which is also left beside it."""
    repaired = repair(class_file, backups.newest_first(), reachable)
    report = _report(class_file, repaired)
    path = Path(f"{repaired.original}.txt")
    with suppress(OSError):  # The terminal and the log still get it.
        database.create_private(path)
        path.write_text(report + "\n", "utf-8")
    return report


def damage_notice(class_file: Path) -> str:
    """A line for the lecturer, for as long as the report of a repair lies beside the file."""
    reports = sorted(class_file.parent.glob(f"{glob.escape(class_file.name)}.damaged-*.txt"))
    if not reports:
        return ""
    return (
        "The class's file was damaged or lost, and has been rebuilt; answers may be missing."
        f" Read {reports[-1].name} in LAB_HOME, and delete it to clear this notice."
    )


def _report(class_file: Path, repaired: RepairOutcome) -> str:
    """Word a repair. Names come after the first line, which alone reaches the terminal."""
    sources = "what could be read"
    if repaired.backup:
        sources += f" and the backup {repaired.backup.name}"
    fault = "damaged" if repaired.original.exists() else "missing"
    lines = [
        f"{class_file} was {fault}, and has been rebuilt from {sources}."
        f" It holds {count_with_noun(repaired.answers, 'answer')}; some may be missing."
    ]
    if repaired.original.exists():
        lines[0] += f" The original is kept as {repaired.original.name}."
    if repaired.without_code:
        names = ", ".join(repaired.without_code)
        lines.append(f"These need a new seat code, from r in the class view: {names}")
    return "\n".join(lines)
