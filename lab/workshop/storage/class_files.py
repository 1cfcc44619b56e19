"""What a class needs besides its history, as a lecturer's backup carries it in one more table.

Without these files, a class that is restored on a new disk would let in strangers, open every
lesson and solution, and be refused by each student's ssh.
"""

import sqlite3
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from lab.course.lessons.discovery import lesson_files
from lab.errors import LabError
from lab.workshop.storage.folder import write_private_file
from lab.workshop.storage.options import ServerOptions
from lab.workshop.storage.served_course import ServedCourse
from lab.workshop.storage.watched_file import last_good_copy

_WORKSHOP_FILES = ("options.json", "course.json", "host-key")


class ClassFile(NamedTuple):
    role: str
    """The option that names it or its folder, or "workshop" for one of the server's own."""
    name: str
    content: bytes


def pack_files(folder: Path, backup: sqlite3.Connection) -> None:
    """Store in a backup the files of the workshop in `folder`, as far as they can be read."""
    with backup:
        backup.execute("DROP TABLE IF EXISTS file")
        backup.execute("CREATE TABLE file (role TEXT, name TEXT, content BLOB)")
        for role, path in _paths(folder):
            for source in (path, last_good_copy(folder, path)):
                with suppress(OSError):
                    if source.is_file():
                        name = path.name.encode(errors="replace").decode()
                        row = ClassFile(role, name, source.read_bytes())
                        backup.execute("INSERT INTO file VALUES (?, ?, ?)", row)
                        break


def packed_files(backup: sqlite3.Connection) -> list[ClassFile]:
    """Read a backup's files. The server's own backups have none."""
    if not backup.execute("SELECT 1 FROM sqlite_master WHERE name = 'file'").fetchone():
        return []
    rows = backup.execute("SELECT role, name, content FROM file")
    return [ClassFile(role, Path(name).name, content) for role, name, content in rows]


def unpack_workshop_files(folder: Path, files: list[ClassFile], *, overwrite: bool) -> None:
    """Put back the host key and the remembered options."""
    for role, name, content in files:
        is_wanted = overwrite or not (folder / name).exists()
        if role == "workshop" and name in _WORKSHOP_FILES and is_wanted:
            write_private_file(folder / name, content)


def unpack_lost_files(folder: Path, files: list[ClassFile]) -> dict[Path, Path]:
    """Put the lecturer's files that are gone into LAB_HOME, and point the options at them.

    Returns the new path for each old one. One that is still in its place may be newer, and stays.
    """
    options = _options(folder)
    moved = {}
    for role in ("roster", "assignments", "lessons"):
        old_path = getattr(options, role)
        copies = [file for file in files if file.role == role]
        if old_path is None or old_path.exists() or not (copies or role == "lessons"):
            continue
        new_folder = folder.parent / "restored" / role
        new_folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        for file in copies:
            write_private_file(new_folder / file.name, file.content)
        moved[old_path] = new_folder if role == "lessons" else new_folder / copies[0].name
        options = replace(options, **{role: moved[old_path]})  # type: ignore[arg-type]
    if moved:
        options.remember(folder)
        ServedCourse.read(folder)._replace(lessons=options.lessons).write(folder)
    return moved


def _options(folder: Path) -> ServerOptions:
    """The remembered options, with the lessons that `class` knows even of a plain workshop."""
    options = ServerOptions.remembered(folder)
    return replace(options, lessons=options.lessons or ServedCourse.read(folder).lessons)


def _paths(folder: Path) -> Iterator[tuple[str, Path]]:
    """Each file's role and path. A backup is wanted most when something is wrong, so none fails."""
    yield from (("workshop", folder / name) for name in _WORKSHOP_FILES)
    try:
        options = _options(folder)
    except LabError:
        return
    if options.roster:
        yield "roster", options.roster
    if options.assignments:
        yield "assignments", options.assignments
    if options.lessons:
        # One that was deleted may still be served from its last good copy.
        served = {lesson for lesson, _ in ServedCourse.read(folder).exercises}
        paths = {options.lessons / f"{name}.md" for name in served}
        with suppress(LabError, OSError):
            paths.update(lesson_files(options.lessons, may_be_empty=True))
        yield from (("lessons", path) for path in sorted(paths))
