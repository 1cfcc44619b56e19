"""The sheets of an Excel workbook, as rows of text."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any

from lab.errors import LabError
from lab.problems.readers.decoding import folded, plain
from lab.problems.readers.tables.cells import is_number
from lab.problems.readers.tables.layout import Row
from lab.problems.readers.text import listed, quote
from lab.problems.readers.unpack import check_cells, check_size, damaged, rezip

_MAX_ROWS = 1_048_576  # Excel's own limit.
_UNCALCULATED = re.compile(rb'<c (?![^<>]*t="str")[^<>]*><f>[^<]*</f>(<v ?/>|<v></v>)?</c>')


class Workbook:
    """The sheets of an .xlsx file, by their titles."""

    def __init__(self, members: dict[str, bytes], notes: list[str]) -> None:
        from openpyxl import load_workbook

        if any(map(_UNCALCULATED.search, members.values())):
            notes.append("Formulas with no saved value count as empty; open and save the workbook.")
        with _reading():
            book = load_workbook(rezip(members), read_only=True, data_only=True, keep_links=False)
            self._sheets = {sheet.title: sheet for sheet in book.worksheets}

    def titles(self, wanted: str | None, target: str) -> list[str]:
        """The `wanted` sheet alone, or all that are visible, the likeliest to hold data first."""
        if wanted is not None:
            if matches := [title for title in self._sheets if folded(title) == folded(wanted)]:
                return matches[:1]
            raise LabError(f"no sheet {quote(wanted)}; choose from {listed(list(self._sheets))}")
        with _reading():
            ranks = {
                title: _data_rank(_text_rows(sheet), target)
                for title, sheet in self._sheets.items()
                if sheet.sheet_state == "visible"
            }
        if not ranks:
            raise LabError("the workbook shows no sheet; unhide one")
        return sorted(ranks, key=ranks.__getitem__, reverse=True)

    def filled_titles(self) -> list[str]:
        """The sheets that are visible and not empty, in the workbook's order."""
        with _reading():
            return [
                title
                for title, sheet in self._sheets.items()
                if sheet.sheet_state == "visible" and any(_text_rows(sheet))
            ]

    def rows(self, title: str, *, verbatim: bool = False) -> list[Row]:
        """A sheet's cells as text, so that it is read as its CSV would be.

        With `verbatim` no cell is tidied, and a number keeps the zeros shown in front of it.
        """
        with _reading():
            found = list(_text_rows(self._sheets[title], verbatim))
        if not found:
            raise LabError(f"the sheet {quote(title)} is empty")
        width = max(len(cells) for _, cells in found)
        check_cells(width * len(found))
        return [(line, cells + [""] * (width - len(cells))) for line, cells in found]


@contextmanager
def _reading() -> Iterator[None]:
    """Turn whatever openpyxl raises into the error for a damaged file, and hide its warnings."""
    try:
        with warnings.catch_warnings(action="ignore"):  # They concern styles.
            yield
    except LabError:
        raise
    except Exception:  # openpyxl passes on whatever its parsers raise.
        raise damaged(".xlsx") from None


def _data_rank(sheet: Iterator[Row], target: str) -> tuple[bool, bool, bool]:
    """How likely a sheet is to hold the data: it has numbers, names the target, is not empty."""
    head = [cell for _, cells in islice(sheet, 30) for cell in cells if cell]
    return (
        any(map(is_number, head)),
        not target.isdecimal() and folded(target) in map(folded, head),
        bool(head),
    )


def _text_rows(sheet: Any, verbatim: bool = False) -> Iterator[Row]:
    """The rows of a sheet that are not empty, as text."""
    sheet.reset_dimensions()  # The stated size may be false.
    count = size = 0
    for line, values in enumerate(sheet.iter_rows(values_only=not verbatim), 1):
        if line > _MAX_ROWS:
            raise LabError(f"the sheet declares more than {_MAX_ROWS:,} rows; save it as CSV")
        cells = list(map(_text_as_shown if verbatim else _text, values))
        count, size = count + len(cells), size + sum(map(len, cells))
        check_cells(count)
        check_size(size)  # One stored string can fill any number of cells.
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield line, cells


def _text(value: object) -> str:
    """A cell's value as it would stand in a CSV file."""
    if value is None:
        return ""
    if isinstance(value, str):
        return " ".join(plain(value).split())
    text = str(value)
    # A fourth decimal keeps 1.234 from passing for thousands.
    has_three_decimals = isinstance(value, float) and re.search(r"\.\d{3}$", text)
    return text + "0" if has_three_decimals else text


def _text_as_shown(cell: Any) -> str:
    """A cell's own text. The number 7 in the format 000 is 007."""
    if cell.value is None:
        return ""
    if isinstance(cell.value, int) and re.fullmatch("0+", cell.number_format):
        return str(cell.value).zfill(len(cell.number_format))
    return str(cell.value)
