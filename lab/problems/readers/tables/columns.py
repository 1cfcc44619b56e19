"""The numbers in a table's columns, with the decimal mark that the table as a whole bears out."""

from collections.abc import Iterator

import numpy as np

from lab.errors import LabError
from lab.problems.base import Vector
from lab.problems.readers.tables.cells import (
    AMBIGUOUS,
    MISSING_NUMBER,
    STYLES,
    TO_PYTHON,
    UNIT,
    is_number,
    seems_number,
)
from lab.problems.readers.tables.table import Table
from lab.problems.readers.text import listed, quote

_SHAPE = str.maketrans("23456789", "11111111")


def numeric_columns(
    table: Table, notes: list[str], wanted: list[int] | None = None
) -> dict[int, Vector]:
    """Each column of numbers by its index, with NaN for a gap. The other columns are text.

    Only the `wanted` columns are looked at, if those are given. They are a matrix or a vector.
    """
    advice = "correct it or leave it empty" if wanted is None else "correct it"
    found, undecided, proven, units = {}, {}, set(), []
    for j in range(len(table.columns)) if wanted is None else wanted:
        text = table.columns[j]
        bare = _without_unit(text)
        if bare is not None:
            text = bare
            units.append(table.name(j))
        marks = _decimal_marks(table, j, text, advice)
        if len(marks) == 2 and _has_ambiguous_mark(text):
            undecided[j] = text
        elif marks:
            found[j] = _to_floats(table, j, text, marks[0])
            if len(marks) == 1:
                proven.add(marks[0])
    for j, text in undecided.items():
        found[j] = _to_floats(table, j, text, _choose_mark(table, j, text, proven, notes))
    if "," in proven:
        notes.append("Commas in numbers were read as decimal marks.")
    if units:
        notes.append(f"The unit beside each number was dropped in {listed(units)}.")
    return found


def _cells(text: str) -> Iterator[str]:
    return map(str.strip, text.split("\n"))


def _shapes(text: str) -> set[str]:
    """The cells with 1 for every digit but 0: far fewer to examine than there are cells."""
    return set(map(str.strip, set(text.translate(_SHAPE).split("\n")))) - MISSING_NUMBER


def _without_unit(text: str) -> str | None:
    """The column without the unit or currency that all its cells share; None if there is none."""
    first = next((cell for cell in _cells(text[:1000]) if cell not in MISSING_NUMBER), "")
    match = UNIT.fullmatch(first)
    if not match or is_number(first) or not (match[1] or match[3]):
        return None
    cells = []
    for cell in _cells(text):
        other = UNIT.fullmatch(cell)
        if other and other.group(1, 3) == match.group(1, 3):
            cells.append(other[2])
        elif cell in MISSING_NUMBER:
            cells.append("")
        else:
            return None
    return "\n".join(cells)


def _decimal_marks(table: Table, j: int, text: str, advice: str) -> list[str]:
    """The decimal marks with which every cell is a number; none for a column of text.

    A column that is mostly numbers, but not all, is refused with this `advice`.
    """
    shapes = _shapes(text)
    marks = [mark for mark, style in STYLES.items() if all(map(style.fullmatch, shapes))]
    if marks:
        return marks if shapes else []
    numeric = set(filter(seems_number, shapes))
    if not numeric:
        return []
    present = [shape for shape in _cells(text.translate(_SHAPE)) if shape not in MISSING_NUMBER]
    if 2 * sum(shape in numeric for shape in present) < len(present):
        return []
    counts = {style: len(list(filter(style.fullmatch, present))) for style in STYLES.values()}
    style = max(counts, key=counts.__getitem__)
    row, cell = next(
        (row, cell)
        for row, cell in enumerate(_cells(text))
        if cell not in MISSING_NUMBER and not style.fullmatch(cell)
    )
    if is_number(cell):
        raise _fault(table, j, row, "has another decimal mark than the rest; use only one")
    raise _fault(table, j, row, f"is not a plain number, in a column of numbers; {advice}")


def _has_ambiguous_mark(text: str) -> bool:
    """Whether a cell such as 1.234 could be decimals or thousands."""
    return ("." in text or "," in text) and any(map(AMBIGUOUS.fullmatch, _shapes(text)))


def _choose_mark(table: Table, j: int, text: str, proven: set[str], notes: list[str]) -> str:
    """The decimal mark of a column such as 1.234, from the marks that other columns have shown."""
    row, cell = next(
        (row, cell) for row, cell in enumerate(_cells(text)) if AMBIGUOUS.fullmatch(cell)
    )
    if not proven and "," not in text and table.separator != ";":
        return "."
    whole = cell.replace(",", "").replace(".", "")
    if len(proven) != 1:
        raise _fault(table, j, row, f"could be thousands or decimals; write {whole} or {cell}0")
    (mark,) = proven
    if mark not in cell:
        notes.append(f"In {quote(table.name(j))}, {cell} was read as {whole}.")
    return mark


def _to_floats(table: Table, j: int, text: str, mark: str) -> Vector:
    """A column's text as floats, with this decimal mark, and with NaN for a gap."""
    try:
        values = np.array(text.translate(TO_PYTHON[mark]).split("\n"), dtype=float)
    except ValueError:  # The column has gaps, which most do not.
        filled = "\n".join("nan" if cell in MISSING_NUMBER else cell for cell in _cells(text))
        values = np.array(filled.translate(TO_PYTHON[mark]).split("\n"), dtype=float)
    if np.isinf(values).any():
        raise _fault(table, j, int(np.isinf(values).argmax()), "is not a finite number")
    return values


def _fault(table: Table, j: int, row: int, cause: str) -> LabError:
    """The error for one cell, which names its line and its column."""
    cell = quote(table.cells(j)[row])
    return LabError(f"line {table.lines[row]}: {cell} under {quote(table.name(j))} {cause}")
