"""The roster that a workshop's options name, with its last good copy to fall back on.

The reader loads NumPy, so it is imported only for a class that has a roster.
"""

from pathlib import Path

from lab.errors import LabError
from lab.workshop.roster.roster import Roster
from lab.workshop.storage.options import ServerOptions
from lab.workshop.storage.watched_file import WatchedFile, last_good_copy


def watched_roster(folder: Path, options: ServerOptions) -> WatchedFile[Roster] | None:
    """Read the roster, so that it can be followed. None if the class has none."""
    if options.roster is None:
        return None
    from lab.workshop.roster.reader import parse_roster

    copy = last_good_copy(folder, options.roster)

    def parse(data: bytes) -> Roster:
        roster = parse_roster(data, options.login_column)
        if options.login_column is None:
            _refuse_another_guess(roster, copy)
        return roster

    return WatchedFile("roster", options.roster, parse, folder)


def has_heading(path: Path, login_column: str) -> bool:
    """Whether a --login that was given for another roster is also a heading of this one."""
    from lab.workshop.roster.reader import NoSuchColumnError, read_roster

    try:
        read_roster(path, login_column)
    except LabError as mistake:
        if isinstance(mistake, NoSuchColumnError):
            return False
    return not login_column.strip().isdecimal()


def _refuse_another_guess(roster: Roster, copy: Path) -> None:
    """Keep a column that a new export has gained from changing everybody's login."""
    from lab.workshop.roster.reader import read_roster

    try:
        earlier = read_roster(copy)
    except LabError:
        return
    has_same_students = earlier.students.keys() & roster.students.keys()
    if earlier.login_source != roster.login_source and not has_same_students:
        raise LabError(
            f"the logins were in {earlier.login_source}, and now seem to be in"
            f" {roster.login_source}; start 'serve' with --login to say which"
        )
