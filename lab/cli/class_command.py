"""`class`. What it needs is imported only once it is known to exist."""

import sys
from argparse import Namespace
from pathlib import Path

from lab.cli.output import has_terminal
from lab.cli.workshop_options import require_unix
from lab.course.lessons.discovery import load_course
from lab.course.lessons.lesson import Lesson
from lab.errors import LabError
from lab.text.spans import printable


def class_command(options: Namespace) -> None:
    """Show the class view, print the gradebook or write a backup."""
    require_unix()
    from lab.workshop.lecturer.client import WorkshopClient
    from lab.workshop.lecturer.gradebook import gradebook

    if options.backup is not None and options.format != "screen":
        raise LabError("--backup copies the whole file; give it without --format")
    client = WorkshopClient()
    client.connected()  # Also fetches the server's warning.
    if options.backup is not None:
        client.back_up(options.backup.expanduser())
        _warn(client.warning())
        print(printable(f"The class is backed up in {options.backup}"))
    elif options.format == "csv":
        course = _course_of_class(options.lessons, client.served.lessons)
        sys.stdout.write(gradebook(course, client.records(), client.served.exercises))
        _warn(client.warning())
    elif has_terminal():
        from lab.tui.classroom.lecturer_app import LecturerApp

        course = _course_of_class(options.lessons, client.served.lessons)
        LecturerApp(course, client, ascii_only=options.ascii).start()
    else:
        raise LabError("the class view needs a terminal; without one, try --format csv")


def _course_of_class(given: Path | None, served: Path | None) -> list[Lesson]:
    """Load the course with the lessons `given`, or else those served, if they still load."""
    if given or not served:
        return load_course(given)
    try:
        return load_course(served)
    except LabError as error:
        _warn(f"cannot read your own lessons ({error}); --lessons says where they are")
        return load_course()


def _warn(warning: str) -> None:
    if warning:
        print("lab:", printable(warning), file=sys.stderr)
