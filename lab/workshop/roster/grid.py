"""From a class list's bytes to its header and the rows below it. Every cell stays text."""

import re
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from lab.errors import LabError
from lab.problems.readers.decoding import decode, printable
from lab.problems.readers.tables.delimited import DECLARED_SEPARATOR, split_rows
from lab.problems.readers.tables.layout import Row
from lab.problems.readers.tables.workbook import Workbook
from lab.problems.readers.text import most, quote
from lab.problems.readers.unpack import unzip
from lab.workshop.roster.headings import Meaning, heading_key, meaning_of

NO_STUDENT = "it lists no student; add a row for each"
_HEADER_WITHIN_ROWS = 30
_EMAIL = re.compile(r"[^\s@,;<>]+@[^\s@,;<>]+\.[^\s@,;<>]+")


class Grid(NamedTuple):
    """A table whose rows are all as wide as its header, which is empty if the file has none."""

    header: tuple[str, ...]
    rows: list[Row]
    notes: list[str]

    @property
    def width(self) -> int:
        return len(self.rows[0][1])

    def filled_cells(self, column: int) -> list[str]:
        return [cells[column] for _, cells in self.rows if _is_filled(cells[column])]


def is_email(cell: str) -> bool:
    return "@" in cell and bool(_EMAIL.fullmatch(printable(cell)))


def read_grid(data: bytes, wanted_heading: str) -> Grid:
    """Read a workbook or a text. `wanted_heading`, if not empty, helps to find the header."""
    read_rows = _rows_of_workbook if data.startswith(b"PK\x03\x04") else _rows_of_text
    rows, notes = read_rows(data, wanted_heading)
    rows = [(line, cells) for line, cells in rows if _filled_width(cells) and not _is_remark(cells)]
    if not rows:
        raise LabError(NO_STUDENT)
    start, has_header = _start_of_table(rows, wanted_heading)
    if start:
        notes.append(f"What stands above line {rows[start][0]} was taken for a title.")
    header = rows[start][1] if has_header else []
    # Where two lists were pasted together, the header comes again.
    rows = [(line, cells) for line, cells in rows[start:] if cells != header]
    if not rows:
        raise LabError(NO_STUDENT)
    if header:
        _refuse_overlong_rows(header, rows)
    width = max(_filled_width(header), *(_filled_width(cells) for _, cells in rows))
    rows = [(line, (cells + [""] * width)[:width]) for line, cells in rows]
    return Grid(tuple(header[:width]), rows, notes)


def _rows_of_workbook(data: bytes, wanted_heading: str) -> tuple[list[Row], list[str]]:
    """Read the first of the visible sheets that look most like a class list."""
    members = unzip(data)
    if "xl/workbook.xml" not in members:
        raise LabError("this is no .xlsx workbook; save the list as .xlsx or CSV")
    notes: list[str] = []
    workbook = Workbook(members, notes)
    sheets = {title: workbook.rows(title, verbatim=True) for title in workbook.filled_titles()}
    if not sheets:
        raise LabError("the workbook is empty")
    title = max(sheets, key=lambda each: _shows_logins(sheets[each], wanted_heading))
    if len(sheets) > 1:
        notes.append(f"Only the sheet {quote(title)} was read.")
    return sheets[title], notes


def _rows_of_text(data: bytes, wanted_heading: str) -> tuple[list[Row], list[str]]:
    text, notes = decode(data, wanted_heading, verbatim=True)
    if declared := DECLARED_SEPARATOR.match(text):
        separator, start = declared[1], declared.end()
    else:
        marks = [mark for mark in "\t;," if mark in text]
        separator = max(marks, key=lambda mark: _fit(text, mark, wanted_heading), default=",")
        start = 0
    # A space before a quotation mark is a typist's, and would hide that the cell is quoted.
    verbatim = f'{separator} "' not in text
    return list(split_rows(text, separator, start, verbatim=verbatim)), notes


def _fit(text: str, separator: str, wanted_heading: str) -> tuple[bool, int]:
    """Rate a separator: by whether it lays logins bare, and then by the rows that it parts."""
    rows: list[Row] = []
    with suppress(LabError):  # The rows up to a fault will do. The real reading reports it.
        rows.extend(islice(split_rows(text, separator), 500))
    return _shows_logins(rows, wanted_heading), sum(len(cells) > 1 for _, cells in rows)


def _shows_logins(rows: list[Row], wanted_heading: str) -> bool:
    head = [cell for _, cells in rows[:_HEADER_WITHIN_ROWS] for cell in cells]
    return any(is_email(cell) or _heads_logins(cell, wanted_heading) for cell in head)


def _heads_logins(cell: str, wanted_heading: str) -> bool:
    is_wanted = bool(wanted_heading) and heading_key(cell) == heading_key(wanted_heading)
    return is_wanted or meaning_of(cell) in (Meaning.LOGIN, Meaning.EMAIL)


def _start_of_table(rows: list[Row], wanted_heading: str) -> tuple[int, bool]:
    """Find the first row below any titles, and whether it is a header."""
    is_narrow = most(_filled_width(cells) == 1 for _, cells in rows[len(rows) // 2 :])
    has_bare_words = is_narrow and most(map(_is_bare_word, rows[len(rows) // 2 :]))
    if has_bare_words:
        # Further down such a list, "student" or "user" is somebody's login.
        first = next(index for index, row in enumerate(rows) if _is_bare_word(row))
        candidates = rows[: first + 1]
    else:
        first = 0 if is_narrow else next(i for i, row in enumerate(rows) if any(row[1][1:]))
        candidates = rows[:_HEADER_WITHIN_ROWS]
    counts = [_count_headings(cells, wanted_heading) for _, cells in candidates]
    if any(counts):
        return counts.index(max(counts)), True
    return first, _differs_in_kind(rows[first][1], rows[first + 1 :])


def _count_headings(cells: list[str], wanted_heading: str) -> int:
    if any(map(is_email, cells)):
        return 0
    return sum(bool(meaning_of(cell)) + _heads_logins(cell, wanted_heading) for cell in cells)


def _differs_in_kind(cells: list[str], below: list[Row]) -> bool:
    """Whether a row has only words where the rows below have addresses or numbers."""
    if any(is_email(cell) or cell.strip().isdecimal() for cell in cells):
        return False
    columns = zip(*(row for _, row in below), strict=False)
    return any(
        all(is_email(cell) or cell.strip().isdecimal() for cell in column) for column in columns
    )


def _refuse_overlong_rows(header: list[str], rows: list[Row]) -> None:
    """Refuse a row that is wider than the header, since its cells may have moved to the right."""
    for line, cells in rows:
        if _filled_width(cells) > len(header):
            raise LabError(
                f"line {line} has more cells than the header, up to"
                f" {quote(cells[_filled_width(cells) - 1])}; put quotation marks around a cell"
                " that holds the separator, or give each column a heading"
            )


def _is_filled(cell: str) -> bool:
    """Whether a cell shows anything. Few need the slow test for what is invisible."""
    return bool(cell.strip() if cell.isprintable() else printable(cell))


def _filled_width(cells: list[str]) -> int:
    return max((number for number, cell in enumerate(cells, 1) if _is_filled(cell)), default=0)


def _is_bare_word(row: Row) -> bool:
    _, cells = row
    return _filled_width(cells) == 1 and " " not in printable(cells[0])


def _is_remark(cells: list[str]) -> bool:
    """Whether a row is a comment, or the fence of a list that was copied from Markdown."""
    is_alone = _filled_width(cells) == 1
    return cells[0].startswith("# ") or (is_alone and cells[0].startswith(("#", "```")))
