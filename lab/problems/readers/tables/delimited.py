"""A table from text that is parted by commas, semicolons, tabs, bars or spaces."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from lab.errors import LabError
from lab.problems.readers.tables.cells import MISSING, is_date, is_number
from lab.problems.readers.tables.layout import Row, UnevenRow, is_comment
from lab.problems.readers.tables.table import Table, table_from_rows
from lab.problems.readers.text import line_at, most, next_line_start

_MAX_LINE = 10_000_000
_SAMPLE = 200_000  # Characters by which the separator is told.
DECLARED_SEPARATOR = re.compile(r'"?sep=([^\w\n"])"?[,;\t ]*$', re.MULTILINE | re.IGNORECASE)
_NIST = re.compile(r"^ *Data:(?=[ \t]+y[ \t])", re.MULTILINE)
_WORD = re.compile(r'"([^"]*)"|(\S+)')
_QUOTED_LABEL = re.compile(r'^"(?![-+]?\d*[.,]\d+")')
_SPACES = " "  # As a separator, it stands for any run of spaces and tabs.


class _Score(NamedTuple):
    """How well a separator does: the numbers in the rows of the usual width, and those rows."""

    numbers: int
    rows: int


def read_table(text: str, target: str, notes: list[str]) -> Table:
    """The table in a text. `target` helps to tell the names from other text above the data."""
    sample = text[: next_line_start(text, _SAMPLE)]
    if declared := DECLARED_SEPARATOR.match(text):
        rows, quoted = split_rows(text, declared[1], declared.end()), _quotes_labels(sample)
        return table_from_rows(rows, declared[1], target, notes, has_quoted_labels=quoted)
    data = _NIST.search(text) if "NIST" in text[:1000] else None
    if data:
        notes.append("The file has NIST's layout; the text above its data was skipped.")
        return table_from_rows(split_rows(text, _SPACES, data.end()), _SPACES, target, notes)
    separator = _guess_separator(sample)
    try:
        return _table(text, sample, separator, target, notes)
    except UnevenRow:
        # Tabs that only line up columns are doubled here and there, or give way to spaces.
        if separator == "\t":
            with suppress(LabError):
                table = _table(text, sample, _SPACES, target, notes)
                notes.append("Rows differ in their tabs, so any run of tabs or spaces parts cells.")
                return table
        raise


def _table(text: str, sample: str, separator: str, target: str, notes: list[str]) -> Table:
    """The table that this separator gives. It adds to `notes` only if there is one."""
    rows, quoted = split_rows(text, separator), _quotes_labels(sample)
    remarks = []
    if merged := _merged_columns(sample, separator):
        rows = ((line, _split_cells(cells, merged)) for line, cells in rows)
        remarks.append(f"Column {min(merged) + 1} held several numbers, and was split at spaces.")
    table = table_from_rows(rows, separator, target, remarks, has_quoted_labels=quoted)
    notes += remarks
    return table


def _quotes_labels(sample: str) -> bool:
    """Whether the rows begin with a quoted word or whole number, judged by the last of them."""
    last_lines = sample.strip().split("\n")[-10:]
    return most(map(_QUOTED_LABEL.match, last_lines))


def _guess_separator(sample: str) -> str:
    """Of the marks that part most rows alike, the one that leaves the most numbers."""
    scores = {mark: _score(_sample_rows(sample, mark)) for mark in "\t;|," if mark in sample}
    best = max(scores, key=scores.__getitem__, default=None)
    if best is None or not scores[best].rows:
        return _SPACES
    by_spaces = _score(_sample_rows(sample, _SPACES))
    # Commas that only ever stand between digits may be decimal commas.
    if best == "," and not re.search(r"^[^#%\n]*?(?:\D,|,\D)", sample, re.MULTILINE):
        is_better = by_spaces.numbers > by_spaces.rows or by_spaces >= scores[best]
        return _SPACES if by_spaces.rows and is_better else best
    if by_spaces.rows >= scores[best].rows and by_spaces.numbers > scores[best].numbers:
        # A mark that stands only inside quotation marks, as in 1 2 "Smith, J", parts nothing.
        is_only_quoted = best not in re.sub('"[^"\n]*"', "", sample)
        if is_only_quoted or (best == "\t" and _has_merged_column(_sample_rows(sample, best))):
            return _SPACES
    return best


def _sample_rows(sample: str, mark: str) -> list[list[str]]:
    """The first rows of the sample as this mark parts them, without comments."""
    rows = []
    with suppress(LabError):  # The rows up to a fault will do. The real reading reports it.
        for _, cells in islice(split_rows(sample, mark), 500):
            if not is_comment(cells):
                rows.append(cells)
    return rows


def _usual_rows(rows: list[list[str]]) -> list[list[str]]:
    """The rows of the width that is commonest below any titles; none if that is one cell."""
    widths = Counter(len(cells) for cells in reversed(rows[len(rows) // 3 :]))
    width = widths.most_common(1)[0][0] if rows else 1
    return [cells for cells in rows if len(cells) == width] if width > 1 else []


def _score(rows: list[list[str]]) -> _Score:
    usual = _usual_rows(rows)
    return _Score(sum(is_number(cell.strip()) for cells in usual for cell in cells), len(usual))


def _holds_several_numbers(cell: str) -> bool:
    """Whether a cell is several numbers parted by spaces, and not one such as 1 200."""
    words = cell.split()
    if len(words) < 2 or is_number(cell.strip()) or is_date(cell.strip()):
        return False
    return all(is_number(word) or word in MISSING for word in words)


def _has_merged_column(rows: list[list[str]]) -> bool:
    """Whether most cells of some column hold several numbers."""
    columns = zip(*_usual_rows(rows), strict=True)
    return any(most(map(_holds_several_numbers, cells)) for cells in columns)


def _merged_columns(sample: str, separator: str) -> set[int]:
    """The columns between tabs that are several columns parted by spaces, headings and all."""
    if separator != "\t":
        return set()
    usual = _usual_rows(_sample_rows(sample, separator))
    return {
        j
        for j, cells in enumerate(zip(*usual, strict=True))
        if most(map(_holds_several_numbers, cells))
        and len({len(cell.split()) for cell in cells}) == 1
    }


def _split_cells(cells: list[str], merged: set[int]) -> list[str]:
    """A row with the cells of these columns split at their spaces."""
    parts = (cell.split() if j in merged else [cell] for j, cell in enumerate(cells))
    return [word for words in parts for word in words] or [""]


def _lines(text: str, start: int) -> Iterator[str]:
    while start < len(text):
        stop = next_line_start(text, start)
        if stop - start > _MAX_LINE:
            line = line_at(text, start)
            raise LabError(f"line {line} is longer than the limit of {_MAX_LINE:,} characters")
        yield text[start:stop]
        start = stop


def split_rows(
    text: str, separator: str, start: int = 0, *, verbatim: bool = False
) -> Iterator[Row]:
    """The rows that are not empty, from this place. `verbatim` keeps the spaces before a cell."""
    first = line = line_at(text, start)
    if separator == _SPACES:
        for line, row in enumerate(_lines(text, start), first):
            if '"' in row:
                cells = [quoted or bare for quoted, bare in _WORD.findall(row)]
            else:
                cells = row.split()
            if cells:
                yield line, cells
        return
    reader = csv.reader(_lines(text, start), delimiter=separator, skipinitialspace=not verbatim)
    try:
        for cells in reader:
            last = first + reader.line_num - 1
            whole = "".join(cells)
            if "\n" in whole:
                # A cell of several lines with a whole row's separators has swallowed that row.
                broken = [cell for cell in cells if "\n" in cell[:-1]]
                if any(cell.count(separator) >= len(cells) - 1 for cell in broken):
                    raise csv.Error
                cells = [cell.replace("\n", " ") for cell in cells]
            if whole.strip():
                yield line, cells
            line = last + 1
    except csv.Error:
        raise LabError(
            f"line {line}: a cell runs on, as if a quotation mark were not closed; "
            "close it, or shorten the cell"
        ) from None
