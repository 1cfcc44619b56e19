"""The parts of `class` that print a table of results, and that import handed-in work."""

import io
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from lab.cli.output import warn
from lab.course.lessons.lesson import Lesson
from lab.errors import LabError
from lab.text.spans import printable
from lab.workshop.lecturer.attempts import attempt_rows
from lab.workshop.lecturer.client import WorkshopClient
from lab.workshop.lecturer.exercise_parts import ExerciseParts
from lab.workshop.lecturer.gradebook import gradebook
from lab.workshop.lecturer.grades import Grades, self_reported_note
from lab.workshop.lecturer.importer import Importer
from lab.workshop.lecturer.owners import Owners
from lab.workshop.lecturer.spreadsheet import csv_lines
from lab.workshop.storage.class_assignments import assignments_of_class
from lab.workshop.storage.folder import workshop_folder
from lab.workshop.storage.options import ServerOptions


def print_table(
    table: str,
    client: WorkshopClient,
    course: Sequence[Lesson],
    options: ServerOptions,
    warn: Callable[[str], object],
) -> None:
    """Print the table that `--format` names as CSV, and any notes on standard error."""
    records = client.records()
    if table == "csv":
        print_in_utf8([gradebook(course, records, client.served.exercises)])
        warn(self_reported_note(records))
        return
    assignments = assignments_of_class(workshop_folder(), options, warn)
    if table == "attempts":
        print_in_utf8(csv_lines(attempt_rows(course, assignments, records, client.attempts)))
        return
    roster = client.roster()
    roster = roster and roster.without(client.removed)
    grades = Grades(course, assignments, roster, records, time.time())
    if table == "self-reported":
        print_in_utf8(csv_lines(grades.self_reported_rows(client.attempts)))
        return
    print_in_utf8(csv_lines(grades.rows()))
    for note in [*grades.notes(), self_reported_note(records)]:
        warn(note)


def import_files(
    paths: Sequence[Path],
    name: str | None,
    client: WorkshopClient,
    course: Sequence[Lesson],
) -> None:
    """Import each file that can be. Raises LabError at the end if any could not."""
    if name is not None and len(paths) > 1:
        raise LabError("--name says whose one file is; import that file alone")
    owners = Owners(client.roster(), client.records())
    importer = Importer(client, ExerciseParts(course), owners)
    refused = 0
    for path in paths:
        shown_path = printable(str(path)).replace("\n", "?")  # A student may have chosen it.
        try:
            report = importer.import_file(path.expanduser(), name)
        except LabError as error:
            refused += 1
            if len(paths) == 1:
                raise LabError(f"{shown_path} is not imported: {error}") from None
            warn(f"{shown_path} is not imported: {error}")
        else:
            print(f"{shown_path}: {printable(report.summary)}", flush=True)
            for warning in report.warnings:
                warn(f"{shown_path}: {warning}")
    if refused:
        raise LabError(f"{refused} of {len(paths)} files could not be imported")


def print_in_utf8(lines: Iterable[str]) -> None:
    """Print for a file to be imported elsewhere, where no name may turn into question marks."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="replace")
    sys.stdout.writelines(lines)
    sys.stdout.flush()
