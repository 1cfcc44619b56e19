"""`class`. What it needs is imported only once it is known to exist."""

from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from lab.cli.output import has_terminal, warn
from lab.cli.workshop_options import given_options, require_unix
from lab.course.lessons.discovery import load_course
from lab.course.lessons.lesson import Lesson
from lab.errors import LabError
from lab.text.spans import printable


def class_command(options: Namespace) -> None:
    """Show the class view, print a table of results, import work or write a backup."""
    require_unix()
    from lab.cli.class_results import import_files, print_table
    from lab.workshop.lecturer.client import WorkshopClient
    from lab.workshop.storage.folder import workshop_folder
    from lab.workshop.storage.options import ServerOptions

    if options.backup is not None and options.format != "screen":
        raise LabError("--backup copies the whole file; give it without --format")
    if options.hand_ins and (options.backup is not None or options.format != "screen"):
        raise LabError("give --import without --format and --backup")
    if options.name is not None and not options.hand_ins:
        raise LabError("--name says whose an imported file is; give it with --import FILE")
    client = WorkshopClient()
    class_options = replace(ServerOptions.remembered(workshop_folder()), **given_options(options))
    client.connected()  # Also fetches the server's warning.
    if options.backup is not None:
        client.back_up(options.backup.expanduser())
        warn(client.warning())
        print(printable(f"The class is backed up in {options.backup}"))
    elif options.hand_ins:
        course = _course_of_class(options.lessons, client.served.lessons)
        warn(client.warning())
        import_files(options.hand_ins, options.name, client, course, class_options)
    elif options.format != "screen":
        course = _course_of_class(options.lessons, client.served.lessons)
        print_table(options.format, client, course, class_options)
        warn(client.warning())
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
        warn(f"cannot read your own lessons ({error}); --lessons says where they are")
        return load_course()
