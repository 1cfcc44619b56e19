"""Reading a class list: which column has the logins, and which rows are students."""

import re
from pathlib import Path

from lab.errors import LabError
from lab.problems.readers.decoding import printable
from lab.problems.readers.text import listed, most, quote
from lab.problems.readers.unpack import read_bytes
from lab.suggestions import suggestion
from lab.workshop.auth.accounts import LONGEST_LOGIN
from lab.workshop.roster.grid import NO_STUDENT, Grid, is_email, read_grid
from lab.workshop.roster.headings import Meaning, columns_meaning, heading_key
from lab.workshop.roster.roster import Roster, RosterRow, column_label

_SPOILT_BY_SPREADSHEET = re.compile(r"\d([.,]\d+)?E\+\d+|#[A-Z/0]+[!?]|#N/A", re.IGNORECASE)
_REFUSED_BY_OPENSSH = re.compile(r"""^-|['`";&<>|(){}]""")


class NoSuchColumnError(LabError):
    """The roster has no column of the name that was given for the logins."""


def read_roster(path: Path, login_column: str | None = None) -> Roster:
    """Read a class list. `login_column` is a heading or a number from 1; None has it guessed."""
    try:
        return parse_roster(read_bytes(str(path)), login_column)
    except LabError as mistake:
        raise type(mistake)(f"the roster {path}: {mistake}") from None


def parse_roster(data: bytes, login_column: str | None = None) -> Roster:
    """Read a class list's bytes. Raises LabError with the line, the value and the fix."""
    wanted = (login_column or "").strip()
    grid = read_grid(data, "" if wanted.isdecimal() else wanted)
    column = _find_column(grid, wanted) if wanted else _guess_login_column(grid)
    email_columns = sorted(_email_columns(grid), key=lambda each: each != column)
    name_columns = _name_columns(grid.header)
    keys = [heading_key(heading) for heading in grid.header]
    rows = []
    for line, cells in grid.rows:
        if _is_added_by_canvas(dict(zip(keys, map(str.strip, cells), strict=False))):
            rows.append(RosterRow(line, tuple(cells)))
            continue
        login = printable(cells[column])
        if not login:
            raise LabError(
                f"line {line} ({quote(printable(' '.join(cells)))}) has no login in"
                f" {column_label(grid.header, column)}; fill it in, delete the row, or choose"
                " another column with --login"
            )
        name = printable(" ".join(cells[each] for each in name_columns))
        email = printable(cells[email_columns[0]]) if email_columns else ""
        rows.append(RosterRow(line, tuple(cells), login, name or login, email))
    students = [row for row in rows if row.login]
    _check_logins(students)
    return Roster(grid.header, tuple(rows), column, (*grid.notes, *_notes_on(grid, students)))


def _find_column(grid: Grid, wanted: str) -> int:
    if wanted.isdecimal():
        if len(wanted) > 6 or not 1 <= int(wanted) <= grid.width:
            raise LabError(f"there is no column {wanted}; give --login from 1 to {grid.width}")
        return int(wanted) - 1
    keys = [heading_key(heading) for heading in grid.header]
    matches = [column for column, key in enumerate(keys) if key == heading_key(wanted)]
    if len(matches) > 1:
        numbers = " or ".join(str(column + 1) for column in matches)
        raise LabError(f"several columns are called {quote(wanted)}; give --login {numbers}")
    if not matches:
        meant = suggestion(wanted, grid.header)
        way_out = f"did you mean --login {quote(meant)}?" if meant else _ask_for_column(grid)
        raise NoSuchColumnError(f"there is no column {quote(wanted)}; {way_out}")
    return matches[0]


def _guess_login_column(grid: Grid) -> int:
    """Choose the column of user names, or else that of addresses, or else the only one."""
    filled = [column for column in range(grid.width) if grid.filled_cells(column)]
    user_names = [each for each in columns_meaning(grid.header, Meaning.LOGIN) if each in filled]
    candidates = user_names or _email_columns(grid) or filled
    if len(candidates) > 1:
        raise LabError(
            f"it is not clear which column has the logins; {_ask_for_column(grid, candidates)}"
        )
    return candidates[0]


def _ask_for_column(grid: Grid, candidates: list[int] | None = None) -> str:
    """Ask for --login, and show each column by its number and its first cell."""
    line, cells = grid.rows[0]
    choices = [
        f"{column + 1} for {quote((grid.header or cells)[column].strip())}"
        for column in candidates or range(grid.width)
    ]
    place = "" if grid.header else f" (as in line {line})"
    return f"give --login {listed(choices, show=str)}{place}"


def _email_columns(grid: Grid) -> list[int]:
    return [each for each in range(grid.width) if most(map(is_email, grid.filled_cells(each)))]


def _name_columns(header: tuple[str, ...]) -> list[int]:
    """The columns that together make a real name."""
    first, last, whole = (
        columns_meaning(header, meaning)[:1]
        for meaning in (Meaning.FIRST_NAME, Meaning.LAST_NAME, Meaning.NAME)
    )
    if first and not last and whole and heading_key(header[whole[0]]) == "name":
        return first + whole  # As in "Name, Vorname".
    return first + last if first and last else whole or first or last


def _is_added_by_canvas(row: dict[str, str]) -> bool:
    """Whether a row is Canvas's posting policies, its points possible or its test student.

    `row` has the cells by `heading_key`.
    """
    if not ("sisloginid" in row or {"student", "id", "section"} <= row.keys()):
        return False
    login = row.get("sisloginid", "")
    name = row.get("student") or f"{row.get('lastname', '')}, {row.get('firstname', '')}"
    if not (login or row.get("id")) and (name == ", " or "Points Possible" in name):
        return True
    has_test_name = name in ("Student, Test", "Test Student")
    return not row.get("sisuserid") and bool(has_test_name or re.fullmatch("[0-9a-f]{40}", login))


def _check_logins(students: list[RosterRow]) -> None:
    if not students:
        raise LabError(NO_STUDENT)
    are_single_words = most(" " not in row.login for row in students)
    first_lines: dict[str, int] = {}
    for row in students:
        first_line = first_lines.setdefault(row.learner, row.line)
        if first_line != row.line:
            mistake = f"is also in line {first_line}; delete one of the rows, or change its login"
        elif len(row.login) > LONGEST_LOGIN:
            mistake = f"has over {LONGEST_LOGIN} characters; shorten it"
        elif _SPOILT_BY_SPREADSHEET.fullmatch(row.login):
            mistake = "was spoilt by a spreadsheet; format the column as text, and enter it again"
        elif re.search("[,;]", row.login) or (" " in row.login and are_single_words):
            mistake = "seems to be several words; leave one login there, or delete the row"
        else:
            continue
        raise LabError(f"line {row.line}: the login {quote(row.login)} {mistake}")


def _notes_on(grid: Grid, students: list[RosterRow]) -> list[str]:
    notes = []
    if not grid.header:
        notes.append(f"No header was found, so line {students[0].line} is the first student.")
    if refused := [row.login for row in students if _REFUSED_BY_OPENSSH.search(row.login)]:
        notes.append(
            f"Newer versions of ssh take {listed(refused)} only as User in ~/.ssh/config,"
            " not on the command line."
        )
    return notes
