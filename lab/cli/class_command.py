"""`class`. What it needs is imported only once it is known to exist."""

from argparse import Namespace
from dataclasses import replace
from functools import partial

from lab.cli.output import has_terminal, warn
from lab.cli.workshop_options import options_in_force, require_unix
from lab.errors import LabError
from lab.text.spans import printable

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
    from lab.workshop.lecturer.class_course import course_of_class, latest_lessons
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
    files = replace(class_options, lessons=class_options.lessons or client.served.lessons)
    read_course = partial(course_of_class, workshop_folder(), must_load=bool(options.lessons))
    if action == "--backup":
        client.back_up(options.backup.expanduser())
        warn(client.warning())
        print(printable(f"The class is backed up in {options.backup}"))
    elif action in ("--reset", "--rename", "--remove"):
        change_student(options, client)
    elif action == "--import":
        course = read_course(replace(files, assignments=None), warn).lessons
        warn(client.warning())
        import_files(options.hand_ins, options.name, client, course)
    elif action == "--format":
        course = read_course(replace(files, assignments=None), warn).lessons
        print_table(options.format, client, course, class_options)
        warn(client.warning())
    elif has_terminal():
        from lab.tui.classroom.lecturer_app import LecturerApp

        look_again = partial(latest_lessons, read_course(files, warn))
        LecturerApp(
            look_again(), client, ascii_only=options.ascii, latest_course=look_again
        ).start()
    else:
        raise LabError("the class view needs a terminal; without one, try --format csv")


def _chosen_action(options: Namespace) -> str | None:
    """Return the flag that says what to do, or None for the view. Refuses more than one."""
    flags = [flag for name, flag in _ACTIONS.items() if getattr(options, name) not in (None, False)]
    if options.format != "screen":
        flags.append("--format")
    if len(flags) > 1:
        raise LabError(f"class does one thing at a time; give {flags[0]} without {flags[1]}")
    return flags[0] if flags else None
