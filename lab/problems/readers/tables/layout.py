"""The top of a table: which rows are titles, which names the columns, and where data begin."""

import re
from collections.abc import Iterable

from lab.errors import LabError
from lab.problems.readers.decoding import folded
from lab.problems.readers.tables.cells import (
    MISSING_NUMBER,
    STYLES,
    TO_PYTHON,
    is_number,
    seems_number,
)
from lab.problems.readers.text import most, quote

Row = tuple[int, list[str]]
"""The number of a line in the file, and its cells."""

_COMMENT = re.compile(r"\s*(?:[#%]+(?:\s|$)|```)")


class UnevenRow(LabError):
    """A row has more or fewer cells than the others, as the wrong separator may cause."""


def is_comment(cells: list[str]) -> bool:
    """Whether a row opens with # or % and a space, or with a Markdown fence."""
    return bool(_COMMENT.match(cells[0]))


class Layout:
    """What the rows of data look like, and so what the rows above them are."""

    def __init__(
        self, sample: list[list[str]], separator: str, target: str, has_quoted_labels: bool
    ) -> None:
        self._target = folded(target)
        self._columns, self._separator = list(zip(*sample, strict=True)), separator
        self._has_quoted_labels = has_quoted_labels
        self._width = len(self._columns)
        # A separator at the end of each row adds a column with nothing in it.
        filled = [j for j, cells in enumerate(self._columns) if any(cells)]
        self._filled_width = max(filled, default=0) + 1
        self._has_empty_inner_column = len(filled) < self._filled_width
        self._numeric = [j for j, cells in enumerate(self._columns) if _mostly_numbers(cells)]

    def header(self, head: list[Row], notes: list[str]) -> tuple[list[str] | None, int]:
        """The names, if there are any, and the index of the first row of data."""
        start = next((i for i, (_, cells) in enumerate(head) if self._is_data(cells)), None)
        if start is None:
            first = next(i for i, (_, cells) in enumerate(head) if self._is_full(cells))
            start = first if self._is_text_data(head, first, notes) else first + 1
        header, first_row = self._worded_header(head, start)
        if header is None:
            for i in range(max(start - 1, 0), min(start + 1, len(head))):
                if names := self._numbered_header(head, i, notes):
                    return names, self._note_skipped(head, i + 1, i, notes)
            self._check_titles(head[:first_row])
            return None, self._note_skipped(head, first_row, None, notes)
        # Words above a row of years may only be the titles of groups of columns.
        has_years = start < len(head) and _are_years(_consecutive_numbers(head[start][1]))
        line, cells = head[header]
        may_be_title = has_years and not self._holds_target(cells)
        years = self._numbered_header(head, start, notes) if may_be_title else None
        if years:
            return years, self._note_skipped(head, start + 1, start, notes)
        names = self._as_names(cells)
        if names and names[1:] == cells:
            notes.append(f"Line {line} lacks one name, so each row's first cell is its label.")
        elif self._numeric and self._words_recur(cells) and not self._holds_target(cells):
            notes.append(
                f"Line {line}, {shown(cells)}, was taken as the names, though its words recur; "
                "if it is data, correct or empty its cells in the columns of numbers."
            )
        return names, self._note_skipped(head, first_row, header, notes)

    def _worded_header(self, head: list[Row], start: int) -> tuple[int | None, int]:
        """The index of the row of names above `start`, if any, and that of the first of data."""
        names_at = [self._as_names(cells) or [] for _, cells in head[:start]]

        def merit(i: int) -> tuple[bool, bool, int, int]:
            """Prefer the target, no comment, more names, then the first row or last comment."""
            comment = is_comment(head[i][1])
            name_count = len(set(names_at[i]) - {""})
            return self._holds_target(names_at[i]), not comment, name_count, i if comment else -i

        best = max((i for i in range(start) if names_at[i]), key=merit, default=None)
        # A row with gaps or faults is still data, and must not vanish as a title.
        for i in range(0 if best is None else best + 1, start):
            cells = head[i][1]
            if not is_comment(cells) and (any(cells) or i == 0) and self._may_be_data(cells, best):
                return best, i
        return best, start

    def _words_recur(self, cells: list[str]) -> bool:
        """Whether there are columns of words, and this row's cell in each is found below it."""
        worded = [j for j in range(self._filled_width) if j not in self._numeric]
        if not worded or not self._is_full(cells):
            return False
        return all(cells[j] and cells[j] in self._columns[j] for j in worded)

    def _is_full(self, cells: list[str]) -> bool:
        """Whether a row has the width of the data, and is no comment."""
        return len(cells) == self._width and not is_comment(cells)

    def _is_text_data(self, head: list[Row], first: int, notes: list[str]) -> bool:
        """Whether the first full row of a table without numbers is data: its words recur."""
        line, cells = head[first]
        if any(self._holds_target(row) for _, row in head[: first + 1] if self._as_names(row)):
            # A row above it can hold the names only by being one short, as R's are.
            return not self._holds_target(cells)
        if any(self._as_names(above) for _, above in head[:first] if not is_comment(above)):
            return True
        below = [row for _, row in head[first + 1 :] if self._is_full(row)]
        recurs = [
            cell in MISSING_NUMBER or any(row[j] == cell for row in below)
            for j, cell in enumerate(cells)
        ]
        target_recurs = all(recur for j, recur in enumerate(recurs, 1) if str(j) == self._target)
        if below and cells[0] and target_recurs and 2 * sum(recurs) >= len(cells):
            notes.append(
                f"Line {line} was read as data, since its words recur below it; "
                "if it names the columns, give the target by name."
            )
            return True
        notes.append(
            f"Line {line}, {shown(cells)}, was taken as the names; "
            "if it is data, put a line of names above it."
        )
        return False

    def _numbered_header(self, head: list[Row], index: int, notes: list[str]) -> list[str] | None:
        """The row as names, if it is a header although it is mostly numbers."""
        line, cells = head[index]
        if self._lacks_name_of_labels(cells) and _consecutive_numbers(cells)[:1] in ([0], [1]):
            cells = ["", *cells]
        if not self._is_full(cells):
            return None
        below = [row for _, row in head[index + 1 :] if self._is_full(row)]
        if below and self._counts_columns(cells, below):
            first = _consecutive_numbers(cells)[0]
            way_out = f"; if it is data, write {first} as {first}.0" if cells[0] else ""
            notes.append(f"Line {line}, {shown(cells)}, was taken as a heading{way_out}.")
            return cells
        if _repeats_labels(cells[: self._filled_width], below):
            notes.append(f"Line {line} repeats the rows' labels, so it was taken as the names.")
            return cells
        if below and self._names_target(cells, below):
            notes.append(f"Line {line} holds the target, so it was taken as the names.")
            return cells
        if below and self._may_count_columns(cells, below):
            writer = "pandas'" if cells[0] == "0" else "a"
            notes.append(
                f"Line {line}, {shown(cells)}, was read as data; "
                f"if it is {writer} heading, remove it."
            )
        return None

    def _may_count_columns(self, cells: list[str], below: list[list[str]]) -> bool:
        """Whether a first row of data reads 0, 1, 2, or reads 1, 2, 3 above decimals."""
        counted = _consecutive_numbers(cells)
        if len(counted) != self._filled_width or not (self._target or len(counted) == 1):
            return False
        has_decimals = all("." in cell for cell in below[0][: len(counted)])
        return counted[0] == 0 or (counted[0] == 1 and len(counted) > 1 and has_decimals)

    def _names_target(self, cells: list[str], below: list[list[str]]) -> bool:
        """Whether the target can only be a name in this row: it is no column's number or value."""
        if re.fullmatch("[0-9]{1,9}", self._target) and 1 <= int(self._target) <= self._width:
            return False
        if is_number(self._target):
            return self._holds_target(cells) and len(_consecutive_numbers(cells)) > 1
        columns = [j for j, cell in enumerate(cells) if self._holds_target([cell])]
        return any(j in self._numeric or all(row[j] != cells[j] for row in below) for j in columns)

    def _is_data(self, cells: list[str]) -> bool:
        """Whether a row is full, and has numbers in most of the columns of numbers."""
        if not self._is_full(cells):
            return False
        return most(seems_number(cells[j]) for j in self._numeric)

    def _holds_target(self, cells: list[str]) -> bool:
        return bool(self._target) and self._target in map(folded, cells)

    def _may_be_data(self, cells: list[str], header: int | None) -> bool:
        """Whether a row with few numbers is data with gaps or faults, and no title."""
        full = len(cells) == self._width
        may_be_title = header is None and not self._words_recur(cells)
        gaps = range(self._width) if may_be_title else self._numeric
        if full and all(cells[j] in MISSING_NUMBER for j in gaps):
            return True
        if header is not None:
            return any(map(seems_number, " ".join(cells).split()))
        are_numbers = [seems_number(cell) for cell in cells if cell]
        return any(are_numbers) if full else all(are_numbers)

    def _counts_columns(self, cells: list[str], below: list[list[str]]) -> bool:
        """Whether a row of numbers counts the columns: by years, or as pandas' 0, 1, 2 does."""
        counted = _consecutive_numbers(cells)
        if not counted:
            return False
        numbers = [row[j] for row in below for j in self._numeric if cells[j].isdecimal()]
        if _are_years(counted):
            return most(not re.fullmatch(r"(1[89]|2[01])\d\d", cell) for cell in numbers)
        if not cells[0] and counted[0] in (0, 1) and len(counted) == self._filled_width - 1:
            # The corner above the labels is empty. Only pandas' labels may repeat themselves.
            return all(row[0] for row in below) and (counted[0] == 0 or self._has_distinct_labels)
        if counted[0] != 0 or len(counted) != self._filled_width:
            return False
        # A program that writes 4.0 would not have written these as 0, 1, 2.
        for column in zip(*below, strict=True):
            has_whole_floats = any(re.fullmatch(r"-?\d+[.,]0+", cell) for cell in column)
            if has_whole_floats and not any(cell.lstrip("-").isdecimal() for cell in column):
                return True
        has_words = len(self._numeric) < self._filled_width
        return has_words or (len(counted) > 2 and most("." in cell for cell in numbers))

    def _as_names(self, cells: list[str]) -> list[str] | None:
        """The row as a name for each column, if it can be that."""
        comment = is_comment(cells)
        if comment:
            bare = cells[0].lstrip("# ") or cells[0]
            cells = cells[1:] if self._separator == " " else [bare, *cells[1:]]
        if not comment and self._lacks_name_of_labels(cells):
            cells = ["", *cells]
        # Only the names of empty columns may be missing, not that of the last with data too.
        if len(cells) < self._width and not any(cells[self._filled_width - 1 :]):
            return None
        while len(cells) < self._width and not any(self._columns[len(cells)]):
            cells = [*cells, ""]
        if len(cells) < self._width or any(cells[self._width :]):
            return None
        wanted = self._numeric or range(self._width)
        words = sum(cells[j] not in MISSING_NUMBER and not seems_number(cells[j]) for j in wanted)
        is_series = self._filled_width == 2 and not cells[0] and self._has_distinct_labels
        # pandas leaves the labels of a series unnamed, and that empty corner counts as a name.
        name_count = sum(map(bool, cells)) + (1 if is_series else 0)
        if 2 * words < len(wanted) or name_count < min(2, len(wanted)):
            return None
        numbers = sum(seems_number(cells[j]) for j in wanted)
        return cells[: self._width] if words > numbers or self._holds_target(cells) else None

    @property
    def _has_distinct_labels(self) -> bool:
        return len(set(self._columns[0])) == len(self._columns[0])

    def _lacks_name_of_labels(self, names: list[str]) -> bool:
        """Whether a row is one short because the first column is labels, which R leaves unnamed."""
        first = self._columns[0]
        if len(names) != self._width - 1 or any(names[self._filled_width - 1 :]):
            return False
        if not self._has_distinct_labels or self._has_empty_inner_column:
            return False
        if self._has_quoted_labels:
            return True
        # Between commas, a decimal comma is the likelier cause of a surplus cell.
        has_points = any("." in cell for j in self._numeric for cell in self._columns[j])
        if self._separator == "," and not has_points:
            return False
        counts = all(cell.isdecimal() for cell in first)
        return 0 not in self._numeric or (counts and sorted(first, key=float) == list(first))

    def _check_titles(self, titles: list[Row]) -> None:
        """Refuse a row above the data that is meant as the names, but has too few or many."""
        if not titles:
            return
        line, cells = next((row for row in titles if self._holds_target(row[1])), titles[-1])
        names = self._holds_target(cells) or (self._separator != " " and all(cells))
        if names and len(cells) not in (1, self._width) and not is_comment(cells):
            raise UnevenRow(
                f"line {line} has {len(cells)} names, but the rows below have {self._width} cells; "
                "name each column, even one of row labels, quote a name with a space, "
                "and write decimals with a point"
            )

    @staticmethod
    def _note_skipped(head: list[Row], start: int, header: int | None, notes: list[str]) -> int:
        """Note the rows above `start` that are neither names nor comments, and return `start`."""
        above = [
            row for i, row in enumerate(head[:start]) if i != header and not is_comment(row[1])
        ]
        if above:
            line, cells = above[-1]
            more = f", and {len(above) - 1} before it" if len(above) > 1 else ""
            notes.append(f"Skipped above the data: line {line}, {shown(cells)}{more}.")
        return start


def _consecutive_numbers(cells: list[str]) -> list[int]:
    """A row's numbers if they are whole and each is 1 more than the last; otherwise none."""
    counted = [int(cell) for cell in cells if re.fullmatch("[0-9]{1,6}", cell)]
    is_consecutive = counted and counted == list(range(counted[0], counted[0] + len(counted)))
    return counted if is_consecutive and len(counted) == sum(map(is_number, cells)) else []


def _repeats_labels(cells: list[str], below: list[list[str]]) -> bool:
    """Whether a row is a corner that is no number, and then the first cells of the rows below."""
    corner, *names = cells
    pairs = list(zip(names, below, strict=False))
    if len(pairs) < 2 or is_number(corner) or len(set(names)) < len(names):
        return False
    repeats = all(name == row[0] for name, row in pairs)
    # So does every symmetric matrix whose first entry is missing or mistyped.
    is_faulty_entry = corner.strip("-—") and (corner in MISSING_NUMBER or seems_number(corner))
    return repeats and not (is_faulty_entry or _are_entries(names))


def _are_entries(cells: list[str]) -> bool:
    """Whether these are numbers that are unlike labels, which are whole or else rise."""
    if not all(map(is_number, cells)) or all(map(str.isdecimal, cells)):
        return False
    mark = "." if all(map(STYLES["."].fullmatch, cells)) else ","
    try:
        values = [float(cell.translate(TO_PYTHON[mark])) for cell in cells]
    except ValueError:
        return True
    return values != sorted(values)


def _are_years(counted: list[int]) -> bool:
    return len(counted) > 1 and 1800 < counted[0] < 2200


def _mostly_numbers(cells: Iterable[str]) -> bool:
    present = [cell for cell in cells if cell not in MISSING_NUMBER]
    return bool(present) and 2 * sum(map(seems_number, present)) >= len(present)


def shown(cells: list[str]) -> str:
    """A row as a message shows it."""
    return quote(" ".join(filter(None, cells)))
