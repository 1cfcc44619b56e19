"""`class`. What it needs is imported only once it is known to exist."""

from argparse import Namespace
from collections.abc import Callable
from functools import cache
from typing import TYPE_CHECKING

from lab.cli.output import has_terminal, warn
from lab.cli.workshop_options import options_in_force, require_unix
from lab.errors import LabError
from lab.text.spans import printable

if TYPE_CHECKING:
    from lab.course.lessons.lesson import Lesson
    from lab.workshop.lecturer.client import WorkshopClient
    from lab.workshop.storage.options import ServerOptions

_ACTIONS = {
    "backup": "--backup",
    "restore": "--restore",
    "hand_ins": "--import",
    "issue_codes": "--issue-codes",
    "reissue_codes": "--reissue-codes",
    "reset": "--reset",
    "rename": "--rename",
    "remove": "--remove",
}
"""What `class` can do in place of showing the view, besides printing a --format."""


def class_command(options: Namespace) -> None:
    """Show the class view, or do the one thing that an option asks for."""
    require_unix()
    from lab.cli.class_results import import_files, print_table
    from lab.cli.class_students import change_student, issue_codes
    from lab.workshop.lecturer.client import WorkshopClient
    from lab.workshop.lecturer.restore import restore
    from lab.workshop.storage.folder import workshop_folder
    from lab.workshop.storage.options import ServerOptions

    action = _chosen_action(options)
    if options.name is not None and action != "--import":
        raise LabError("--name says whose an imported file is; give it with --import FILE")
    if action == "--restore":
        print(printable("\n".join(restore(options.restore.expanduser()))))
        return
    if action == "--backup":  # It is wanted most when something is wrong, so it needs no options.
        class_options = ServerOptions()
    else:
        class_options = options_in_force(ServerOptions.remembered(workshop_folder()), options)
    if action in ("--issue-codes", "--reissue-codes"):
        issue_codes(class_options, replace_unused=action == "--reissue-codes")
        return
    client = WorkshopClient(class_options)
    client.connected()  # Also fetches the server's warning.
    if action == "--backup":
        client.back_up(options.backup.expanduser())
        warn(client.warning())
        print(printable(f"The class is backed up in {options.backup}"))
    elif action in ("--reset", "--rename", "--remove"):
        change_student(options, client)
    elif action == "--import":
        course = _lessons(class_options, options, warn)
        warn(client.warning())
        import_files(options.hand_ins, options.name, client, course)
    elif action == "--format":
        warn_once = cache(warn)  # The assignments are read with the lessons, and again for grades.
        course = _lessons(class_options, options, warn_once)
        print_table(options.format, client, course, class_options, warn_once)
        warn(client.warning())
    elif has_terminal():
        _show_view(client, options)
    else:
        raise LabError("the class view needs a terminal; without one, try --format csv")


def _lessons(
    class_options: "ServerOptions", arguments: Namespace, warn: Callable[[str], object]
) -> list["Lesson"]:
    from lab.workshop.lecturer.class_course import lessons_of_class, with_served_lessons
    from lab.workshop.storage.folder import workshop_folder

    folder = workshop_folder()
    files = with_served_lessons(folder, class_options)
    return lessons_of_class(folder, files, warn, must_load=bool(arguments.lessons))


def _show_view(client: "WorkshopClient", arguments: Namespace) -> None:
    from lab.tui.classroom.lecturer_app import LecturerApp
    from lab.workshop.lecturer.class_course import ViewedClass, course_of_class, with_served_lessons
    from lab.workshop.storage.folder import workshop_folder
    from lab.workshop.storage.options import ServerOptions

    folder = workshop_folder()

    def read_options() -> ServerOptions:
        options = options_in_force(ServerOptions.remembered(folder), arguments)
        return with_served_lessons(folder, options)

    course = course_of_class(folder, read_options(), warn, must_load=bool(arguments.lessons))
    look_again = ViewedClass(folder, client, course, read_options).latest_lessons
    LecturerApp(look_again(), client, ascii_only=arguments.ascii, latest_course=look_again).start()


def _chosen_action(options: Namespace) -> str | None:
    """Return the flag that says what to do, or None for the view. Refuses more than one."""
    flags = [flag for name, flag in _ACTIONS.items() if getattr(options, name) not in (None, False)]
    if options.format != "screen":
        flags.append("--format")
    if len(flags) > 1:
        raise LabError(f"class does one thing at a time; give {flags[0]} without {flags[1]}")
    return flags[0] if flags else None
