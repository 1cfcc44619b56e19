"""The parts of `class` that issue codes, and that reset, rename or remove a student."""

import io
import os
import stat
import sys
from argparse import Namespace
from collections.abc import Iterable
from contextlib import suppress

from lab.cli.class_results import print_in_utf8
from lab.cli.output import warn
from lab.course.progress.database import reason_for
from lab.errors import LabError
from lab.text.spans import printable
from lab.workshop.lecturer.advance_codes import AdvanceCodes, put_roster_in_force
from lab.workshop.lecturer.client import WorkshopClient
from lab.workshop.lecturer.spreadsheet import csv_lines
from lab.workshop.lecturer.students import Students
from lab.workshop.storage.options import ServerOptions


def issue_codes(options: ServerOptions, replace_unused: bool) -> None:
    """Print new seat codes as CSV, and put them in force once they are safely written."""
    roster = put_roster_in_force(options)
    for line in roster.description():
        warn(line)
    client = WorkshopClient(options)
    codes = AdvanceCodes(client, roster, replace_unused)
    warn(client.warning())
    try:
        _print_secrets(csv_lines(codes.rows()))
    except OSError as error:
        _discard_output()
        raise LabError(f"cannot write the list ({reason_for(error)}); no code was issued") from None
    for note in codes.store():
        warn(note)


def change_student(arguments: Namespace, client: WorkshopClient) -> None:
    """Carry out --reset, --rename or --remove."""
    students = Students(client)
    warn(client.warning())
    if arguments.rename:
        lines = students.rename(*arguments.rename)
    elif arguments.remove is not None:
        lines = students.remove(arguments.remove)
    else:
        lines = students.reset(arguments.reset)
    print(printable("\n".join(lines)))


def _print_secrets(lines: Iterable[str]) -> None:
    """Print. If that is into a file, shut other accounts out of it, and see that it is on disk."""
    is_file = False
    with suppress(OSError):  # The output may have no descriptor, or its disk no modes.
        is_file = stat.S_ISREG(os.fstat(sys.stdout.fileno()).st_mode)
        if is_file:
            os.fchmod(sys.stdout.fileno(), 0o600)
    print_in_utf8(lines)
    if is_file:
        os.fsync(sys.stdout.fileno())  # A network disk may report a failure only now.


def _discard_output() -> None:
    """Keep Python from trying once more, on its way out, to write what is left."""
    with suppress(io.UnsupportedOperation), open(os.devnull, "wb") as nowhere:
        os.dup2(nowhere.fileno(), sys.stdout.fileno())
